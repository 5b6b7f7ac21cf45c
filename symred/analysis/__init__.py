"""Find the locked states of phase equations, and their stability.

A network comes in, and a `Findings` record (`records.py`) goes out. Every question starts from the
normal form of `equations.py`, whose slow angles (`angles.py`) stand still in a locked state.

Read `studies.py` first. It answers the two simplest questions:

- A state's frequency and eigenvalues as series in ε: `series.py`, with `linearisation.py`,
  `perturbation.py` and `formulas.py`. `pade.py` finds the critical ε from those series.
- The states at given ε: `flow.py` holds the equations as arrays, and `search.py` finds their zeros
  with `newton.py`.

`sweeps.py` and `ranges.py` vary parameters as well. They get the equations at many parameter values
from `families.py`, which `questions.py` sets up. `convergence.py` says where a series fails.
`rotating.py` and `continuation.py` solve the full equations for comparison.

The other files each serve one of those. `patterns.py` reads the name of a state, such as "sync".
`interval.py`, `interpolation.py` and `margins.py` serve `ranges.py`; `array_formulas.py` serves
`families.py`; `spectrum.py` has the eigenvalues with delays for `rotating.py`; and `jacobians.py`
and `circle.py` are small shared tools.
"""
