"""Fourier series and the rings of their coefficients. Nothing here knows about oscillators.

Exact SymPy constants come in. Out come series whose coefficients are numbers with error bounds, or
formulas. Read `ring.py` first, and then `fourier.py`.

modes
    The integer vector l of a Fourier mode exp(i l·φ), and spans of such vectors.
ring
    The operations that a Fourier series needs from its coefficients.
fourier
    Finite Fourier series over any such ring.
balls
    The ring for numbers: high-precision midpoints with error radii.
tape
    The ring for formulas: it records its operations as the steps of a program.
polynomials, gaussian
    Expanding that program into polynomials, and the polynomial arithmetic that this needs.
residues
    Exact arithmetic modulo a prime, which tells a zero from a small float.
"""
