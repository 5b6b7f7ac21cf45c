"""Exact high-order phase reduction of Stuart-Landau networks."""
