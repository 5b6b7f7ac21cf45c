"""What a result records of each node: its equations, its cycle, and its phase response."""

from collections.abc import Iterator, Mapping

import numpy as np
from sympy import Expr

from symred.expressions.powers import powers_of
from symred.expressions.sympy_text import to_text
from symred.network.model import GeneralNetwork
from symred.reduction.cycles.cycle import FourierCycle, fourier_series
from symred.reduction.cycles.floquet import floquet_exponents
from symred.reduction.cycles.isochrons import isochrons
from symred.reduction.cycles.neighbourhood import Node, sources
from symred.results.nodes import CycleNode, Harmonics, coupling_text
from symred.support.arrays import ComplexArray, FloatArray

#: A curve's harmonics below this fraction of its largest are left out, as terms are by default.
_SMALLEST_HARMONIC = 1e-10


def cycle_nodes(
    network: GeneralNetwork, nodes: Mapping[int, Node]
) -> Iterator[tuple[int, CycleNode]]:
    """Yield what a result records of each of these nodes."""
    names = network.variables
    curves = {cycle: _curves(cycle, names) for cycle in {node.cycle for node in nodes.values()}}

    def as_text(value: Expr) -> str:
        orders = {0: value} if network.epsilon is None else powers_of(network.epsilon, value)
        return coupling_text({m: to_text(part, decimals=True) for m, part in orders.items()})

    for k, node in nodes.items():
        flow, coupling = (
            dict(zip(names, map(as_text, row), strict=True))
            for row in (network.flow[k], network.coupling[k])
        )
        omega = float(f"{node.cycle.omega:.13g}")  # the digits that are right
        others = tuple(sorted(sources(node.inputs) - {k}))
        turns = zip(names, node.cycle.orbit.winding.tolist(), strict=True)
        winding = {name: count for name, count in turns if count}
        # The exponents may take a second, so only a single uncoupled oscillator gets them.
        is_alone = len(network.nodes) == 1 and not any(node.inputs)
        exponents = floquet_exponents(node.cycle) if is_alone else []
        pairs = tuple((float(f"{z.real:.9g}"), float(f"{z.imag:.9g}")) for z in exponents)
        yield k, CycleNode(omega, flow, coupling, others, *curves[node.cycle], winding, pairs)


def _curves(cycle: FourierCycle, names: tuple[str, ...]) -> tuple[Harmonics, Harmonics]:
    """Return the cycle and its phase response, in the user's units."""

    def by_variable(harmonics: ComplexArray, units: FloatArray) -> Harmonics:
        """Return the pairs (cos, sin) of each variable, up to the last harmonic that counts."""
        parts = np.stack([harmonics.real, -harmonics.imag], axis=-1)
        parts[1:] *= 2  # each also stands for its negative harmonic
        size = abs(parts[1:]).max(initial=0) or 1
        parts = np.where(abs(parts) > _SMALLEST_HARMONIC * size, parts * units[:, None], 0.0)
        count = np.flatnonzero(parts.any(axis=(1, 2))).max(initial=0) + 1
        return {name: tuple(map(tuple, parts[:count, i].tolist())) for i, name in enumerate(names)}

    phase = isochrons(cycle, 1)
    response = fourier_series(phase.mesh, phase.values).conj()  # its mesh runs backwards
    return by_variable(cycle.harmonics, cycle.units), by_variable(response, 1 / cycle.units)
