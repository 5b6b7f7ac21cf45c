"""The phase velocity under all-to-all coupling: a polynomial in exp(-i phi_k) and the Z_m."""

from collections.abc import Callable, Collection
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.checks import _checked_phases, _number
from symred.export.runtime.formula.common import (
    Term,
    _amplitudes,
    _checked_delay,
    _common_value,
    _in_blocks,
    _parsed_table,
    _rate,
    _wave,
)
from symred.export.runtime.formula.matrices import _point_by_point
from symred.support.arrays import ComplexArray, FloatArray, IntArray

#: The weights and the fields of `_MeanField.polynomial`. A row of the fields lists the m of each
#: order parameter Z[m] in one product.
Polynomial: TypeAlias = tuple[ComplexArray, IntArray]


class _MeanField:
    """The sum of a table's terms for given values. Inside, time is in units of 1 / mu."""

    def __init__(
        self,
        table: str,
        epsilon: float,
        strength: float,
        lag: float,
        omega: float,
        alpha: float,
        mu: float,
        delay: float | None = None,
    ) -> None:
        self.omega, self.alpha = _common_value("omega", omega), _common_value("alpha", alpha)
        self.mu = _rate(mu)
        size = _number("epsilon", epsilon) * _number("strength", strength) / self.mu
        self.coupling = size * np.exp(1j * _number("lag", lag))
        if delay is None:
            self.terms: list[Term] = list(_parsed_table(table, self.alpha))
        else:
            delay = _checked_delay(delay)
            self.terms = [
                (words, coefficient * np.exp(-1j * int(lags) * self.omega * delay))
                for (lags, *words), coefficient in _parsed_table(table, self.alpha, self.mu * delay)
            ]

    def vector_field(self, order: int) -> Callable[[float, ArrayLike], FloatArray]:
        """Return f(t, phi), from the table of the phase equation."""
        weights, fields = self.polynomial(range(order + 1))

        def velocity(phi: FloatArray) -> FloatArray:
            return self.omega + self.mu * _polynomial_at(_wave(phi), weights, fields).imag

        def f(t: float, phi: ArrayLike) -> FloatArray:
            phases = _checked_phases(phi)
            return _in_blocks(velocity, phases, 64 * (len(phases) + len(fields)))

        return f

    def jacobian(self, order: int) -> Callable[[float, ArrayLike], FloatArray]:
        """Return J(t, phi), from the table of the phase equation."""
        weights, fields = self.polynomial(range(order + 1))
        windings = np.arange(order + 1)
        harmonics = np.r_[windings, -windings[:0:-1]]  # the m of each Z[m]

        def at(phi: FloatArray) -> FloatArray:
            factors = _order_parameters(_wave(phi[:, None]), order)[fields, 0]
            # The derivatives of each product by each Z[m], and of each Z[m] by each phase.
            by_field = np.zeros((len(fields), len(harmonics)), dtype=complex)
            for place, m in enumerate(fields.T):
                others = np.delete(factors, place, axis=1).prod(axis=1)
                by_field[np.arange(len(fields)), m] += others
            by_phase = 1j * harmonics[:, None] * _wave(np.outer(harmonics, phi)) / len(phi)
            own = _wave(-np.outer(phi, windings))
            direct = own @ (-1j * windings * (weights @ factors.prod(axis=1)))
            through_fields = own @ (weights @ by_field) @ by_phase
            return np.asarray(self.mu * (np.diag(direct.imag) + through_fields.imag))

        def J(t: float, phi: ArrayLike) -> FloatArray:
            return np.asarray(_point_by_point(at, _checked_phases(phi), is_sparse=False))

        return J

    def state(self, phi: ArrayLike, order: int) -> ComplexArray:
        """Return the amplitudes A, from the table of u = ln|A|."""
        phases = _checked_phases(phi)
        orders = [self.polynomial([n]) for n in range(1, order + 1)]

        def amplitudes(phi: FloatArray) -> ComplexArray:
            u = [_polynomial_at(_wave(phi), weights, fields).real for weights, fields in orders]
            return _amplitudes(phi, u, self.alpha)

        return _in_blocks(amplitudes, phases, 64 * (len(phases) * (order + 1) + len(self.terms)))

    def polynomial(self, orders: Collection[int]) -> Polynomial:
        """Collect the terms of these orders by their products of order parameters.

        exp(-i m phi) comes with the sum over p of weights[m, p] * the product of Z[fields[p]].
        """
        columns: dict[tuple[int, ...], ComplexArray] = {}
        order = max(orders)
        for words, coefficient in self.terms:
            p, q, m, *indices = map(int, words)
            if p + q in orders:
                padded = (*indices, *[0] * (order - len(indices)))  # Z[0] is 1
                column = columns.setdefault(padded, np.zeros(order + 1, dtype=complex))
                column[m] += coefficient * self.coupling**p * self.coupling.conjugate() ** q
        weights = np.array(list(columns.values())).reshape(len(columns), order + 1).T
        return weights, np.array(list(columns), dtype=int).reshape(len(columns), order)


def _polynomial_at(exp_iphi: ComplexArray, weights: ComplexArray, fields: IntArray) -> ComplexArray:
    """Evaluate what `_MeanField.polynomial` has collected, for the columns of exp(i phi)."""
    Z = _order_parameters(exp_iphi, len(weights) - 1)
    products = np.ones((len(fields), exp_iphi.shape[1]), dtype=complex)
    for m in fields.T:
        products *= Z[m]
    # Horner's rule, for the complex conjugate of the sum over exp(-i m phi).
    total = np.zeros_like(exp_iphi)
    for amplitude in (weights @ products).conj()[::-1]:
        total *= exp_iphi
        total += amplitude
    np.conjugate(total, out=total)
    return total


def _order_parameters(exp_iphi: ComplexArray, order: int) -> ComplexArray:
    """Return Z[m] = mean(exp(i m phi)), for m from -order to order."""
    Z = np.ones((2 * order + 1, exp_iphi.shape[1]), dtype=complex)
    power = np.ones_like(exp_iphi)
    for m in range(1, order + 1):
        power *= exp_iphi
        Z[m] = power.mean(axis=0)
        Z[-m] = Z[m].conj()
    return Z
