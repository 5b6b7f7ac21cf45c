"""The phase reduction itself: a network comes in, and its expansion in ε goes out.

Read `recursion.py` first. It contains the equations of docs/method.md, written once against the
interface in `representation.py`. A representation is a way to store a function of the phases, and
each has a folder:

sparse
    A dictionary from Fourier modes to coefficients. It suits any network at moderate orders.
symbolic
    The same modes with formulas for coefficients, and the ways to write those formulas.
grid
    Values on a grid over the torus, for a few nodes at very high orders.
columns
    Flat arrays over all nodes at once, for large networks in floats.
formula
    Rooted trees or order parameters, for the formula that holds for every network.

`cycles` has the only other recursion, that for general limit-cycle oscillators.

A derivation enters at `derive.py`, which checks the arguments and makes a `request`. `equations`
puts the network into the shape that the recursion needs, with `radial` for other radial laws.
`estimate` predicts the size of the work, `precision` the bits that it needs, and `choice` picks the
representation, which runs the recursion through `quantities`. `rounding` turns coefficients into
the numbers of a result. `resonance` handles the slow angles of a normal form, and `summary` packs
the answer into the record that `results` defines.
"""
