"""Stage 3: compute every expression, and build the finished network."""
