"""Tables, JSON, CSV, LaTeX and numpy modules. These read a result and derive nothing."""
