"""Check a derivation against the original equations and against simulations.

A network goes in, perhaps with a saved result. A `Report` comes out: it says whether the result is
right, and up to which ε each order is accurate.

Read `checks.py` first. It runs these checks on what `verify.py` has prepared:

1. The series must satisfy the original equations order by order: `residual.py` for Stuart-Landau
   networks (with `past.py` for delays), and `model_residual.py` for a [model].
2. A saved or symbolic result must equal a fresh derivation, term by term: `mismatches.py`.
3. Coefficients fitted to simulations must differ from the series by O(εⁿ⁺¹): `fits.py`.

`validity.py` then finds the range of ε. `values.py` gives numbers to symbols, and `saved.py`
supplies what a saved result lacks.

`power_series.py`, `fourier_sums.py` and `phase_flow.py` evaluate the series. They repeat work that
the derivation also does, on purpose: a check that shared its code would share its faults.
"""
