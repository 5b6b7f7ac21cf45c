"""The problem: models, the expression parser, file readers and named families."""
