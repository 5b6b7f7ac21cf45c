"""Functions of the phases of all nodes at once, in flat arrays: large networks in floats."""
