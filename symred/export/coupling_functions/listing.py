"""Choose the terms of a coupling function that a table or a display shows."""

from typing import NamedTuple

import numpy as np

from symred.algebra.modes import Mode
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction

#: Without a cutoff, each function lists at most so many terms: about a third of a page.
_LISTED_TERMS = 16
#: Nor does it list a term below this fraction of its largest, which no plot would show.
_SMALLEST_LISTED = 1e-4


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
    visible = np.count_nonzero(amplitudes >= _SMALLEST_LISTED * amplitudes.max(initial=0))
    count = len(by_size) if formula.has_cutoff else min(int(visible), _LISTED_TERMS)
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
