"""Goes once the writers import from `products`."""

from symred.reduction.symbolic.products import product_text

__all__ = ["product_text"]
