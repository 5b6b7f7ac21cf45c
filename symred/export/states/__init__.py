"""Write what `symred states` found, as text, JSON, CSV or LaTeX.

A `Findings` record of `analysis` comes in, and chunks of text go out. Read `table.py` first.
`layout.py` rounds and groups numbers for both the table and LaTeX, and `verdicts.py` words the
conclusions. `data.py` has the formats for programs, and `sweep.py` the text of a sweep.
`latex.py` is the counterpart of `table.py`, and `series.py` simplifies the formulas for both.
"""
