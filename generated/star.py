"""The phase equations of a Stuart-Landau network, to order 3 in the coupling strength.

Written by symred 0.2.0 with the command

    symred derive examples/star.toml --symbolic --order 3 --format numpy

Model
-----
    dA_k/dt = i omega_k A_k + mu_k (1 + i alpha_k) (1 - |A_k|^2) A_k + epsilon G_k

    node hub: omega = Omega, alpha = alpha, mu = 1
        G = K*exp(I*beta)*A_a + K*exp(I*beta)*A_b + K*exp(I*beta)*A_c
    node a: omega = omega, alpha = alpha, mu = 1
        G = K*exp(I*beta)*A_hub
    node b: omega = omega, alpha = alpha, mu = 1
        G = K*exp(I*beta)*A_hub
    node c: omega = omega, alpha = alpha, mu = 1
        G = K*exp(I*beta)*A_hub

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

NODES = ("hub", "a", "b", "c")
ORDER = 3
PARAMETERS = ("K", "Omega", "alpha", "beta", "omega")
DEFAULTS = {"K": 1.0, "Omega": 2.5, "alpha": 0.5, "beta": 0.2, "omega": 1.0}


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


def _parts(phasors):
    """(cos, sin) of each term Re(z exp(i l.phi))."""
    return {key: (np.real(z), -np.imag(z)) for key, z in phasors.items()}


@_finite
def _reduce(values):
    """Each series as {(node, order, mode): (cos, sin)}, with nodes as positions in NODES."""
    K = values["K"]
    Omega = values["Omega"]
    alpha = values["alpha"]
    beta = values["beta"]
    omega = values["omega"]

    # omega, alpha, mu, and the amplitude of the uncoupled cycle.
    oscillators = [None] * len(NODES)
    oscillators[0] = Omega, alpha, 1, 1
    oscillators[1] = omega, alpha, 1, 1
    oscillators[2] = omega, alpha, 1, 1
    oscillators[3] = omega, alpha, 1, 1

    # The steps of the recursion. x_k_n_i is the i-th Fourier coefficient, at order n, of the
    # quantity x of node k: psi = dphi/dt, u = ln|A|, r = |A|, E = |A|^2, X = E - 2u, B = 1/A,
    # F = another power of A, G = a part of the coupling, and H = the coupling divided by A.
    # rho_i = 1/(2 mu + i l.omega); K_i is a constant, and s_i a result that is used again.
    rho_1 = 1/(2 + 1j*(Omega - omega))
    rho_2 = 1/(2 + 1j*(2*Omega - 2*omega))
    rho_3 = 1/(2 + 1j*(3*Omega - 3*omega))
    K_1 = alpha + 1j
    K_2 = K*np.exp(1j*beta)
    psi_hub_1_1 = -np.conj(K_1*K_2)/2
    u_hub_1_1 = np.conj(K_2)*rho_1/2
    psi_a_1_1 = -K_1*K_2/2
    u_a_1_1 = rho_1*K_2/2
    K_3 = 1 + 1j*alpha
    A_a_1_1 = u_a_1_1*K_3
    A_a_1_2 = np.conj(u_a_1_1)*K_3
    G_hub_1_1 = K_2*(A_a_1_1 + A_a_1_1 + A_a_1_1)
    G_hub_1_2 = K_2*A_a_1_2
    B_hub_1_1 = -u_hub_1_1*K_3
    B_hub_1_2 = -np.conj(u_hub_1_1)*K_3
    H_hub_1_1 = G_hub_1_1 + K_2*B_hub_1_1 + K_2*B_hub_1_1 + K_2*B_hub_1_1
    H_hub_1_2 = G_hub_1_2 + K_2*B_hub_1_2
    H_hub_1_3 = K_2*B_hub_1_1
    H_hub_1_4 = K_2*(B_hub_1_2 + B_hub_1_2)
    s_1 = -K_1*H_hub_1_1
    psi_hub_2_1 = (s_1 + np.conj(s_1))/2
    psi_hub_2_2 = -np.conj(K_1*H_hub_1_2)/2
    psi_hub_2_3 = (-np.conj(K_1*H_hub_1_3) - K_1*H_hub_1_3)/2
    psi_hub_2_4 = -np.conj(K_1*H_hub_1_4)/2
    X_hub_2_1 = 2*u_hub_1_1*u_hub_1_1
    X_hub_2_2 = (
        4*u_hub_1_1*np.conj(u_hub_1_1) + 4*u_hub_1_1*np.conj(u_hub_1_1)
        + 4*u_hub_1_1*np.conj(u_hub_1_1)
    )
    X_hub_2_3 = 4*u_hub_1_1*u_hub_1_1
    X_hub_2_4 = 4*np.conj(u_hub_1_1)*u_hub_1_1
    u_hub_2_1 = (
        ((H_hub_1_1 + np.conj(H_hub_1_1))/2 - X_hub_2_2
        - 1j*(np.conj(psi_hub_1_1)*u_hub_1_1 - psi_hub_1_1*np.conj(u_hub_1_1)
        - psi_hub_1_1*np.conj(u_hub_1_1) + np.conj(psi_hub_1_1)*u_hub_1_1
        - psi_hub_1_1*np.conj(u_hub_1_1) + np.conj(psi_hub_1_1)*u_hub_1_1
        + np.conj(u_hub_1_1)*psi_a_1_1 - u_hub_1_1*np.conj(psi_a_1_1) + np.conj(u_hub_1_1)*psi_a_1_1
        - u_hub_1_1*np.conj(psi_a_1_1) + np.conj(u_hub_1_1)*psi_a_1_1
        - u_hub_1_1*np.conj(psi_a_1_1)))/2
    )
    u_hub_2_2 = (
        (np.conj(H_hub_1_2)/2 - X_hub_2_1 - 1j*(psi_hub_1_1*u_hub_1_1 - u_hub_1_1*psi_a_1_1))*rho_2
    )
    u_hub_2_3 = (
        ((np.conj(H_hub_1_3) + H_hub_1_3)/2 - X_hub_2_4
        - 1j*(np.conj(psi_hub_1_1)*u_hub_1_1 - psi_hub_1_1*np.conj(u_hub_1_1)))/2
    )
    u_hub_2_4 = (
        (np.conj(H_hub_1_4)/2 - X_hub_2_3
        - 1j*(psi_hub_1_1*u_hub_1_1 + psi_hub_1_1*u_hub_1_1))*rho_2
    )
    r_hub_2_1 = (u_hub_1_1*u_hub_1_1 + 2*u_hub_2_2)/2
    r_hub_2_2 = (
        (2*u_hub_1_1*np.conj(u_hub_1_1) + 2*u_hub_1_1*np.conj(u_hub_1_1)
        + 2*u_hub_1_1*np.conj(u_hub_1_1) + 2*u_hub_2_1)/2
    )
    r_hub_2_3 = (2*u_hub_1_1*u_hub_1_1 + 2*u_hub_2_4)/2
    r_hub_2_4 = (2*np.conj(u_hub_1_1)*u_hub_1_1 + 2*u_hub_2_3)/2
    A_hub_1_1 = u_hub_1_1*K_3
    A_hub_1_2 = np.conj(u_hub_1_1)*K_3
    G_a_1_1 = K_2*A_hub_1_1
    G_a_1_2 = K_2*A_hub_1_2
    B_a_1_1 = -u_a_1_1*K_3
    B_a_1_2 = -np.conj(u_a_1_1)*K_3
    H_a_1_1 = G_a_1_1 + K_2*B_a_1_1
    H_a_1_2 = G_a_1_2 + K_2*B_a_1_2
    s_2 = -K_1*H_a_1_2
    psi_a_2_1 = -K_1*H_a_1_1/2
    psi_a_2_2 = (s_2 + np.conj(s_2))/2
    psi_a_2_3 = -K_1*G_a_1_1/2
    psi_a_2_4 = -np.conj(K_1*G_a_1_2)/2
    X_a_2_1 = 2*u_a_1_1*u_a_1_1
    X_a_2_2 = 4*u_a_1_1*np.conj(u_a_1_1)
    u_a_2_1 = rho_2*(H_a_1_1/2 - X_a_2_1 - 1j*(psi_hub_1_1*u_a_1_1 - psi_a_1_1*u_a_1_1))
    u_a_2_2 = (
        ((H_a_1_2 + np.conj(H_a_1_2))/2 - X_a_2_2
        - 1j*(np.conj(psi_hub_1_1)*u_a_1_1 - psi_hub_1_1*np.conj(u_a_1_1)
        + psi_a_1_1*np.conj(u_a_1_1) - np.conj(psi_a_1_1)*u_a_1_1))/2
    )
    u_a_2_3 = rho_2*(G_a_1_1/2 - 1j*psi_hub_1_1*u_a_1_1)
    u_a_2_4 = (np.conj(G_a_1_2)/2 + 1j*psi_hub_1_1*np.conj(u_a_1_1))/2
    r_a_2_1 = (u_a_1_1*u_a_1_1 + 2*u_a_2_1)/2
    r_a_2_2 = (2*u_a_1_1*np.conj(u_a_1_1) + 2*u_a_2_2)/2
    r_a_2_3 = 2*u_a_2_3/2
    r_a_2_4 = 2*u_a_2_4/2
    psi_b_2_1 = -K_1*G_a_1_2/2
    u_b_2_1 = (G_a_1_2/2 - 1j*np.conj(psi_hub_1_1)*u_a_1_1)/2
    r_b_2_1 = 2*u_b_2_1/2
    s_3 = K_3/2
    A_a_2_1 = (u_a_1_1*A_a_1_1 + 2*u_a_2_1)*s_3
    A_a_2_2 = (u_a_1_1*A_a_1_2 + np.conj(u_a_1_1)*A_a_1_1 + 2*u_a_2_2)*s_3
    A_a_2_3 = (np.conj(u_a_1_1)*A_a_1_2 + 2*np.conj(u_a_2_1))*s_3
    A_a_2_4 = 2*u_a_2_3*s_3
    A_a_2_5 = 2*np.conj(u_a_2_3)*s_3
    A_a_2_6 = 2*u_a_2_4*s_3
    A_a_2_7 = 2*np.conj(u_a_2_4)*s_3
    A_b_2_1 = 2*u_b_2_1*s_3
    A_b_2_2 = 2*np.conj(u_b_2_1)*s_3
    G_hub_2_1 = K_2*(A_a_2_1 + A_a_2_4 + A_a_2_4)
    G_hub_2_2 = K_2*(A_a_2_2 + A_b_2_1 + A_b_2_1)
    G_hub_2_3 = K_2*A_a_2_3
    G_hub_2_4 = K_2*(A_a_2_4 + A_a_2_1 + A_a_2_4)
    G_hub_2_5 = K_2*A_a_2_5
    G_hub_2_6 = K_2*A_a_2_6
    G_hub_2_7 = K_2*(A_a_2_7 + A_a_2_2 + A_b_2_1)
    G_hub_2_8 = K_2*(A_a_2_4 + A_a_2_4 + A_a_2_1)
    G_hub_2_9 = K_2*(A_a_2_7 + A_a_2_7 + A_a_2_2)
    G_hub_2_10 = K_2*A_b_2_2
    s_4 = -K_3/2
    B_hub_2_1 = (u_hub_1_1*B_hub_1_1 + 2*u_hub_2_2)*s_4
    B_hub_2_2 = (
        (u_hub_1_1*B_hub_1_2 + np.conj(u_hub_1_1)*B_hub_1_1 + u_hub_1_1*B_hub_1_2
        + np.conj(u_hub_1_1)*B_hub_1_1 + u_hub_1_1*B_hub_1_2 + np.conj(u_hub_1_1)*B_hub_1_1
        + 2*u_hub_2_1)*s_4
    )
    B_hub_2_3 = (u_hub_1_1*B_hub_1_1 + u_hub_1_1*B_hub_1_1 + 2*u_hub_2_4)*s_4
    B_hub_2_4 = (u_hub_1_1*B_hub_1_2 + np.conj(u_hub_1_1)*B_hub_1_1 + 2*u_hub_2_3)*s_4
    B_hub_2_5 = (np.conj(u_hub_1_1)*B_hub_1_2 + 2*np.conj(u_hub_2_2))*s_4
    B_hub_2_6 = (np.conj(u_hub_1_1)*B_hub_1_1 + u_hub_1_1*B_hub_1_2 + 2*u_hub_2_3)*s_4
    B_hub_2_7 = (
        (np.conj(u_hub_1_1)*B_hub_1_2 + np.conj(u_hub_1_1)*B_hub_1_2 + 2*np.conj(u_hub_2_4))*s_4
    )
    H_hub_2_1 = G_hub_2_1 + G_hub_1_1*B_hub_1_1 + K_2*B_hub_2_1 + K_2*B_hub_2_3 + K_2*B_hub_2_3
    H_hub_2_2 = (
        G_hub_2_2 + G_hub_1_2*B_hub_1_1 + G_hub_1_1*B_hub_1_2 + K_2*B_hub_2_2 + K_2*B_hub_2_6
        + K_2*B_hub_2_6
    )
    H_hub_2_3 = G_hub_2_3 + G_hub_1_2*B_hub_1_2 + K_2*B_hub_2_5
    H_hub_2_4 = G_hub_2_4 + G_hub_1_1*B_hub_1_1 + K_2*B_hub_2_3 + K_2*B_hub_2_1 + K_2*B_hub_2_3
    H_hub_2_5 = G_hub_2_5 + G_hub_1_2*B_hub_1_2 + K_2*B_hub_2_5 + K_2*B_hub_2_7
    H_hub_2_6 = G_hub_2_6 + G_hub_1_2*B_hub_1_1 + K_2*B_hub_2_6
    H_hub_2_7 = (
        G_hub_2_7 + G_hub_1_2*B_hub_1_1 + G_hub_1_1*B_hub_1_2 + K_2*B_hub_2_2 + K_2*B_hub_2_4
        + K_2*B_hub_2_6
    )
    H_hub_2_8 = G_hub_2_8 + G_hub_1_1*B_hub_1_1 + K_2*B_hub_2_3 + K_2*B_hub_2_3 + K_2*B_hub_2_1
    H_hub_2_9 = (
        G_hub_2_9 + G_hub_1_2*B_hub_1_1 + G_hub_1_1*B_hub_1_2 + K_2*B_hub_2_2 + K_2*B_hub_2_4
        + K_2*B_hub_2_4
    )
    H_hub_2_10 = G_hub_2_5 + G_hub_1_2*B_hub_1_2 + K_2*B_hub_2_7 + K_2*B_hub_2_5
    H_hub_2_11 = G_hub_2_10 + G_hub_1_2*B_hub_1_1 + K_2*B_hub_2_4
    H_hub_2_12 = K_2*B_hub_2_1
    H_hub_2_13 = K_2*B_hub_2_3
    H_hub_2_14 = K_2*(B_hub_2_4 + B_hub_2_4)
    H_hub_2_15 = K_2*(B_hub_2_6 + B_hub_2_4)
    H_hub_2_16 = K_2*(B_hub_2_7 + B_hub_2_7 + B_hub_2_7)
    H_hub_2_17 = K_2*(B_hub_2_6 + B_hub_2_6)
    psi_hub_3_1 = (-K_1*H_hub_2_1 - np.conj(K_1*H_hub_2_2))/2
    psi_hub_3_2 = -np.conj(K_1*H_hub_2_3)/2
    psi_hub_3_3 = (-K_1*H_hub_2_4 - np.conj(K_1*H_hub_2_7))/2
    psi_hub_3_4 = -np.conj(K_1*H_hub_2_5)/2
    psi_hub_3_5 = (-np.conj(K_1*H_hub_2_6) - K_1*H_hub_2_12)/2
    psi_hub_3_6 = (-K_1*H_hub_2_8 - np.conj(K_1*H_hub_2_9))/2
    psi_hub_3_7 = -np.conj(K_1*H_hub_2_10)/2
    psi_hub_3_8 = (-np.conj(K_1*H_hub_2_11) - K_1*H_hub_2_12)/2
    psi_hub_3_9 = (-K_1*H_hub_2_13 - np.conj(K_1*H_hub_2_17))/2
    psi_hub_3_10 = (-np.conj(K_1*H_hub_2_14) - K_1*H_hub_2_13)/2
    psi_hub_3_11 = (-K_1*H_hub_2_13 - np.conj(K_1*H_hub_2_15))/2
    psi_hub_3_12 = -np.conj(K_1*H_hub_2_16)/2
    E_hub_2_1 = 2*u_hub_2_1 + X_hub_2_2
    E_hub_2_2 = 2*u_hub_2_2 + X_hub_2_1
    E_hub_2_3 = 2*u_hub_2_3 + X_hub_2_4
    E_hub_2_4 = 2*u_hub_2_4 + X_hub_2_3
    X_hub_3_1 = (
        2*(u_hub_1_1*E_hub_2_1 + np.conj(u_hub_1_1)*E_hub_2_2 + u_hub_1_1*E_hub_2_3
        + np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4
        + 4*u_hub_1_1*u_hub_2_1 + 4*np.conj(u_hub_1_1)*u_hub_2_2 + 4*u_hub_1_1*u_hub_2_3
        + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4 + 4*np.conj(u_hub_1_1)*u_hub_2_4)/3
    )
    X_hub_3_2 = 2*u_hub_1_1*(E_hub_2_2 + 4*u_hub_2_2)/3
    X_hub_3_3 = (
        2*(u_hub_1_1*E_hub_2_2 + u_hub_1_1*E_hub_2_4 + 4*u_hub_1_1*u_hub_2_2
        + 4*u_hub_1_1*u_hub_2_4)/3
    )
    X_hub_3_4 = (
        2*(u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_1
        + np.conj(u_hub_1_1)*E_hub_2_2 + u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4
        + 4*u_hub_1_1*u_hub_2_1 + 4*np.conj(u_hub_1_1)*u_hub_2_2 + 4*u_hub_1_1*u_hub_2_3
        + 4*np.conj(u_hub_1_1)*u_hub_2_4 + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4)/3
    )
    X_hub_3_5 = (
        2*(u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_2 + 4*np.conj(u_hub_1_1)*u_hub_2_2
        + 4*u_hub_1_1*u_hub_2_3)/3
    )
    X_hub_3_6 = (
        2*(u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_3
        + np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_1 + np.conj(u_hub_1_1)*E_hub_2_2
        + 4*u_hub_1_1*u_hub_2_1 + 4*np.conj(u_hub_1_1)*u_hub_2_2 + 4*u_hub_1_1*u_hub_2_3
        + 4*np.conj(u_hub_1_1)*u_hub_2_4 + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4)/3
    )
    X_hub_3_7 = (
        2*(u_hub_1_1*E_hub_2_4 + u_hub_1_1*E_hub_2_2 + 4*u_hub_1_1*u_hub_2_2
        + 4*u_hub_1_1*u_hub_2_4)/3
    )
    X_hub_3_8 = (
        2*(u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_3
        + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4 + 4*u_hub_1_1*u_hub_2_3)/3
    )
    X_hub_3_9 = (
        2*(u_hub_1_1*E_hub_2_3 + u_hub_1_1*E_hub_2_3 + np.conj(u_hub_1_1)*E_hub_2_4
        + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4 + 4*u_hub_1_1*u_hub_2_3)/3
    )
    X_hub_3_10 = (
        2*(u_hub_1_1*E_hub_2_4 + u_hub_1_1*E_hub_2_4 + u_hub_1_1*E_hub_2_4 + 4*u_hub_1_1*u_hub_2_4
        + 4*u_hub_1_1*u_hub_2_4 + 4*u_hub_1_1*u_hub_2_4)/3
    )
    X_hub_3_11 = (
        2*(np.conj(u_hub_1_1)*E_hub_2_2 + u_hub_1_1*E_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_2
        + 4*u_hub_1_1*u_hub_2_3)/3
    )
    X_hub_3_12 = (
        2*(np.conj(u_hub_1_1)*E_hub_2_4 + u_hub_1_1*E_hub_2_3 + u_hub_1_1*E_hub_2_3
        + 4*u_hub_1_1*u_hub_2_3 + 4*u_hub_1_1*u_hub_2_3 + 4*np.conj(u_hub_1_1)*u_hub_2_4)/3
    )
    u_hub_3_1 = (
        rho_1*((H_hub_2_1 + np.conj(H_hub_2_2))/2 - X_hub_3_1
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_2 + 2*np.conj(psi_hub_1_1)*u_hub_2_4
        + 2*np.conj(psi_hub_1_1)*u_hub_2_4 - 2*np.conj(psi_a_1_1)*u_hub_2_2 + psi_a_1_1*u_hub_2_3
        - np.conj(psi_a_1_1)*u_hub_2_4 + psi_a_1_1*u_hub_2_3 - np.conj(psi_a_1_1)*u_hub_2_4
        + u_hub_1_1*psi_hub_2_1 - np.conj(u_hub_1_1)*psi_hub_2_2 + u_hub_1_1*psi_hub_2_3
        + u_hub_1_1*psi_hub_2_3 - np.conj(u_hub_1_1)*psi_hub_2_4 - np.conj(u_hub_1_1)*psi_hub_2_4
        + np.conj(u_hub_1_1)*psi_a_2_1 - u_hub_1_1*psi_a_2_2 + np.conj(u_hub_1_1)*psi_a_2_3
        - u_hub_1_1*np.conj(psi_b_2_1) + np.conj(u_hub_1_1)*psi_a_2_3
        - u_hub_1_1*np.conj(psi_b_2_1)))
    )
    u_hub_3_2 = (
        (np.conj(H_hub_2_3)/2 - X_hub_3_2
        - 1j*(2*psi_hub_1_1*u_hub_2_2 - 2*psi_a_1_1*u_hub_2_2 + u_hub_1_1*psi_hub_2_2
        - u_hub_1_1*psi_a_2_1))*rho_3
    )
    u_hub_3_3 = (
        rho_1*((H_hub_2_4 + np.conj(H_hub_2_7))/2 - X_hub_3_4
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_4 + 2*np.conj(psi_hub_1_1)*u_hub_2_2
        + 2*np.conj(psi_hub_1_1)*u_hub_2_4 + psi_a_1_1*u_hub_2_3 - np.conj(psi_a_1_1)*u_hub_2_4
        - 2*np.conj(psi_a_1_1)*u_hub_2_2 + psi_a_1_1*u_hub_2_3 - np.conj(psi_a_1_1)*u_hub_2_4
        + u_hub_1_1*psi_hub_2_1 - np.conj(u_hub_1_1)*psi_hub_2_2 + u_hub_1_1*psi_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_4 + u_hub_1_1*psi_hub_2_3 - np.conj(u_hub_1_1)*psi_hub_2_4
        + np.conj(u_hub_1_1)*psi_a_2_3 - u_hub_1_1*psi_a_2_4 + np.conj(u_hub_1_1)*psi_a_2_1
        - u_hub_1_1*psi_a_2_2 + np.conj(u_hub_1_1)*psi_a_2_3 - u_hub_1_1*np.conj(psi_b_2_1)))
    )
    u_hub_3_4 = (
        (np.conj(H_hub_2_5)/2 - X_hub_3_7
        - 1j*(2*psi_hub_1_1*u_hub_2_4 + 2*psi_hub_1_1*u_hub_2_2 - psi_a_1_1*u_hub_2_4
        + u_hub_1_1*psi_hub_2_2 + u_hub_1_1*psi_hub_2_4 - u_hub_1_1*psi_a_2_3))*rho_3
    )
    u_hub_3_5 = (
        rho_1*((np.conj(H_hub_2_6) + H_hub_2_12)/2 - X_hub_3_5
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_2 - psi_a_1_1*u_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_2 + u_hub_1_1*psi_hub_2_3 - u_hub_1_1*np.conj(psi_a_2_4)))
    )
    u_hub_3_6 = (
        rho_1*((H_hub_2_8 + np.conj(H_hub_2_9))/2 - X_hub_3_6
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_4 + 2*np.conj(psi_hub_1_1)*u_hub_2_4
        + 2*np.conj(psi_hub_1_1)*u_hub_2_2 + psi_a_1_1*u_hub_2_3 - np.conj(psi_a_1_1)*u_hub_2_4
        + psi_a_1_1*u_hub_2_3 - np.conj(psi_a_1_1)*u_hub_2_4 - 2*np.conj(psi_a_1_1)*u_hub_2_2
        + u_hub_1_1*psi_hub_2_1 - np.conj(u_hub_1_1)*psi_hub_2_2 + u_hub_1_1*psi_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_4 + u_hub_1_1*psi_hub_2_3 - np.conj(u_hub_1_1)*psi_hub_2_4
        + np.conj(u_hub_1_1)*psi_a_2_3 - u_hub_1_1*psi_a_2_4 + np.conj(u_hub_1_1)*psi_a_2_3
        - u_hub_1_1*psi_a_2_4 + np.conj(u_hub_1_1)*psi_a_2_1 - u_hub_1_1*psi_a_2_2))
    )
    u_hub_3_7 = (
        (np.conj(H_hub_2_10)/2 - X_hub_3_3
        - 1j*(2*psi_hub_1_1*u_hub_2_2 + 2*psi_hub_1_1*u_hub_2_4 - psi_a_1_1*u_hub_2_4
        + u_hub_1_1*psi_hub_2_2 + u_hub_1_1*psi_hub_2_4 - u_hub_1_1*psi_a_2_3))*rho_3
    )
    u_hub_3_8 = (
        rho_1*((np.conj(H_hub_2_11) + H_hub_2_12)/2 - X_hub_3_11
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_2 - psi_a_1_1*u_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_2 + u_hub_1_1*psi_hub_2_3 - u_hub_1_1*psi_b_2_1))
    )
    u_hub_3_9 = (
        rho_1*((H_hub_2_13 + np.conj(H_hub_2_17))/2 - X_hub_3_9
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_4 + u_hub_1_1*psi_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_4 + u_hub_1_1*psi_hub_2_3))
    )
    u_hub_3_10 = (
        rho_1*((np.conj(H_hub_2_14) + H_hub_2_13)/2 - X_hub_3_12
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_4 + u_hub_1_1*psi_hub_2_3 + u_hub_1_1*psi_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_4))
    )
    u_hub_3_11 = (
        rho_1*((H_hub_2_13 + np.conj(H_hub_2_15))/2 - X_hub_3_8
        - 1j*(2*np.conj(psi_hub_1_1)*u_hub_2_4 + u_hub_1_1*psi_hub_2_3
        - np.conj(u_hub_1_1)*psi_hub_2_4 + u_hub_1_1*psi_hub_2_3))
    )
    u_hub_3_12 = (
        (np.conj(H_hub_2_16)/2 - X_hub_3_10
        - 1j*(2*psi_hub_1_1*u_hub_2_4 + 2*psi_hub_1_1*u_hub_2_4 + 2*psi_hub_1_1*u_hub_2_4
        + u_hub_1_1*psi_hub_2_4 + u_hub_1_1*psi_hub_2_4 + u_hub_1_1*psi_hub_2_4))*rho_3
    )
    r_hub_3_1 = (u_hub_1_1*r_hub_2_1 + 2*u_hub_1_1*u_hub_2_2 + 3*u_hub_3_2)/3
    r_hub_3_2 = (
        (u_hub_1_1*r_hub_2_2 + np.conj(u_hub_1_1)*r_hub_2_1 + u_hub_1_1*r_hub_2_4
        + np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3
        + 2*u_hub_1_1*u_hub_2_1 + 2*np.conj(u_hub_1_1)*u_hub_2_2 + 2*u_hub_1_1*u_hub_2_3
        + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4 + 2*np.conj(u_hub_1_1)*u_hub_2_4
        + 3*u_hub_3_1)/3
    )
    r_hub_3_3 = (
        (u_hub_1_1*r_hub_2_3 + u_hub_1_1*r_hub_2_1 + 2*u_hub_1_1*u_hub_2_2 + 2*u_hub_1_1*u_hub_2_4
        + 3*u_hub_3_4)/3
    )
    r_hub_3_4 = (
        (u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_2
        + np.conj(u_hub_1_1)*r_hub_2_1 + u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3
        + 2*u_hub_1_1*u_hub_2_1 + 2*np.conj(u_hub_1_1)*u_hub_2_2 + 2*u_hub_1_1*u_hub_2_3
        + 2*np.conj(u_hub_1_1)*u_hub_2_4 + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4
        + 3*u_hub_3_3)/3
    )
    r_hub_3_5 = (
        (u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_1 + 2*np.conj(u_hub_1_1)*u_hub_2_2
        + 2*u_hub_1_1*u_hub_2_3 + 3*u_hub_3_5)/3
    )
    r_hub_3_6 = (
        (u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_4
        + np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_2 + np.conj(u_hub_1_1)*r_hub_2_1
        + 2*u_hub_1_1*u_hub_2_1 + 2*np.conj(u_hub_1_1)*u_hub_2_2 + 2*u_hub_1_1*u_hub_2_3
        + 2*np.conj(u_hub_1_1)*u_hub_2_4 + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4
        + 3*u_hub_3_6)/3
    )
    r_hub_3_7 = (
        (u_hub_1_1*r_hub_2_1 + u_hub_1_1*r_hub_2_3 + 2*u_hub_1_1*u_hub_2_2 + 2*u_hub_1_1*u_hub_2_4
        + 3*u_hub_3_7)/3
    )
    r_hub_3_8 = (
        (u_hub_1_1*r_hub_2_3 + u_hub_1_1*r_hub_2_3 + u_hub_1_1*r_hub_2_3 + 2*u_hub_1_1*u_hub_2_4
        + 2*u_hub_1_1*u_hub_2_4 + 2*u_hub_1_1*u_hub_2_4 + 3*u_hub_3_12)/3
    )
    r_hub_3_9 = (
        (u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_4
        + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4 + 2*u_hub_1_1*u_hub_2_3
        + 3*u_hub_3_11)/3
    )
    r_hub_3_10 = (
        (u_hub_1_1*r_hub_2_4 + u_hub_1_1*r_hub_2_4 + np.conj(u_hub_1_1)*r_hub_2_3
        + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4 + 2*u_hub_1_1*u_hub_2_3
        + 3*u_hub_3_9)/3
    )
    r_hub_3_11 = (
        (np.conj(u_hub_1_1)*r_hub_2_1 + u_hub_1_1*r_hub_2_4 + 2*np.conj(u_hub_1_1)*u_hub_2_2
        + 2*u_hub_1_1*u_hub_2_3 + 3*u_hub_3_8)/3
    )
    r_hub_3_12 = (
        (np.conj(u_hub_1_1)*r_hub_2_3 + u_hub_1_1*r_hub_2_4 + u_hub_1_1*r_hub_2_4
        + 2*u_hub_1_1*u_hub_2_3 + 2*u_hub_1_1*u_hub_2_3 + 2*np.conj(u_hub_1_1)*u_hub_2_4
        + 3*u_hub_3_10)/3
    )
    A_hub_2_1 = (u_hub_1_1*A_hub_1_1 + 2*u_hub_2_2)*s_3
    A_hub_2_2 = (
        (u_hub_1_1*A_hub_1_2 + np.conj(u_hub_1_1)*A_hub_1_1 + u_hub_1_1*A_hub_1_2
        + np.conj(u_hub_1_1)*A_hub_1_1 + u_hub_1_1*A_hub_1_2 + np.conj(u_hub_1_1)*A_hub_1_1
        + 2*u_hub_2_1)*s_3
    )
    A_hub_2_3 = (u_hub_1_1*A_hub_1_1 + u_hub_1_1*A_hub_1_1 + 2*u_hub_2_4)*s_3
    A_hub_2_4 = (u_hub_1_1*A_hub_1_2 + np.conj(u_hub_1_1)*A_hub_1_1 + 2*u_hub_2_3)*s_3
    A_hub_2_5 = (np.conj(u_hub_1_1)*A_hub_1_2 + 2*np.conj(u_hub_2_2))*s_3
    A_hub_2_6 = (np.conj(u_hub_1_1)*A_hub_1_1 + u_hub_1_1*A_hub_1_2 + 2*u_hub_2_3)*s_3
    A_hub_2_7 = (
        (np.conj(u_hub_1_1)*A_hub_1_2 + np.conj(u_hub_1_1)*A_hub_1_2 + 2*np.conj(u_hub_2_4))*s_3
    )
    G_a_2_1 = K_2*A_hub_2_1
    G_a_2_2 = K_2*A_hub_2_2
    G_a_2_3 = K_2*A_hub_2_3
    G_a_2_4 = K_2*A_hub_2_4
    G_a_2_5 = K_2*A_hub_2_5
    G_a_2_6 = K_2*A_hub_2_6
    G_a_2_7 = K_2*A_hub_2_7
    B_a_2_1 = (u_a_1_1*B_a_1_1 + 2*u_a_2_1)*s_4
    B_a_2_2 = (u_a_1_1*B_a_1_2 + np.conj(u_a_1_1)*B_a_1_1 + 2*u_a_2_2)*s_4
    B_a_2_3 = (np.conj(u_a_1_1)*B_a_1_2 + 2*np.conj(u_a_2_1))*s_4
    B_a_2_4 = 2*u_a_2_3*s_4
    B_a_2_5 = 2*np.conj(u_a_2_3)*s_4
    B_a_2_6 = 2*u_a_2_4*s_4
    B_a_2_7 = 2*np.conj(u_a_2_4)*s_4
    H_a_2_1 = G_a_2_1 + G_a_1_1*B_a_1_1 + K_2*B_a_2_1
    H_a_2_2 = G_a_2_2 + G_a_1_2*B_a_1_1 + G_a_1_1*B_a_1_2 + K_2*B_a_2_2
    H_a_2_3 = G_a_2_3 + G_a_1_1*B_a_1_1 + K_2*B_a_2_4
    H_a_2_4 = G_a_2_4 + G_a_1_2*B_a_1_1 + K_2*B_a_2_7
    H_a_2_5 = G_a_2_5 + G_a_1_2*B_a_1_2 + K_2*B_a_2_3
    H_a_2_6 = G_a_2_6 + G_a_1_1*B_a_1_2 + K_2*B_a_2_6
    H_a_2_7 = G_a_2_7 + G_a_1_2*B_a_1_2 + K_2*B_a_2_5
    psi_a_3_1 = -K_1*H_a_2_1/2
    psi_a_3_2 = (-K_1*H_a_2_2 - np.conj(K_1*H_a_2_5))/2
    psi_a_3_3 = -K_1*H_a_2_3/2
    psi_a_3_4 = -K_1*H_a_2_4/2
    psi_a_3_5 = (-K_1*H_a_2_6 - np.conj(K_1*H_a_2_7))/2
    psi_a_3_6 = -K_1*G_a_2_1/2
    psi_a_3_7 = -K_1*G_a_2_3/2
    psi_a_3_8 = -K_1*G_a_2_4/2
    psi_a_3_9 = -np.conj(K_1*G_a_2_5)/2
    psi_a_3_10 = -K_1*G_a_2_6/2
    psi_a_3_11 = -np.conj(K_1*G_a_2_7)/2
    E_a_2_1 = 2*u_a_2_1 + X_a_2_1
    E_a_2_2 = 2*u_a_2_2 + X_a_2_2
    X_a_3_1 = 2*u_a_1_1*(E_a_2_1 + 4*u_a_2_1)/3
    X_a_3_2 = (
        2*(u_a_1_1*E_a_2_2 + np.conj(u_a_1_1)*E_a_2_1 + 4*np.conj(u_a_1_1)*u_a_2_1
        + 4*u_a_1_1*u_a_2_2)/3
    )
    X_a_3_3 = 12*u_a_1_1*u_a_2_3/3
    X_a_3_4 = 2*(6*u_a_1_1*u_a_2_4 + 6*np.conj(u_a_1_1)*u_a_2_3)/3
    X_a_3_5 = 12*u_a_1_1*np.conj(u_a_2_4)/3
    u_a_3_1 = (
        rho_3*(H_a_2_1/2 - X_a_3_1
        - 1j*(2*psi_hub_1_1*u_a_2_1 - 2*psi_a_1_1*u_a_2_1 + u_a_1_1*psi_hub_2_2
        - u_a_1_1*psi_a_2_1))
    )
    u_a_3_2 = (
        rho_1*((H_a_2_2 + np.conj(H_a_2_5))/2 - X_a_3_2
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_1 + 2*np.conj(psi_hub_1_1)*u_a_2_3
        + 2*np.conj(psi_hub_1_1)*u_a_2_3 - 2*np.conj(psi_a_1_1)*u_a_2_1 + psi_a_1_1*np.conj(u_a_2_4)
        - np.conj(psi_a_1_1)*u_a_2_3 + psi_a_1_1*np.conj(u_a_2_4) - np.conj(psi_a_1_1)*u_a_2_3
        + u_a_1_1*psi_hub_2_1 - np.conj(u_a_1_1)*psi_hub_2_2 + np.conj(u_a_1_1)*psi_a_2_1
        - u_a_1_1*psi_a_2_2))
    )
    u_a_3_3 = (
        rho_3*(H_a_2_3/2 - X_a_3_3
        - 1j*(2*psi_hub_1_1*u_a_2_3 + 2*psi_hub_1_1*u_a_2_1 - psi_a_1_1*u_a_2_3
        + u_a_1_1*psi_hub_2_4 - u_a_1_1*psi_a_2_3))
    )
    u_a_3_4 = (
        rho_1*(H_a_2_4/2 - X_a_3_5
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_1 - psi_a_1_1*np.conj(u_a_2_4) + u_a_1_1*psi_hub_2_3
        - u_a_1_1*np.conj(psi_a_2_4)))
    )
    u_a_3_5 = (
        rho_1*((H_a_2_6 + np.conj(H_a_2_7))/2 - X_a_3_4
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + psi_a_1_1*u_a_2_4 - np.conj(psi_a_1_1)*u_a_2_3
        + u_a_1_1*psi_hub_2_3 - np.conj(u_a_1_1)*psi_hub_2_4 + np.conj(u_a_1_1)*psi_a_2_3
        - u_a_1_1*psi_a_2_4))
    )
    u_a_3_6 = (
        rho_3*(G_a_2_1/2 - 1j*(2*psi_hub_1_1*u_a_2_3 - psi_a_1_1*u_a_2_3 + u_a_1_1*psi_hub_2_2))
    )
    u_a_3_7 = (
        rho_3*(G_a_2_3/2 - 1j*(2*psi_hub_1_1*u_a_2_3 + 2*psi_hub_1_1*u_a_2_3 + u_a_1_1*psi_hub_2_4))
    )
    u_a_3_8 = rho_1*(G_a_2_4/2 - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + u_a_1_1*psi_hub_2_3))
    u_a_3_9 = rho_1*(np.conj(G_a_2_5)/2 - 1j*(-psi_a_1_1*u_a_2_4 - np.conj(u_a_1_1)*psi_hub_2_2))
    u_a_3_10 = rho_1*(G_a_2_6/2 - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + u_a_1_1*psi_hub_2_3))
    u_a_3_11 = rho_1*(np.conj(G_a_2_7)/2 + 1j*np.conj(u_a_1_1)*psi_hub_2_4)
    r_a_3_1 = (u_a_1_1*r_a_2_1 + 2*u_a_1_1*u_a_2_1 + 3*u_a_3_1)/3
    r_a_3_2 = (
        (u_a_1_1*r_a_2_2 + np.conj(u_a_1_1)*r_a_2_1 + 2*np.conj(u_a_1_1)*u_a_2_1 + 2*u_a_1_1*u_a_2_2
        + 3*u_a_3_2)/3
    )
    r_a_3_3 = (u_a_1_1*r_a_2_3 + 2*u_a_1_1*u_a_2_3 + 3*u_a_3_3)/3
    r_a_3_4 = (
        (u_a_1_1*r_a_2_4 + np.conj(u_a_1_1)*r_a_2_3 + 2*np.conj(u_a_1_1)*u_a_2_3 + 2*u_a_1_1*u_a_2_4
        + 3*u_a_3_5)/3
    )
    r_a_3_5 = (u_a_1_1*np.conj(r_a_2_4) + 2*u_a_1_1*np.conj(u_a_2_4) + 3*u_a_3_4)/3
    r_a_3_6 = 3*u_a_3_6/3
    r_a_3_7 = 3*u_a_3_7/3
    r_a_3_8 = 3*u_a_3_8/3
    r_a_3_9 = 3*u_a_3_9/3
    r_a_3_10 = 3*u_a_3_10/3
    r_a_3_11 = 3*u_a_3_11/3
    B_b_2_1 = 2*u_b_2_1*s_4
    B_b_2_2 = 2*np.conj(u_b_2_1)*s_4
    H_b_2_1 = G_a_2_4 + G_a_1_1*B_a_1_2 + K_2*B_b_2_2
    H_b_2_2 = G_a_2_6 + G_a_1_2*B_a_1_1 + K_2*B_b_2_1
    psi_b_3_1 = (-K_1*H_b_2_1 - np.conj(K_1*H_a_2_7))/2
    psi_b_3_2 = -K_1*H_b_2_2/2
    X_b_3_1 = 12*u_a_1_1*u_b_2_1/3
    X_b_3_2 = 2*(6*u_a_1_1*np.conj(u_b_2_1) + 6*np.conj(u_a_1_1)*u_a_2_3)/3
    u_b_3_1 = (
        rho_1*((H_a_2_2 + np.conj(H_a_2_5))/2 - X_a_3_2
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + 2*np.conj(psi_hub_1_1)*u_a_2_1
        + 2*np.conj(psi_hub_1_1)*u_a_2_3 + psi_a_1_1*u_b_2_1 - np.conj(psi_a_1_1)*u_a_2_3
        - 2*np.conj(psi_a_1_1)*u_a_2_1 + psi_a_1_1*np.conj(u_a_2_4) - np.conj(psi_a_1_1)*u_a_2_3
        + u_a_1_1*psi_hub_2_1 - np.conj(u_a_1_1)*psi_hub_2_2 + np.conj(u_a_1_1)*psi_a_2_1
        - u_a_1_1*psi_a_2_2))
    )
    u_b_3_2 = (
        rho_3*(H_a_2_3/2 - X_a_3_3
        - 1j*(2*psi_hub_1_1*u_a_2_1 + 2*psi_hub_1_1*u_a_2_3 - psi_a_1_1*u_a_2_3
        + u_a_1_1*psi_hub_2_4 - u_a_1_1*psi_a_2_3))
    )
    u_b_3_3 = (
        rho_1*((H_b_2_1 + np.conj(H_a_2_7))/2 - X_b_3_2
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + psi_a_1_1*np.conj(u_b_2_1)
        - np.conj(psi_a_1_1)*u_a_2_3 + u_a_1_1*psi_hub_2_3 - np.conj(u_a_1_1)*psi_hub_2_4
        + np.conj(u_a_1_1)*psi_a_2_3 - u_a_1_1*np.conj(psi_b_2_1)))
    )
    u_b_3_4 = (
        rho_1*(np.conj(G_a_2_5)/2 - 1j*(-psi_a_1_1*np.conj(u_b_2_1) - np.conj(u_a_1_1)*psi_hub_2_2))
    )
    u_b_3_5 = (
        rho_1*(H_b_2_2/2 - X_b_3_1
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_1 - psi_a_1_1*u_b_2_1 + u_a_1_1*psi_hub_2_3
        - u_a_1_1*psi_b_2_1))
    )
    r_b_3_1 = (
        (u_a_1_1*r_a_2_2 + np.conj(u_a_1_1)*r_a_2_1 + 2*np.conj(u_a_1_1)*u_a_2_1 + 2*u_a_1_1*u_a_2_2
        + 3*u_b_3_1)/3
    )
    r_b_3_2 = (u_a_1_1*r_a_2_3 + 2*u_a_1_1*u_a_2_3 + 3*u_b_3_2)/3
    r_b_3_3 = (u_a_1_1*r_b_2_1 + 2*u_a_1_1*u_b_2_1 + 3*u_b_3_5)/3
    r_b_3_4 = (
        (u_a_1_1*np.conj(r_b_2_1) + np.conj(u_a_1_1)*r_a_2_3 + 2*np.conj(u_a_1_1)*u_a_2_3
        + 2*u_a_1_1*np.conj(u_b_2_1) + 3*u_b_3_3)/3
    )
    r_b_3_5 = 3*u_b_3_4/3
    u_c_3_1 = (
        rho_1*((H_a_2_2 + np.conj(H_a_2_5))/2 - X_a_3_2
        - 1j*(2*np.conj(psi_hub_1_1)*u_a_2_3 + 2*np.conj(psi_hub_1_1)*u_a_2_3
        + 2*np.conj(psi_hub_1_1)*u_a_2_1 + psi_a_1_1*u_b_2_1 - np.conj(psi_a_1_1)*u_a_2_3
        + psi_a_1_1*u_b_2_1 - np.conj(psi_a_1_1)*u_a_2_3 - 2*np.conj(psi_a_1_1)*u_a_2_1
        + u_a_1_1*psi_hub_2_1 - np.conj(u_a_1_1)*psi_hub_2_2 + np.conj(u_a_1_1)*psi_a_2_1
        - u_a_1_1*psi_a_2_2))
    )
    r_c_3_1 = (
        (u_a_1_1*r_a_2_2 + np.conj(u_a_1_1)*r_a_2_1 + 2*np.conj(u_a_1_1)*u_a_2_1 + 2*u_a_1_1*u_a_2_2
        + 3*u_c_3_1)/3
    )

    # The terms of dphi_k/dt - omega_k, each as cos - i sin.
    phase = {}

    # Node "hub", order 1.
    phase[0, 1, ((0, -1), (1, 1))] = 2*np.conj(psi_hub_1_1)
    phase[0, 1, ((0, -1), (2, 1))] = 2*np.conj(psi_hub_1_1)
    phase[0, 1, ((0, -1), (3, 1))] = 2*np.conj(psi_hub_1_1)

    # Node "hub", order 2.
    phase[0, 2, ()] = psi_hub_2_1
    phase[0, 2, ((1, 1), (2, -1))] = 2*psi_hub_2_3
    phase[0, 2, ((1, 1), (3, -1))] = 2*psi_hub_2_3
    phase[0, 2, ((2, 1), (3, -1))] = 2*psi_hub_2_3
    phase[0, 2, ((0, -2), (1, 2))] = 2*np.conj(psi_hub_2_2)
    phase[0, 2, ((0, -2), (2, 2))] = 2*np.conj(psi_hub_2_2)
    phase[0, 2, ((0, -2), (3, 2))] = 2*np.conj(psi_hub_2_2)
    phase[0, 2, ((0, -2), (1, 1), (2, 1))] = 2*np.conj(psi_hub_2_4)
    phase[0, 2, ((0, -2), (1, 1), (3, 1))] = 2*np.conj(psi_hub_2_4)
    phase[0, 2, ((0, -2), (2, 1), (3, 1))] = 2*np.conj(psi_hub_2_4)

    # Node "hub", order 3.
    phase[0, 3, ((0, -1), (1, 1))] = 2*np.conj(psi_hub_3_1)
    phase[0, 3, ((0, -1), (2, 1))] = 2*np.conj(psi_hub_3_3)
    phase[0, 3, ((0, -1), (3, 1))] = 2*np.conj(psi_hub_3_6)
    phase[0, 3, ((0, -3), (1, 3))] = 2*np.conj(psi_hub_3_2)
    phase[0, 3, ((0, -3), (2, 3))] = 2*np.conj(psi_hub_3_2)
    phase[0, 3, ((0, -3), (3, 3))] = 2*np.conj(psi_hub_3_2)
    phase[0, 3, ((0, -1), (1, -1), (2, 2))] = 2*np.conj(psi_hub_3_8)
    phase[0, 3, ((0, -1), (1, -1), (3, 2))] = 2*np.conj(psi_hub_3_8)
    phase[0, 3, ((0, -1), (1, 2), (2, -1))] = 2*np.conj(psi_hub_3_5)
    phase[0, 3, ((0, -1), (1, 2), (3, -1))] = 2*np.conj(psi_hub_3_5)
    phase[0, 3, ((0, -1), (2, -1), (3, 2))] = 2*np.conj(psi_hub_3_8)
    phase[0, 3, ((0, -1), (2, 2), (3, -1))] = 2*np.conj(psi_hub_3_5)
    phase[0, 3, ((0, -3), (1, 1), (2, 2))] = 2*np.conj(psi_hub_3_7)
    phase[0, 3, ((0, -3), (1, 1), (3, 2))] = 2*np.conj(psi_hub_3_7)
    phase[0, 3, ((0, -3), (1, 2), (2, 1))] = 2*np.conj(psi_hub_3_4)
    phase[0, 3, ((0, -3), (1, 2), (3, 1))] = 2*np.conj(psi_hub_3_4)
    phase[0, 3, ((0, -3), (2, 1), (3, 2))] = 2*np.conj(psi_hub_3_7)
    phase[0, 3, ((0, -3), (2, 2), (3, 1))] = 2*np.conj(psi_hub_3_4)
    phase[0, 3, ((0, -1), (1, -1), (2, 1), (3, 1))] = 2*np.conj(psi_hub_3_10)
    phase[0, 3, ((0, -1), (1, 1), (2, -1), (3, 1))] = 2*np.conj(psi_hub_3_11)
    phase[0, 3, ((0, -1), (1, 1), (2, 1), (3, -1))] = 2*np.conj(psi_hub_3_9)
    phase[0, 3, ((0, -3), (1, 1), (2, 1), (3, 1))] = 2*np.conj(psi_hub_3_12)

    # Node "a", order 1.
    phase[1, 1, ((0, 1), (1, -1))] = 2*psi_a_1_1

    # Node "a", order 2.
    phase[1, 2, ()] = psi_a_2_2
    phase[1, 2, ((1, -1), (2, 1))] = 2*np.conj(psi_a_2_4)
    phase[1, 2, ((1, -1), (3, 1))] = 2*np.conj(psi_a_2_4)
    phase[1, 2, ((0, 2), (1, -2))] = 2*psi_a_2_1
    phase[1, 2, ((0, 2), (1, -1), (2, -1))] = 2*psi_a_2_3
    phase[1, 2, ((0, 2), (1, -1), (3, -1))] = 2*psi_a_2_3

    # Node "a", order 3.
    phase[1, 3, ((0, 1), (1, -1))] = 2*psi_a_3_2
    phase[1, 3, ((0, 1), (2, -1))] = 2*psi_a_3_5
    phase[1, 3, ((0, 1), (3, -1))] = 2*psi_a_3_5
    phase[1, 3, ((0, 3), (1, -3))] = 2*psi_a_3_1
    phase[1, 3, ((0, -1), (1, -1), (2, 2))] = 2*np.conj(psi_a_3_9)
    phase[1, 3, ((0, -1), (1, -1), (3, 2))] = 2*np.conj(psi_a_3_9)
    phase[1, 3, ((0, 1), (1, -2), (2, 1))] = 2*psi_a_3_4
    phase[1, 3, ((0, 1), (1, -2), (3, 1))] = 2*psi_a_3_4
    phase[1, 3, ((0, 3), (1, -2), (2, -1))] = 2*psi_a_3_3
    phase[1, 3, ((0, 3), (1, -2), (3, -1))] = 2*psi_a_3_3
    phase[1, 3, ((0, 3), (1, -1), (2, -2))] = 2*psi_a_3_6
    phase[1, 3, ((0, 3), (1, -1), (3, -2))] = 2*psi_a_3_6
    phase[1, 3, ((0, -1), (1, -1), (2, 1), (3, 1))] = 2*np.conj(psi_a_3_11)
    phase[1, 3, ((0, 1), (1, -1), (2, -1), (3, 1))] = 2*psi_a_3_8
    phase[1, 3, ((0, 1), (1, -1), (2, 1), (3, -1))] = 2*psi_a_3_10
    phase[1, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*psi_a_3_7

    # Node "b", order 1.
    phase[2, 1, ((0, 1), (2, -1))] = 2*psi_a_1_1

    # Node "b", order 2.
    phase[2, 2, ()] = psi_a_2_2
    phase[2, 2, ((1, 1), (2, -1))] = 2*psi_b_2_1
    phase[2, 2, ((2, -1), (3, 1))] = 2*np.conj(psi_a_2_4)
    phase[2, 2, ((0, 2), (2, -2))] = 2*psi_a_2_1
    phase[2, 2, ((0, 2), (1, -1), (2, -1))] = 2*psi_a_2_3
    phase[2, 2, ((0, 2), (2, -1), (3, -1))] = 2*psi_a_2_3

    # Node "b", order 3.
    phase[2, 3, ((0, 1), (1, -1))] = 2*psi_b_3_1
    phase[2, 3, ((0, 1), (2, -1))] = 2*psi_a_3_2
    phase[2, 3, ((0, 1), (3, -1))] = 2*psi_a_3_5
    phase[2, 3, ((0, 3), (2, -3))] = 2*psi_a_3_1
    phase[2, 3, ((0, -1), (1, 2), (2, -1))] = 2*np.conj(psi_a_3_9)
    phase[2, 3, ((0, -1), (2, -1), (3, 2))] = 2*np.conj(psi_a_3_9)
    phase[2, 3, ((0, 1), (1, 1), (2, -2))] = 2*psi_b_3_2
    phase[2, 3, ((0, 1), (2, -2), (3, 1))] = 2*psi_a_3_4
    phase[2, 3, ((0, 3), (1, -2), (2, -1))] = 2*psi_a_3_6
    phase[2, 3, ((0, 3), (1, -1), (2, -2))] = 2*psi_a_3_3
    phase[2, 3, ((0, 3), (2, -2), (3, -1))] = 2*psi_a_3_3
    phase[2, 3, ((0, 3), (2, -1), (3, -2))] = 2*psi_a_3_6
    phase[2, 3, ((0, -1), (1, 1), (2, -1), (3, 1))] = 2*np.conj(psi_a_3_11)
    phase[2, 3, ((0, 1), (1, -1), (2, -1), (3, 1))] = 2*psi_a_3_8
    phase[2, 3, ((0, 1), (1, 1), (2, -1), (3, -1))] = 2*psi_a_3_10
    phase[2, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*psi_a_3_7

    # Node "c", order 1.
    phase[3, 1, ((0, 1), (3, -1))] = 2*psi_a_1_1

    # Node "c", order 2.
    phase[3, 2, ()] = psi_a_2_2
    phase[3, 2, ((1, 1), (3, -1))] = 2*psi_b_2_1
    phase[3, 2, ((2, 1), (3, -1))] = 2*psi_b_2_1
    phase[3, 2, ((0, 2), (3, -2))] = 2*psi_a_2_1
    phase[3, 2, ((0, 2), (1, -1), (3, -1))] = 2*psi_a_2_3
    phase[3, 2, ((0, 2), (2, -1), (3, -1))] = 2*psi_a_2_3

    # Node "c", order 3.
    phase[3, 3, ((0, 1), (1, -1))] = 2*psi_b_3_1
    phase[3, 3, ((0, 1), (2, -1))] = 2*psi_b_3_1
    phase[3, 3, ((0, 1), (3, -1))] = 2*psi_a_3_2
    phase[3, 3, ((0, 3), (3, -3))] = 2*psi_a_3_1
    phase[3, 3, ((0, -1), (1, 2), (3, -1))] = 2*np.conj(psi_a_3_9)
    phase[3, 3, ((0, -1), (2, 2), (3, -1))] = 2*np.conj(psi_a_3_9)
    phase[3, 3, ((0, 1), (1, 1), (3, -2))] = 2*psi_b_3_2
    phase[3, 3, ((0, 1), (2, 1), (3, -2))] = 2*psi_b_3_2
    phase[3, 3, ((0, 3), (1, -2), (3, -1))] = 2*psi_a_3_6
    phase[3, 3, ((0, 3), (1, -1), (3, -2))] = 2*psi_a_3_3
    phase[3, 3, ((0, 3), (2, -2), (3, -1))] = 2*psi_a_3_6
    phase[3, 3, ((0, 3), (2, -1), (3, -2))] = 2*psi_a_3_3
    phase[3, 3, ((0, -1), (1, 1), (2, 1), (3, -1))] = 2*np.conj(psi_a_3_11)
    phase[3, 3, ((0, 1), (1, -1), (2, 1), (3, -1))] = 2*psi_a_3_8
    phase[3, 3, ((0, 1), (1, 1), (2, -1), (3, -1))] = 2*psi_a_3_10
    phase[3, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*psi_a_3_7

    # The terms of |A_k| - 1.
    amplitude = {}

    # Node "hub", order 1.
    amplitude[0, 1, ((0, -1), (1, 1))] = 2*np.conj(u_hub_1_1)
    amplitude[0, 1, ((0, -1), (2, 1))] = 2*np.conj(u_hub_1_1)
    amplitude[0, 1, ((0, -1), (3, 1))] = 2*np.conj(u_hub_1_1)

    # Node "hub", order 2.
    amplitude[0, 2, ()] = r_hub_2_2
    amplitude[0, 2, ((1, 1), (2, -1))] = 2*r_hub_2_4
    amplitude[0, 2, ((1, 1), (3, -1))] = 2*r_hub_2_4
    amplitude[0, 2, ((2, 1), (3, -1))] = 2*r_hub_2_4
    amplitude[0, 2, ((0, -2), (1, 2))] = 2*np.conj(r_hub_2_1)
    amplitude[0, 2, ((0, -2), (2, 2))] = 2*np.conj(r_hub_2_1)
    amplitude[0, 2, ((0, -2), (3, 2))] = 2*np.conj(r_hub_2_1)
    amplitude[0, 2, ((0, -2), (1, 1), (2, 1))] = 2*np.conj(r_hub_2_3)
    amplitude[0, 2, ((0, -2), (1, 1), (3, 1))] = 2*np.conj(r_hub_2_3)
    amplitude[0, 2, ((0, -2), (2, 1), (3, 1))] = 2*np.conj(r_hub_2_3)

    # Node "hub", order 3.
    amplitude[0, 3, ((0, -1), (1, 1))] = 2*np.conj(r_hub_3_2)
    amplitude[0, 3, ((0, -1), (2, 1))] = 2*np.conj(r_hub_3_4)
    amplitude[0, 3, ((0, -1), (3, 1))] = 2*np.conj(r_hub_3_6)
    amplitude[0, 3, ((0, -3), (1, 3))] = 2*np.conj(r_hub_3_1)
    amplitude[0, 3, ((0, -3), (2, 3))] = 2*np.conj(r_hub_3_1)
    amplitude[0, 3, ((0, -3), (3, 3))] = 2*np.conj(r_hub_3_1)
    amplitude[0, 3, ((0, -1), (1, -1), (2, 2))] = 2*np.conj(r_hub_3_11)
    amplitude[0, 3, ((0, -1), (1, -1), (3, 2))] = 2*np.conj(r_hub_3_11)
    amplitude[0, 3, ((0, -1), (1, 2), (2, -1))] = 2*np.conj(r_hub_3_5)
    amplitude[0, 3, ((0, -1), (1, 2), (3, -1))] = 2*np.conj(r_hub_3_5)
    amplitude[0, 3, ((0, -1), (2, -1), (3, 2))] = 2*np.conj(r_hub_3_11)
    amplitude[0, 3, ((0, -1), (2, 2), (3, -1))] = 2*np.conj(r_hub_3_5)
    amplitude[0, 3, ((0, -3), (1, 1), (2, 2))] = 2*np.conj(r_hub_3_7)
    amplitude[0, 3, ((0, -3), (1, 1), (3, 2))] = 2*np.conj(r_hub_3_7)
    amplitude[0, 3, ((0, -3), (1, 2), (2, 1))] = 2*np.conj(r_hub_3_3)
    amplitude[0, 3, ((0, -3), (1, 2), (3, 1))] = 2*np.conj(r_hub_3_3)
    amplitude[0, 3, ((0, -3), (2, 1), (3, 2))] = 2*np.conj(r_hub_3_7)
    amplitude[0, 3, ((0, -3), (2, 2), (3, 1))] = 2*np.conj(r_hub_3_3)
    amplitude[0, 3, ((0, -1), (1, -1), (2, 1), (3, 1))] = 2*np.conj(r_hub_3_12)
    amplitude[0, 3, ((0, -1), (1, 1), (2, -1), (3, 1))] = 2*np.conj(r_hub_3_9)
    amplitude[0, 3, ((0, -1), (1, 1), (2, 1), (3, -1))] = 2*np.conj(r_hub_3_10)
    amplitude[0, 3, ((0, -3), (1, 1), (2, 1), (3, 1))] = 2*np.conj(r_hub_3_8)

    # Node "a", order 1.
    amplitude[1, 1, ((0, 1), (1, -1))] = 2*u_a_1_1

    # Node "a", order 2.
    amplitude[1, 2, ()] = r_a_2_2
    amplitude[1, 2, ((1, -1), (2, 1))] = 2*np.conj(r_a_2_4)
    amplitude[1, 2, ((1, -1), (3, 1))] = 2*np.conj(r_a_2_4)
    amplitude[1, 2, ((0, 2), (1, -2))] = 2*r_a_2_1
    amplitude[1, 2, ((0, 2), (1, -1), (2, -1))] = 2*r_a_2_3
    amplitude[1, 2, ((0, 2), (1, -1), (3, -1))] = 2*r_a_2_3

    # Node "a", order 3.
    amplitude[1, 3, ((0, 1), (1, -1))] = 2*r_a_3_2
    amplitude[1, 3, ((0, 1), (2, -1))] = 2*r_a_3_4
    amplitude[1, 3, ((0, 1), (3, -1))] = 2*r_a_3_4
    amplitude[1, 3, ((0, 3), (1, -3))] = 2*r_a_3_1
    amplitude[1, 3, ((0, -1), (1, -1), (2, 2))] = 2*np.conj(r_a_3_9)
    amplitude[1, 3, ((0, -1), (1, -1), (3, 2))] = 2*np.conj(r_a_3_9)
    amplitude[1, 3, ((0, 1), (1, -2), (2, 1))] = 2*r_a_3_5
    amplitude[1, 3, ((0, 1), (1, -2), (3, 1))] = 2*r_a_3_5
    amplitude[1, 3, ((0, 3), (1, -2), (2, -1))] = 2*r_a_3_3
    amplitude[1, 3, ((0, 3), (1, -2), (3, -1))] = 2*r_a_3_3
    amplitude[1, 3, ((0, 3), (1, -1), (2, -2))] = 2*r_a_3_6
    amplitude[1, 3, ((0, 3), (1, -1), (3, -2))] = 2*r_a_3_6
    amplitude[1, 3, ((0, -1), (1, -1), (2, 1), (3, 1))] = 2*np.conj(r_a_3_11)
    amplitude[1, 3, ((0, 1), (1, -1), (2, -1), (3, 1))] = 2*r_a_3_8
    amplitude[1, 3, ((0, 1), (1, -1), (2, 1), (3, -1))] = 2*r_a_3_10
    amplitude[1, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*r_a_3_7

    # Node "b", order 1.
    amplitude[2, 1, ((0, 1), (2, -1))] = 2*u_a_1_1

    # Node "b", order 2.
    amplitude[2, 2, ()] = r_a_2_2
    amplitude[2, 2, ((1, 1), (2, -1))] = 2*r_b_2_1
    amplitude[2, 2, ((2, -1), (3, 1))] = 2*np.conj(r_a_2_4)
    amplitude[2, 2, ((0, 2), (2, -2))] = 2*r_a_2_1
    amplitude[2, 2, ((0, 2), (1, -1), (2, -1))] = 2*r_a_2_3
    amplitude[2, 2, ((0, 2), (2, -1), (3, -1))] = 2*r_a_2_3

    # Node "b", order 3.
    amplitude[2, 3, ((0, 1), (1, -1))] = 2*r_b_3_4
    amplitude[2, 3, ((0, 1), (2, -1))] = 2*r_b_3_1
    amplitude[2, 3, ((0, 1), (3, -1))] = 2*r_a_3_4
    amplitude[2, 3, ((0, 3), (2, -3))] = 2*r_a_3_1
    amplitude[2, 3, ((0, -1), (1, 2), (2, -1))] = 2*np.conj(r_b_3_5)
    amplitude[2, 3, ((0, -1), (2, -1), (3, 2))] = 2*np.conj(r_a_3_9)
    amplitude[2, 3, ((0, 1), (1, 1), (2, -2))] = 2*r_b_3_3
    amplitude[2, 3, ((0, 1), (2, -2), (3, 1))] = 2*r_a_3_5
    amplitude[2, 3, ((0, 3), (1, -2), (2, -1))] = 2*r_a_3_6
    amplitude[2, 3, ((0, 3), (1, -1), (2, -2))] = 2*r_b_3_2
    amplitude[2, 3, ((0, 3), (2, -2), (3, -1))] = 2*r_a_3_3
    amplitude[2, 3, ((0, 3), (2, -1), (3, -2))] = 2*r_a_3_6
    amplitude[2, 3, ((0, -1), (1, 1), (2, -1), (3, 1))] = 2*np.conj(r_a_3_11)
    amplitude[2, 3, ((0, 1), (1, -1), (2, -1), (3, 1))] = 2*r_a_3_8
    amplitude[2, 3, ((0, 1), (1, 1), (2, -1), (3, -1))] = 2*r_a_3_10
    amplitude[2, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*r_a_3_7

    # Node "c", order 1.
    amplitude[3, 1, ((0, 1), (3, -1))] = 2*u_a_1_1

    # Node "c", order 2.
    amplitude[3, 2, ()] = r_a_2_2
    amplitude[3, 2, ((1, 1), (3, -1))] = 2*r_b_2_1
    amplitude[3, 2, ((2, 1), (3, -1))] = 2*r_b_2_1
    amplitude[3, 2, ((0, 2), (3, -2))] = 2*r_a_2_1
    amplitude[3, 2, ((0, 2), (1, -1), (3, -1))] = 2*r_a_2_3
    amplitude[3, 2, ((0, 2), (2, -1), (3, -1))] = 2*r_a_2_3

    # Node "c", order 3.
    amplitude[3, 3, ((0, 1), (1, -1))] = 2*r_b_3_4
    amplitude[3, 3, ((0, 1), (2, -1))] = 2*r_b_3_4
    amplitude[3, 3, ((0, 1), (3, -1))] = 2*r_c_3_1
    amplitude[3, 3, ((0, 3), (3, -3))] = 2*r_a_3_1
    amplitude[3, 3, ((0, -1), (1, 2), (3, -1))] = 2*np.conj(r_b_3_5)
    amplitude[3, 3, ((0, -1), (2, 2), (3, -1))] = 2*np.conj(r_b_3_5)
    amplitude[3, 3, ((0, 1), (1, 1), (3, -2))] = 2*r_b_3_3
    amplitude[3, 3, ((0, 1), (2, 1), (3, -2))] = 2*r_b_3_3
    amplitude[3, 3, ((0, 3), (1, -2), (3, -1))] = 2*r_a_3_6
    amplitude[3, 3, ((0, 3), (1, -1), (3, -2))] = 2*r_b_3_2
    amplitude[3, 3, ((0, 3), (2, -2), (3, -1))] = 2*r_a_3_6
    amplitude[3, 3, ((0, 3), (2, -1), (3, -2))] = 2*r_b_3_2
    amplitude[3, 3, ((0, -1), (1, 1), (2, 1), (3, -1))] = 2*np.conj(r_a_3_11)
    amplitude[3, 3, ((0, 1), (1, -1), (2, 1), (3, -1))] = 2*r_a_3_8
    amplitude[3, 3, ((0, 1), (1, 1), (2, -1), (3, -1))] = 2*r_a_3_10
    amplitude[3, 3, ((0, 3), (1, -1), (2, -1), (3, -1))] = 2*r_a_3_7

    return {
        "oscillators": oscillators,
        "phase": _parts(phase),
        "amplitude": _parts(amplitude),
    }
