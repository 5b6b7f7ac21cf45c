"""Coefficients as formulas: the staged form, and the closed form as a reader wants it."""
