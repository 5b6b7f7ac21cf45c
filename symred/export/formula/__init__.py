"""Write the formula for every network as a table, JSON, CSV, LaTeX, a numpy module and SymPy.

A record of `results.formula` comes in, and chunks of text go out. For Stuart-Landau oscillators
each format has its own file; read `table` first. `stability` has every format of the mean field's
eigenvalues, and `coupling_functions` every format of the formula for any other oscillator.
"""
