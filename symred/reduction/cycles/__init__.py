"""The phase reduction of any limit-cycle oscillator, in floats.

A `GeneralNetwork` and a request come in, and an `Expansion` with error estimates goes out. Start
reading at `recursion.py`, which holds the equations, and then at `derive.py`, the entry.

What the recursion stands on:

- `cycle.py`, `isochrons.py`, `floquet.py`: one oscillator's cycle, phase, and Floquet exponents.
- `taylor.py`, `smoothness.py`: the user's expressions as Taylor polynomials, where these exist.
- `neighbourhood.py`: the nodes that a request depends on.
- `blocks.py`, `polynomials.py`: functions of many phases on grids, and polynomials in them.
- `torus.py`, `shifted.py`, `resonances.py`: the known functions on one grid, and the linear solves.

What drives it:

- `resolution.py`, `grids.py`, `cost.py`: finer grids until two agree, as far as they are in reach.
- `spectrum.py`: from values on grids to Fourier terms.
- `first_order.py`: order 1 of sharp cycles, which needs no grid over two phases.
- `averaging.py`: the last order of like nodes, with one phase fewer.
- `motifs/`: nodes with like surroundings, and the trees of `symred formula`, derived only once.
"""
