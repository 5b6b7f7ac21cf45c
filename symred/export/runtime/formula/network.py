"""The phase velocity for a coupling matrix.

The tables hold the trees of u = ln|A| below the wanted order, which are far fewer than those of the
phase equation. From u follow the amplitudes A, and from H = G / A the phase velocity.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.checks import _checked_phases, _number
from symred.export.runtime.formula.common import Term, _amplitudes, _in_blocks, _rate, _wave
from symred.export.runtime.formula.dual import Values, _Dual
from symred.export.runtime.formula.matrices import Matrix, _point_by_point, _sparse
from symred.support.arrays import ComplexArray, FloatArray

#: Gives the sum over each node's inputs of the link's weight times a value at its source.
LinkSum: TypeAlias = Callable[[Values], Values]


class _PhaseModel:
    """The phase equations of one network. Inside, time is in units of 1 / mu.

    `network` is an `_IdenticalNetwork` or a `_DetunedNetwork`, which sums the trees in `terms`.
    `extra` has the further arguments of its method `prepare`.
    """

    def __init__(
        self,
        network: Any,
        terms: list[Term],
        extra: tuple[Any, ...],
        epsilon: float,
        omega: float | FloatArray,
        alpha: float,
        mu: float,
        order: int,
    ) -> None:
        self.network, self.terms, self.extra = network, terms, extra
        self.omega, self.alpha, self.mu, self.order = omega, alpha, _rate(mu), order
        self.epsilon = _number("epsilon", epsilon) / self.mu

    def vector_field(self, max_bytes: float) -> Callable[[float, ArrayLike], FloatArray]:
        """Return f(t, phi)."""
        self.prepare(max_bytes)

        def f(t: float, phi: ArrayLike) -> FloatArray:
            return _in_blocks(lambda phi: self.velocity(_wave(phi)), self.phases(phi), self.bytes)

        return f

    def jacobian(
        self, max_bytes: float, is_sparse: bool, sparse_slopes: bool
    ) -> Callable[[float, ArrayLike], Matrix]:
        """Return J(t, phi). With `sparse_slopes`, even a dense J is built from sparse parts."""
        size = self.network.size
        # Each value carries a row of derivatives: a few of them if sparse, else one for each node.
        self.prepare(max_bytes, width=2 * max(1, self.order) if sparse_slopes else size + 1)
        identity = _sparse().csr_array(_sparse().identity(size)) if sparse_slopes else np.eye(size)

        def at(phi: FloatArray) -> Matrix:
            exp_iphi = _wave(phi[:, None])
            dual = _Dual(exp_iphi, (_Dual(0, identity) * (1j * exp_iphi)).slope)
            slope: Matrix = self.velocity(dual).slope if self.order else 0 * identity
            return slope.toarray() if sparse_slopes and not is_sparse else slope

        def J(t: float, phi: ArrayLike) -> Matrix:
            return _point_by_point(at, self.phases(phi), is_sparse)

        return J

    def state(self, phi: ArrayLike, max_bytes: float) -> ComplexArray:
        """Return the amplitudes A, to one order below that of the model."""
        self.prepare(max_bytes)

        def amplitudes(phi: FloatArray) -> ComplexArray:
            u = self.expand(_wave(phi))[2]
            return _amplitudes(phi, [self.epsilon**n * u[n] for n in u], self.alpha)

        return _in_blocks(amplitudes, self.phases(phi), self.bytes)

    def prepare(self, max_bytes: float, width: int = 1) -> None:
        """Check the memory, and set up `expand`. Each value takes the room of `width` numbers."""
        self.bytes = width * self.network.memory(self.terms, self.order)
        if self.bytes > max_bytes:
            raise MemoryError(
                f"order {self.order} on this network needs about {self.bytes / 1e9:.2g} GB; "
                f"choose a lower order, or raise max_bytes from {max_bytes:.2g}"
            )
        self.expand = self.network.prepare(self.terms, self.order, *self.extra)

    def phases(self, phi: ArrayLike) -> FloatArray:
        """Return the phases as floats, if there is one for each node."""
        phases, size = _checked_phases(phi), self.network.size
        if len(phases) != size:
            raise ValueError(f"phi must have N = {size} rows, as K has, not {len(phases)}")
        return phases

    def velocity(self, exp_iphi: Values) -> Values:
        """Return omega + Im H - alpha Re H, from exp(i phi)."""
        if self.order == 0:
            return self.omega + np.zeros(exp_iphi.shape)
        H = _relative_input(self.epsilon, self.alpha, *self.expand(exp_iphi))
        return self.omega + (-self.mu * (self.alpha + 1j) * H).real


def _relative_input(
    epsilon: float,
    alpha: float,
    link: LinkSum,
    inputs: Values,
    u: dict[int, Values],
    delayed_link: Callable[[int, Values], Values] | None = None,
) -> Values:
    """Return epsilon H = epsilon G / A, from the orders u[1], u[2], ... of u = ln|A|.

    link(x) is G_k exp(-i phi_k) for the amplitudes A = x exp(i phi), and `inputs` is link(1).
    With a delay, delayed_link(n, x) takes its place for the order n of the amplitudes.
    """
    A: list[Values] = [1]  # the orders of A exp(-i phi) = exp((1 + i alpha) u)
    H = [inputs]
    total = epsilon * inputs
    for n in range(1, len(u) + 1):
        A.append((1 + 1j * alpha) * sum((m / n * u[m] * A[n - m] for m in range(1, n)), u[n]))
        H.append(delayed_link(n, A[n]) if delayed_link else link(A[n]))
        for m in range(1, n + 1):
            H[n] -= A[m] * H[n - m]
        total += epsilon ** (n + 1) * H[n]
    return total


def _below(order: int, terms: list[Term]) -> list[Term]:
    """Select the terms whose trees have fewer links than this order."""
    return [(words, coefficient) for words, coefficient in terms if len(words[0]) // 2 < order]
