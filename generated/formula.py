"""The phase equations of any network of Stuart-Landau oscillators, to order 3.

Written by symred 0.2.0 with the command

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

import numpy as np

ORDER = 3


def vector_field(epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """f(t, phi) = dphi/dt to this order, ready for `scipy.integrate.solve_ivp`.

    `omega` is an array with the frequency of each node.
    Raises MemoryError, before any work, if the order would take more than `max_bytes`.
    """
    model = _Model(epsilon, K, omega, alpha, mu, _order(order), max_bytes)

    def f(t, phi):
        return _in_blocks(lambda phi: model.velocity(_wave(phi)), model.phases(phi), model.bytes)

    return f


def jacobian(epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """J(t, phi), with J[k, j] = df_k/dphi_j. It is a scipy-sparse array if K is sparse.

    For a dense K, M points at once give the shape (N, N, M).
    """
    is_sparse = hasattr(K, "tocoo")
    width = 2 * ORDER
    model = _Model(epsilon, K, omega, alpha, mu, _order(order), max_bytes, width)
    size = model.size
    identity = _sparse().csr_array(_sparse().identity(size))

    def at(phi):
        wave = _wave(phi[:, None])
        dual = _Dual(wave, (_Dual(0, identity) * (1j * wave)).slope)
        slope = model.velocity(dual).slope if order else 0 * identity
        return slope if is_sparse else slope.toarray()

    def J(t, phi):
        phi = model.phases(phi)
        if phi.ndim == 1:
            return at(phi)
        if is_sparse:
            raise ValueError("for a sparse K, the Jacobian takes one point: phi of shape (N,)")
        return np.array([at(point) for point in phi.T]).reshape(-1, size, size).transpose(1, 2, 0)

    return J


def state(phi, epsilon, K, omega, alpha, order=ORDER, *, mu=1.0, max_bytes=4e9):
    """The complex amplitudes A on the torus at these phases, in the shape of `phi`."""
    model = _Model(epsilon, K, omega, alpha, mu, _state_order(order) + 1, max_bytes)

    def amplitudes(phi):
        u = model.expand(_wave(phi))[2]
        return _amplitudes(phi, [model.epsilon**n * u[n] for n in u], model.alpha)

    return _in_blocks(amplitudes, model.phases(phi), model.bytes)


class _Model:
    """The checked arguments, and the trees of u below this order. Time is in units of 1 / mu."""

    def __init__(self, epsilon, K, omega, alpha, mu, order, max_bytes, width=1):
        self.mu, self.alpha, self.order = _rate(mu), _number("alpha", alpha), order
        self.epsilon = _number("epsilon", epsilon) / self.mu
        network = _Network(_matrix(K))
        self.size = network.size
        self.omega = _frequencies(omega, self.size)
        terms = [(words, c) for words, c in _read_terms(self.alpha) if len(words[0]) // 2 < order]
        if order > ORDER:
            terms += _read_terms(self.alpha, _STATE_TERMS)
        self.bytes = width * network.memory(terms, order)
        if self.bytes > max_bytes:
            raise MemoryError(
                f"order {order} on this network needs about {self.bytes / 1e9:.2g} GB; choose a "
                f"lower order, or raise max_bytes from {max_bytes:.2g}"
            )
        self.expand = network.prepare(terms, order, self.omega / self.mu)

    def phases(self, phi):
        phi = _phases(phi)
        if len(phi) != self.size:
            raise ValueError(f"phi must have N = {self.size} rows, as K has, not {len(phi)}")
        return phi

    def velocity(self, wave):
        """omega + Im H - alpha Re H, from exp(i phi)."""
        if self.order == 0:
            return self.omega + np.zeros(wave.shape)
        H = _coupling(*self.expand(wave), self.epsilon, self.alpha)
        return self.omega + (-self.mu * (self.alpha + 1j) * H).real


def _coupling(link, inputs, u, epsilon, alpha):
    """epsilon G_k / A_k, from the orders u[1], u[2], ... of u = ln|A|.

    link(x) is the sum over j of K[j, k] exp(i (phi_j - phi_k)) x_j, and inputs is link(1).
    """
    A, H = [1], [inputs]  # the orders of A exp(-i phi) = exp((1 + i alpha) u), and of G / A
    total = epsilon * inputs
    for n in range(1, len(u) + 1):
        A.append((1 + 1j * alpha) * sum((m / n * u[m] * A[n - m] for m in range(1, n)), u[n]))
        H.append(link(A[n]))
        for m in range(1, n + 1):
            H[n] -= A[m] * H[n - m]
        total += epsilon ** (n + 1) * H[n]
    return total


class _Network:
    """Sums trees over a network placement by placement, as resolvents tie their nodes together."""

    def __init__(self, K):
        self.size = K.shape[0]
        if hasattr(K, "tocoo"):
            source, target, weight = K.row, K.col, K.data
        else:
            source, target = K.nonzero()
            weight = K[source, target]
        links = np.flatnonzero(weight)
        links = links[np.argsort(target[links], kind="stable")]
        self.source, self.target = source[links].astype(np.intp), target[links].astype(np.intp)
        self.weight = weight[links, None]
        self.degree = np.bincount(self.target, minlength=self.size)

    def memory(self, terms, order):
        """The bytes that the weights, the placements and a call take."""
        outlines = [_parse(tree)[0] for tree in {words[0] for words, _ in terms}]
        counts = {
            outline: max(self.count(outline[: n + 1]) for n in range(len(outline)))
            for outline in set(outlines)
        }
        weights = 16 * sum(counts[outline] for outline in outlines)
        placements = 8 * sum(len(outline) * count for outline, count in counts.items())
        scratch = 16 * (order + 4) * max(len(self.source), *counts.values(), 0)
        return weights + placements + scratch + 16 * self.size * (3 * order + 4)

    def count(self, outline):
        """The number of placements of a tree."""
        ways = np.ones((len(outline) + 1, self.size))
        for vertex in range(len(outline), 0, -1):
            inputs = np.bincount(self.target, ways[vertex][self.source], self.size)
            ways[outline[vertex - 1]] *= inputs
        return ways[0].sum()

    def place(self, outline):
        """Row i holds the network's link under the tree's link i, in each placement by root."""
        first = np.cumsum(self.degree) - self.degree
        rows = [np.arange(len(self.source))]
        for vertex in outline[1:]:
            node = self.source[rows[vertex - 1]] if vertex else self.target[rows[0]]
            degree = self.degree[node]
            last = np.repeat(first[node] - np.cumsum(degree) + degree, degree)
            rows = [*(np.repeat(row, degree) for row in rows), last + np.arange(len(last))]
        return rows

    def prepare(self, terms, order, omega):
        """The function that gives the arguments of `_coupling`, from exp(i phi)."""
        detuning = omega[self.source, 0] - omega[self.target, 0]
        summands, placements, trees = {}, {}, []
        for (tree, *resolvents), coefficient in terms:
            summands.setdefault(tree, []).append((resolvents, coefficient))
        for tree, listed in summands.items():
            outline, signs = _parse(tree)
            if outline not in placements:
                rows = self.place(outline)
                placements[outline] = rows, _summation(self.target[rows[0]], self.size)
            rows, by_root = placements[outline]
            trees.append((signs, rows, _weights(listed, signs, rows, detuning), by_root))
        by_target = _summation(self.target, self.size)

        def expand(wave):
            plain = self.weight * wave[self.source] * wave.conj()[self.target]
            factors = {1: plain, -1: plain.conj() if order > 2 else None}
            u = dict.fromkeys(range(1, order), 0)
            for signs, rows, product, by_root in trees:
                for sign, row in zip(signs, rows, strict=True):
                    product = product * factors[sign][row]
                u[len(rows)] += by_root(product).real
            return lambda x: by_target(plain * x[self.source]), by_target(plain), u

        return expand


def _parse(tree):
    """For each link, the vertex that it points to, and -1 if it is conjugated, else 1.

    The root is vertex 0, and link i starts at vertex i + 1.
    """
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
    """A tree's coefficient in each of its placements, as a column."""
    weights = np.zeros((len(rows[0]), 1), dtype=complex)
    for start in range(0, len(weights), 2**14):  # in blocks that stay in the processor's cache
        block = slice(start, start + 2**14)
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
    """The function that adds up the rows that belong to each node; `nodes` is sorted."""
    starts = np.flatnonzero(np.diff(nodes, prepend=-1))
    present = nodes[starts]

    def add(rows):
        if hasattr(rows, "slope"):
            entries = np.ones(len(nodes)), (nodes, np.arange(len(nodes)))
            return _sparse().csr_array(entries, shape=(size, len(nodes))) @ rows
        total = np.zeros((size, rows.shape[1]), dtype=complex)
        total[present] = np.add.reduceat(rows, starts)
        return total

    return add


def _frequencies(omega, size):
    """One frequency for each node, as a column."""
    omega = _real("omega", omega)
    if omega.shape not in ((), (size,)):
        raise ValueError(f"omega must have shape ({size},), one for each node, not {omega.shape}")
    return np.broadcast_to(omega, size)[:, None]


class _Dual:
    """A column of values with its derivatives by the phases: a matrix, dense or sparse."""

    __array_ufunc__ = None  # so that numpy leaves the arithmetic to these methods

    def __init__(self, value, slope):
        self.value, self.slope = value, slope

    def __add__(self, other):
        if isinstance(other, _Dual):
            return _Dual(self.value + other.value, self.slope + other.slope)
        return _Dual(self.value + other, self.slope)

    def __mul__(self, other):
        if isinstance(other, _Dual):
            return self * other.value + _Dual(0, (other * self.value).slope)
        if np.ndim(other) and hasattr(self.slope, "tocsr"):
            return _Dual(self.value * other, self.slope.multiply(other).tocsr())
        return _Dual(self.value * other, self.slope * other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other):
        return self + -1 * other

    def __rmatmul__(self, matrix):
        return _Dual(matrix @ self.value, matrix @ self.slope)

    def __getitem__(self, rows):
        return _Dual(self.value[rows], self.slope[rows])

    def conj(self):
        return _Dual(self.value.conj(), self.slope.conj())

    @property
    def real(self):
        return _Dual(self.value.real, self.slope.real)


def _sparse():
    import scipy.sparse

    return scipy.sparse


def _matrix(K):
    """A complex copy of K: an array, or a sparse matrix in the coordinate format."""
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
    if np.ndim(order) or order not in range(4):
        raise ValueError(f"order must be a whole number from 0 to 3, not {order!r}")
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
        raise ValueError(f"{name} must be a single number")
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
