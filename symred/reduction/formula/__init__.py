"""Derive the phase equation of every Stuart-Landau network at once, for `symred formula`.

A `FormulaVariant` comes in, and the records of `results.formula` go out. The recursion is that of
`reduction.recursion`, run on one generic node. Only the way to hold a function of the phases is
new: as a sum over rooted trees of links (`trees`, `series`), or as a polynomial in the order
parameters (`mean_field`). `delay` adds a common delay to both.

Read `derivation` first. `terms` and `coefficients` turn its series into terms for readers,
`tables` into the tables of a generated module, and `stability` into eigenvalues. `constants` and
`limits` check a request.
"""
