"""From a [model] to its expansion: find the cycles, derive, and keep what exceeds its error."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real

import numpy as np

from symred.network.model import GeneralNetwork
from symred.network.substitute import require_values
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.motifs.reuse import ResolutionByMotif
from symred.reduction.cycles.neighbourhood import Node, neighbourhood
from symred.reduction.cycles.records import cycle_nodes
from symred.reduction.cycles.resolution import Resolution
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import (
    collected,
    largest,
    peaks,
    scaled,
    terms_of,
    without_offset,
)
from symred.reduction.request import Request
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.results.small_divisors import note_small_divisor
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.messages import at
from symred.support.spelling import option

#: By default, terms below this fraction of the largest of their order are left out.
CUTOFF = 1e-10
#: Round-off keeps two grids from agreeing more closely than this.
_TIGHTEST_TOLERANCE = 1e-13
#: However high the cutoff, the largest terms keep six digits.
_LOOSEST_TOLERANCE = 1e-6
#: The error is this many times the difference of two grids, since both have round-off.
ERROR_MARGIN = 3
#: A sum needs less, since its bound already adds up the differences of all modes.
_SUM_MARGIN = 1.5
#: Modes fall geometrically, so those within this factor of a threshold outweigh all below it.
_LAST_MODES = 4


def derive_cycles(
    network: GeneralNetwork,
    request: Request,
    *,
    cutoff: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
    summed: bool = False,
) -> Expansion:
    """Return all terms that exceed their error, and `cutoff` times the largest of their order.

    `summed` is for a normal form that will only be summed over its modes, as `states` does. It
    keeps every mode and gives the errors of such sums. Of the change of variables it has only the
    few terms that show whether another angle should be slow.
    """
    cutoff = checked_cutoff(cutoff)
    if network.parameters and set(network.parameters) <= set(network.defaults):
        symbolic = option("symbolic", True)
        raise InputError(f"{symbolic} is not for a [model], whose cycles are found in floats")
    with at("to find the cycles of a [model]"):
        require_values(network)
    order, tolerance = request.order, tolerance_for(cutoff)

    def screen(nodes: Mapping[int, Node]) -> None:
        Resolution(nodes, request, tolerance, summed).check_size(force)

    nodes = neighbourhood(network, request.nodes, order, screen, executor)
    resolution = ResolutionByMotif(network, nodes, request, tolerance, summed)
    # Each "change" is the difference between the two finest grids, which estimates an error.
    (velocity, *y), (change, *y_changes) = resolution.refine(force, executor)
    resonances, floor = resolution.resonances, resolution.floor

    N, xi = _split(velocity, resonances)
    N_change, xi_change = _split(change, resonances)
    from_divisors = _errors_from_divisors(xi, resonances, order)

    def kept(terms: TermColumns, changes: TermColumns, by_node: bool) -> TermColumns:
        """Return the terms of ξ or y that exceed both their error and the cutoff."""
        sizes = largest(without_offset(terms), order)
        errors = np.maximum(
            ERROR_MARGIN * largest(changes, order) + from_divisors * sizes, floor * sizes
        )
        return above(terms, errors, cutoff * peaks(terms, by_node))

    # N⁽ⁿ⁾ has only the divisors of lower orders, and round-off from all modes of the velocity.
    N_from_divisors = np.append(0, from_divisors[:-1])
    errors = ERROR_MARGIN * largest(N_change, order) + N_from_divisors * largest(N, order)
    errors = np.maximum(errors, floor * resolution.peaks)
    shift = kept(xi, xi_change, by_node=False)
    omega = {k: node.cycle.omega for k, node in nodes.items()}
    slowest = min(omega[k] for k in request.nodes)
    note_small_divisor(shift.take(shift.moduli() > 1), omega, slowest, network.tags)

    sum_errors: tuple[tuple[float, float], ...] = ()
    if summed:
        phase = _without_vanishing(N, errors)
        least = floor * resolution.peaks
        # The modes just above the floor stand for those below it, which were not collected.
        last = N.take(N.moduli() < _LAST_MODES * least[N.order])
        inherited = scaled(N, (N_from_divisors + floor)[N.order])
        uncertain = TermColumns.joined([scaled(N_change, _SUM_MARGIN), inherited, last])
        sum_errors = _sum_errors(uncertain, least)
    else:
        phase = above(N, errors, cutoff * peaks(N, by_node=False))

    state = {}
    for i, name in enumerate(network.variables if request.amplitudes else ()):
        cycles = (_cycle_terms(nodes[k].cycle, k, i) for k in resolution.request.nodes)
        # By node and in its cycle's units, or a large node would hide a small one's modes.
        terms = kept(TermColumns.joined([*cycles, y[i]]), y_changes[i], by_node=True)
        state[name] = resolution.copied(_in_users_units(terms, nodes, i), force)
    return Expansion(
        nodes=network.nodes,
        order=order,
        parameters=(),
        definitions=(),
        phase=resolution.copied(phase, force),
        amplitude=None,
        form="numbers",
        model=dict(cycle_nodes(network, {k: nodes[k] for k in request.nodes})),
        shift=None if request.slow is None else resolution.copied(shift, force),
        slow=request.slow or (),
        state=state,
        errors=tuple(float(f"{error:.1e}") for error in errors[1:]),
        sum_errors=sum_errors,
        drives=network.drives,
    )


def checked_cutoff(cutoff: float | None) -> float:
    """Return the cutoff that a user asks for, or else the default."""
    if cutoff is None:
        return CUTOFF
    if isinstance(cutoff, bool) or not isinstance(cutoff, Real) or not 0 <= cutoff < 1:
        raise InputError(f"{option('cutoff', cutoff)}: must be a number, at least 0 and below 1")
    return cutoff


def tolerance_for(cutoff: float) -> float:
    """Return the relative error to aim at.

    A high cutoff shortens the list of terms, but those that stay should keep three digits or more.
    """
    loosest = np.clip(cutoff / 1000, CUTOFF, _LOOSEST_TOLERANCE)
    return float(np.clip(cutoff, _TIGHTEST_TOLERANCE, loosest))


def _split(velocity: TermColumns, resonances: Resonances) -> tuple[TermColumns, TermColumns]:
    """Return N and ξ, given the velocity N + ω·∂ξ."""
    rates = resonances.divisors_of(velocity)
    is_fast = rates != 0
    return velocity.take(~is_fast), scaled(velocity.take(is_fast), -1j / rates[is_fast])


def _errors_from_divisors(xi: TermColumns, resonances: Resonances, order: int) -> FloatArray:
    """Return by order the relative error that ξ inherits from the errors of the frequencies.

    Both grids have the same divisors, so their difference does not show it. Order n divides by up
    to 2n of them.
    """
    weights = xi.moduli() / peaks(xi, by_node=False)
    worst = np.zeros(order + 1)
    np.maximum.at(worst, xi.order, weights * resonances.relative_errors(xi))
    return np.asarray(2 * np.arange(order + 1) * np.maximum.accumulate(worst))


def above(terms: TermColumns, errors: FloatArray, least: FloatArray) -> TermColumns:
    """Return the terms that exceed `least`. A part within the error of its order becomes 0."""
    error = errors[terms.order]
    cos, sin = (np.where(abs(part) > error, part, 0.0) for part in (terms.cos, terms.sin))
    terms = replace(terms, cos=cos, sin=sin)
    return terms.take(terms.moduli() > np.maximum(error, least))


def _without_vanishing(terms: TermColumns, errors: FloatArray) -> TermColumns:
    """Leave out each group of terms in which none exceeds the error, since that is only noise.

    Each node has two groups at each order: its constant term, and all its other terms.
    """
    node_and_order = terms.node.astype(np.int64) * len(errors) + terms.order
    groups = 2 * node_and_order + terms.indices.any(axis=1)
    return terms.take(np.isin(groups, groups[terms.moduli() > errors[terms.order]]))


def _sum_errors(uncertain: TermColumns, least: FloatArray) -> tuple[tuple[float, float], ...]:
    """Return by order how far a node's sum of terms, and its gradient, may be off at any phases."""
    bounds = []
    # A derivative multiplies a term by at most the sum of its indices.
    for weights in (1, abs(uncertain.indices).sum(axis=1)):
        sums = np.zeros((len(least), uncertain.node.max(initial=0) + 1))
        np.add.at(sums, (uncertain.order, uncertain.node), weights * uncertain.moduli())
        bounds.append((sums.max(axis=1) + least * np.max(weights, initial=1))[1:].tolist())
    return tuple(zip(*bounds, strict=True))


def _cycle_terms(cycle: FourierCycle, k: int, i: int) -> TermColumns:
    """Return the periodic part of variable i on the cycle, as the terms of order 0 of node k."""
    harmonics = np.flatnonzero(cycle.harmonics[:, i])
    return collected([terms_of((k,), [harmonics], cycle.harmonics[harmonics, i], k, 0)])


def _in_users_units(terms: TermColumns, nodes: Mapping[int, Node], i: int) -> TermColumns:
    """Convert terms of variable i from the units of each node's cycle."""
    present, places = np.unique(terms.node, return_inverse=True)
    return scaled(terms, np.array([nodes[k].cycle.units[i] for k in present.tolist()])[places])
