"""Choose the terms of a coupling function that a table or a display shows."""

from typing import NamedTuple

import numpy as np

from symred.algebra.modes import Mode
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction

#: Without a cutoff, each function lists so many terms: about a third of a page.
_LISTED_TERMS = 16


class Listing(NamedTuple):
    """The terms to show, as (mode, cos, sin), and what was left out."""

    terms: list[tuple[Mode, float, float]]
    omitted: int
    #: The sum of the omitted amplitudes, which bounds their effect at any phases.
    omitted_sum: float


def listing(formula: ModelFormula, function: MotifFunction) -> Listing:
    """Return the largest terms, simple ones first. After a user's cutoff, return them all."""
    amplitudes = function.amplitudes()
    by_size = np.argsort(-amplitudes, kind="stable")
    count = len(by_size) if formula.has_cutoff else _LISTED_TERMS
    terms = [
        (
            sparse_mode(function.modes[row].tolist()),
            float(function.cos[row]),
            float(function.sin[row]),
        )
        for row in np.sort(by_size[:count])
    ]
    return Listing(terms, len(by_size[count:]), float(amplitudes[by_size[count:]].sum()))


def sparse_mode(indices: list[int]) -> Mode:
    """Return the pairs (vertex, index) whose index is not zero."""
    return tuple([(vertex, index) for vertex, index in enumerate(indices) if index])
