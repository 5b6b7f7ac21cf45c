"""Functions of the phases as values on a grid, for a few nodes at very high orders.

A request for numbers comes in, and its tables of terms go out. On a grid, a product of series is a
pointwise product, which is far cheaper than a convolution once nearly all modes occur.

The price is that Fourier transforms spread round-off over all modes. True coefficients span many
decades, so their size cannot tell which are zero. The recursion therefore runs twice: exactly,
modulo a prime, to find the modes that occur (`pattern.py`), and then in floats or balls to find
their values (`values.py`).

Read `torus.py` first, which implements the interface of the recursion. It works in any of the three
kinds of number in `arithmetic.py`. `layout.py` decides whether a grid is used, and of which size.
"""
