"""Figures: a record goes in, and a matplotlib figure comes out.

Each file draws one kind of record. Start with `figures.py`, which makes and saves every figure, so
that all of them accept the caller's axes, follow the caller's style, and save in the same way.
matplotlib is slow to import, so import this package's drawing files only where a plot is made.
"""
