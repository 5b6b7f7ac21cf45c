"""Read edge lists and matrices from text, as people really save them.

Text comes in, and a `Graph` goes out. Read `layout.py` first, which runs these steps:

1. `gaps` recognises a matrix with blank cells, NA or TRUE and FALSE.
2. Otherwise `cells` cuts the text into rows, at the separator that `delimiter` finds.
3. `titles` sets the titles and the header apart from the data.
4. `lookalikes` refuses tables that are no graph, and `layout` tells a matrix from an edge list.
5. `matrix` or `edge_list` builds the graph. For an edge list, `ends` chooses the columns of sources
   and targets, and `direction` finds whether the file calls it directed.

These steps share `headers`, which knows the usual headings, `shapes`, which has tests on rows of
cells, and `numerals`, which reads the number in a cell.
"""
