"""Coefficients as numbers, on a grid over the torus: a few nodes, at very high orders.

A transform spreads round-off over all modes, and true coefficients span many decades, so size
cannot tell which are zero. The recursion therefore runs twice: first exactly, modulo a prime,
for the modes that are there, and then for their values.
"""
