"""Stage 2: give each name in a `Specification` its value."""
