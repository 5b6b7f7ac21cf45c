"""Compares a derivation with the original equations and with simulation."""
