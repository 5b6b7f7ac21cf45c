"""Functions of the phases as dictionaries from Fourier modes to coefficients.

This is the general representation: it suits any network and any ring of coefficients. Read
`modes.py` first, which implements the interface of the recursion. `history.py` has the mathematics
of delays. `numbers.py` runs a request with balls for coefficients (see `algebra.balls`), at a
precision that it raises until every digit is right.
"""
