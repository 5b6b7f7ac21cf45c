"""Write the `Expansion` of one network in every format but LaTeX, which has its own package.

Start with `selection.py`, which decides what an output shows; `classify.py` names the terms' kinds.

- `table.py` writes text for a terminal, with the help of `equations.py` and `overview.py`.
- `data.py` writes JSON and CSV, `arrays.py` a `.npz` archive, and `frame.py` a pandas table.
- `module.py` writes a numpy module. `module_steps.py` adds its formulas, `module_arrays.py` its
  packed numbers, and `module_full.py` the original equations.
"""
