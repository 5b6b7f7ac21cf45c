"""What is asked of the recursion, and the form of its answer."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sympy import I

from symred.algebra.modes import Mode
from symred.expressions.python_values import is_integer
from symred.reduction.recursion import Recursion
from symred.reduction.representation import S
from symred.results.expansion import Definition, Form, FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import progress
from symred.support.messages import suggestion
from symred.support.spelling import option

#: The terms of each quantity: "phase" for Ψ, "shift" for ξ, "amplitude" for r, and "re" and "im"
#: for the Z of damped nodes.
Tables = dict[str, list[FourierTerm]]


class Request(NamedTuple):
    """A request for Ψ⁽¹⁾..Ψ⁽ⁿ⁾ of some nodes and, with `amplitudes`, for their torus too."""

    nodes: Sequence[int]
    order: int
    amplitudes: bool
    #: The slow angles of a normal form, which may be (). None asks for no normal form.
    slow: tuple[Mode, ...] | None = None

    def run(
        self, recursion: Recursion[S], what: str = "deriving"
    ) -> dict[str, dict[tuple[int, int], S]]:
        """Run the recursion, and return each quantity's series sorted by (node, order).

        `what` names the work in reports of progress.
        """
        found: dict[str, dict[tuple[int, int], S]] = {}
        # Order by order, so that the call stack stays shallow.
        work = [(k, n) for n in range(1, self.order + 1) for k in self.nodes]
        costs = [n**4 for _, n in work]  # roughly how the time grows with the order
        for k, n in progress(work, what, len(work), costs=costs):
            for name, series in self._quantities(recursion, k, n):
                found.setdefault(name, {})[k, n] = series
        return {name: dict(sorted(series.items())) for name, series in found.items()}

    def _quantities(self, recursion: Recursion[S], k: int, n: int) -> Iterator[tuple[str, S]]:
        if not recursion.equations[k].is_damped:
            yield "phase", recursion.psi(k, n)
            if self.slow is not None:
                yield "shift", recursion.xi(k, n)
            if self.amplitudes:
                yield "amplitude", recursion.r(k, n)
        elif self.amplitudes:
            yield "re", recursion.Z(k, n).real()
            yield "im", (recursion.space.constant(-I) * recursion.Z(k, n)).real()


class Answer(NamedTuple):
    """The terms, in numbers or in formulas, and the abbreviations that they use."""

    form: Form
    definitions: tuple[Definition, ...]
    #: The terms of each quantity, with the keys of `Tables`.
    tables: Mapping[str, Sequence[FourierTerm]]


def position_of(label: object, places: Mapping[str, int]) -> int:
    """Return the position of the node with this label, given the positions by label."""
    if (text := str(label)) not in places:
        is_list = all(part.strip() in places for part in text.split(","))
        separately = option("nodes", text.split(","), flag="a --node of its own for each")
        hint = f"; to name several, give {separately}" if is_list and "," in text else ""
        raise InputError(f"unknown node {text!r}{hint or suggestion(text, places)}")
    return places[text]


def checked_order(order: int) -> int:
    """Return the order as a plain integer, or refuse it."""
    if not is_integer(order, 1, math.inf):
        raise InputError(f"order {order!r}: must be an integer, 1 or more")
    return int(order)
