"""The language of formulas, in network files and in results.

Text or a Python value comes in. It is parsed into a tree, and never executed. The tree goes out
as an exact SymPy value, as a value in any other arithmetic, or as text again.

Read `syntax.py` first: it has the grammar and the tree. The other files, by what they do:

- Into a tree: `python_values` takes whatever a user may pass, `numbers` keeps decimals exact,
  `names` has the rules for names, and `definitions` puts in what a [define] table names.
- From a tree to SymPy: `exact` evaluates, using the size-checked operations of `arithmetic` and
  the real and imaginary parts of `parts`.
- Our own SymPy functions: `switches` has min, max, heav and if, and `means` has the functions
  that delays bring into results.
- Back to text: `sympy_text` prints SymPy values, `printer` prints trees, and `text` examines
  formulas as text. `products` is the form in which a result's formulas keep their grouping until
  they are printed.
- On SymPy values: `roots` solves for the radius of a radial law, `powers` multiplies out
  polynomials, and `overflow` rewrites steep logistic functions for floats.
"""
