import numpy as np


def taylor(function, order, radius=0.02):
    """The coefficients of an analytic function, from its values on a circle."""
    points = radius * np.exp(2j * np.pi * np.arange(32) / 32)
    values = np.fft.fft([function(z) for z in points], axis=0) / 32
    return values[: order + 1].T / radius ** np.arange(order + 1)
