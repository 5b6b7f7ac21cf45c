"""The record that a derivation hands over, and what can be done with it without deriving again.

`reduction` builds an `Expansion`; `analysis`, `validation`, `export` and `plots` read it. Start
with `expansion.py`, then `terms.py` for its terms and `nodes.py` for what it keeps of the network.

- `columns.py` stores many numeric terms in arrays, and `fourier.py` sums them at given angles.
- `evaluate.py` puts numbers in for all parameters, and `substitute.py` values for some of them.
  `conditions.py` says which values are allowed, and `small_divisors.py` which deserve a warning.
- `vocabulary.py` tells the simplifier of formulas what each parameter stands for.
- `as_sympy.py` converts formulas to SymPy expressions.
- `curves.py` evaluates the limit cycle of a [model] and its phase response.
- `differences.py` forms the equations of phase differences, with the help of `sums.py`.
- `saved` writes an `Expansion` as JSON and reads it back.
- `formula` has the records of `symred formula`, which hold for all networks at once.
"""
