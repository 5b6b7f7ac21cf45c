"""Write records as tables, JSON, CSV, LaTeX, arrays and numpy modules. Nothing is derived here.

A record (a result, a formula, states, a network, ...) comes in with `options.Options`, and chunks
of text or bytes go out. Read `formats.py` first: it names the writer for each record and format.

- The writers are in a folder or a file that is named after their record, such as `result/`.
  Those for a network are in `description/`.
- They share `plain.py` (text tables), `csv_file.py`, `npz_file.py`, `latex/` and `python_text.py`.
- For equations, `style.py` applies an author's names and digits, `orders.py` groups the terms of
  one power of ε, and `formula_lines.py` lays them out for the terminal.
- `templates.py` fills in Jinja2 templates, and `pasting.py` copies the code of `runtime/` into
  generated modules.
"""
