"""The recursion, its representations, size estimates and the result."""
