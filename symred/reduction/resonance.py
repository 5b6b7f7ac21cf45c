"""The slow angles of a normal form: those that a user names, and those that they should."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from symred.algebra.modes import Mode, primitive
from symred.expressions.exact import Evaluator
from symred.expressions.python_values import as_tree
from symred.network.model import GeneralNetwork, Network
from symred.results.expansion import FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, quoted, unknown

_PHASE = re.compile("(?:phi|theta|φ|θ)_(.+)")
#: A divisor is small when it is at most this share of the network's own rates, and the change of
#: variables reaches a radian below this ε.
_SMALL_SHARE, _EARLY_EPSILON = 0.1, 0.2


def slow_angles(angles: Any, network: Network | GeneralNetwork) -> tuple[Mode, ...]:
    """The modes of angles such as "2*phi_1 - phi_2". Those that are modes already stay."""
    listed = (
        list(angles) if isinstance(angles, Iterable) and not isinstance(angles, str) else [angles]
    )
    return tuple(dict.fromkeys(a if isinstance(a, tuple) else _mode(a, network) for a in listed))


def _mode(angle: Any, network: Network | GeneralNetwork) -> Mode:
    # Where some labels are not plain, tags are positions. Tables print labels, so those count too.
    places = {tag: k for k, tag in enumerate(network.tags)}
    labels = {label: k for k, label in enumerate(network.nodes)}
    clashes = {name for name in places.keys() & labels.keys() if places[name] != labels[name]}
    places = labels | places
    nodes: dict[sympy.Expr, int] = {}

    def phase(name: str) -> sympy.Expr:
        if not (match := _PHASE.fullmatch(name)) or match[1] not in places:
            raise unknown("node in" if match else "phase", name, (f"phi_{tag}" for tag in places))
        if match[1] in clashes:
            label = quoted(network.nodes[places[match[1]]])
            note(f"--slow: {name} counts by position, as symbols do here, and so is node {label}")
        if places[match[1]] in getattr(network, "damped", ()):
            raise InputError(f"{name}: this node is damped, and has no phase")
        symbol = sympy.Symbol(f"phi_{places[match[1]]}")
        nodes[symbol] = places[match[1]]
        return symbol

    with at(f"--slow {quoted(angle)}"):
        indices = sympy.expand(Evaluator(phase)(as_tree(angle))).as_coefficients_dict()
        if not all(term in nodes and index.is_Integer and index for term, index in indices.items()):
            raise InputError("not a whole combination of phases, such as 2*phi_1 - phi_2")
    return tuple(sorted((nodes[term], int(index)) for term, index in indices.items()))


def rates_of(network: Network) -> tuple[dict[int, float], float]:
    """The frequencies that are numbers, be it by default, and the weakest damping."""
    values = {sympy.Symbol(name): value for name, value in network.defaults.items()}
    omega = {k: w.xreplace(values) for k, w in enumerate(network.omega) if k not in network.damped}
    mu = min((abs(float(mu)) for mu in set(network.mu) if mu.is_number), default=1.0)
    return {k: float(w) for k, w in omega.items() if w.is_number}, 2 * mu


def note_small_divisor(
    shift: Iterable[FourierTerm], omega: Mapping[int, float], damping: float, tags: tuple[str, ...]
) -> None:
    """Name the first angle whose divisor l·ω spoils the change of variables early.

    `omega` holds the frequencies that are numbers. A coefficient that is a formula counts as 1.
    """
    rate = max(damping, max(omega.values(), default=0) - min(omega.values(), default=0))
    found: list[tuple[int, float, Mode, float]] = []
    for _, order, mode, cos, sin, _ in shift:
        if (not found or order <= found[-1][0]) and all(j in omega for j, _ in mode):
            divisor = abs(math.fsum(index * omega[j] for j, index in mode))
            if divisor <= _SMALL_SHARE * rate:
                try:
                    epsilon = math.hypot(float(cos), float(sin)) ** (-1 / order)
                except (ValueError, ZeroDivisionError):
                    epsilon = divisor ** (1 / order)
                if epsilon < _EARLY_EPSILON:
                    found.append((order, epsilon, mode, divisor))
    if found:
        order, epsilon, mode, divisor = min(found)
        shortest = primitive(mode)
        angle = sympy.Add(*(index * sympy.Symbol(f"phi_{tags[j]}") for j, index in shortest))
        speed = divisor / abs(mode[0][1] // shortest[0][1])
        harm = f"turns at only {speed:.2g}, so this normal form needs ε well below {epsilon:.1g}"
        if not speed:
            harm = "stands still at the file's values, where this normal form fails"
        note(f'small divisor at order {order}: {angle} {harm}; --slow "{angle}" keeps that angle')
