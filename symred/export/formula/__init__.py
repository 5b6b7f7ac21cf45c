"""The formula for every network as a table, JSON, CSV, LaTeX, a numpy module and SymPy."""
