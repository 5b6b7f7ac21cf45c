"""Write the coupling functions of a [model] as a table, JSON, CSV, LaTeX and a numpy module.

A `ModelFormula` of `results.formula.coupling_functions` comes in, and chunks of text go out. Read
`table` first. It shares `listing` with `latex`: people get the largest terms, and programs all.
"""
