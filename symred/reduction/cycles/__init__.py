"""The phase reduction of any limit-cycle oscillator, in floats.

A `GeneralNetwork` and a request come in, and an `Expansion` with error estimates goes out. Start
reading at `recursion.py`, which holds the equations, and then at `derive.py`, the entry.

Every function of the phases is held as its values on a grid of evenly spaced phases. The *size* of
a grid is its number of points for one phase, which differs between kinds of oscillator. A cycle is
*sharp* if it has spikes or fast jumps, and so many harmonics. A mode is *slow* if the normal form
keeps it, and *fast* otherwise.

What the recursion stands on:

- `cycle.py`, `isochrons.py`, `floquet.py`: one oscillator's cycle, phase, and Floquet exponents.
- `taylor.py`: arithmetic of Taylor polynomials, and the user's expressions as such polynomials.
- `smoothness.py`: refuses expressions that have no Taylor series on the cycles.
- `neighbourhood.py`: the nodes that a request depends on.
- `blocks.py`: functions of many phases, on grids.
- `polynomials.py`: puts the series in ε of the torus into a Taylor polynomial.
- `torus.py`: the known functions on one grid, and the two linear equations of each order.
- `shifted.py`: the periodic differential equation to which the second of those reduces.
- `resonances.py`: which modes are slow.

What drives it:

- `resolution.py`: runs the recursion on finer grids until two agree.
- `grids.py`, `cost.py`: choose those grids, and refuse what would take too much time or memory.
- `spectrum.py`: from values on grids to Fourier terms.
- `records.py`: what a result says about each node, besides its terms.

Quicker ways for special cases:

- `first_order.py`: order 1 of sharp cycles, which needs no grid over two phases.
- `averaging.py`: the last order of like nodes, with one phase fewer.
- `motifs/`: nodes with like surroundings, and the trees of `symred formula`, derived only once.
"""
