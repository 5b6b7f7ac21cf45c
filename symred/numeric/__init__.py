"""Simulate networks in floats, measure their true phases, and fit phase equations to them.

A network without symbols goes in. States, phases and fitted Fourier coefficients come out. The
methods are those of section 3 of Gengel et al. (arXiv:2007.14077). No algebra is shared with the
derivation, so the package can check it.

Read `system.py` first: it defines what every simulated network offers. The other files are:

- The two kinds of system: `stuart_landau.py` (with `coupling.py` and `radial.py`) and `general.py`
  (with `cycle.py`, which measures the phase). `prepare.py` chooses between them.
- The limit cycle of a [model]: `search/` finds it, as an `orbit.py` made of the piecewise
  polynomials of `collocation.py`. `removable.py` and `smooth.py` prepare the user's expressions.
  The derivation starts from this cycle too.
- Integrators: `field.py` compiles equations, `integrate.py` solves ordinary differential
  equations with the coefficients in `dop853.py`, and `delays.py` solves delay equations.
- Fitting: `sampling.py` collects states on the invariant torus, `fit.py` fits the Fourier modes
  of `basis.py` to them, and `reconstruct.py` repeats that for several values of ε.
"""
