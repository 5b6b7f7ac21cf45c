"""The true phase near a cycle: Θ(γ(φ) + y) = φ + T(φ, y), as a Taylor polynomial in y.

Θ grows at the rate ω along every solution. With F = f(γ + y), that says two things:

    ∇T·F = ω            ω ∂T/∂φ + ∇T·(F − f) = 0

The part T_m of degree m meets the second as a linear periodic equation, with the lower parts as
its source. The first, times c·y, is subtracted from it, where c is any covector with c·f = ω. That
removes the one neutral solution, and all others decay backwards in time, so there are no
resonances. T_1 is the phase response Z.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from symred.numeric.collocation import Mesh, solve_periodic, truncation_errors
from symred.reduction.cycles.cycle import FourierCycle, linear_part
from symred.reduction.cycles.taylor import Polynomial, Powers, derivative, product, total
from symred.support.arrays import FloatArray
from symred.support.errors import InputError

#: The highest coefficients of each element's polynomial, as a fraction of the function's size.
#: Its error is smaller still.
_TOLERANCE = 1e-13
#: Each degree may be this much less accurate, since the round-off of each order grows faster.
_LOSS_PER_DEGREE = 2
#: Below this error, a mesh that no longer gains from refinement has reached round-off.
_NOISY = 1e-8
#: Each round halves the elements that are too long. The cycle's mesh is seldom more than two off.
_MOST_ROUNDS = 10
#: A round halves the elements whose error is above this fraction of the worst, and not yet tiny.
_SPLIT_FRACTION = 1e-4
#: Ten times what a burst or a stiff relaxation needs.
_MOST_ELEMENTS = 5000
#: Elements for each one of the cycle's own mesh, at the start. It usually saves a round.
ELEMENTS_PER_CYCLE_ELEMENT = 1.5
#: A coefficient that is below this fraction of the largest is only resolved relative to that.
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True, eq=False)
class Isochrons:
    """The coefficients of T, as piecewise polynomials of −φ."""

    mesh: Mesh
    #: The monomials in y, from degree 1 on, and their coefficients along the last axis.
    basis: list[Powers]
    values: FloatArray

    def at(self, phases: FloatArray) -> Polynomial:
        """Return T at any phases."""
        values = np.moveaxis(self.mesh.interpolate(self.values, -phases), -1, 0)
        return dict(zip(self.basis, np.ascontiguousarray(values), strict=True))

    def response(self, phases: FloatArray) -> FloatArray:
        """Return the phase response Z at any phases, with the variables along a new last axis."""
        count = sum(len(powers) == 1 for powers in self.basis)
        return self.mesh.interpolate(self.values[..., :count], -phases)


def isochrons(cycle: FourierCycle, degree: int, variant: int = 0) -> Isochrons:
    """Return T up to a degree. Each `variant` has another mesh, and so errors of its own."""
    edges = -cycle.orbit.mesh.edges[::-1]
    count = round(ELEMENTS_PER_CYCLE_ELEMENT * (len(edges) - 1))
    # An irrational offset makes the edges of all variants differ.
    places = (np.arange(count) + variant * np.sqrt(2) % 1) * (len(edges) - 1) / count
    starts = np.interp(places, range(len(edges)), edges)
    mesh = Mesh(np.append(starts, starts[0] + 2 * np.pi))
    previous = np.full(degree + 1, np.inf)  # each degree's error when it last refined the mesh
    # Solve degree by degree. Whenever one needs a finer mesh, start again from degree 1.
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        found: Polynomial = {}
        largest = 0.0
        for m, (basis, values) in enumerate(_by_degree(cycle, mesh, degree), start=1):
            sizes = abs(values).max(axis=(0, 1))
            largest = max(largest, sizes.max())
            sizes = np.maximum(sizes, _NEGLIGIBLE * largest)
            errors = (truncation_errors(values) / sizes).max(axis=1)
            worst, tolerance = errors.max(), _TOLERANCE * _LOSS_PER_DEGREE ** (m - 1)
            can_refine = rounds_left > 0 and len(mesh) < _MOST_ELEMENTS
            if not can_refine and not worst < _NOISY:
                raise InputError(
                    "the phase near the cycle cannot be resolved: the equations are not smooth "
                    "enough there"
                )
            is_round_off = previous[m] / 4 < worst < _NOISY
            if worst > tolerance and can_refine and not is_round_off:
                is_too_long = errors > max(_TOLERANCE / 10, _SPLIT_FRACTION * worst)
                mesh, previous[m] = mesh.split(is_too_long), worst
                break
            found |= dict(zip(basis, np.moveaxis(values, -1, 0), strict=True))
        else:  # every degree is resolved
            break
    return Isochrons(mesh, list(found), np.stack(list(found.values()), axis=-1))


def _by_degree(
    cycle: FourierCycle, mesh: Mesh, degree: int
) -> Iterator[tuple[list[Powers], FloatArray]]:
    """Yield the monomials of each degree, and their coefficients on a mesh that runs backwards."""
    omega, variables = cycle.omega, range(len(cycle.symbols))
    states, tangent = cycle.at(-mesh.phases)
    # ωγ′ takes the place of f(γ), since it has less round-off on a stiff cycle.
    field = [f | {(): omega * tangent[..., i]} for i, f in enumerate(cycle.field(states, degree))]
    flow, jacobian = linear_part(field)
    c = omega * flow / (flow**2).sum(axis=-1, keepdims=True)
    damped = jacobian - flow[..., None] * c[..., None, :]
    minus_cy: Polynomial = {(i,): -c[..., i] for i in variables}
    known: Polynomial = {(): -omega}  # ∇T·F − ω, of the parts found so far
    for m in range(1, degree + 1):
        basis = list(combinations_with_replacement(variables, m))
        source = total([known, product(minus_cy, known, m)])
        right = np.stack([source.get(p, np.zeros(c.shape[:2])) for p in basis], axis=-1)
        solution = solve_periodic(mesh, -_on_monomials(damped, basis) / omega, right / omega)
        yield basis, solution
        part = dict(zip(basis, np.moveaxis(solution, -1, 0), strict=True))
        known = total([known, *(product(derivative(part, i), field[i], degree) for i in variables)])


def _on_monomials(matrices: FloatArray, basis: list[Powers]) -> FloatArray:
    """Return the matrices of the map T → ∇T·(A y), for polynomials T of one degree."""
    places = {powers: place for place, powers in enumerate(basis)}
    result = np.zeros((*matrices.shape[:2], len(basis), len(basis)))
    for column, powers in enumerate(basis):
        for slot, i in enumerate(powers):
            for j in range(matrices.shape[-1]):
                row = places[tuple(sorted((*powers[:slot], j, *powers[slot + 1 :])))]
                result[..., row, column] += matrices[..., i, j]
    return result
