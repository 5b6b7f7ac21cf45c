"""The network on one grid of phases: the known functions of the recursion, and its two solves."""

from collections.abc import Mapping
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import fft
from sympy import Expr

from symred.reduction.cycles.blocks import Blocks, Support, mode_indices, widened
from symred.reduction.cycles.cycle import FourierCycle, linear_part
from symred.reduction.cycles.isochrons import Isochrons, isochrons
from symred.reduction.cycles.neighbourhood import EPSILON, Node
from symred.reduction.cycles.polynomials import BlockPolynomial
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.shifted import ShiftedSolver
from symred.reduction.cycles.taylor import Polynomial, Variable, derivative, taylor, total
from symred.support.arrays import ComplexArray, FloatArray

#: A grid: for each cycle, the number of points along the phase of a node that has it. All are even.
Sizes: TypeAlias = Mapping[FourierCycle, int]
#: Harmonics below this fraction of the largest are round-off, which each order would amplify.
_NOISE = 2e-15
#: In a coupling that depends on ε, that is one more component of y, which has this number.
EPSILON_NUMBER = -1


class SampledCycle:
    """What all nodes with one cycle share, at `size` evenly spaced phases and up to a degree."""

    def __init__(self, cycle: FourierCycle, size: int, degree: int) -> None:
        self.cycle, self.size, self.degree = cycle, size, degree

    @cached_property
    def states(self) -> FloatArray:
        """The cycle γ."""
        return self.cycle.on_grid(self.size)

    @cached_property
    def tangent(self) -> FloatArray:
        """Its derivative γ′."""
        return self.cycle.on_grid(self.size, derivative=1)

    @cached_property
    def field(self) -> list[Polynomial]:
        """The flow f(γ + y), by variable."""
        return self.cycle.field(self.states, self.degree)

    @cached_property
    def phase(self) -> Polynomial:
        """The true phase Θ(γ + y), less that of γ."""
        return self._isochrons.at(2 * np.pi * np.arange(self.size) / self.size)

    @cached_property
    def solver(self) -> ShiftedSolver:
        """The inverse of ∂/∂φ − J/ω + γ′Zᵀ, whose last term damps the neutral direction."""

        def matrices_at(phases: FloatArray) -> FloatArray:
            states, tangent = self.cycle.at(phases)
            jacobian = linear_part(self.cycle.field(states, 1))[1]
            along = tangent[..., None] * self._isochrons.response(phases)[..., None, :]
            return np.asarray(along - jacobian / self.cycle.omega)

        return ShiftedSolver(self.size, matrices_at)

    @cached_property
    def _isochrons(self) -> Isochrons:
        # Each grid has its own mesh for these, so that the comparison of two covers their error.
        return isochrons(self.cycle, self.degree, variant=self.size)


class CycleTorus:
    """The functions that the recursion starts from, as polynomials in y with block coefficients.

    With D variables in each node, variable i of node k has the number k·D + i.
    """

    def __init__(
        self, nodes: Mapping[int, Node], sizes: Sizes, resonances: Resonances, order: int
    ) -> None:
        self.nodes, self.resonances, self.order = nodes, resonances, order
        shared = {cycle: SampledCycle(cycle, size, order) for cycle, size in sizes.items()}
        self.sampled = {k: shared[node.cycle] for k, node in nodes.items()}
        self.variables = range(len(next(iter(sizes)).symbols))

    def tangent(self, k: int, i: int) -> Blocks:
        """Return component i of γ′."""
        return Blocks.of((k,), self.sampled[k].tangent[:, i])

    def F(self, k: int, i: int) -> BlockPolynomial:
        """Return component i of the nonlinear part of the flow."""
        return self._of_node(k, self.sampled[k].field[i], lowest_degree=2)

    def B(self, k: int) -> BlockPolynomial:
        """Return the nonlinear part of the phase."""
        return self._of_node(k, self.sampled[k].phase, lowest_degree=2)

    def gradient(self, k: int, i: int) -> BlockPolynomial:
        """Return component i of ∇Θ."""
        return self._of_node(k, derivative(self.sampled[k].phase, i))

    def coupling(self, k: int, i: int) -> BlockPolynomial:
        """Return component i of g."""
        node, parts = self.nodes[k], []
        for support, part in node.inputs[i].items():
            series = taylor(part, self._variables(support), self.order - 1)
            unit = node.cycle.units[i]
            parts.append({powers: Blocks.of(support, c / unit) for powers, c in series.items()})
        return total(parts)

    def split(self, velocity: Blocks) -> tuple[Blocks, Blocks]:
        """Return N and ξ with N + ω·∂ξ = velocity, where N has the slow modes."""
        if self.resonances.keeps_all:
            return velocity, Blocks()
        slow = fast = Blocks()
        for support, values in velocity:
            harmonics = _denoise(fft.rfftn(values))
            rates = self.resonances.divisors(zip(support, mode_indices(values.shape), strict=True))
            is_slow = rates == 0
            slow += _from_harmonics(support, harmonics * is_slow)
            rates[is_slow] = np.inf
            harmonics *= -1j / rates
            fast += _from_harmonics(support, harmonics)
        return slow, fast

    def solve(self, k: int, forcing: list[Blocks], along: Blocks) -> list[Blocks]:
        """Return y with (ω·∂ − J) y = forcing and Z·y = along. The list `forcing` is emptied."""
        # The solver's operator has the further term ωγ′Z·y, so the right-hand side gets it too.
        along = Blocks.of((), self.nodes[k].cycle.omega) * along
        # One solve for each largest set of phases, with the node's own among them.
        sides: dict[Support, dict[int, FloatArray]] = {}
        parts = [
            (tuple(sorted({k, *support})), support, i, values)
            for i in self.variables
            for support, values in forcing.pop(0) + self.tangent(k, i) * along
        ]
        parts.sort(key=lambda part: len(part[0]))
        while parts:  # from the most phases down, so that each part can join a wider one
            own, support, i, values = parts.pop()
            wider = own if own in sides else next(filter(set(own).issubset, sides), own)
            side, values = sides.setdefault(wider, {}), widened(values, support, wider)
            side[i] = side[i] + values if i in side else values
        solved = {
            support: self._solve_block(k, support, sides[support]) for support in sorted(sides)
        }
        return [Blocks((s, values[i]) for s, values in solved.items()) for i in self.variables]

    def _solve_block(
        self, k: int, support: Support, sides: dict[int, FloatArray]
    ) -> list[FloatArray]:
        """Solve for one set of phases, emptying `sides`, the right-hand sides by variable.

        In the harmonics of the other phases, their part of ω·∂ is a number: the shift.
        """
        omega, own = self.resonances.omega, support.index(k)
        shape = tuple(self.sampled[j].size for j in support)
        # The own phase comes first. An axis of length 1 follows, in case there is no other.
        others = (1, *shape[:own], *shape[own + 1 :])
        nodes = (k, *support[:own], *support[own + 1 :])
        pairs = zip(nodes, mode_indices(others), strict=True)
        shifts = np.ravel(sum(index * omega[j] / omega[k] for j, index in pairs))
        harmonics = []
        for i in self.variables:
            values = np.broadcast_to(sides.pop(i, 0.0), shape)
            harmonics.append(fft.rfftn(np.moveaxis(values, own, 0)[:, None]))
        columns = [variable.reshape(shape[own], -1) for variable in harmonics]
        sizes = np.max([abs(variable).max(axis=0) for variable in columns], axis=0)
        # Modes of the other phases that are only round-off are not solved for.
        matters = sizes > _NOISE * sizes.max()
        self.sampled[k].solver.solve(columns, shifts, np.flatnonzero(matters))
        noise = _NOISE * max(abs(variable).max(initial=0, where=matters) for variable in columns)
        solution = []
        for _ in self.variables:  # each array is freed as soon as it has been used
            kept = columns.pop(0)
            kept *= ((abs(kept) > noise) & matters) / omega[k]
            kept = kept.reshape(harmonics.pop(0).shape)
            values = fft.irfftn(kept, (shape[own], *others), overwrite_x=True)[:, 0]
            solution.append(np.ascontiguousarray(np.moveaxis(values, 0, own)))
        return solution

    def _of_node(self, k: int, polynomial: Polynomial, lowest_degree: int = 0) -> BlockPolynomial:
        """Return a polynomial in one oscillator's variables as one in those of node k."""
        first = k * len(self.variables)
        return {
            tuple(first + i for i in powers): Blocks.of((k,), values)
            for powers, values in polynomial.items()
            if len(powers) >= lowest_degree
        }

    def _variables(self, support: Support) -> dict[Expr, Variable]:
        """Return the variables of these nodes, each along its own axis of a block, and ε."""
        variables: dict[Expr, Variable] = {EPSILON: Variable(EPSILON_NUMBER, np.zeros(()), 1.0)}
        for j in support:
            node = self.nodes[j]
            # The label -1 stands for the last axis, along which the variables lie.
            states = widened(self.sampled[j].states, (j, -1), (*support, -1))
            variables |= node.cycle.variables(states, node.symbols, j * len(node.symbols))
        return variables


def _denoise(harmonics: ComplexArray) -> ComplexArray:
    """Set the harmonics that are only round-off to 0, in place, and return the array."""
    sizes = abs(harmonics)
    harmonics *= sizes > _NOISE * sizes.max()
    return harmonics


def _from_harmonics(support: Support, harmonics: ComplexArray) -> Blocks:
    return Blocks([(support, fft.irfftn(harmonics, overwrite_x=True))] if harmonics.any() else [])
