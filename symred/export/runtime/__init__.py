"""The numerical code of generated modules, as ordinary Python that can be linted, typed and tested.

A template asks for definitions by name, and `symred.export.pasting` copies their source into the
module that it writes. Read that file first: it lists the few rules that code in here must follow.

`checks.py` and `pickling.py` serve every generated module. For the module of a derived result,
`torus.py` does the work behind the public functions. It takes its terms from `listed.py` or, for a
large network, from `packed.py`, and both sum them with `series.py`. `full.py` has the original
equations, `formulas.py` what symbolic coefficients call, and `divisors.py` a warning.
The folder `formula` serves the modules of `symred formula`.
"""
