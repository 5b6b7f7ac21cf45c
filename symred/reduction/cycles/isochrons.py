"""The true phase near a cycle: Θ(γ(φ) + y) = φ + T(φ, y), as a Taylor polynomial in y.

Θ grows at the rate ω along every solution. With F = f(γ + y), that says two things:

    ∇T·F = ω            ω ∂T/∂φ + ∇T·(F − f) = 0

The part T_m of degree m meets the second as a linear periodic equation, with the lower parts as
its source. The first, times c·y, is subtracted from it. That removes the one neutral solution,
and all others decay backwards in time, so there are no resonances. T_1 is the phase response Z.
"""

from itertools import combinations_with_replacement

import numpy as np

from symred.reduction.cycles.cycle import FourierCycle, along, linear_part
from symred.reduction.cycles.periodic import Mesh, Periodic
from symred.reduction.cycles.taylor import Polynomial, Powers, derivative, product, total
from symred.results.columns import Array


def isochrons(cycle: FourierCycle, size: int, degree: int) -> Polynomial:
    """T up to the degree, at `size` evenly spaced phases."""
    mesh, omega, count = Mesh(size), cycle.omega, len(cycle.symbols)
    field = cycle.field(mesh.at_stages(_backwards(cycle.samples(size))), degree)
    flow, jacobian = linear_part(field)
    c = omega * along(flow)
    damped = jacobian - flow[..., None] * c[..., None, :]
    minus_cy: Polynomial = {(i,): -c[..., i] for i in range(count)}
    found: Polynomial = {}
    known: Polynomial = {(): -omega}  # ∇T·F − ω, of the parts found so far
    for m in range(1, degree + 1):
        basis = list(combinations_with_replacement(range(count), m))
        source = total([known, product(minus_cy, known, m)])
        right = np.stack([source.get(p, np.zeros(c.shape[:2])) for p in basis], axis=-1)
        solution = Periodic(-_on_monomials(damped, basis) / omega).solve(right / omega)
        part = {powers: solution[..., place] for place, powers in enumerate(basis)}
        found |= part
        known = total(
            [known, *(product(derivative(part, i), field[i], degree) for i in range(count))]
        )
    return {powers: _backwards(mesh.on_grid(values)) for powers, values in found.items()}


def _on_monomials(matrices: Array, basis: list[Powers]) -> Array:
    """The matrices of T → ∇T·(A y), for polynomials T of one degree."""
    places = {powers: place for place, powers in enumerate(basis)}
    result = np.zeros((*matrices.shape[:2], len(basis), len(basis)))
    for column, powers in enumerate(basis):
        for slot, i in enumerate(powers):
            for j in range(matrices.shape[-1]):
                row = places[tuple(sorted((*powers[:slot], j, *powers[slot + 1 :])))]
                result[..., row, column] += matrices[..., i, j]
    return result


def _backwards(samples: Array) -> Array:
    """The samples at −φ."""
    return np.roll(samples[::-1], 1, axis=0)
