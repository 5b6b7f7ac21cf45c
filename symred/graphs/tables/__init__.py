"""Read edge lists and matrices from text, as people really save them.

Text comes in, and a `Graph` goes out. Read `layout.py` first, which runs these steps:

1. `gaps` recognises a matrix with blank cells, NA or TRUE and FALSE.
2. Otherwise `cells` cuts the text into rows, at the separator that `delimiter` finds.
3. `layout` finds titles and the header (with `headers`), and tells a matrix from an edge list.
4. `lookalikes` refuses tables that are neither.
5. `matrix` or `edge_list` builds the graph. `ends` chooses the columns of sources and targets.

`numerals` reads the number in a cell.
"""
