"""Figures: a record goes in, and a matplotlib figure comes out.

Each file draws one kind of record. Start with `figures.py`, which makes and saves every figure, so
that all of them accept the caller's axes, follow the caller's style, and save in the same way.
`axes.py` and `labels.py` have shared pieces; `branches.py` and `sweeps.py` serve `states.py`.
matplotlib is slow to import, so import this package's drawing files only where a plot is made.
"""
