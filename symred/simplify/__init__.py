"""Makes formulas short, without changing their value.

Formulas come in and go out as the `Product`s of `symred.expressions.products`. This package knows
nothing of networks or results. Start with `simplifier`, which equations, differences, locked
states and `symred formula` all call. Its stages are:

- `expanding` multiplies a formula out into polynomials times exponentials of angles.
- `shear` moves factors 1 ± iα from those polynomials into the angles.
- `grouping` turns polynomials back into short products, with `factoring` and `sums`.
- `node_sums` writes terms that differ only in their nodes once, under a sum.

`vocabulary` tells every stage which names are parameters, delays or abbreviations. `constants`
converts SymPy values to products. The closed form uses it, `factoring` and `sums` directly.

Three words recur. A *wave* is one sine or cosine with its coefficient. A *lag* is a part of its
argument that contains no phase, such as β or ωτ. A *resolvent* is a factor 1/(damping + i ·
detuning), for which a result has a name such as `rho_1`.
"""
