"""Notice when a normal form has averaged away an angle that turns only slowly.

The change of variables φ = θ + ξ(θ) divides each mode l by l·ω. Near a resonance that divisor is
small, ξ is large, and the normal form holds only for a very small ε. Generated modules apply the
same rule in `export/runtime/divisors.py`.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from symred.algebra.modes import Mode, primitive
from symred.expressions.names import node_tags
from symred.results.conditions import slow_option
from symred.results.expansion import Expansion, angle_text
from symred.results.nodes import CycleNode
from symred.results.terms import FourierTerm
from symred.support.feedback import note

#: A divisor is small only if it is at most this fraction of the network's own rates. Otherwise a
#: large ξ comes from strong coupling, and naming a slow angle would not help.
SMALL_FRACTION = 0.1
#: It matters only if ξ reaches a radian below this ε, about where most series fail anyway.
EARLY_EPSILON = 0.2


class SmallDivisor(NamedTuple):
    """An angle that turns too slowly to be averaged away."""

    order: int
    #: The ε at which its term of the change of variables reaches a radian.
    limit: float
    angle: str
    #: The rate at which the angle turns without coupling, if the frequencies are known.
    speed: float | None

    def __str__(self) -> str:
        """Return the note for the user."""
        if self.speed == 0:
            harm = "stands still at the file's values, where this normal form fails"
        else:
            pace = (
                "seems to turn slowly" if self.speed is None else f"turns at only {self.speed:.2g}"
            )
            harm = f"{pace}, so this normal form needs ε well below {self.limit:.1g}"
        remedy = slow_option(self.angle)
        return (
            f"small divisor at order {self.order}: {self.angle} {harm}; {remedy} keeps that angle"
        )


def find_small_divisor(
    shift: Iterable[FourierTerm], omega: Mapping[int, float], damping: float, tags: Sequence[str]
) -> SmallDivisor | None:
    """Return a small divisor, if there is one: of those at the lowest order, the most harmful.

    `omega` has the frequencies that are known as numbers, and `damping` is the weakest rate of
    relaxation. A coefficient that is a formula counts as 1 / divisor.
    """
    spread = max(omega.values(), default=0) - min(omega.values(), default=0)
    threshold = SMALL_FRACTION * max(damping, spread)
    found: list[tuple[int, float, Mode, float]] = []
    for _, order, mode, cos, sin, _ in shift:
        if (found and order > found[-1][0]) or not all(j in omega for j, _ in mode):
            continue
        divisor = abs(math.fsum(index * omega[j] for j, index in mode))
        if divisor > threshold:
            continue
        try:
            size = math.hypot(float(cos), float(sin))
            limit = size ** (-1 / order) if size else math.inf
        except (TypeError, ValueError):  # a formula
            limit = divisor ** (1 / order)
        if limit < EARLY_EPSILON:
            found.append((order, limit, mode, divisor))
    if not found:
        return None
    order, limit, mode, divisor = min(found)
    shortest = primitive(mode)
    speed = divisor / abs(mode[0][1] // shortest[0][1])
    return SmallDivisor(order, limit, angle_text(shortest, tags), speed)


def note_small_divisor(
    shift: Iterable[FourierTerm], omega: Mapping[int, float], damping: float, tags: Sequence[str]
) -> None:
    """Tell the user of what `find_small_divisor` finds."""
    if (found := find_small_divisor(shift, omega, damping, tags)) is not None:
        note(str(found))


def small_divisor_of(expansion: Expansion) -> SmallDivisor | None:
    """Return the small divisor of a result whose coefficients and frequencies are numbers."""
    if not expansion.shift or not expansion.model:
        return None
    known = ((k, expansion.omega(k)) for k in expansion.model)
    omega = {k: float(frequency) for k, frequency in known if frequency is not None}
    # A [model] does not record its rates of relaxation, so its frequency stands in for them.
    damping = min(
        abs(node.omega if isinstance(node, CycleNode) else 2 * float(node.mu))
        for node in expansion.model.values()
    )
    columns = expansion.columns("shift")
    large = columns.take(columns.moduli() > EARLY_EPSILON ** -columns.order.astype(float))
    tags = node_tags(expansion.nodes)
    if found := find_small_divisor(large, omega, damping, tags):
        return found
    # A result for some nodes lacks the others' frequencies, so there the size of ξ must decide.
    unknown = [
        (term.order, math.hypot(float(term.cos), float(term.sin)) ** (-1 / term.order), term.mode)
        for term in large
        if not all(j in omega for j, _ in term.mode)
    ]
    if not unknown:
        return None
    order, limit, mode = min(unknown)
    return SmallDivisor(order, limit, angle_text(primitive(mode), tags), None)
