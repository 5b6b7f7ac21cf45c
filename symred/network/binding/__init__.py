"""Stage 2: decide which value each name in a `Specification` gets, and compute it.

Values come in layers, of which the first that knows a name wins: `--set`, `--node-table`, the
file's [values], and the file's node table. What goes out is a `ValueTable`.

Read `bind.py` first. `individual` gives a node or a link its own copy of a shared parameter,
`matching` matches the keys of the layers with the network's names, and `values` evaluates them.
"""
