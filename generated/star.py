"""The phase equations of a Stuart-Landau network, to order 3 in the coupling strength.

Written by symred 0.3.0 with the command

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
`symred verify` tells up to which epsilon it is valid.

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
>>> full = solve_ivp(full_field(0.01, **parameters), (0, 10), amplitudes[..., 0].ravel())
"""

import copy
import difflib
import functools

import numpy as np

NODES = ("hub", "a", "b", "c")
ORDER = 3
PARAMETERS = ("K", "Omega", "alpha", "beta", "omega")
DEFAULTS = {"K": 1.0, "Omega": 2.5, "alpha": 0.5, "beta": 0.2, "omega": 1.0}


def coefficients(**parameters):
    """Return the terms of the phase equations, as {(node, order, mode): (cos, sin)}.

    Parameters may be arrays. Every coefficient then has their broadcast shape.
    """
    values = _values(parameters)
    reduced = _reduce(values)
    return _labelled(reduced["phase"], NODES, values)


def full_field(epsilon, **parameters):
    """Return f(t, A) = dA/dt of the original equations, ready for `scipy.integrate.solve_ivp`.

    A has a complex amplitude for each of NODES, and perhaps a column for each of M points.
    """
    epsilon, numbers = _number("epsilon", epsilon), _single_numbers(_values(parameters))
    rates, scales = _full_equations(dict(zip(PARAMETERS, numbers, strict=True)))

    def f(t, A):
        return _amplitude_rates(rates, scales, epsilon, A)

    return f


def vector_field(epsilon, order=ORDER, **parameters):
    """Return f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`."""
    torus = _torus(epsilon, order, parameters)

    def f(t, phi):
        return torus.velocity(phi)

    return f


def jacobian(epsilon, order=ORDER, **parameters):
    """Return J(t, phi), with J[k, j] = df_k/dphi_j, of shape (N, N) or (N, N, M)."""
    torus = _torus(epsilon, order, parameters)

    def J(t, phi):
        return torus.jacobian(phi)

    return J


def arrays(epsilon, order=ORDER, **parameters):
    """Return the equations as four dense arrays of floats, (omega, modes, cos, sin).

    Then dphi/dt = omega + cos @ np.cos(modes @ phi) + sin @ np.sin(modes @ phi).
    For L modes, the shapes are (N,), (L, N), (N, L) and (N, L).
    """
    return _dense_arrays(_torus(epsilon, order, parameters))


def state(phi, epsilon, order=ORDER, **parameters):
    """Return the complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    return _complex_amplitudes(_torus(epsilon, order, parameters), phi)


def _torus(epsilon, order, parameters):
    """Check the arguments of a public function, and return the equations at these values."""
    epsilon, order = _number("epsilon", epsilon), _checked_order(order, ORDER)
    numbers = _single_numbers(_values(parameters))
    return _torus_at(epsilon, order, numbers)


@functools.lru_cache(maxsize=8)
def _torus_at(epsilon, order, numbers):
    return _Torus(_result_at(numbers), epsilon, order, (), is_normal_form=False)


@functools.lru_cache(maxsize=8)
def _result_at(numbers):
    reduced = _reduce(dict(zip(PARAMETERS, numbers, strict=True)))
    return _ListedResult(reduced)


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


vector_field, jacobian = _picklable(vector_field), _picklable(jacobian)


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


def _checked_order(order, highest):
    """Return the order, which must be an integer from 0 to `highest`."""
    if np.ndim(order) or order not in range(highest + 1):
        raise ValueError(f"order must be an integer from 0 to {highest}, not {order!r}")
    return int(order)


def _checked_phases(phi, size=None, name="phi"):
    """Return phases as floats of shape (N,) or (N, M), where N is `size` if that is given."""
    phases = np.asarray(phi)
    if phases.dtype.kind == "c":
        raise TypeError(f"{name} must be real: it contains phases, not complex amplitudes")
    if phases.ndim not in (1, 2) or not len(phases) or size not in (None, len(phases)):
        rows = "" if size is None else f", N = {size}"
        raise ValueError(f"{name} must have shape (N,) or (N, M){rows}, not {phases.shape}")
    return np.asarray(phases, dtype=float)


# `arrays` returns dense matrices, and refuses those that would not fit in a laptop's memory.
_MAX_DENSE_BYTES = 2e9


class _Torus:
    """A result at fixed values of epsilon, the order and the parameters.

    Callers pass the angles of the nodes that have a phase. Inside, the damped nodes get rows too.
    """

    def __init__(self, result, epsilon, order, damped, is_normal_form):
        self.result, self.epsilon, self.order = result, epsilon, order
        self.is_normal_form, self.angle_name = is_normal_form, "theta" if is_normal_form else "phi"
        self.size = len(result.oscillators)
        self.phase_nodes = np.delete(np.arange(self.size), list(damped))
        self.series = functools.cache(lambda quantity: result.series(quantity, epsilon, order))

    @functools.cached_property
    def velocity_at(self):
        """The function from the output of `columns` to the velocity of every node."""
        return self.result.velocity(self.epsilon, self.order)

    def columns(self, angles):
        """Return the angles in the shape (all nodes, points), and the shape that they had."""
        given = _checked_phases(angles, len(self.phase_nodes), self.angle_name)
        columns = given[:, None] if given.ndim == 1 else given
        if len(given) < self.size:
            padded = np.zeros((self.size, columns.shape[1]))
            padded[self.phase_nodes] = columns
            return padded, given.shape
        return columns, given.shape

    def without_damped(self, rows):
        """Return the rows of the nodes that have a phase."""
        return rows if len(self.phase_nodes) == self.size else rows[self.phase_nodes]

    def velocity(self, angles):
        """Return the rate of change of the angles, in their shape."""
        columns, shape = self.columns(angles)
        return np.ascontiguousarray(self.without_damped(self.velocity_at(columns))).reshape(shape)

    def jacobian(self, angles):
        """Return the derivative of velocity k by angle j at [k, j]."""
        columns, shape = self.columns(angles)
        matrix = self.series("phase").derivatives(columns)
        if len(self.phase_nodes) < self.size:
            matrix = matrix[np.ix_(self.phase_nodes, self.phase_nodes)]
        return matrix.reshape(shape[0], *shape)

    def true_phases(self, columns):
        """Return the phases phi. In a normal form, they differ from its angles theta."""
        return columns + self.series("shift")(columns) if self.is_normal_form else columns


def _dense_arrays(torus):
    """Return (omega, modes, cos, sin), in which l and -l of all nodes share one column."""
    place = {node: row for row, node in enumerate(torus.phase_nodes.tolist())}
    columns = {}
    entries = []
    for n in range(1, torus.order + 1):
        node, axis, index, z = torus.result.terms("phase", n)
        padded = map(zip, axis.T.tolist(), index.T.tolist())
        for k, pairs, phasor in zip(node.tolist(), padded, z * torus.epsilon**n, strict=True):
            mode = [(place[j], m) for j, m in pairs if m]
            if mode and mode[0][1] < 0:
                mode, phasor = [(j, -m) for j, m in mode], phasor.conjugate()
            entries.append((place[k], columns.setdefault(tuple(mode), len(columns)), phasor))
        if 3 * 8 * len(place) * len(columns) > _MAX_DENSE_BYTES:  # three matrices of floats
            raise MemoryError(
                f"arrays: dense matrices for {len(place):,} nodes and at least {len(columns):,} "
                "modes are too large; use vector_field, or the sparse arrays of a .npz file"
            )
    modes = np.zeros((len(columns), len(place)))
    for pairs_of_mode, column in columns.items():
        for j, m in pairs_of_mode:
            modes[column, j] = m
    cos, sin = np.zeros((2, len(place), len(columns)))
    for row, column, phasor in entries:
        cos[row, column] += phasor.real
        sin[row, column] -= phasor.imag
    return torus.result.oscillators[torus.phase_nodes, 0], modes, cos, sin


def _single_numbers(values):
    """Return the values as a tuple, which can be the key of a cache."""
    hint = "; only `coefficients` takes arrays"
    return tuple(np.float64(_number(name, value, hint)) for name, value in values.items())


def _complex_amplitudes(torus, angles):
    """Return scale * |A| * exp(i arg A) for every node, or Z for a damped one."""
    columns, shape = torus.columns(angles)
    radius = torus.series("amplitude")(columns)
    if (radius <= 0).any():
        raise ValueError(f"epsilon = {torus.epsilon} is too large: the series gives |A| <= 0")
    _, alpha, _, scale, *higher = torus.result.oscillators.T[:, :, None]
    # Along an isochron, arg A - phi is a power series in ln|A|; for Stuart-Landau, alpha ln|A|.
    twist = sum(c * np.log(radius) ** n for n, c in enumerate([alpha, *higher], start=1))
    amplitudes = scale * radius * np.exp(1j * (torus.true_phases(columns) + twist))
    if len(torus.phase_nodes) < torus.size:  # damped nodes have the scale 0
        amplitudes += torus.series("state_re")(columns) + 1j * torus.series("state_im")(columns)
    return amplitudes.reshape(torus.size, *shape[1:])


# Many points are taken in blocks, so that no array has more entries than this (16 MB).
_MAX_BLOCK_ENTRIES = 2**20


class _Series:
    """For each of `size` nodes, the sum of its terms Re[z exp(i l.phi)].

    Term t belongs to node[t], which must be sorted. Its mode l has the index index[i, t] at the
    node axis[i, t], for each row i; short modes are padded with the index 0.
    """

    def __init__(self, size, node, axis, index, z):
        self.size, self.node, self.axis, self.index = size, node, axis, index
        lowest, highest = int(index.min(initial=0)), int(index.max(initial=0))
        self.harmonics = 1j * np.arange(lowest, highest + 1)[:, None, None]
        self.table_rows = len(self.harmonics) * size
        self.sums = _ProductSums(size, node, (index - lowest) * size + axis, z)
        self.block = max(1, _MAX_BLOCK_ENTRIES // max(len(z), self.table_rows))

    def __call__(self, phi):
        """Return the sums for phi of shape (size, M), in the same shape."""
        if phi.shape[1] > self.block:
            return np.hstack([self(half) for half in np.array_split(phi, 2, axis=1)])
        return self.sums(self.exponentials(phi)).real

    def derivatives(self, phi):
        """Return the derivative of sum k by phi_j at [k, j], in the shape (size, size, M)."""
        points = phi.shape[1]
        if points > self.block:
            return np.dstack([self.derivatives(half) for half in np.array_split(phi, 2, axis=1)])
        slopes = self.index[:, :, None] * self.sums.terms(self.exponentials(phi)).imag
        cells = self.cells if points == 1 else self.cells[:, None] * points + np.arange(points)
        matrix = np.bincount(cells.ravel(), slopes.ravel(), self.size**2 * points)
        # Unlike a minus sign, this gives floats even without terms, and never -0.0.
        return np.subtract(0.0, matrix).reshape(self.size, self.size, points)

    @functools.cached_property
    def cells(self):
        """For each entry of `index`, the place of its derivative in the flattened matrix."""
        return (self.node * self.size + self.axis).ravel()

    def exponentials(self, phi):
        """Return exp(i m phi_j), with a row for each pair (m, j) and a column for each point."""
        table = np.exp(self.harmonics * phi)
        return table.reshape(self.table_rows, phi.shape[1])


class _ProductSums:
    """For each node, the sum over its terms t of z[t] * table[rows[0, t]] * table[rows[1, t]]..."""

    def __init__(self, size, node, rows, z):
        self.size, self.z = size, z[:, None]
        self.rows = list(np.ascontiguousarray(rows, dtype=np.intp))
        self.starts = np.flatnonzero(np.diff(node, prepend=-1))
        self.nodes = node[self.starts]

    def __call__(self, table):
        """Return the sums, with a column for each column of the table."""
        if table.shape[1] > 1 and table.shape[1] * len(self.z) > _MAX_BLOCK_ENTRIES:
            return np.hstack([self(half) for half in np.array_split(table, 2, axis=1)])
        sums = np.add.reduceat(self.terms(table), self.starts)
        if len(sums) == self.size and self.rows:
            return sums
        total = np.zeros((self.size, table.shape[1]), dtype=complex)
        total[self.nodes] = sums
        return total

    def terms(self, table):
        """Return the products, with a row for each term."""
        product = self.z
        for row in self.rows:
            product = product * table.take(row, axis=0)
        return product


class _ListedResult:
    """The output of `_reduce` at one set of parameters."""

    def __init__(self, reduced):
        self.reduced = reduced
        self.oscillators = np.real(reduced["oscillators"]).astype(float)

    def terms(self, quantity, order):
        """Return the terms of one order, as `_Series` takes them."""
        listing = self.reduced[quantity].items()
        return _term_arrays({(k, mode): _phasor(c) for (k, n, mode), c in listing if n == order})

    def series(self, quantity, epsilon, order):
        """Return one quantity up to this order, with the orders of each mode added up."""
        constants = _uncoupled(quantity, self.oscillators).tolist()
        phasors = {(k, ()): c for k, c in enumerate(constants)}
        for (k, n, mode), parts in self.reduced[quantity].items():
            if n <= order:
                phasors[k, mode] = phasors.get((k, mode), 0) + epsilon**n * _phasor(parts)
        return _Series(len(constants), *_term_arrays(phasors))

    def velocity(self, epsilon, order):
        """Return the function that gives dphi/dt."""
        return self.series("phase", epsilon, order)


def _uncoupled(quantity, oscillators):
    """Return what each node's quantity has besides its terms: omega, the radius 1, or 0."""
    if quantity == "phase":
        return oscillators[:, 0]
    return np.full(len(oscillators), 1.0 if quantity == "amplitude" else 0.0)


def _phasor(parts):
    """Return z = cos - i sin."""
    return complex(parts[0].real, -parts[1].real)


def _term_arrays(phasors):
    """Convert {(node, mode): z} to the arrays that `_Series` takes."""
    keys = sorted(phasors)
    width = max((len(mode) for _, mode in keys), default=0)
    padded = [mode + ((0, 0),) * (width - len(mode)) for _, mode in keys]
    axis, index = np.array(padded, dtype=np.intp).reshape(len(keys), width, 2).T
    node = np.array([k for k, _ in keys], dtype=np.intp)
    return node, axis, index, np.array([phasors[key] for key in keys], dtype=complex)


def __getattr__(name):
    """Explain why this module lacks a function that others have."""
    raise AttributeError(_MISSING.get(name, f"module {__name__!r} has no attribute {name!r}"))


_MISSING = {
    "phases": "this module has no phases, because it is not a normal form, so its angles "
        "are the phases already",
}


def _values(parameters):
    """Return every parameter as a float, or as an array of floats."""
    return _checked_parameters(parameters, PARAMETERS, DEFAULTS)


def _checked_parameters(given, names, defaults):
    """Return the value of every parameter in `names`, as a float or an array of floats."""
    for name in sorted(given.keys() - set(names)):
        nearest = difflib.get_close_matches(name, names, n=1)
        hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
        raise TypeError(f"unknown parameter {name!r}{hint}")
    values = {**defaults, **given}
    missing = [name for name in names if name not in values]
    if missing:
        raise TypeError(f"missing parameters: {', '.join(map(repr, missing))}")
    return {name: _real(name, values[name]) for name in names}


def _labelled(listing, labels, values):
    """Return the terms with labels for positions, in the broadcast shape of the values."""
    zero = np.zeros(np.broadcast_shapes(*{value.shape for value in values.values()}))[()]
    terms = {}
    for (k, n, mode), (cos, sin) in listing.items():
        labelled_mode = tuple((labels[j], index) for j, index in mode)
        terms[labels[k], n, labelled_mode] = (zero + np.real(cos), zero + np.real(sin))
    return terms


full_field = _picklable(full_field)


def _amplitude_rates(rates, scales, epsilon, Z):
    """Return dZ/dt for Z = scale * A, where `rates` gives dA/dt."""
    amplitudes = np.asarray(Z, dtype=complex)
    if amplitudes.ndim not in (1, 2) or len(amplitudes) != len(scales):
        raise ValueError(
            f"the amplitudes must have shape (N,) or (N, M), N = {len(scales)}, "
            f"not {amplitudes.shape}"
        )
    return (rates(epsilon, (amplitudes.T / scales).T).T * scales).T


def _finite(reduce):
    """Refuse parameters that divide by zero, overflow, or need the root of a negative number."""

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
def _full_equations(values):
    """Return the function that gives dA/dt, and the scale Z / A of each node."""
    K = values["K"]
    Omega = values["Omega"]
    alpha = values["alpha"]
    beta = values["beta"]
    omega = values["omega"]

    def rates(epsilon, A):
        rate = np.empty_like(A)
        # Node "hub".
        rate[0] = (1j*Omega + 1*(1 + 1j*alpha)*(1 - np.abs(A[0])**2))*A[0]
        rate[0] += (
            epsilon*(K*np.exp(1j*beta)*A[1] + K*np.exp(1j*beta)*A[2] + K*np.exp(1j*beta)*A[3])
        )
        # Node "a".
        rate[1] = (1j*omega + 1*(1 + 1j*alpha)*(1 - np.abs(A[1])**2))*A[1]
        rate[1] += epsilon*(K*np.exp(1j*beta)*A[0])
        # Node "b".
        rate[2] = (1j*omega + 1*(1 + 1j*alpha)*(1 - np.abs(A[2])**2))*A[2]
        rate[2] += epsilon*(K*np.exp(1j*beta)*A[0])
        # Node "c".
        rate[3] = (1j*omega + 1*(1 + 1j*alpha)*(1 - np.abs(A[3])**2))*A[3]
        rate[3] += epsilon*(K*np.exp(1j*beta)*A[0])
        return rate

    scales = 1, 1, 1, 1
    return rates, np.real(scales).reshape(-1)


def _parts(phasors):
    """Return (cos, sin) for each term Re[z exp(i l.phi)]."""
    return {key: (np.real(z), -np.imag(z)) for key, z in phasors.items()}


@_finite
def _reduce(values):
    """Return each series as {(node, order, mode): (cos, sin)}. Nodes are positions in NODES."""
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
    X_hub_2_1 = 2*u_hub_1_1**2
    X_hub_2_2 = (
        4*u_hub_1_1*np.conj(u_hub_1_1) + 4*u_hub_1_1*np.conj(u_hub_1_1)
        + 4*u_hub_1_1*np.conj(u_hub_1_1)
    )
    X_hub_2_3 = 4*u_hub_1_1**2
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
    r_hub_2_1 = (u_hub_1_1**2 + 2*u_hub_2_2)/2
    r_hub_2_2 = (
        (2*u_hub_1_1*np.conj(u_hub_1_1) + 2*u_hub_1_1*np.conj(u_hub_1_1)
        + 2*u_hub_1_1*np.conj(u_hub_1_1) + 2*u_hub_2_1)/2
    )
    r_hub_2_3 = (2*u_hub_1_1**2 + 2*u_hub_2_4)/2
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
    X_a_2_1 = 2*u_a_1_1**2
    X_a_2_2 = 4*u_a_1_1*np.conj(u_a_1_1)
    u_a_2_1 = rho_2*(H_a_1_1/2 - X_a_2_1 - 1j*(psi_hub_1_1*u_a_1_1 - psi_a_1_1*u_a_1_1))
    u_a_2_2 = (
        ((H_a_1_2 + np.conj(H_a_1_2))/2 - X_a_2_2
        - 1j*(np.conj(psi_hub_1_1)*u_a_1_1 - psi_hub_1_1*np.conj(u_a_1_1)
        + psi_a_1_1*np.conj(u_a_1_1) - np.conj(psi_a_1_1)*u_a_1_1))/2
    )
    u_a_2_3 = rho_2*(G_a_1_1/2 - 1j*psi_hub_1_1*u_a_1_1)
    u_a_2_4 = (np.conj(G_a_1_2)/2 + 1j*psi_hub_1_1*np.conj(u_a_1_1))/2
    r_a_2_1 = (u_a_1_1**2 + 2*u_a_2_1)/2
    r_a_2_2 = (2*u_a_1_1*np.conj(u_a_1_1) + 2*u_a_2_2)/2
    r_a_2_3 = u_a_2_3
    r_a_2_4 = u_a_2_4
    psi_b_2_1 = -K_1*G_a_1_2/2
    u_b_2_1 = (G_a_1_2/2 - 1j*np.conj(psi_hub_1_1)*u_a_1_1)/2
    r_b_2_1 = u_b_2_1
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
    X_a_3_3 = 4*u_a_1_1*u_a_2_3
    X_a_3_4 = 2*(6*u_a_1_1*u_a_2_4 + 6*np.conj(u_a_1_1)*u_a_2_3)/3
    X_a_3_5 = 4*u_a_1_1*np.conj(u_a_2_4)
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
    r_a_3_6 = u_a_3_6
    r_a_3_7 = u_a_3_7
    r_a_3_8 = u_a_3_8
    r_a_3_9 = u_a_3_9
    r_a_3_10 = u_a_3_10
    r_a_3_11 = u_a_3_11
    B_b_2_1 = 2*u_b_2_1*s_4
    B_b_2_2 = 2*np.conj(u_b_2_1)*s_4
    H_b_2_1 = G_a_2_4 + G_a_1_1*B_a_1_2 + K_2*B_b_2_2
    H_b_2_2 = G_a_2_6 + G_a_1_2*B_a_1_1 + K_2*B_b_2_1
    psi_b_3_1 = (-K_1*H_b_2_1 - np.conj(K_1*H_a_2_7))/2
    psi_b_3_2 = -K_1*H_b_2_2/2
    X_b_3_1 = 4*u_a_1_1*u_b_2_1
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
    r_b_3_5 = u_b_3_4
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
