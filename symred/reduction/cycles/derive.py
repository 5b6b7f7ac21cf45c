"""From a [model] to its expansion."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from scipy import fft

from symred.expressions.text import to_text
from symred.network.model import GeneralNetwork
from symred.network.substitute import require_values
from symred.reduction.cycles.blocks import Blocks
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.grids import Grids
from symred.reduction.cycles.isochrons import isochrons
from symred.reduction.cycles.neighbourhood import Node, neighbourhood, sources
from symred.reduction.cycles.resolution import Resolution
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import largest, peaks, scaled, terms_of, without_offset
from symred.reduction.request import Request
from symred.results.columns import Array, TermColumns
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode, Harmonics
from symred.results.small_divisors import note_small_divisor
from symred.support.errors import InputError
from symred.support.messages import at

CUTOFF = 1e-10
#: The error is this many times the difference of two grids, since both have round-off.
_MARGIN = 3


class _Kept(NamedTuple):
    terms: TermColumns
    #: By order, from 0.
    errors: Array


def derive_cycles(
    network: GeneralNetwork,
    request: Request,
    *,
    cutoff: float | None = None,
    force: bool = False,
    executor: Executor | None = None,
) -> Expansion:
    """All terms above their error, and above `cutoff` times the largest of their order."""
    cutoff = CUTOFF if cutoff is None else cutoff
    if isinstance(cutoff, bool) or not isinstance(cutoff, Real) or not 0 <= cutoff < 1:
        raise InputError(f"--cutoff {cutoff!r}: must be a number, at least 0 and below 1")
    if network.parameters and set(network.parameters) <= set(network.defaults):
        raise InputError("--symbolic is not for a [model], whose cycles are found in floats")
    with at("to find the cycles of a [model]"):
        require_values(network)

    def screen(nodes: Mapping[int, Node]) -> None:
        Grids(nodes, request, force).first()

    nodes = neighbourhood(network, request.nodes, request.order, screen, executor)
    # A high cutoff shortens the list of terms, but those that stay should keep some digits.
    tolerance = float(np.clip(cutoff, 1e-13, np.clip(cutoff / 1000, CUTOFF, 1e-6)))
    resolution = Resolution(nodes, request, tolerance)
    (velocity, *y), (change, *y_changes) = resolution.refine(force, executor)
    resonances, order = resolution.resonances, request.order

    (N, xi), (N_change, xi_change) = _split(velocity, resonances), _split(change, resonances)
    doubts = _doubts(xi, resonances, order)

    def kept(
        terms: TermColumns, changes: TermColumns, whole: TermColumns, doubts: Array, by_node: bool
    ) -> _Kept:
        size, whole_size = (largest(without_offset(each), order) for each in (terms, whole))
        errors = np.maximum(
            _MARGIN * largest(changes, order) + doubts * size, resolution.floor * whole_size
        )
        least = np.maximum(errors[terms.order], cutoff * peaks(terms, by_node))
        return _Kept(_above(terms, least, errors[terms.order]), errors)

    # N⁽ⁿ⁾ has only the divisors of lower orders.
    phase = kept(N, N_change, velocity, np.append(0, doubts[:-1]), by_node=False)
    shift = kept(xi, xi_change, xi, doubts, by_node=False)
    state = {}
    for i, name in enumerate(network.variables if request.amplitudes else ()):
        cycles = (_cycle_terms(nodes[k].cycle, k, i) for k in request.nodes)
        terms = TermColumns.joined([*cycles, y[i]])
        # By node and in its cycle's units, or a large node would take a small one's modes.
        terms = kept(terms, y_changes[i], terms, doubts, by_node=True).terms
        state[name] = _in_users_units(terms, nodes, i)
    omega = {k: node.cycle.omega for k, node in nodes.items()}
    large = shift.terms.take(shift.terms.moduli() > 1)
    note_small_divisor(large, omega, min(omega[k] for k in request.nodes), network.tags)
    return Expansion(
        nodes=network.nodes,
        order=order,
        parameters=(),
        definitions=(),
        phase=phase.terms,
        amplitude=None,
        form="numbers",
        model=dict(_models(network, {k: nodes[k] for k in request.nodes})),
        shift=None if request.slow is None else shift.terms,
        slow=request.slow or (),
        state=state,
        errors=tuple(float(f"{error:.1e}") for error in phase.errors[1:]),
        drives=network.drives,
    )


def _split(velocity: TermColumns, resonances: Resonances) -> tuple[TermColumns, TermColumns]:
    """N and ξ, of N + ω·∂ξ."""
    rates = np.zeros(len(velocity))
    if not resonances.keeps_all:
        rates += resonances.divisors(zip(velocity.axes.T, velocity.indices.T, strict=True))
    return velocity.take(rates == 0), scaled(velocity.take(rates != 0), -1j / rates[rates != 0])


def _doubts(xi: TermColumns, resonances: Resonances, order: int) -> Array:
    """By order, the share of ξ that the divisors leave in doubt. Both grids have the same ones."""
    doubts, weights = np.zeros(order + 1), xi.moduli() / peaks(xi, by_node=False)
    np.maximum.at(doubts, xi.order, weights * resonances.doubt(xi))
    return np.asarray(2 * np.arange(order + 1) * np.maximum.accumulate(doubts))


def _above(terms: TermColumns, least: Array, error: Array) -> TermColumns:
    """The terms of at least that amplitude. A part that is within the error is 0."""
    cos, sin = (np.where(abs(part) > error, part, 0.0) for part in (terms.cos, terms.sin))
    terms = replace(terms, cos=cos, sin=sin)
    return terms.take(terms.moduli() > least)


def _cycle_terms(cycle: FourierCycle, k: int, i: int) -> TermColumns:
    return terms_of(Blocks.of((k,), cycle.samples(2)[:, i]), k, 0, 1e-15)


def _in_users_units(terms: TermColumns, nodes: Mapping[int, Node], i: int) -> TermColumns:
    present, places = np.unique(terms.node, return_inverse=True)
    return scaled(terms, np.array([nodes[k].cycle.units[i] for k in present.tolist()])[places])


def _models(network: GeneralNetwork, nodes: Mapping[int, Node]) -> Iterator[tuple[int, CycleNode]]:
    names = network.variables
    curves = {cycle: _curves(cycle, names) for cycle in {node.cycle for node in nodes.values()}}
    for k, node in nodes.items():
        flow, coupling = (
            {name: to_text(value, decimals=True) for name, value in zip(names, row, strict=True)}
            for row in (network.flow[k], network.coupling[k])
        )
        omega = float(f"{node.cycle.omega:.13g}")  # the digits that are right
        others = tuple(sorted(sources(node.inputs) - {k}))
        yield k, CycleNode(omega, flow, coupling, others, *curves[node.cycle])


def _curves(cycle: FourierCycle, names: tuple[str, ...]) -> tuple[Harmonics, Harmonics]:
    """The cycle and its phase response, in the user's units."""
    size = 8 * fft.next_fast_len(max(4, len(cycle.harmonics) // 3), real=True)
    response = np.stack(list(isochrons(cycle, size, 1).values()), axis=-1)

    def harmonics(values: Array, units: Array) -> Harmonics:
        waves = fft.rfft(values, axis=0, norm="forward").conj()
        waves[1:] *= 2
        parts = np.stack([waves.real, waves.imag], axis=-1)
        parts = np.where(abs(parts) > CUTOFF * abs(parts[1:]).max(), parts * units[:, None], 0.0)
        count = np.flatnonzero(parts.any(axis=(1, 2)))[-1] + 1
        return {name: tuple(map(tuple, parts[:count, i].tolist())) for i, name in enumerate(names)}

    return harmonics(cycle.on_grid(size), cycle.units), harmonics(response, 1 / cycle.units)
