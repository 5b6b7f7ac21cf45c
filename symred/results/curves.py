"""Evaluate the cycle of a [model] and its phase response, from the harmonics in a result."""

import numpy as np

from symred.results.fourier import FourierSeries
from symred.results.nodes import CycleNode, Harmonics
from symred.support.arrays import FloatArray


def series_of(curves: Harmonics) -> FourierSeries:
    """Return the series of all variables, which gives a row for each."""
    longest = max(map(len, curves.values()))
    phasors = np.zeros((len(curves), longest), complex)
    for row, pairs in zip(phasors, curves.values(), strict=True):
        row[: len(pairs)] = np.reshape(pairs, (-1, 2)) @ (1, -1j)
    return FourierSeries.of_harmonics(phasors)


def rotation(node: CycleNode, phases: FloatArray) -> FloatArray:
    """Return what each variable adds to its Fourier series by rotating, with a row for each."""
    return np.outer([node.winding.get(name, 0) for name in node.cycle], phases)


def states_at(node: CycleNode, phases: FloatArray) -> FloatArray:
    """Return the states on the cycle, with a row for each variable."""
    return series_of(node.cycle).along(phases) + rotation(node, phases)


def responses_at(node: CycleNode, phases: FloatArray) -> FloatArray:
    """Return the phase response ∂φ/∂x, with a row for each variable x."""
    return series_of(node.response).along(phases)
