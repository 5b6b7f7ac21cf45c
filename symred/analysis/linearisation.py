"""The velocities of a normal form at one state, and their Jacobian, order by order."""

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
from symred.analysis.jacobians import Jacobians
from symred.results.expansion import Expansion
from symred.support.arrays import FloatArray


class Linearisation(NamedTuple):
    """N⁽ⁿ⁾ and its Jacobian at one state. The first axis of each array is n, from 0."""

    #: Shape (orders, nodes). The row of order 0 is zero.
    velocities: FloatArray
    jacobians: Jacobians
    #: How far each velocity may be off.
    velocity_noise: FloatArray
    #: How far the eigenvalues of each order may be off.
    noise: FloatArray
    #: The size of the terms of each order, before they cancel.
    sizes: FloatArray


def in_floats(flow: SlowFlow, theta: FloatArray) -> Linearisation:
    """Sum the terms in floats, so that each sum is as accurate as its largest term."""
    layout, phasors, noise = flow.layout, flow.phasors[0], flow.noise[0]
    psi = (layout.angles.matrix @ theta)[None]
    velocities, jacobians = layout.velocities(phasors, psi), layout.jacobians(phasors, psi)
    sizes = layout.sizes(phasors).max(axis=1)
    return Linearisation(velocities, jacobians, noise, 2 * noise.max(axis=1), sizes)


def in_balls(
    angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr], digits: int
) -> Linearisation:
    """Sum coefficients with this many digits, so that each sum is accurate even if it cancels.

    A ball is a number with an error radius. A sum whose ball contains 0 is exactly 0 here.
    """
    orders = expansion.order + 1
    velocity_sums: dict[int, list[arb]] = defaultdict(lambda: [arb(0)] * orders)
    slope_sums: dict[tuple[int, int], list[arb]] = defaultdict(lambda: [arb(0)] * orders)
    with precision(math.ceil(digits * math.log2(10))):
        theta = list(map(Balls().value, phases))
        rounding = arb(1, arb(10) ** (2 - digits))
        for node, order, mode, cos, sin, _ in expansion.phase:
            k = angles.places[node]
            angle = sum(index * theta[angles.places[j]] for j, index in mode)
            term = acb(arb(cos), -arb(sin)) * rounding * (acb(0, 1) * angle).exp()
            velocity_sums[k][order] += term.real
            for j, index in mode:
                slope_sums[k, angles.places[j]][order] -= index * term.imag
    velocities = np.array([_floats(velocity_sums[k]) for k in range(len(phases))]).T
    slopes = np.array(list(map(_floats, slope_sums.values()))).reshape(-1, orders).T
    rows, columns = np.array(list(slope_sums), dtype=int).reshape(-1, 2).T
    largest_rows = [np.bincount(rows, abs(each), minlength=1).max() for each in slopes]
    return Linearisation(
        velocities,
        Jacobians(angles, rows, columns, slopes),
        ROUND_OFF * abs(velocities),
        ROUND_OFF * np.array(largest_rows),
        np.array(largest_rows),
    )


def _floats(balls: Sequence[arb]) -> list[float]:
    return [0.0 if 0 in ball else float(ball) for ball in balls]
