"""Write the `Expansion` of one network in every format but LaTeX, which has its own package.

Start with `selection.py`, which decides what an output shows; `classify.py` names the terms' kinds.

- `equations.py` groups the terms into equations, for both text and LaTeX.
- `table.py` writes text for a terminal. `overview.py` adds the lists of modes and hyperedges, and
  `oscillator.py` the table of a single oscillator.
- `data.py` writes JSON and CSV, `arrays.py` a `.npz` archive, and `frame.py` a pandas table.
- `module.py` writes a numpy module. `module_steps.py` adds its formulas, `module_arrays.py` its
  packed numbers, and `module_full.py` the original equations.
"""
