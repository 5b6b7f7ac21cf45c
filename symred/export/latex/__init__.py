"""Writes mathematics as LaTeX that fits a journal's column.

A result, or formulas from another writer, come in. Displays, tables and whole documents go out.
Start with `document`, which writes a result; the sentences around it are in `templates/`.

- `formulas` prints one formula, and marks the places where a line may break. `names` prints the
  user's symbols and labels, and `series` prints a series in ε.
- `breaks` chooses among those places, using the estimates of `widths`. `displays` sets the lines
  as numbered equations and as tables.
- `notation` has the symbols of one result. With them, `equations` writes its equations, `tables`
  its tables for `--bare`, and `notebook` its display in Jupyter.
- `pages` warns of a long document.
"""
