"""The problem: models, network files, values and named families."""
