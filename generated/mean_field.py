"""The phase equations of Stuart-Landau oscillators in a mean field, to order 4.

Written by symred 0.2.0 with the command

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

import numpy as np

ORDER = 4


def vector_field(epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`."""
    omega, order, mu = _number("omega", omega), _order(order), _rate(mu)
    terms = _read_terms(_number("alpha", alpha))
    weights, fields = _polynomials(terms, _coupling(epsilon, strength, lag, mu), range(order + 1))

    def velocity(phi):
        return omega + mu * _series(_wave(phi), weights, fields).imag

    def f(t, phi):
        phi = _phases(phi)
        return _in_blocks(velocity, phi, 64 * (len(phi) + len(fields)))

    return f


def jacobian(epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """J(t, phi), with J[k, j] = df_k/dphi_j. Its shape is (N, N), or (N, N, M) for M points."""
    _, order, mu = _number("omega", omega), _order(order), _rate(mu)
    terms = _read_terms(_number("alpha", alpha))
    weights, fields = _polynomials(terms, _coupling(epsilon, strength, lag, mu), range(order + 1))
    windings = np.arange(order + 1)
    harmonics = np.r_[windings, -windings[:0:-1]]  # the m of each Z[m]

    def at(phi):
        factors = _order_parameters(_wave(phi[:, None]), order)[fields, 0]
        slopes = np.zeros((len(fields), len(harmonics)), dtype=complex)  # of the products, by Z
        for place, m in enumerate(fields.T):
            slopes[np.arange(len(fields)), m] += np.delete(factors, place, axis=1).prod(axis=1)
        moves = 1j * harmonics[:, None] * _wave(np.outer(harmonics, phi)) / len(phi)
        own = _wave(-np.outer(phi, windings))
        direct = own @ (-1j * windings * (weights @ factors.prod(axis=1)))
        return mu * (np.diag(direct.imag) + (own @ (weights @ slopes) @ moves).imag)

    def J(t, phi):
        phi = _phases(phi)
        each = np.array([at(point) for point in phi.reshape(len(phi), -1).T])
        return each.reshape(-1, len(phi), len(phi)).transpose(1, 2, 0).reshape(len(phi), *phi.shape)

    return J


def state(phi, epsilon, strength, lag, omega, alpha, order=ORDER, *, mu=1.0):
    """The complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    _, alpha, phi = _number("omega", omega), _number("alpha", alpha), _phases(phi)
    coupling = _coupling(epsilon, strength, lag, _rate(mu))
    terms = list(_read_terms(alpha, _STATE_TERMS))
    orders = [_polynomials(terms, coupling, [n + 1]) for n in range(_state_order(order))]

    def amplitudes(phi):
        return _amplitudes(phi, [_series(_wave(phi), *u).real for u in orders], alpha)

    return _in_blocks(amplitudes, phi, 64 * (len(phi) * ORDER + len(terms)))


def _coupling(epsilon, strength, lag, mu):
    """epsilon K, with time in units of 1 / mu."""
    size = _number("epsilon", epsilon) * _number("strength", strength) / mu
    return size * np.exp(1j * _number("lag", lag))


def _series(wave, weights, fields):
    """The sum of the terms that `_polynomials` has arranged."""
    Z = _order_parameters(wave, len(weights) - 1)
    products = np.ones((len(fields), wave.shape[1]), dtype=complex)
    for m in fields.T:
        products *= Z[m]
    # Horner's rule, for the complex conjugate of the sum over exp(-i m phi).
    total = np.zeros_like(wave)
    for amplitude in (weights @ products).conj()[::-1]:
        total *= wave
        total += amplitude
    return np.conjugate(total, out=total)


def _order_parameters(wave, order):
    """Z[m] = mean(exp(i m phi)), for m from -order to order."""
    Z = np.ones((2 * order + 1, wave.shape[1]), dtype=complex)
    power = np.ones_like(wave)
    for m in range(1, order + 1):
        power *= wave
        Z[m] = power.mean(axis=0)
        Z[-m] = Z[m].conj()
    return Z


def _polynomials(terms, coupling, orders):
    """exp(-i m phi) comes with the sum over p of weights[m, p] * product of Z[fields[p]]."""
    columns, order = {}, max(orders)
    for words, coefficient in terms:
        p, q, m, *indices = map(int, words)
        if p + q in orders:
            padded = (*indices, *[0] * (order - len(indices)))  # Z[0] is 1
            column = columns.setdefault(padded, np.zeros(order + 1, dtype=complex))
            column[m] += coefficient * coupling**p * coupling.conjugate() ** q
    weights = np.array(list(columns.values())).reshape(len(columns), order + 1).T
    return weights, np.array(list(columns), dtype=int).reshape(len(columns), order)


def _amplitudes(phi, u, alpha):
    """A, from the terms of u = ln|A| in their orders. It is |A| that is cut off at the last."""
    r = [np.ones_like(phi)]
    for n in range(1, len(u) + 1):
        r.append(sum(m / n * u[m - 1] * r[n - m] for m in range(1, n + 1)))
    radius = sum(r)
    if (radius <= 0).any():
        raise ValueError("epsilon is too large: the series gives |A| <= 0")
    return radius * _wave(phi + alpha * np.log(radius))


def _state_order(order):
    if np.ndim(order) or order not in range(5):
        raise ValueError(f"order must be a whole number from 0 to 4, not {order!r}")
    return int(order)


def _rate(mu):
    if _number("mu", mu) <= 0:
        raise ValueError(f"mu must be positive for a stable limit cycle, not {mu!r}")
    return float(mu)


def _in_blocks(velocity, phi, column_bytes):
    """`velocity` of the phases as columns, a few at a time to bound the memory."""
    columns = phi.reshape(len(phi), -1)
    step = max(1, int(2**26 // column_bytes))
    if columns.shape[1] <= step:
        return velocity(columns).reshape(phi.shape)
    starts = range(0, columns.shape[1], step)
    return np.hstack([velocity(columns[:, start : start + step]) for start in starts])


def _wave(phi):
    """exp(i phi), which is slower through `np.exp`."""
    wave = np.empty(phi.shape, dtype=complex)
    np.cos(phi, out=wave.real)
    np.sin(phi, out=wave.imag)
    return wave


def _phases(phi):
    if np.iscomplexobj(phi):
        raise TypeError("phi must be real: it holds phases, not complex amplitudes")
    phi = np.asarray(phi, dtype=float)
    if phi.ndim not in (1, 2) or not len(phi):
        raise ValueError(f"phi must have shape (N,) or (N, M), not {phi.shape}")
    return phi


def _real(name, value):
    """Finite real numbers as an array of floats."""
    if np.iscomplexobj(value):
        raise TypeError(f"{name} must be real")
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return array


def _number(name, value):
    if np.ndim(value):
        hint = ": this module is for identical oscillators" if name in ("omega", "alpha") else ""
        raise ValueError(f"{name} must be a single number{hint}")
    return float(_real(name, value))


def _order(order):
    if np.ndim(order) or order not in range(ORDER + 1):
        raise ValueError(f"order must be a whole number from 0 to {ORDER}, not {order!r}")
    return int(order)


def _read_terms(alpha, table=None):
    """The words of each motif in _TERMS or in another table, and its coefficient."""
    for line in (_TERMS if table is None else table).splitlines():
        motif, numerators, denominator = line.split("|")
        polynomial = sum(int(c) * (1j * alpha) ** n for n, c in enumerate(numerators.split()))
        yield motif.split(), polynomial / int(denominator)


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
