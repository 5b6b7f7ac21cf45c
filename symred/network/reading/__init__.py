"""Stage 1: read a family, a file, a graph or a dictionary into a `Specification`.

Expressions are parsed here, but not evaluated. Read `source.py` first; it chooses the reader.

- `families` makes chains, rings, stars and complete graphs.
- `network_file` reads the tables of a network file. It leaves [define] to `define`, [model],
  [radial] and [interaction] to `equations`, and [graph] and [[link]] to `graph_links` and `links`.
- `xppaut` reads the cell of `model = "cell.ode"`.
- `node_table` reads a table of values with a row for each node.
- `entries` checks the kinds of value that all of these share.
"""
