"""Stage 1: read a file, a family or a graph into a `Specification`."""
