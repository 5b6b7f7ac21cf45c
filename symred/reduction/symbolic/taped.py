"""The recursion of one network over a tape. Each form of the result is read off that tape."""

from typing import NamedTuple

from symred.algebra.balls import GUARD_BITS, precision
from symred.algebra.modes import Mode
from symred.algebra.tape import Staged, Tape
from symred.reduction.equations import NetworkEquations
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes, listed_terms


class Entry(NamedTuple):
    """One term of the result, while its phasor cos − i·sin is still a step on the tape."""

    order: int
    node: int
    #: A key of `Tables`.
    quantity: str
    mode: Mode
    phasor: Staged


class TapedRecursion:
    """Keeps its tape from one request to the next. Read the tape under `precision(bits)`."""

    def __init__(self, equations: NetworkEquations) -> None:
        self.bits = GUARD_BITS + 120
        with precision(self.bits):
            self.tape = Tape()
        space = SparseModes(equations, self.tape, equations.network.tags)
        self._recursion = Recursion(equations, space)

    def entries(self, request: Request) -> list[Entry]:
        """Run the recursion. The entries come lowest order first."""
        with precision(self.bits):
            entries = [
                Entry(n, k, name, mode, Staged(a.weight * (2 if mode else 1), a.reference))
                for name, series in request.run(self._recursion).items()
                for (k, n), f in series.items()
                for mode, a in listed_terms(f, k)
            ]
        return sorted(entries, key=lambda entry: entry.order)
