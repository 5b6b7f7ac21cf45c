"""The phase equations of a Stuart-Landau network, to order 2 in the coupling strength.

Written by symred 0.2.0 with the command

    symred derive examples/three_body.toml --symbolic --format numpy

Model
-----
    dA_k/dt = i omega_k A_k + mu_k (1 + i alpha_k) (1 - |A_k|^2) A_k + epsilon G_k

    node 1: omega = omega_1, alpha = alpha, mu = 1
        G = c*A_2
    node 2: omega = omega_2, alpha = alpha, mu = 1
        G = c*A_1
    node 3: omega = omega_3, alpha = alpha, mu = 1
        G = g*A_1*A_2*conj(A_3)

On the invariant torus, the phases phi_k = arg(A_k) - alpha_k ln|A_k| obey

    dphi_k/dt = omega_k + sum of epsilon^n (cos * cos(l.phi) + sin * sin(l.phi))

with the sum over orders n and integer vectors l, the modes. The series may be only asymptotic:
`symred verify` tells up to which epsilon it holds.

Conventions
-----------
- A link j -> k adds strength * exp(i lag) * A_j to G_k. The default names of its strength and its
  lag are c_j_k and beta_j_k: source first, target second.
- A mode is a tuple of (label, index) pairs, and () is the constant. Of l and -l, the one listed
  has the node's own index negative or, where that is zero, its first index positive.
- Parameters are real, and are passed by the names in PARAMETERS; those in DEFAULTS are optional.
- `phi` has shape (N,), or (N, M) for M points at once; its rows follow NODES.

Example
-------
>>> parameters = dict(zip(PARAMETERS, np.linspace(0.3, 0.9, len(PARAMETERS)))) | DEFAULTS
>>> terms = coefficients(**parameters)
>>> from scipy.integrate import solve_ivp
>>> f = vector_field(0.01, **parameters)
>>> run = solve_ivp(f, (0, 10), np.linspace(0, 1, len(NODES)), rtol=1e-9, atol=1e-9)
>>> amplitudes = state(run.y, 0.01, **parameters)
"""

import difflib
import functools

import numpy as np

NODES = ("1", "2", "3")
ORDER = 2
PARAMETERS = ("alpha", "c", "g", "omega_1", "omega_2", "omega_3")
DEFAULTS = {
    "alpha": 0.1, "c": 1.0, "g": 0.5, "omega_1": 1.0, "omega_2": 1.4142135623730951, "omega_3": 0.6,
}


def coefficients(**parameters):
    """The terms of the phase equations, as {(node, order, mode): (cos, sin)}.

    Parameters may be arrays. Every coefficient then has their broadcast shape.
    """
    values = _values(parameters)
    zero = np.zeros(np.broadcast_shapes(*{value.shape for value in values.values()}))[()]
    terms = {}
    for (k, n, mode), (cos, sin) in _reduce(values)["phase"].items():
        labelled = tuple((NODES[j], index) for j, index in mode)
        terms[NODES[k], n, labelled] = (zero + np.real(cos), zero + np.real(sin))
    return terms


def vector_field(epsilon, order=ORDER, **parameters):
    """f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`."""
    series = _series("phase", _number("epsilon", epsilon), _order(order), _numbers(parameters))

    def f(t, phi):
        return series(_phases(phi))

    return f


def jacobian(epsilon, order=ORDER, **parameters):
    """J(t, phi), with J[k, j] = df_k/dphi_j. Its shape is (N, N), or (N, N, M) for M points."""
    series = _series("phase", _number("epsilon", epsilon), _order(order), _numbers(parameters))

    def J(t, phi):
        return series.derivatives(_phases(phi))

    return J


def state(phi, epsilon, order=ORDER, **parameters):
    """The complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    phi, numbers = _phases(phi), _numbers(parameters)
    radius = _series("amplitude", _number("epsilon", epsilon), _order(order), numbers)(phi).T
    if (radius <= 0).any():
        raise ValueError(f"epsilon = {epsilon} is too large: the series gives |A| <= 0")
    _, alpha, _, scale = np.real(_reduce_once(numbers)["oscillators"]).T
    return (scale * radius * np.exp(1j * (phi.T + alpha * np.log(radius)))).T


class _Series:
    """A Fourier series for each node, from {(node, mode): cos + i sin}."""

    def __init__(self, terms):
        keys = sorted(terms)
        self.node = np.array([k for k, _ in keys])
        self.first = np.searchsorted(self.node, np.arange(len(NODES)))
        self.cos = np.array([terms[key].real for key in keys])
        self.sin = np.array([terms[key].imag for key in keys])
        # A mode touches few nodes. Row i holds the i-th of each mode, or an index of zero.
        width = max(1, *(len(mode) for _, mode in keys))
        padded = [mode + ((0, 0),) * (width - len(mode)) for _, mode in keys]
        self.axis, self.index = np.array(padded).T.copy()

    def __call__(self, phi):
        if phi.ndim == 2 and phi.shape[1] > 1 and phi.shape[1] * self.axis.size > 2**22:
            return np.hstack([self(half) for half in np.array_split(phi, 2, axis=1)])  # for memory
        angle = self.angles(phi)
        waves = self.cos * np.cos(angle) + self.sin * np.sin(angle)
        return np.add.reduceat(waves, self.first, axis=-1).T

    def derivatives(self, phi):
        angle = self.angles(phi)
        slope = self.sin * np.cos(angle) - self.cos * np.sin(angle)
        matrix = np.zeros((len(NODES), *phi.shape))
        for axis, index in zip(self.axis, self.index, strict=True):
            np.add.at(matrix, (self.node, axis), (index * slope).T)
        return matrix

    def angles(self, phi):
        """l.phi for every term, along the last axis."""
        return (self.index * phi.T[..., self.axis]).sum(axis=-2)


@functools.lru_cache(maxsize=8)
def _series(quantity, epsilon, order, numbers):
    """dphi/dt or |A|, with the orders of each mode summed."""
    result = _reduce_once(numbers)
    terms = {}
    for k, (omega, *_) in enumerate(result["oscillators"]):
        terms[k, ()] = omega.real if quantity == "phase" else 1.0
    for (k, n, mode), (cos, sin) in result[quantity].items():
        if n <= order:
            terms[k, mode] = terms.get((k, mode), 0) + epsilon**n * complex(cos.real, sin.real)
    return _Series(terms)


@functools.lru_cache(maxsize=8)
def _reduce_once(numbers):
    return _reduce(dict(zip(PARAMETERS, numbers, strict=True)))


def _numbers(parameters):
    return tuple(_number(name, value) for name, value in _values(parameters).items())


def _number(name, value):
    if np.ndim(value):
        raise ValueError(f"{name} must be a single number; only `coefficients` takes arrays")
    return _real(name, value)


def _order(order):
    if order not in range(ORDER + 1):
        raise ValueError(f"order must be a whole number from 0 to {ORDER}, not {order!r}")
    return order


def _phases(phi):
    phi = np.asarray(phi, dtype=float)
    if phi.ndim not in (1, 2) or len(phi) != len(NODES):
        raise ValueError(f"phi must have shape (N,) or (N, M), N = {len(NODES)}, not {phi.shape}")
    return phi


def _values(parameters):
    """Every parameter as a float, or as an array of floats."""
    for name in sorted(parameters.keys() - set(PARAMETERS)):
        nearest = difflib.get_close_matches(name, PARAMETERS, n=1)
        hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
        raise TypeError(f"unknown parameter {name!r}{hint}")
    given = DEFAULTS | parameters
    missing = [name for name in PARAMETERS if name not in given]
    if missing:
        raise TypeError(f"missing parameters: {', '.join(map(repr, missing))}")
    return {name: _real(name, given[name]) for name in PARAMETERS}


def _real(name, value):
    """A finite real number as a float, or an array of them."""
    if np.iscomplexobj(value):
        raise TypeError(f"{name} must be real")
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return array[()]


def _finite(reduce):
    """Refuses parameters that divide by zero, overflow, or ask for the root of a negative."""

    @functools.wraps(reduce)
    def checked(values):
        faults = set()
        with np.errstate(all="call", under="ignore", call=lambda fault, _: faults.add(fault)):
            result = reduce(values)
        if faults:
            raise ValueError(f"no finite real value at these parameters: {min(faults)}")
        return result

    return checked


@_finite
def _reduce(values):
    """Each series as {(node, order, mode): (cos, sin)}, with nodes as positions in NODES."""
    alpha = values["alpha"]
    c = values["c"]
    g = values["g"]
    omega_1 = values["omega_1"]
    omega_2 = values["omega_2"]
    omega_3 = values["omega_3"]

    # omega, alpha, mu, and the amplitude of the uncoupled cycle.
    oscillators = [None] * len(NODES)
    oscillators[0] = omega_1, alpha, 1, 1
    oscillators[1] = omega_2, alpha, 1, 1
    oscillators[2] = omega_3, alpha, 1, 1

    # Abbreviations.
    rho_1 = 1/(2 + 1j*(omega_1 - omega_2))
    rho_2 = 1/(2 + 1j*(omega_1 + omega_2 - 2*omega_3))
    rho_3 = 1/(2 + 1j*(2*omega_1 - 2*omega_2))
    rho_4 = 1/(2 + 1j*(2*omega_1 - 2*omega_3))
    rho_5 = 1/(2 + 1j*(2*omega_2 - 2*omega_3))
    rho_6 = 1/(2 + 1j*(2*omega_1 + 2*omega_2 - 4*omega_3))
    W_1 = (1 + 1j*alpha)*rho_2
    W_2 = (1 - 1j*alpha)*rho_2
    W_3 = rho_1*(2 + np.conj(rho_1))
    W_4 = rho_1*(4*rho_3*(1 - rho_1) + rho_1)
    W_5 = rho_2*(2 + np.conj(rho_2))
    W_6 = rho_4*((1 + 1j*alpha)*rho_1 + 1j*alpha*rho_2)
    W_7 = (1 - 1j*alpha)*rho_1*np.conj(rho_5) + 1j*alpha*rho_2*rho_5
    W_8 = (1 - 1j*alpha)*rho_1*np.conj(rho_5) - 1j*alpha*rho_2*rho_5
    W_9 = rho_2*(4*rho_6*(1 - 2*1j*alpha - rho_2) + rho_2)

    # The terms of dphi_k/dt - omega_k.
    phase = {}

    # Node "1", order 1.
    phase[0, 1, ((0, -1), (1, 1))] = -alpha*c, c

    # Node "2", order 1.
    phase[1, 1, ((0, 1), (1, -1))] = -alpha*c, c

    # Node "3", order 1.
    phase[2, 1, ((0, 1), (1, 1), (2, -2))] = -alpha*g, g

    # Node "3", order 2.
    phase[2, 2, ()] = -alpha*g**2*np.real(W_1), 0.0
    phase[2, 2, ((0, 2), (2, -2))] = (
        (1 + alpha**2)*c*g*np.imag(rho_1),
        (1 + alpha**2)*c*g*np.real(rho_1),
    )
    phase[2, 2, ((1, 2), (2, -2))] = (
        -(1 + alpha**2)*c*g*np.imag(rho_1),
        (1 + alpha**2)*c*g*np.real(rho_1),
    )
    phase[2, 2, ((0, 2), (1, 2), (2, -4))] = -alpha*g**2*np.real(W_2), alpha*g**2*np.imag(W_2)

    # The terms of |A_k| - 1.
    amplitude = {}

    # Node "1", order 1.
    amplitude[0, 1, ((0, -1), (1, 1))] = c*np.real(rho_1), c*np.imag(rho_1)

    # Node "1", order 2.
    amplitude[0, 2, ()] = -c**2*np.real(W_3)/4, 0.0
    amplitude[0, 2, ((0, -2), (1, 2))] = c**2*np.real(W_4)/4, c**2*np.imag(W_4)/4

    # Node "2", order 1.
    amplitude[1, 1, ((0, 1), (1, -1))] = c*np.real(rho_1), -c*np.imag(rho_1)

    # Node "2", order 2.
    amplitude[1, 2, ()] = -c**2*np.real(W_3)/4, 0.0
    amplitude[1, 2, ((0, 2), (1, -2))] = c**2*np.real(W_4)/4, -c**2*np.imag(W_4)/4

    # Node "3", order 1.
    amplitude[2, 1, ((0, 1), (1, 1), (2, -2))] = g*np.real(rho_2), -g*np.imag(rho_2)

    # Node "3", order 2.
    amplitude[2, 2, ()] = -g**2*np.real(W_5)/4, 0.0
    amplitude[2, 2, ((0, 2), (2, -2))] = c*g*np.real(W_6), -c*g*np.imag(W_6)
    amplitude[2, 2, ((1, 2), (2, -2))] = c*g*np.real(W_7), c*g*np.imag(W_8)
    amplitude[2, 2, ((0, 2), (1, 2), (2, -4))] = g**2*np.real(W_9)/4, -g**2*np.imag(W_9)/4

    return {
        "oscillators": oscillators,
        "phase": phase,
        "amplitude": amplitude,
    }
