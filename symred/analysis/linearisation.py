"""A normal form at one state: its velocities and their Jacobian, order by order."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, arb
from sympy import Expr

from symred.algebra.balls import Balls, precision
from symred.analysis.angles import SlowAngles
from symred.analysis.flow import ROUND_OFF, SlowFlow
from symred.numeric.field import Array
from symred.results.expansion import Expansion


class Linearisation(NamedTuple):
    """N_k⁽ⁿ⁾ by n and k, where that of order 0 is zero, and ∂N_k⁽ⁿ⁾/∂θ_j by n, k and j."""

    velocities: Array
    jacobians: Array
    #: How far each velocity may be off, and each order's eigenvalues.
    velocity_noise: Array
    noise: Array


def in_floats(flow: SlowFlow, theta: Array) -> Linearisation:
    """As accurate as the largest terms of each sum."""
    waves = np.exp(1j * (flow.modes @ theta))
    return Linearisation(
        np.array([(phasors @ waves).real for phasors in flow.phasors]),
        np.array([((p * (1j * waves)) @ flow.modes).toarray().real for p in flow.phasors]),
        flow.noise,
        2 * flow.noise.max(axis=1),
    )


def in_balls(
    angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr], digits: int
) -> Linearisation:
    """As accurate as the sums themselves, from coefficients with this many digits."""
    shape = expansion.order + 1, len(phases)
    velocities, jacobians = np.zeros(shape), np.zeros((*shape, len(phases)))
    sums: dict[tuple[int, ...], arb] = defaultdict(arb)
    with precision(math.ceil(digits * math.log2(10))):
        theta, blur = list(map(Balls().value, phases)), arb(1, arb(10) ** (2 - digits))
        for node, order, mode, cos, sin, _ in expansion.phase:
            k, turn = angles.places[node], sum(i * theta[angles.places[j]] for j, i in mode)
            term = acb(arb(cos), -arb(sin)) * blur * (acb(0, 1) * turn).exp()
            sums[order, k] += term.real
            for j, index in mode:
                sums[order, k, angles.places[j]] -= index * term.imag
    for place, total in sums.items():
        (velocities if len(place) == 2 else jacobians)[place] = 0 if 0 in total else float(total)
    noise = ROUND_OFF * abs(jacobians).sum(axis=2).max(axis=1)
    return Linearisation(velocities, jacobians, ROUND_OFF * abs(velocities), noise)
