"""The recursion of one network over a tape. Each form of the result is read off that tape."""

from typing import NamedTuple

from symred.algebra.balls import precision
from symred.algebra.modes import Mode
from symred.algebra.tape import Staged, Tape
from symred.reduction.equations import NetworkEquations
from symred.reduction.quantities import requested_series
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
    """Runs the recursion, and keeps its tape from one request to the next.

    Each step of the tape has a value at a random point, to `bits` bits. Read the tape under
    ``precision(bits)``.
    """

    def __init__(self, equations: NetworkEquations) -> None:
        self._equations = equations
        self._slow: tuple[Mode, ...] | None = None
        self.bits = 0

    def entries(self, request: Request) -> list[Entry]:
        """Run the recursion. The entries come lowest order first."""
        needed = self._equations.scales.bits(request.order)
        if needed > self.bits or request.slow != self._slow:
            # Doubling the precision lets several more orders use the new tape.
            bits = needed if needed <= self.bits else max(needed, 2 * self.bits)
            self._start(bits, request.slow)
        with precision(self.bits):
            entries = [
                # A mode and its conjugate add up to twice the real part.
                Entry(n, k, name, mode, Staged(a.weight * (2 if mode else 1), a.reference))
                for name, series in requested_series(request, self._recursion).items()
                for (k, n), f in series.items()
                for mode, a in listed_terms(f, k)
            ]
        return sorted(entries, key=lambda entry: entry.order)

    def _start(self, bits: int, slow: tuple[Mode, ...] | None) -> None:
        self.bits, self._slow = bits, slow
        with precision(bits):
            self.tape = Tape()
        space = SparseModes(self._equations, self.tape, self._equations.network.tags)
        self._recursion = Recursion(self._equations, space, slow)
