"""Derive each motif of a network of general oscillators once, however often it occurs.

Nodes with their cycles come in, as `neighbourhood` gives them, and Fourier terms go out. All the
deriving is done by the one recursion in `reduction.cycles`. This package only chooses a small
network for it to run on, and lays the result over the real one.

Read `trees` first: with like nodes and like links, each order is a sum over rooted trees.
`interaction` recognises such networks. `twins` needs less, and finds the nodes whose surroundings
are alike. `placing` renumbers terms for both. There are two entries: `reuse` for `derive` and
`states`, and `formula` for the trees' functions themselves.
"""
