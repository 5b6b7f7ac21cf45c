"""The phase equations of any network of Stuart-Landau oscillators, to order 3.

Written by symred 0.3.0 with the command

    symred formula --order 3 --format numpy

Model
-----
    dA_k/dt = i omega_k A_k + mu (1 + i alpha) (1 - |A_k|^2) A_k + epsilon G_k

    G_k = sum over j of K[j, k] A_j

On the invariant torus, the phases phi_k = arg(A_k) - alpha ln|A_k| obey

    dphi_k/dt = omega_k + sum over n of epsilon^n Psi_k^(n)(phi)

The series may be only asymptotic: compare two orders to see up to which epsilon it holds.

Conventions
-----------
- K[source, target] = strength * exp(1j * lag), dense or scipy-sparse. Self-links are allowed.
- `jacobian` and `state` take the arguments of `vector_field`; mu is 1 unless it is given.
- `phi` has shape (N,), or (N, M) for M points at once.

Cost
----
Orders 1 and 2 take O(links) time and memory. Order n keeps a weight for every way to lay a tree
of n - 1 links on the network: about N d^(n-1) for each tree, where a node has d inputs.

Example
-------
>>> from scipy.integrate import solve_ivp
>>> K = np.exp(0.3j) * np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
>>> f = vector_field(0.05, K, omega=[0.9, 1.4, 1.0], alpha=0.5)
>>> run = solve_ivp(f, (0, 10), [0.0, 1.0, 2.0], rtol=1e-9, atol=1e-9)
"""

import copy
import functools

import numpy as np

ORDER = 3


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
def vector_field(epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """Return f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`.

    `omega` is an array with the frequency of each node.
    Raises MemoryError, before any work, if the order would take more than `max_bytes`.
    """
    return _model(epsilon, K, omega, alpha, mu, _order(order)).vector_field(max_bytes)


@_picklable
def jacobian(epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """Return J(t, phi), with J[k, j] = df_k/dphi_j. It is a scipy-sparse array if K is sparse.

    For a dense K, M points at once give the shape (N, N, M).
    """
    model, is_sparse = _model(epsilon, K, omega, alpha, mu, _order(order)), hasattr(K, "tocoo")
    return model.jacobian(max_bytes, is_sparse, sparse_slopes=True)


def state(phi, epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """Return the complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    model = _model(epsilon, K, omega, alpha, mu, _state_order(order) + 1)
    return model.state(phi, max_bytes)


def _model(epsilon, K, omega, alpha, mu, order):
    """Check the arguments, and read the trees of u below this order."""
    alpha = _number("alpha", alpha)
    network = _Network(_matrix(K))
    terms = _below(order, _read_terms(alpha))
    if order > ORDER:
        terms += _read_terms(alpha, _STATE_TERMS)
    omega = _frequencies(omega, network.size)
    return _PhaseModel(network, terms, (omega / _rate(mu),), epsilon, omega, alpha, mu, order)


def _sparse():
    """Return the module scipy.sparse."""
    import scipy.sparse

    return scipy.sparse


def _matrix(K):
    """Return a complex copy of K: an array, or a sparse matrix in the coordinate format."""
    if hasattr(K, "tocoo"):
        K = K.tocoo(copy=True)
        K.data = entries = K.data.astype(complex)  # before repeated entries are added up
    else:
        try:
            K = entries = np.array(K, dtype=complex)
        except (TypeError, ValueError):
            raise TypeError("K must be a matrix of numbers, dense or scipy-sparse") from None
    if K.ndim != 2 or K.shape[0] != K.shape[1] or not K.shape[0]:
        raise ValueError(f"K must be a square matrix, but its shape is {K.shape}")
    if not np.isfinite(entries).all():
        raise ValueError("K must be finite")
    return K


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


def _rate(mu):
    """Return mu, the rate at which the amplitudes relax."""
    if _number("mu", mu) <= 0:
        raise ValueError(f"mu must be positive for a stable limit cycle, not {mu!r}")
    return float(mu)


def _point_by_point(jacobian_at, phi, is_sparse):
    """Return the Jacobian at one point, or those at M points in the shape (N, N, M)."""
    if phi.ndim == 1:
        return jacobian_at(phi)
    if is_sparse:
        raise ValueError("for a sparse K, the Jacobian takes one point: phi of shape (N,)")
    jacobians = np.array([jacobian_at(point) for point in phi.T])
    return jacobians.reshape(-1, len(phi), len(phi)).transpose(1, 2, 0)


class _Dual:
    """A column of values with its derivatives by the phases, which are a dense or sparse matrix."""

    __array_ufunc__ = None  # so that numpy leaves the arithmetic to these methods

    def __init__(self, value, slope):
        self.value, self.slope = value, slope

    def __add__(self, other):
        if isinstance(other, _Dual):
            return _Dual(self.value + other.value, self.slope + other.slope)
        return _Dual(self.value + other, self.slope)

    def __mul__(self, other):
        if isinstance(other, _Dual):
            first, second = self.__mul__(other.value), other.__mul__(self.value)
            return _Dual(first.value, first.slope + second.slope)
        if np.ndim(other) and hasattr(self.slope, "tocsr"):
            return _Dual(self.value * other, self.slope.multiply(other).tocsr())
        return _Dual(self.value * other, self.slope * other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self.__add__(-1 * other)

    def __rmatmul__(self, matrix):
        return _Dual(matrix @ self.value, matrix @ self.slope)

    def __getitem__(self, rows):
        return _Dual(self.value[rows], self.slope[rows])

    def conj(self):
        """Return the complex conjugate."""
        return _Dual(self.value.conj(), self.slope.conj())

    @property
    def real(self):
        """The real part."""
        return _Dual(self.value.real, self.slope.real)


class _PhaseModel:
    """The phase equations of one network. Inside, time is in units of 1 / mu.

    `network` is an `_IdenticalNetwork` or a `_DetunedNetwork`, which sums the trees in `terms`.
    `extra` has the further arguments of its method `prepare`.
    """

    def __init__(self, network, terms, extra, epsilon, omega, alpha, mu, order):
        self.network, self.terms, self.extra = network, terms, extra
        self.omega, self.alpha, self.mu, self.order = omega, alpha, _rate(mu), order
        self.epsilon = _number("epsilon", epsilon) / self.mu

    def vector_field(self, max_bytes):
        """Return f(t, phi)."""
        self.prepare(max_bytes)

        def f(t, phi):
            return _in_blocks(lambda phi: self.velocity(_wave(phi)), self.phases(phi), self.bytes)

        return f

    def jacobian(self, max_bytes, is_sparse, sparse_slopes):
        """Return J(t, phi). With `sparse_slopes`, even a dense J is built from sparse parts."""
        size = self.network.size
        # Each value carries a row of derivatives: a few of them if sparse, else one for each node.
        self.prepare(max_bytes, width=2 * max(1, self.order) if sparse_slopes else size + 1)
        identity = _sparse().csr_array(_sparse().identity(size)) if sparse_slopes else np.eye(size)

        def at(phi):
            exp_iphi = _wave(phi[:, None])
            dual = _Dual(exp_iphi, (_Dual(0, identity) * (1j * exp_iphi)).slope)
            slope = self.velocity(dual).slope if self.order else 0 * identity
            return slope.toarray() if sparse_slopes and not is_sparse else slope

        def J(t, phi):
            return _point_by_point(at, self.phases(phi), is_sparse)

        return J

    def state(self, phi, max_bytes):
        """Return the amplitudes A, to one order below that of the model."""
        self.prepare(max_bytes)

        def amplitudes(phi):
            u = self.expand(_wave(phi))[2]
            return _amplitudes(phi, [self.epsilon**n * u[n] for n in u], self.alpha)

        return _in_blocks(amplitudes, self.phases(phi), self.bytes)

    def prepare(self, max_bytes, width=1):
        """Check the memory, and set up `expand`. Each value takes the room of `width` numbers."""
        self.bytes = width * self.network.memory(self.terms, self.order)
        if self.bytes > max_bytes:
            raise MemoryError(
                f"order {self.order} on this network needs about {self.bytes / 1e9:.2g} GB; "
                f"choose a lower order, or raise max_bytes from {max_bytes:.2g}"
            )
        self.expand = self.network.prepare(self.terms, self.order, *self.extra)

    def phases(self, phi):
        """Return the phases as floats, if there is one for each node."""
        phases, size = _checked_phases(phi), self.network.size
        if len(phases) != size:
            raise ValueError(f"phi must have N = {size} rows, as K has, not {len(phases)}")
        return phases

    def velocity(self, exp_iphi):
        """Return omega + Im H - alpha Re H, from exp(i phi)."""
        if self.order == 0:
            return self.omega + np.zeros(exp_iphi.shape)
        H = _relative_input(self.epsilon, self.alpha, *self.expand(exp_iphi))
        return self.omega + (-self.mu * (self.alpha + 1j) * H).real


def _relative_input(epsilon, alpha, link, inputs, u, delayed_link=None):
    """Return epsilon H = epsilon G / A, from the orders u[1], u[2], ... of u = ln|A|.

    link(x) is G_k exp(-i phi_k) for the amplitudes A = x exp(i phi), and `inputs` is link(1).
    With a delay, delayed_link(n, x) takes its place for the order n of the amplitudes.
    """
    A = [1]  # the orders of A exp(-i phi) = exp((1 + i alpha) u)
    H = [inputs]
    total = epsilon * inputs
    for n in range(1, len(u) + 1):
        A.append((1 + 1j * alpha) * sum((m / n * u[m] * A[n - m] for m in range(1, n)), u[n]))
        H.append(delayed_link(n, A[n]) if delayed_link else link(A[n]))
        for m in range(1, n + 1):
            H[n] -= A[m] * H[n - m]
        total += epsilon ** (n + 1) * H[n]
    return total


def _below(order, terms):
    """Select the terms whose trees have fewer links than this order."""
    return [(words, coefficient) for words, coefficient in terms if len(words[0]) // 2 < order]


# Weights are computed for this many placements at a time, which stay in the processor's cache.
_CACHED_PLACEMENTS = 2**14


class _DetunedNetwork:
    """Sums trees over a network placement by placement, as resolvents tie their nodes together."""

    def __init__(self, K, diffusive):
        self.size = K.shape[0]
        if hasattr(K, "tocoo"):
            source, target, weight = K.row, K.col, K.data
        else:
            source, target = K.nonzero()
            weight = K[source, target]
        if diffusive:  # the term -A_k is one more link, from k to itself
            nodes, in_strength = np.arange(self.size), np.zeros(self.size, dtype=complex)
            np.add.at(in_strength, target, weight)
            source, target = np.r_[source, nodes], np.r_[target, nodes]
            weight = np.r_[weight, -in_strength]
        links = np.flatnonzero(weight)
        links = links[np.argsort(target[links], kind="stable")]
        self.source, self.target = source[links].astype(np.intp), target[links].astype(np.intp)
        self.weight = weight[links, None]
        self.degree = np.bincount(self.target, minlength=self.size)

    def memory(self, terms, order):
        """Return the bytes that the weights, the placements and a call take."""
        outlines = [_outline_and_signs(tree)[0] for tree in {words[0] for words, _ in terms}]
        counts = {
            outline: max(self.count(outline[: n + 1]) for n in range(len(outline)))
            for outline in set(outlines)
        }
        # A complex number takes 16 bytes, and an index 8.
        weights = 16 * sum(counts[outline] for outline in outlines)
        placements = 8 * sum(len(outline) * count for outline, count in counts.items())
        scratch = 16 * (order + 4) * max(len(self.source), *counts.values(), 0)
        return float(weights + placements + scratch + 16 * self.size * (3 * order + 4))

    def count(self, outline):
        """Return the number of placements of a tree."""
        ways = np.ones((len(outline) + 1, self.size))
        for vertex in range(len(outline), 0, -1):
            inputs = np.bincount(self.target, ways[vertex][self.source], self.size)
            ways[outline[vertex - 1]] *= inputs
        return float(ways[0].sum())

    def place(self, outline):
        """List all placements, sorted by root. Row i has the network's link under link i."""
        first_input = np.cumsum(self.degree) - self.degree
        rows = [np.arange(len(self.source))]
        for vertex in outline[1:]:
            # Each placement so far continues with every input of the node under this vertex.
            node = self.source[rows[vertex - 1]] if vertex else self.target[rows[0]]
            degree = self.degree[node]
            offsets = np.repeat(first_input[node] - np.cumsum(degree) + degree, degree)
            rows = [*(np.repeat(row, degree) for row in rows), offsets + np.arange(len(offsets))]
        return rows

    def prepare(self, terms, order, omega):
        """Return the function from exp(i phi) to the last arguments of `_relative_input`."""
        detuning = omega[self.source, 0] - omega[self.target, 0]
        summands = {}
        for (tree, *resolvents), coefficient in terms:
            summands.setdefault(tree, []).append((resolvents, coefficient))
        placements, trees = {}, []
        for tree, listed in summands.items():
            outline, signs = _outline_and_signs(tree)
            if outline not in placements:
                rows = self.place(outline)
                placements[outline] = rows, _summation(self.target[rows[0]], self.size)
            rows, by_root = placements[outline]
            trees.append((signs, rows, _weights(listed, signs, rows, detuning), by_root))
        by_target = _summation(self.target, self.size)

        def expand(exp_iphi):
            plain = self.weight * exp_iphi[self.source] * exp_iphi.conj()[self.target]
            factors = {1: plain, -1: plain.conj() if order > 2 else None}
            u = dict.fromkeys(range(1, order), 0)
            for signs, rows, product, by_root in trees:
                for sign, row in zip(signs, rows, strict=True):
                    product = product * factors[sign][row]
                u[len(rows)] += by_root(product).real
            return lambda x: by_target(plain * x[self.source]), by_target(plain), u

        return expand


def _outline_and_signs(tree):
    """For each link, return the vertex that it points to, and -1 if it is conjugated, else 1."""
    outline, signs, path = [], [], [0]
    for bracket in tree:
        if bracket in "([":
            outline.append(path[-1])
            signs.append(1 if bracket == "(" else -1)
            path.append(len(outline))
        else:
            path.pop()
    return tuple(outline), signs


def _weights(summands, signs, rows, detuning):
    """Return a tree's coefficient in each of its placements, as a column."""
    weights = np.zeros((len(rows[0]), 1), dtype=complex)
    for start in range(0, len(weights), _CACHED_PLACEMENTS):
        block = slice(start, start + _CACHED_PLACEMENTS)
        shifts = [sign * detuning[row[block]] for sign, row in zip(signs, rows, strict=True)]
        rho = {}
        for resolvents, product in summands:
            for links in resolvents:
                if links not in rho:
                    rho[links] = 1 / (2 + 1j * sum(shifts[int(link)] for link in links))
                product = product * rho[links]
            weights[block, 0] += product
    return weights


def _summation(nodes, size):
    """Return the function that adds up the rows that belong to each node; `nodes` is sorted."""
    starts = np.flatnonzero(np.diff(nodes, prepend=-1))
    present = nodes[starts]

    def add(rows):
        if hasattr(rows, "slope"):  # a dual number, which takes only a matrix product
            entries = np.ones(len(nodes)), (nodes, np.arange(len(nodes)))
            return _sparse().csr_array(entries, shape=(size, len(nodes))) @ rows
        total = np.zeros((size, rows.shape[1]), dtype=complex)
        total[present] = np.add.reduceat(rows, starts)
        return total

    return add


def _frequencies(omega, size):
    """Return one frequency for each node, as a column."""
    given = _real("omega", omega)
    if given.shape not in ((), (size,)):
        raise ValueError(f"omega must have shape ({size},), one for each node, not {given.shape}")
    return np.broadcast_to(given, size)[:, None]


def _Network(K):
    return _DetunedNetwork(K, diffusive=False)


def _checked_order(order, highest):
    """Return the order, which must be an integer from 0 to `highest`."""
    if np.ndim(order) or order not in range(highest + 1):
        raise ValueError(f"order must be an integer from 0 to {highest}, not {order!r}")
    return int(order)


def _state_order(order):
    return _checked_order(order, 3)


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


_phases = _checked_phases


def _order(order):
    return _checked_order(order, ORDER)


def _read_terms(alpha, table=None):
    """List the words and the coefficient of each line in _TERMS, or in another table."""
    return list(_parsed_table(_TERMS if table is None else table, alpha))


# The order n of u_k = ln|A_k| is the real part of the sum of these terms with n links. The line
#     tree resolvents | c0 c1 ... | d
# is (c0 + c1 (i alpha) + ...) / d times the product of the tree's links, summed over all ways to
# lay the tree on the network with its root at k. A pair of round brackets is a link j -> k, which
# stands for K[j, k] exp(i (phi_j - phi_k)); square ones are its conjugate. The brackets hold
# the links into j. So "(())" is a path of two links, and "()()" a fork.
# A resolvent such as 02 is a factor 1 / (2 + i l.omega), where l.phi is the phase of the product
# of links 0 and 2. Links are numbered as their brackets open.
_TERMS = """\
() 0 | 1 | 1
(()) 0 01 | -1 1 | 2
(()) 1 01 | 1 1 | 2
([]) 0 01 | 1 1 | 2
([]) 1 01 | 1 1 | 2
()() 0 01 | 0 -1 | 1
()() 0 1 01 | -1 | 1
()[] 0 01 | -1 | 1
()[] 0 1 01 | -1 | 1"""

# One order more, which only `state` needs.
_STATE_TERMS = """\
((())) 0 01 012 | 1 -2 1 | 4
((())) 0 2 012 | -1 0 1 | 4
((())) 1 01 012 | -1 0 1 | 4
((())) 1 12 012 | -1 0 1 | 4
((())) 2 12 012 | 1 2 1 | 4
(([])) 0 01 012 | -1 0 1 | 4
(([])) 0 2 012 | -1 0 1 | 4
(([])) 1 01 012 | 1 2 1 | 4
(([])) 1 12 012 | 1 2 1 | 4
(([])) 2 12 012 | 1 2 1 | 4
([()]) 0 01 012 | 1 0 -1 | 4
([()]) 0 2 012 | 1 0 -1 | 4
([()]) 1 01 012 | 1 0 -1 | 4
([()]) 1 12 012 | 1 0 -1 | 4
([()]) 2 12 012 | 1 0 -1 | 4
[(())] 0 01 012 | -1 2 -1 | 4
[(())] 0 2 012 | 1 0 -1 | 4
[(())] 1 01 012 | -1 2 -1 | 4
[(())] 1 12 012 | -1 2 -1 | 4
[(())] 2 12 012 | 1 0 -1 | 4
(()()) 0 1 012 | 1 0 -1 | 4
(()()) 1 12 012 | 0 -1 -1 | 2
(()()) 1 2 012 | 1 2 1 | 8
(()()) 1 2 12 012 | -1 -1 | 2
(()[]) 0 02 012 | -1 0 1 | 2
(()[]) 0 1 012 | -1 0 1 | 4
(()[]) 0 2 012 | 1 0 -1 | 4
(()[]) 1 12 012 | -1 -1 | 2
(()[]) 1 2 012 | 1 2 1 | 4
(()[]) 1 2 12 012 | -1 -1 | 1
(()[]) 2 02 012 | -1 0 1 | 2
(()[]) 2 12 012 | -1 -1 | 2
[()()] 0 01 012 | 1 -2 1 | 2
[()()] 0 1 012 | -1 0 1 | 4
[()()] 1 01 012 | 1 -2 1 | 2
[()()] 1 12 012 | 0 -1 1 | 2
[()()] 1 2 012 | 1 -2 1 | 8
[()()] 1 2 12 012 | -1 1 | 2
()(()) 0 01 012 | 0 1 -1 | 2
()(()) 0 1 01 012 | 1 -1 | 1
()(()) 0 1 12 012 | 1 -1 | 1
()(()) 0 2 012 | 0 -1 -1 | 2
()(()) 0 2 12 012 | -1 -1 | 1
()(()) 1 01 012 | 0 1 -1 | 2
()(()) 1 12 012 | 0 1 -1 | 2
()(()) 2 12 012 | 0 -1 -1 | 2
()([]) 0 01 012 | 0 -1 -1 | 2
()([]) 0 1 01 012 | -1 -1 | 1
()([]) 0 1 12 012 | -1 -1 | 1
()([]) 0 2 012 | 0 -1 -1 | 2
()([]) 0 2 12 012 | -1 -1 | 1
()([]) 1 01 012 | 0 -1 -1 | 2
()([]) 1 12 012 | 0 -1 -1 | 2
()([]) 2 12 012 | 0 -1 -1 | 2
()[()] 0 01 012 | -1 1 | 2
()[()] 0 1 01 012 | -1 1 | 1
()[()] 0 1 12 012 | -1 1 | 1
()[()] 0 2 012 | -1 1 | 2
()[()] 0 2 12 012 | -1 1 | 1
()[()] 1 01 012 | -1 1 | 2
()[()] 1 12 012 | -1 1 | 2
()[()] 2 12 012 | -1 1 | 2
(())[] 0 01 012 | 1 -1 | 2
(())[] 0 02 012 | 1 -1 | 2
(())[] 0 2 01 012 | 1 -1 | 1
(())[] 0 2 02 012 | 1 -1 | 1
(())[] 1 01 012 | -1 -1 | 2
(())[] 1 2 01 012 | -1 -1 | 1
(())[] 1 2 012 | -1 -1 | 2
(())[] 2 02 012 | 1 -1 | 2
()()() 0 01 012 | 0 -1 3 | 2
()()() 0 1 01 012 | -1 3 | 2
()()() 0 1 012 | -1 2 3 | 8
()()() 0 1 02 012 | 0 2 | 1
()()() 0 1 2 01 012 | 2 | 1
()()() 0 1 2 012 | -1 | 3
()()[] 0 01 012 | 0 3 1 | 2
()()[] 0 02 012 | 1 1 | 2
()()[] 0 1 01 012 | 3 1 | 2
()()[] 0 1 012 | 3 -2 -1 | 8
()()[] 0 1 02 012 | 2 | 1
()()[] 0 1 2 01 012 | 2 | 1
()()[] 0 1 2 012 | -1 | 1
()()[] 0 1 2 02 012 | 4 | 1
()()[] 0 2 01 012 | 0 2 | 1
()()[] 0 2 012 | 1 2 1 | 4
()()[] 0 2 02 012 | 1 1 | 1
()()[] 0 2 12 012 | 2 | 1
()()[] 2 02 012 | 1 1 | 2
"""
