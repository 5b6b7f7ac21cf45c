"""The network on one grid of phases: the known functions of the recursion, and its two solves."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import fft
from sympy import Expr

from symred.reduction.cycles.blocks import Blocks, Support, indices, widened
from symred.reduction.cycles.cycle import FourierCycle, linear_part
from symred.reduction.cycles.isochrons import isochrons
from symred.reduction.cycles.neighbourhood import Node
from symred.reduction.cycles.periodic import Mesh, Periodic
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.taylor import Polynomial, Variable, derivative, taylor, total
from symred.results.columns import Array

#: The number of phases along the axis of each kind of oscillator. All are even.
Sizes = Mapping[FourierCycle, int]
#: Harmonics below this share of the largest are round-off, which each order would amplify.
_NOISE = 2e-15


class SampledCycle:
    """What all nodes with one cycle share."""

    def __init__(self, cycle: FourierCycle, size: int, degree: int) -> None:
        self.cycle, self.size, self.degree, self.mesh = cycle, size, degree, Mesh(size)
        self.states, self.tangent = cycle.on_grid(size), cycle.on_grid(size, 1)

    @cached_property
    def field(self) -> list[Polynomial]:
        return self.cycle.field(self.states, self.degree)

    @cached_property
    def isochrons(self) -> Polynomial:
        return isochrons(self.cycle, self.size, self.degree)

    @cached_property
    def operator(self) -> Periodic:
        """∂/∂φ − J/ω + γ′Zᵀ. The last term makes it invertible, and acts only along the cycle."""
        states, tangent = (self.mesh.at_stages(self.cycle.samples(self.size, n)) for n in (0, 1))
        response = np.stack([self.isochrons[i,] for i in range(states.shape[-1])], axis=-1)
        jacobian = linear_part(self.cycle.field(states, 1))[1]
        along = tangent[..., None] * self.mesh.at_stages(response)[..., None, :]
        return Periodic(along - jacobian / self.cycle.omega)


class CycleTorus:
    """Polynomials in y have blocks as coefficients. Variable i of node k has the number k·D + i."""

    def __init__(
        self, nodes: Mapping[int, Node], sizes: Sizes, resonances: Resonances, order: int
    ) -> None:
        self.nodes, self.resonances, self.order = nodes, resonances, order
        shared = {cycle: SampledCycle(cycle, size, order) for cycle, size in sizes.items()}
        self.sampled = {k: shared[node.cycle] for k, node in nodes.items()}
        self.variables = range(len(next(iter(sizes)).symbols))

    def tangent(self, k: int, i: int) -> Blocks:
        """γ′"""
        return Blocks.of((k,), self.sampled[k].tangent[:, i])

    def F(self, k: int, i: int) -> Polynomial:
        """The nonlinear part of the flow."""
        return self._of_node(k, self.sampled[k].field[i], lowest=2)

    def B(self, k: int) -> Polynomial:
        """The nonlinear part of the phase."""
        return self._of_node(k, self.sampled[k].isochrons, lowest=2)

    def gradient(self, k: int, i: int) -> Polynomial:
        """∇Θ"""
        return self._of_node(k, derivative(self.sampled[k].isochrons, i))

    def coupling(self, k: int, i: int) -> Polynomial:
        """g"""
        cycle, _, inputs, _ = self.nodes[k]
        return total(
            {p: Blocks.of(support, c / cycle.units[i]) for p, c in series.items()}
            for support, part in inputs[i].items()
            for series in [taylor(part, self._variables(support), self.order - 1)]
        )

    def split(self, velocity: Blocks) -> tuple[Blocks, Blocks]:
        """N and ξ with N + ω·∂ξ = velocity."""
        if self.resonances.keeps_all:
            return velocity, Blocks()
        slow = fast = Blocks()
        for support, values in velocity:
            harmonics = _denoised(fft.rfftn(values))
            rates = self.resonances.divisors(zip(support, indices(values.shape), strict=True))
            slow += _block(support, np.where(rates, 0, harmonics))
            fast += _block(support, -1j * harmonics / np.where(rates, rates, np.inf))
        return Blocks(slow), Blocks(fast)

    def solve(self, k: int, forcing: Sequence[Blocks], along: Blocks) -> list[Blocks]:
        """y with (ω·∂ − J) y = forcing and Z·y = along."""
        omega = Blocks.of((), self.nodes[k].cycle.omega)
        sides = [part + omega * self.tangent(k, i) * along for i, part in enumerate(forcing)]
        # Each block becomes a vector, and depends on the node's own phase.
        axes = np.eye(len(sides))
        vectors = Blocks(
            ((-1, *wider), widened(values, support, wider) * widened(axes[i], (-1,), (-1, *wider)))
            for i, side in enumerate(sides)
            for support, values in side
            for wider in [tuple(sorted({k, *support}))]
        )
        solved = [(s[1:], self._solve_block(k, s[1:], values)) for s, values in vectors]
        return [Blocks((s, values[i]) for s, values in solved) for i in self.variables]

    def _solve_block(self, k: int, support: Support, right: Array) -> Array:
        """In the harmonics of the other phases, their share of ω·∂ is a number."""
        sampled, omega = self.sampled[k], self.resonances.omega
        mesh = sampled.mesh
        shape = tuple(self.sampled[j].size for j in support)
        right = np.broadcast_to(right, (len(right), *shape))
        own = 1 + support.index(k)
        # With the own phase first, and an axis of length 1 in case there is no other.
        right = np.moveaxis(right, own, 0)[:, :, None]
        axes = range(2, right.ndim)
        others = zip((k, *(j for j in support if j != k)), indices(right.shape[2:]), strict=True)
        shifts = sum(index * omega[j] for j, index in others) / omega[k]
        harmonics = fft.rfftn(right, axes=axes) / omega[k]
        sizes = abs(harmonics).max(axis=(0, 1))
        matter = sizes > _NOISE * sizes.max()
        solution = np.zeros_like(harmonics)
        if matter.any():
            sides = mesh.at_stages(harmonics[..., matter])
            found = mesh.on_grid(sampled.operator.solve_shifted(sides, shifts[matter]))
            solution[..., matter] = fft.ifft(_denoised(fft.fft(found, axis=0)), axis=0)
        values = fft.irfftn(solution, right.shape[2:], axes=axes)[:, :, 0]
        return np.ascontiguousarray(np.moveaxis(values, 0, own))

    def _of_node(self, k: int, polynomial: Polynomial, lowest: int = 0) -> Polynomial:
        first = k * len(self.variables)
        return {
            tuple(first + i for i in powers): Blocks.of((k,), values)
            for powers, values in polynomial.items()
            if len(powers) >= lowest
        }

    def _variables(self, support: Support) -> dict[Expr, Variable]:
        variables: dict[Expr, Variable] = {}
        for j in support:
            cycle, symbols, _, _ = self.nodes[j]
            states = widened(self.sampled[j].states, (j, -1), (*support, -1))
            variables |= cycle.variables(states, symbols, j * len(symbols))
        return variables


def _denoised(harmonics: Array) -> Array:
    sizes = abs(harmonics)
    return np.where(sizes > _NOISE * sizes.max(), harmonics, 0)


def _block(support: Support, harmonics: Array) -> Blocks:
    return Blocks([(support, fft.irfftn(harmonics))] if harmonics.any() else [])
