"""Modes, Fourier series and coefficient rings. Nothing here knows of oscillators."""
