"""Read the slow angles that a user names, and point out those that should have been named.

A normal form averages away every Fourier mode that is neither exactly resonant nor a combination
of the named angles. That goes wrong if a mode is the sum of a named angle and an exact resonance,
and so stands still in every locked state. It also goes wrong if a mode turns very slowly, which
`results/small_divisors.py` notices.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeAlias, TypeGuard

import sympy

from symred.algebra.modes import Mode, Span, in_span, primitive
from symred.expressions.exact import Evaluator
from symred.expressions.python_values import as_tree, is_integer
from symred.network.model import AnyNetwork, Network
from symred.results.conditions import slow_option
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, quoted, unknown
from symred.support.spelling import option_name

#: One slow angle or several, each as text such as "2*phi_1 - phi_2", from SymPy, or as a mode.
SlowAnglesLike: TypeAlias = str | sympy.Expr | Iterable[str | sympy.Expr | Mode]

_PHASE_NAME = re.compile("(?:phi|theta|φ|θ)_(.+)")
#: A note names at most this many angles, so that it stays readable.
_MAX_ANGLES_NAMED = 3


class AveragedAngle(NamedTuple):
    """A Fourier mode that was averaged away, although it stands still in every locked state."""

    mode: Mode
    order: int
    #: The exact resonances that would keep it, if they were named as slow angles too.
    resonances: tuple[Mode, ...]


def slow_angles(angles: SlowAnglesLike, network: AnyNetwork) -> tuple[Mode, ...]:
    """Return the distinct modes of angles such as "2*phi_1 - phi_2". Modes pass unchanged."""
    each = angles if isinstance(angles, Iterable) and not isinstance(angles, str) else [angles]
    return tuple(dict.fromkeys(a if _is_mode(a, network) else _mode(a, network) for a in each))


def _is_mode(angle: object, network: AnyNetwork) -> TypeGuard[Mode]:
    """Return whether this is a tuple of pairs (position of a node with a phase, index)."""
    if not isinstance(angle, tuple) or not angle:
        return False
    return all(
        isinstance(pair, tuple)
        and len(pair) == 2
        and is_integer(pair[0], 0, len(network.nodes) - 1)
        and pair[0] not in network.damped_nodes
        and is_integer(pair[1])
        and pair[1] != 0
        for pair in angle
    )


def _mode(angle: object, network: AnyNetwork) -> Mode:
    """Return the mode of an angle that is written in the phases phi_TAG or phi_LABEL.

    A tag is a node's name within symbols: its label or, if some label is not fit for that, its
    position. Where a tag is also the label of another node, the tag wins.
    """
    places = {tag: k for k, tag in enumerate(network.tags)}
    labels = {label: k for k, label in enumerate(network.nodes)}
    clashes = {name for name in places.keys() & labels.keys() if places[name] != labels[name]}
    places = labels | places
    nodes: dict[sympy.Expr, int] = {}
    flag = option_name("slow")

    def phase(name: str) -> sympy.Expr:
        if not (match := _PHASE_NAME.fullmatch(name)) or match[1] not in places:
            raise unknown("node in" if match else "phase", name, (f"phi_{tag}" for tag in places))
        if match[1] in clashes:
            label = quoted(network.nodes[places[match[1]]])
            note(f"{name} counts by position, as symbols do here, and so is node {label}", flag)
        if places[match[1]] in network.damped_nodes:
            raise InputError(f"{name}: this node is damped, and has no phase")
        symbol = sympy.Symbol(f"phi_{places[match[1]]}")
        nodes[symbol] = places[match[1]]
        return symbol

    with at(f"{flag} {quoted(angle)}"):
        indices = sympy.expand(Evaluator(phase)(as_tree(angle))).as_coefficients_dict()
        if not all(term in nodes and index.is_Integer and index for term, index in indices.items()):
            raise InputError("not an integer combination of phases, such as 2*phi_1 - phi_2")
    return tuple(sorted((nodes[term], int(index)) for term, index in indices.items()))


def averaged_angle(
    expansion: Expansion, frequencies: Sequence[Hashable] | None = None
) -> AveragedAngle | None:
    """Return the first mode that a normal form averages away although it would stand still.

    `frequencies` has one entry for each node, and defaults to those that the expansion records.
    """
    if not expansion.slow or not expansion.shift:
        return None
    # A resonance may be the difference of two phases with equal frequencies, or any kept mode.
    first_with_frequency: dict[Hashable, int] = {}
    candidates: dict[Mode, None] = {}
    for k in expansion.phase_nodes:
        omega = expansion.omega(k) if frequencies is None else frequencies[k]
        if omega is not None and (first := first_with_frequency.setdefault(omega, k)) != k:
            candidates[(first, 1), (k, -1)] = None
    candidates |= dict.fromkeys(term.mode for term in expansion.phase if term.mode)
    # Whatever is kept without being a combination of the named angles is an exact resonance.
    unnamed = [primitive(mode) for mode in candidates if not in_span(mode, expansion.slow)]
    if not unnamed:
        return None
    unnamed = list(dict.fromkeys(unnamed))
    enlarged = Span([*expansion.slow, *unnamed])
    redundant = set(enlarged.redundant)
    resonances = tuple(mode for mode in unnamed if mode not in redundant)
    for order in range(1, expansion.order + 1):
        for mode in dict.fromkeys(term.mode for term in expansion.shift.select(order=order)):
            if enlarged.coordinates(mode) is not None:
                return AveragedAngle(mode, order, resonances)
    return None


def averaged_angle_message(expansion: Expansion, averaged: AveragedAngle) -> str:
    """Return a sentence that names the lost angle, and the slow angles to add."""
    missing = [expansion.angle(mode) for mode in averaged.resonances[:_MAX_ANGLES_NAMED]]
    more = len(averaged.resonances) - len(missing)
    rest = f", and {more:,} more exact resonances," if more else ""
    return (
        f"{expansion.angle(primitive(averaged.mode))} is averaged away at order {averaged.order}, "
        f"but it stands still in a locked state; add {slow_option(*missing)}{rest} to keep it"
    )


def note_averaged_angle(expansion: Expansion, network: AnyNetwork) -> None:
    """Tell the user which slow angle to add, if a mode that would stand still was averaged away."""
    if averaged := averaged_angle(expansion, network.exact_frequencies):
        note(averaged_angle_message(expansion, averaged))


def rates_of(network: Network) -> tuple[dict[int, float], float]:
    """Return the frequencies that are numbers, by node, and the slowest rate of relaxation.

    A parameter that was kept as a symbol counts with the value that the file gives it.
    """
    values = {sympy.Symbol(name): value for name, value in network.defaults.items()}
    omega = {k: w.xreplace(values) for k, w in enumerate(network.omega) if k not in network.damped}
    mu = min((abs(float(mu)) for mu in set(network.mu) if mu.is_number), default=1.0)
    return {k: float(w) for k, w in omega.items() if w.is_number}, 2 * mu
