"""The record that a derivation hands over, and what can be done with it without deriving again.

`reduction` builds an `Expansion`; `analysis`, `validation`, `export` and `plots` read it. Start
with `expansion.py`, then `terms.py` for its terms and `nodes.py` for what it keeps of the network.

- `columns.py` stores many numeric terms in arrays, and `fourier.py` sums them at given angles.
- `evaluate.py` puts numbers in for parameters, and `conditions.py` says which numbers are allowed.
- `as_sympy.py` converts formulas to SymPy expressions.
- `differences.py` forms the equations of phase differences, with the help of `sums.py`.
- `saved` writes an `Expansion` as JSON and reads it back.
"""
