"""Order 1 for sharp cycles, without a grid over two phases.

Gap junctions and synapses are sums of products a(x_k) b(x_j). The velocity Z·g of order 1 then is
a sum of products A(θ_k) B(θ_j), and its mode (l, m) is Σ A_l B_m. So only functions of one phase
are sampled, which can have a million points each.
"""

# ruff: noqa: E741  (l is the usual name of a mode's index)

from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy
from sympy import Expr, S

from symred.expressions.arithmetic import operands
from symred.reduction.cycles.cycle import FourierCycle, resolved_harmonics
from symred.reduction.cycles.neighbourhood import EPSILON, Node
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import SIMPLE_INDEX, collected, terms_of
from symred.reduction.cycles.taylor import taylor
from symred.reduction.cycles.torus import SampledCycle
from symred.reduction.request import Request
from symred.results.columns import TermColumns
from symred.support.arrays import ComplexArray, FloatArray, IntArray
from symred.support.feedback import note, progress

#: Up to this `sharpness` of the cycles, a grid over two phases costs no more than this method.
_SHARP = 40
#: A coupling that multiplies out to more products than this is left to the grid.
_MOST_PRODUCTS = 64
#: The modes that are computed for the whole request: about a second's work.
_MOST_COMPUTED = 100_000_000
#: The modes that are listed for the whole request: about 100 MB.
_MOST_LISTED = 2_000_000
#: The floor is a hundredth of the tolerance, so omitting modes up to this multiple needs no note.
_UNNOTED_OMISSION = 100
#: Modes that are computed at once.
_BATCH_SIZE = 100_000

#: The products of one link: for each, the variable that it drives, a(x_k), and b(x_j).
_Products: TypeAlias = list[tuple[int, Expr, Expr]]


class _Factors(NamedTuple):
    """The harmonics 0, 1, 2, … of the A and B of one link, with a column for each product."""

    target: ComplexArray
    source: ComplexArray

    def at(self, l: IntArray, m: IntArray) -> ComplexArray:
        """Return Σ A_l B_m for each pair of indices."""
        found = np.zeros(len(l), complex)
        for a, b in zip(self.target.T, self.source.T, strict=True):
            found += _harmonic(a, l) * _harmonic(b, m)
        return found


def products_by_link(
    nodes: Mapping[int, Node], request: Request
) -> dict[tuple[int, int], _Products] | None:
    """Return the couplings by (target, source), or None if the request is better left to a grid."""
    cycles = {node.cycle for node in nodes.values()}
    is_sharp = any(cycle.sharpness > _SHARP for cycle in cycles)
    if request.order > 1 or request.amplitudes or not is_sharp:
        return None
    links: dict[tuple[int, int], _Products] = {}
    for k in request.nodes:
        for i, parts in enumerate(nodes[k].inputs):
            for support, whole in parts.items():
                if (part := whole.xreplace({EPSILON: S.Zero})) == 0:  # it starts at order 2
                    continue
                # A part in the node's own variables alone counts as a link from itself.
                j, *more_sources = [j for j in support if j != k] or [k]
                pairs = None if more_sources else _separated(part, frozenset(nodes[k].symbols))
                if pairs is None:
                    return None
                links.setdefault((k, j), []).extend((i, a, b) for a, b in pairs)
    return links


def _separated(part: Expr, own: frozenset[Expr]) -> list[tuple[Expr, Expr]] | None:
    """Return pairs with part = Σ a·b, where a has just the `own` symbols, or else None."""
    if part.free_symbols <= own:
        return [(part, S.One)]
    if part.free_symbols.isdisjoint(own):
        return [(S.One, part)]
    pieces = list(operands(part))
    if isinstance(part, sympy.Pow) and part.exp.is_Integer and 0 < part.exp < _MOST_PRODUCTS:
        pieces = [part.base] * int(part.exp)
    elif not (part.is_Add or part.is_Mul):
        return None
    found: list[tuple[Expr, Expr]] = [] if part.is_Add else [(S.One, S.One)]
    for piece in pieces:
        if (pairs := _separated(piece, own)) is None:
            return None
        if part.is_Add:
            found += pairs
        else:
            found = [(a * c, b * d) for a, b in found for c, d in pairs]
        if len(found) > _MOST_PRODUCTS:
            return None
    return found


class FirstOrder:
    """The velocity of order 1, from the result of `products_by_link`."""

    def __init__(
        self,
        nodes: Mapping[int, Node],
        links: Mapping[tuple[int, int], _Products],
        resonances: Resonances,
    ) -> None:
        self.nodes, self.links, self.resonances = nodes, links, resonances
        self._sampled = cache(partial(SampledCycle, degree=1))
        self._harmonics = cache(self._harmonics_of)

    def terms(self, floor: float, only_slow: bool) -> tuple[TermColumns, TermColumns, float]:
        """Return the terms, by how much another sampling changes them, and the largest amplitude.

        Modes below the fraction `floor` of the largest are left out, and with `only_slow` all but
        the simplest of those that a normal form removes.
        """
        links = progress(self.links, "deriving order 1", len(self.links))
        # Each link is sampled in two ways, whose difference estimates the error.
        factors = {
            link: [self._factors(*link, variant) for variant in (False, True)] for link in links
        }
        terms, changes, peak, omitted = [], [], 0.0, 0.0
        for (k, j), (fine, other) in factors.items():
            l, m = self._slow_modes(k, j, fine)
            target, source = _envelopes(fine)
            peak = max(peak, 2 * target[0] * source[0])
            if only_slow and not self._keeps_all(k, j):
                fast_l, fast_m = self._simple_fast_modes(k, j)
            else:
                (fast_l, fast_m), level = self._fast_modes(k, j, fine, floor)
                omitted = max(omitted, level)
            l, m = np.append(l, fast_l), np.append(m, fast_m)
            values = fine.at(l, m)
            terms.append(_as_terms(k, j, l, m, values))
            changes.append(_as_terms(k, j, l, m, values - other.at(l, m)))
        if omitted > _UNNOTED_OMISSION * floor:
            what = "the phase equations" if self.resonances.keeps_all else "the change of variables"
            note(
                f"the cycle is so sharp that not all modes of {what} can be listed: those below "
                f"about {omitted:.0e} of the largest are left out"
            )
        # Only modes without a source can occur in two links, so the changes need no sorting.
        is_shared = [np.count_nonzero(part.indices, axis=1) < 2 for part in changes]
        shared = collected(part.take(rows) for part, rows in zip(changes, is_shared, strict=True))
        rest = (part.take(~rows) for part, rows in zip(changes, is_shared, strict=True))
        return collected(terms), TermColumns.joined([shared, *rest]), peak

    def _factors(self, k: int, j: int, variant: bool) -> _Factors:
        """Return the factors of the link from j to k. The `variant` is sampled at other phases."""
        target, source = self.nodes[k], self.nodes[j]

        def harmonics(factor: Expr, node: Node, driven: int | None) -> ComplexArray:
            # Without their weights and the nodes' tags, like links share an entry of the cache.
            renamed = factor.xreplace(dict(zip(node.symbols, node.cycle.symbols, strict=True)))
            weight, function = renamed.as_independent(*node.cycle.symbols, as_Add=False)
            return float(weight) * self._harmonics(node.cycle, function, driven, variant)

        products = self.links[k, j]
        return _Factors(
            _side_by_side([harmonics(a, target, i) for i, a, _ in products]),
            _side_by_side([harmonics(b, source, None) for _, _, b in products]),
        )

    def _harmonics_of(
        self, cycle: FourierCycle, function: Expr, driven: int | None, variant: bool
    ) -> ComplexArray:
        """Return the harmonics of a function on the cycle, times Z if it drives a variable."""
        if driven is None and function.is_number:
            return np.array([complex(function)])

        def sample(size: int) -> FloatArray:
            sampled = self._sampled(cycle, size * 5 // 4 if variant else size)
            variables = cycle.variables(sampled.states, cycle.symbols, 0)
            values = taylor(function, variables, 0)[()]
            return np.asarray(
                values if driven is None else values * sampled.phase[driven,] / cycle.units[driven]
            )

        return resolved_harmonics(sample, cycle.orbit.mesh)

    def _slow_modes(self, k: int, j: int, factors: _Factors) -> tuple[IntArray, IntArray]:
        """Return the slow modes with m ≥ 0. They lie on the line of a resonance or of an angle."""
        m = np.arange(len(factors.source))
        if self._keeps_all(k, j):  # then `_fast_modes` gives all
            return m[:0], m[:0]
        highest = len(factors.target) - 1
        # Try all modes with m = 0, and for each other m the l that is nearest to either line.
        candidates = [np.stack([np.arange(-highest, highest + 1), np.zeros(2 * highest + 1)])]
        for weights in (self.resonances.omega, self.resonances.normal):
            if abs(weights[k]) * highest > abs(weights[j]) / 2:
                candidates.append(np.stack([np.rint(-m[1:] * weights[j] / weights[k]), m[1:]]))
        l, m = np.hstack(candidates).astype(int)
        is_slow = (abs(l) <= highest) & (self.resonances.divisors([(k, l), (j, m)]) == 0)
        # Two lines may be the same.
        once = np.unique(m[is_slow] * (2 * highest + 1) + l[is_slow], return_index=True)[1]
        return l[is_slow][once], m[is_slow][once]

    def _simple_fast_modes(self, k: int, j: int) -> tuple[IntArray, IntArray]:
        """Return the fast modes with m ≥ 0 in which no index exceeds `SIMPLE_INDEX`."""
        highest_m = 0 if j == k else SIMPLE_INDEX
        l, m = np.mgrid[-SIMPLE_INDEX : SIMPLE_INDEX + 1, : highest_m + 1].reshape(2, -1)
        is_fast = self.resonances.divisors([(k, l), (j, m)]) != 0
        return l[is_fast], m[is_fast]

    def _fast_modes(
        self, k: int, j: int, factors: _Factors, floor: float
    ) -> tuple[tuple[IntArray, IntArray], float]:
        """Return the other modes with m ≥ 0 that matter, and the fraction below which none does.

        That fraction is `floor`, unless there would be too many modes. In a normal form, it
        applies to ξ too, in which the higher modes are much smaller.
        """
        target, source = _envelopes(factors)
        peak, per_link = target[0] * source[0], 1 / len(self.links)
        level = floor
        while 2 * _widths(target, source, level * peak).sum() > per_link * _MOST_COMPUTED:
            level *= 2
        found: list[tuple[IntArray, IntArray, FloatArray]] = []
        least = 0.0
        for l, m in _rectangles(_widths(target, source, level * peak)):
            sizes: FloatArray = np.abs(factors.source[m] @ _harmonic(factors.target, l).T)
            if not self._keeps_all(k, j):
                rates = abs(self.resonances.divisors([(k, l), (j, m[:, None])]))
                sizes /= np.where(rates, rates, np.inf)
            least = max(least, level * float(sizes.max()))
            rows, columns = np.nonzero(sizes > least)
            found.append((l[columns], m[rows], sizes[rows, columns]))
            if (count := sum(len(part[0]) for part in found)) > 2 * per_link * _MOST_LISTED:
                # There are too many, so keep only the largest, and raise the level to match.
                l, m, sizes = map(np.concatenate, zip(*found, strict=True))
                least = float(np.quantile(sizes, 1 - per_link * _MOST_LISTED / count))
                level = least / float(sizes.max())
                found = [(l[sizes > least], m[sizes > least], sizes[sizes > least])]
        if not found:
            return (np.empty(0, int), np.empty(0, int)), level
        l, m, sizes = map(np.concatenate, zip(*found, strict=True))
        return (l[sizes > least], m[sizes > least]), level

    def _keeps_all(self, k: int, j: int) -> bool:
        """Return whether every mode of two phases is kept, as it is for the true phase."""
        pairs = [(k, np.array([1, 0])), (j, np.array([0, 1]))]
        return self.resonances.keeps_all or not self.resonances.divisors(pairs).any()


def _harmonic(harmonics: ComplexArray, indices: IntArray) -> ComplexArray:
    """Return the harmonics of real functions at any indices, of either sign and however high."""
    is_known = abs(indices) < len(harmonics)
    values = harmonics[abs(indices) * is_known]
    values[~is_known] = 0
    values.imag[indices < 0] *= -1
    return values


def _side_by_side(columns: list[ComplexArray]) -> ComplexArray:
    """Return the columns as a matrix, with zeros below the shorter ones."""
    length = max(map(len, columns))
    return np.stack([np.pad(column, (0, length - len(column))) for column in columns], axis=1)


def _envelopes(factors: _Factors) -> tuple[FloatArray, FloatArray]:
    """Return decreasing sequences a and b with |Σ A_l B_m| ≤ a_|l| b_m."""
    weights = np.maximum(abs(factors.source).max(axis=0), np.finfo(float).tiny)
    target = (abs(factors.target) * weights).sum(axis=1)
    source = (abs(factors.source) / weights).max(axis=1)
    return np.maximum.accumulate(target[::-1])[::-1], np.maximum.accumulate(source[::-1])[::-1]


def _widths(target: FloatArray, source: FloatArray, least: float) -> IntArray:
    """Return for each m how many l ≥ 0 have a_l b_m > least."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.searchsorted(-target, -least / source[source > 0])


def _rectangles(widths: IntArray) -> Iterator[tuple[IntArray, IntArray]]:
    """Yield ranges of l and of m that cover all modes with |l| < widths[m], in batches."""
    start = 0
    while start < len(widths) and (width := int(widths[start])):
        stop = min(len(widths), start + 1 + _BATCH_SIZE // (2 * width))
        yield np.arange(1 - width, width), np.arange(start, stop)
        start = stop


def _as_terms(k: int, j: int, l: IntArray, m: IntArray, values: ComplexArray) -> TermColumns:
    """Return the modes with m ≥ 0 of a link as terms."""
    if j == k:
        rows = l >= 0
        return terms_of((k,), [l[rows]], values[rows], k, 1)
    if j > k:
        return terms_of((k, j), [l, m], values, k, 1)
    # Here l is the last index, so the half of the modes with l ≥ 0 is wanted.
    is_mirrored, is_kept = (l < 0) & (m > 0), (l >= 0) | (m > 0)
    signs = np.where(is_mirrored, -1, 1)
    values = np.where(is_mirrored, values.conj(), values) * np.where((l == 0) & (m > 0), 2, 1)
    return terms_of((j, k), [(signs * m)[is_kept], (signs * l)[is_kept]], values[is_kept], k, 1)
