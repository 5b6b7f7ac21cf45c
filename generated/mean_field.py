"""The phase equations of Stuart-Landau oscillators in a mean field, to order 4.

Written by symred 0.3.0 with the command

    symred formula --order 4 --mean-field --format numpy

Model
-----
    dA_k/dt = i omega A_k + mu (1 + i alpha) (1 - |A_k|^2) A_k + epsilon G_k

    G_k = strength exp(i lag) mean(A)

On the invariant torus, the phases phi_k = arg(A_k) - alpha ln|A_k| obey

    dphi_k/dt = omega + sum over n of epsilon^n Psi_k^(n)(phi)

The series may be only asymptotic: compare two orders to see up to which epsilon it holds.

Conventions
-----------
- The mean includes node k itself. The equations hold for every N, which is `len(phi)`.
- `jacobian` and `state` take the arguments of `vector_field`; mu is 1 unless it is given.
- `phi` has shape (N,), or (N, M) for M points at once.

Cost
----
A call takes O(N) time and memory: the nodes interact through Z_m = mean(exp(i m phi)) alone.

Example
-------
>>> from scipy.integrate import solve_ivp
>>> f = vector_field(0.05, strength=1.0, lag=0.3, omega=1.0, alpha=0.5)
>>> run = solve_ivp(f, (0, 10), np.linspace(0, 5, 100), rtol=1e-9, atol=1e-9)
"""

import copy
import functools

import numpy as np

ORDER = 4


def _picklable(factory):
    """Let the functions that `factory` returns be pickled, as the call that made them."""

    @functools.wraps(factory)
    def make(*arguments, **keywords):
        function = _Rebuildable(factory(*arguments, **keywords))
        # Look the factory up by name, as pickle will. Copy the arrays, which may change later.
        published = factory.__globals__[factory.__name__]
        function.rebuild = functools.partial(
            published, *copy.deepcopy(arguments), **copy.deepcopy(keywords)
        )
        return function

    return make


class _Rebuildable(functools.partial):
    """A function that is unpickled by calling `rebuild`."""

    def __reduce__(self):
        return self.rebuild, ()


@_picklable
def vector_field(epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """Return f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`."""
    field = _MeanField(_TERMS, epsilon, strength, lag, omega, alpha, mu)
    return field.vector_field(_order(order))


@_picklable
def jacobian(epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """Return J(t, phi), with J[k, j] = df_k/dphi_j, of shape (N, N), or (N, N, M) for M points."""
    field = _MeanField(_TERMS, epsilon, strength, lag, omega, alpha, mu)
    return field.jacobian(_order(order))


def state(phi, epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """Return the complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    field = _MeanField(_STATE_TERMS, epsilon, strength, lag, omega, alpha, mu)
    return field.state(phi, _state_order(order))


def _real(name, value):
    """Return a copy of finite real numbers as floats: a numpy scalar, or an array."""
    if np.iscomplexobj(value):
        raise TypeError(f"{name} must be real")
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return array[()]  # a scalar if the array has no axes


def _number(name, value, hint=""):
    """Return one finite real number as a float. `hint` ends the message if it is an array."""
    if np.ndim(value):
        raise ValueError(f"{name} must be a single number{hint}")
    return float(_real(name, value))


def _checked_phases(phi, size=None, name="phi"):
    """Return phases as floats of shape (N,) or (N, M), where N is `size` if that is given."""
    phases = np.asarray(phi)
    if phases.dtype.kind == "c":
        raise TypeError(f"{name} must be real: it contains phases, not complex amplitudes")
    if phases.ndim not in (1, 2) or not len(phases) or size not in (None, len(phases)):
        rows = "" if size is None else f", N = {size}"
        raise ValueError(f"{name} must have shape (N,) or (N, M){rows}, not {phases.shape}")
    return np.asarray(phases, dtype=float)


# Many points are evaluated in blocks of about this many bytes, to bound the memory.
_BLOCK_BYTES = 2**26


def _parsed_table(table, alpha, delay=0.0):
    """Yield the words of each motif in a table, and its coefficient at these values.

    A line is "words | numerator | denominator". The numerator lists the coefficients of a
    polynomial in i alpha. If there are several, divided by ";", they go with 1, delay, and so on.
    """
    for line in table.splitlines():
        motif, numerators, denominator = line.split("|")
        coefficient = 0j
        for p, polynomial in enumerate(numerators.split(";")):
            powers = enumerate(polynomial.split())
            coefficient += delay**p * sum(int(c) * (1j * alpha) ** n for n, c in powers)
        yield motif.split(), coefficient / int(denominator)


def _in_blocks(function, phi, column_bytes):
    """Apply a function to the phases as columns, a few at a time, and keep the shape of `phi`."""
    columns = phi.reshape(len(phi), -1)
    step = max(1, int(_BLOCK_BYTES // column_bytes))
    if columns.shape[1] <= step:
        return function(columns).reshape(phi.shape)
    starts = range(0, columns.shape[1], step)
    return np.hstack([function(columns[:, start : start + step]) for start in starts])


def _wave(phi):
    """Return exp(i phi), faster than `np.exp` does."""
    exp_iphi = np.empty(phi.shape, dtype=complex)
    np.cos(phi, out=exp_iphi.real)
    np.sin(phi, out=exp_iphi.imag)
    return exp_iphi


def _amplitudes(phi, u, alpha):
    """Return A from the orders 1, 2, ... of u = ln|A|, with |A| = exp(u) cut off at that order."""
    r = [np.ones_like(phi)]
    for n in range(1, len(u) + 1):
        r.append(np.sum([m / n * u[m - 1] * r[n - m] for m in range(1, n + 1)], axis=0))
    radius = np.sum(r, axis=0)
    if (radius <= 0).any():
        raise ValueError("epsilon is too large: the series gives |A| <= 0")
    return radius * _wave(phi + alpha * np.log(radius))


def _common_value(name, value):
    """Return a number that all oscillators share."""
    if np.ndim(value):
        raise ValueError(
            f"{name} must be a single number: this module is for identical oscillators"
        )
    return _number(name, value)


def _rate(mu):
    """Return mu, the rate at which the amplitudes relax."""
    if _number("mu", mu) <= 0:
        raise ValueError(f"mu must be positive for a stable limit cycle, not {mu!r}")
    return float(mu)


def _checked_delay(delay):
    """Return the delay, which cannot be negative."""
    if _number("delay", delay) < 0:
        raise ValueError(f"delay must not be negative, not {delay!r}")
    return float(delay)


def _point_by_point(jacobian_at, phi, is_sparse):
    """Return the Jacobian at one point, or those at M points in the shape (N, N, M)."""
    if phi.ndim == 1:
        return jacobian_at(phi)
    if is_sparse:
        raise ValueError("for a sparse K, the Jacobian takes one point: phi of shape (N,)")
    jacobians = np.array([jacobian_at(point) for point in phi.T])
    return jacobians.reshape(-1, len(phi), len(phi)).transpose(1, 2, 0)


class _MeanField:
    """The sum of a table's terms for given values. Inside, time is in units of 1 / mu."""

    def __init__(self, table, epsilon, strength, lag, omega, alpha, mu, delay=None):
        self.omega, self.alpha = _common_value("omega", omega), _common_value("alpha", alpha)
        self.mu = _rate(mu)
        size = _number("epsilon", epsilon) * _number("strength", strength) / self.mu
        self.coupling = size * np.exp(1j * _number("lag", lag))
        if delay is None:
            self.terms = list(_parsed_table(table, self.alpha))
        else:
            delay = _checked_delay(delay)
            self.terms = [
                (words, coefficient * np.exp(-1j * int(lags) * self.omega * delay))
                for (lags, *words), coefficient in _parsed_table(table, self.alpha, self.mu * delay)
            ]

    def vector_field(self, order):
        """Return f(t, phi), from the table of the phase equation."""
        weights, fields = self.polynomial(range(order + 1))

        def velocity(phi):
            return self.omega + self.mu * _polynomial_at(_wave(phi), weights, fields).imag

        def f(t, phi):
            phases = _checked_phases(phi)
            return _in_blocks(velocity, phases, 64 * (len(phases) + len(fields)))

        return f

    def jacobian(self, order):
        """Return J(t, phi), from the table of the phase equation."""
        weights, fields = self.polynomial(range(order + 1))
        windings = np.arange(order + 1)
        harmonics = np.r_[windings, -windings[:0:-1]]  # the m of each Z[m]

        def at(phi):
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

        def J(t, phi):
            return np.asarray(_point_by_point(at, _checked_phases(phi), is_sparse=False))

        return J

    def state(self, phi, order):
        """Return the amplitudes A, from the table of u = ln|A|."""
        phases = _checked_phases(phi)
        orders = [self.polynomial([n]) for n in range(1, order + 1)]

        def amplitudes(phi):
            u = [_polynomial_at(_wave(phi), weights, fields).real for weights, fields in orders]
            return _amplitudes(phi, u, self.alpha)

        return _in_blocks(amplitudes, phases, 64 * (len(phases) * (order + 1) + len(self.terms)))

    def polynomial(self, orders):
        """Collect the terms of these orders by their products of order parameters.

        exp(-i m phi) comes with the sum over p of weights[m, p] * the product of Z[fields[p]].
        """
        columns = {}
        order = max(orders)
        for words, coefficient in self.terms:
            p, q, m, *indices = map(int, words)
            if p + q in orders:
                padded = (*indices, *[0] * (order - len(indices)))  # Z[0] is 1
                column = columns.setdefault(padded, np.zeros(order + 1, dtype=complex))
                column[m] += coefficient * self.coupling**p * self.coupling.conjugate() ** q
        weights = np.array(list(columns.values())).reshape(len(columns), order + 1).T
        return weights, np.array(list(columns), dtype=int).reshape(len(columns), order)


def _polynomial_at(exp_iphi, weights, fields):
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


def _order_parameters(exp_iphi, order):
    """Return Z[m] = mean(exp(i m phi)), for m from -order to order."""
    Z = np.ones((2 * order + 1, exp_iphi.shape[1]), dtype=complex)
    power = np.ones_like(exp_iphi)
    for m in range(1, order + 1):
        power *= exp_iphi
        Z[m] = power.mean(axis=0)
        Z[-m] = Z[m].conj()
    return Z


def _checked_order(order, highest):
    """Return the order, which must be an integer from 0 to `highest`."""
    if np.ndim(order) or order not in range(highest + 1):
        raise ValueError(f"order must be an integer from 0 to {highest}, not {order!r}")
    return int(order)


def _state_order(order):
    return _checked_order(order, 4)


_phases = _checked_phases


def _order(order):
    return _checked_order(order, ORDER)


def _read_terms(alpha, table=None):
    """List the words and the coefficient of each line in _TERMS, or in another table."""
    return list(_parsed_table(_TERMS if table is None else table, alpha))


# Psi^(n) is the imaginary part of the sum of these terms with p + q = n. The line
#     p q m a b ... | c0 c1 ... | d
# is (c0 + c1 (i alpha) + ...) / d * K^p conj(K)^q exp(-i m phi_k) Z_a Z_b ...,
# where K = strength exp(i lag), and Z_-a = conj(Z_a).
_TERMS = """\
1 0 1 1 | 1 -1 | 1
2 0 1 1 | 1 0 -1 | 4
1 1 1 2 -1 | 1 0 -1 | 4
2 0 2 1 1 | -1 0 1 | 4
2 1 0 1 -1 | -1 1 1 -1 | 16
1 2 0 2 -1 -1 | 1 1 -1 -1 | 16
3 0 1 1 | 0 1 0 -1 | 8
2 1 1 2 -1 | 1 1 -1 -1 | 8
1 2 1 2 -1 | 0 -1 0 1 | 8
1 2 1 3 -1 -1 | -1 5 1 -5 | 32
2 1 1 2 1 -2 | 1 -1 -1 1 | 8
3 0 1 1 1 -1 | -1 -3 1 3 | 32
2 1 1 1 1 -1 | 1 1 -1 -1 | 32
3 0 2 1 1 | -1 -3 1 3 | 16
2 1 2 2 1 -1 | -3 -3 3 3 | 16
3 0 3 1 1 1 | 3 5 -3 -5 | 32
3 1 0 1 -1 | -1 -2 4 2 -3 | 64
2 2 0 1 -1 | 0 1 0 -1 | 32
2 2 0 2 -1 -1 | -1 2 4 -2 -3 | 64
1 3 0 2 -1 -1 | 1 -2 -4 2 3 | 64
1 3 0 3 -1 -1 -1 | 3 8 2 -8 -5 | 64
3 1 0 1 1 -1 -1 | 1 0 -2 0 1 | 64
2 2 0 1 1 -1 -1 | 0 3 0 -3 | 16
4 0 1 1 | -1 0 6 0 -5 | 64
3 1 1 2 -1 | 1 6 4 -6 -5 | 64
2 2 1 2 -1 | -1 -6 -4 6 5 | 64
1 3 1 2 -1 | -1 0 6 0 -5 | 64
2 2 1 3 -1 -1 | 5 20 10 -20 -15 | 128
1 3 1 3 -1 -1 | 1 1 -7 -1 6 | 32
3 1 1 2 1 -2 | 2 3 -7 -3 5 | 32
2 2 1 2 1 -2 | 1 -6 4 6 -5 | 64
4 0 1 1 1 -1 | 5 -8 -26 8 21 | 128
3 1 1 1 1 -1 | 17 12 -14 -12 -3 | 64
2 2 1 1 1 -1 | -3 -8 -2 8 5 | 128
1 3 1 4 -1 -1 -1 | -3 -14 32 14 -29 | 192
2 2 1 3 1 -1 -2 | -1 4 -2 -4 3 | 16
2 2 1 2 2 -1 -2 | 5 0 -10 0 5 | 64
3 1 1 2 1 1 -3 | 5 -20 10 20 -15 | 128
3 1 1 2 1 -1 -1 | -1 -3 -1 3 2 | 16
2 2 1 2 1 -1 -1 | 11 -18 -4 18 -7 | 64
1 3 1 2 1 -1 -1 | 1 4 -6 -4 5 | 128
4 0 1 1 1 1 -2 | -3 10 20 -10 -17 | 192
3 1 1 1 1 1 -2 | 5 0 -10 0 5 | 128
4 0 2 1 1 | 1 -4 -10 4 9 | 64
3 1 2 2 1 -1 | -5 -16 -6 16 11 | 64
2 2 2 2 1 -1 | 1 8 6 -8 -7 | 64
2 2 2 3 1 -1 -1 | -1 -6 -4 6 5 | 32
2 2 2 2 2 -1 -1 | -1 -2 0 2 1 | 32
3 1 2 2 1 1 -2 | -7 0 14 0 -7 | 64
4 0 2 1 1 1 -1 | 0 1 1 -1 -1 | 16
3 1 2 1 1 1 -1 | -6 -5 4 5 2 | 24
4 0 3 1 1 1 | -1 20 30 -20 -29 | 128
3 1 3 2 1 1 -1 | 19 48 10 -48 -29 | 128
4 0 4 1 1 1 1 | -3 -28 -26 28 29 | 192"""

# The same for u_k = ln|A_k|, which is the real part of their sum.
_STATE_TERMS = """\
1 0 1 1 | 1 | 2
1 1 0 1 -1 | -3 | 8
2 0 1 1 | 0 1 | 4
1 1 1 2 -1 | 1 1 | 4
2 0 2 1 1 | -1 -2 | 8
2 1 0 1 -1 | 1 -4 | 8
1 2 0 2 -1 -1 | -1 -1 | 2
3 0 1 1 | -1 0 5 | 32
2 1 1 2 -1 | 1 6 5 | 32
1 2 1 2 -1 | -1 -6 -5 | 32
1 2 1 3 -1 -1 | 5 20 15 | 64
2 1 1 2 1 -2 | 5 0 -5 | 32
3 0 1 1 1 -1 | 1 -4 -5 | 64
2 1 1 1 1 -1 | 29 28 15 | 64
3 0 2 1 1 | 1 -2 -5 | 16
2 1 2 2 1 -1 | -3 -8 -5 | 16
3 0 3 1 1 1 | -1 36 45 | 192
3 1 0 1 -1 | 3 8 -23 | 64
2 2 0 1 -1 | -1 0 6 | 32
2 2 0 2 -1 -1 | 1 -22 -23 | 64
1 3 0 2 -1 -1 | 15 62 47 | 64
1 3 0 3 -1 -1 -1 | -35 -108 -73 | 128
2 2 0 2 1 -1 -2 | -35 0 35 | 64
3 1 0 1 1 -1 -1 | -7 12 19 | 128
2 2 0 1 1 -1 -1 | -37 0 -57 | 128
4 0 1 1 | 0 -3 0 7 | 64
3 1 1 2 -1 | -1 1 9 7 | 64
2 2 1 2 -1 | -1 -5 -11 -7 | 64
1 3 1 2 -1 | -1 1 9 7 | 64
2 2 1 3 -1 -1 | 5 22 39 22 | 128
1 3 1 3 -1 -1 | -1 -14 -35 -22 | 64
3 1 1 2 1 -2 | 0 7 0 -7 | 32
2 2 1 2 1 -2 | 0 -7 0 7 | 64
4 0 1 1 1 -1 | 3 10 -15 -22 | 128
3 1 1 1 1 -1 | -17 48 49 24 | 64
2 2 1 1 1 -1 | -17 -54 -43 -22 | 128
1 3 1 4 -1 -1 -1 | 3 19 45 29 | 96
2 2 1 3 1 -1 -2 | 3 11 -3 -11 | 32
2 2 1 2 2 -1 -2 | 7 7 -7 -7 | 64
3 1 1 2 1 1 -3 | 5 -11 -5 11 | 64
3 1 1 2 1 -1 -1 | 0 -1 -2 -1 | 8
2 2 1 2 1 -1 -1 | 55 86 69 38 | 64
1 3 1 2 1 -1 -1 | 1 3 -1 -3 | 64
4 0 1 1 1 1 -2 | -3 -4 15 16 | 192
3 1 1 1 1 1 -2 | 23 -5 -7 -11 | 64
4 0 2 1 1 | 0 9 -6 -21 | 64
3 1 2 2 1 -1 | 5 -10 -43 -28 | 64
2 2 2 2 1 -1 | 3 16 27 14 | 64
2 2 2 3 1 -1 -1 | -15 -64 -93 -44 | 128
2 2 2 2 2 -1 -1 | -5 -17 -19 -7 | 64
3 1 2 2 1 1 -2 | -9 -14 9 14 | 64
4 0 2 1 1 1 -1 | -3 0 15 12 | 128
3 1 2 1 1 1 -1 | -27 -148 -177 -80 | 192
4 0 3 1 1 1 | -3 -22 39 66 | 128
3 1 3 2 1 1 -1 | 1 31 63 33 | 64
4 0 4 1 1 1 1 | 9 8 -111 -116 | 384
"""
