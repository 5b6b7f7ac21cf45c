"""Write the formula for every Stuart-Landau network: as a table, JSON, CSV, LaTeX, numpy and SymPy.

A record of `results.formula.terms` comes in, and chunks of text go out. Each format has its own
file; read `table` first. `stability` has every format of the mean field's eigenvalues. Tables and
LaTeX share `short`, which brings in the shear angle, and `names`, which renames and tags symbols.
"""
