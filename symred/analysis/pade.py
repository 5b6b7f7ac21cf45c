"""Find the ε at which stability changes, from the series of the eigenvalues' real parts.

A series converges only up to its nearest singularity, which may lie at a negative or complex ε.
Its Padé approximants, which are ratios of two polynomials, reach further. So their zeros are sought
in the place of the series' own. The error of such a zero is estimated from how far it moves when
the approximant changes its shape, or loses its last coefficients.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyroots, polyval

from symred.analysis.records import Critical
from symred.support.arrays import FloatArray, IntArray

#: A zero and a pole that are this close, relative to their size, are a spurious pair.
_DOUBLET_FRACTION = 1e-3
#: A polynomial's coefficient below this fraction of its largest is round-off.
_NEGLIGIBLE_FRACTION = 1e-12

# The constants of the error were fitted to the exact solutions of 568 seeded pairs, rings, stars
# and relays at all orders up to 9, so that 98% of the true values lie within it.

#: The error is this many times the largest shift of the zero.
_SAFETY_FACTOR = 1.5
#: One variant often goes astray alone, so the error is at most this many times the next shift.
_OUTLIER_FACTOR = 10
#: Two coefficients give no variants. The relative error is then this many times the ratio of one
#: order's terms to those of the order before.
_TWO_TERM_FACTOR = 6
#: With three coefficients, the variants often agree just because the last one is small by chance.
#: The error then has this larger factor, and includes the usual size of a last term.
_THREE_TERM_FACTOR = 2
#: Four coefficients of a series in ε² are prone to the same, and add this fraction of that size.
_EVEN_FOUR_TERM_FRACTION = 0.4
#: Along a branch cut, zeros and poles alternate and creep as the order grows. So a zero counts as
#: spurious if a pole follows within this many of its errors, and within this fraction of it.
_BRANCH_CUT_ERRORS = 3
_BRANCH_CUT_FRACTION = 0.5
#: Where the terms grow with the order, a rough zero is mostly spurious. This bounds its relative
#: error times the ratio of one order's terms to those of the order before.
_MAX_ERROR_TIMES_GROWTH = 0.5
#: Where that ratio is larger, the coupling far exceeds the damping. Even an accurate zero is then
#: often hidden by an instability of the amplitudes.
_MAX_GROWTH = 3


class Resummed:
    """The function ε^power · numerator(x) / denominator(x) of x = (ε/unit)^stride.

    `orders` are those of the coefficients that it matches, and the first of them is the power. The
    polynomials are given by their coefficients, from the constant up.
    """

    def __init__(
        self,
        orders: IntArray,
        stride: int,
        unit: float,
        numerator: FloatArray,
        denominator: FloatArray,
    ) -> None:
        self.orders, self.power, self.stride, self.unit = orders, int(orders[0]), stride, unit
        self.numerator, self.denominator = _trimmed(numerator), _trimmed(denominator)

    def __call__(self, epsilon: FloatArray) -> FloatArray:
        """Return the values at these ε."""
        x = (epsilon / self.unit) ** self.stride
        return np.asarray(
            epsilon**self.power * polyval(x, self.numerator) / polyval(x, self.denominator)
        )

    def starts_positive(self, side: int) -> bool:
        """Return whether the function is positive at small ε of this sign."""
        return bool(side**self.power * self.numerator[0] * self.denominator[0] > 0)

    def nearest_pole(self, side: int) -> float:
        """Return |ε| of the first pole on this side of 0. Beyond it, nothing is approximated."""
        return min(self._distances(self._real_roots[1], side), default=np.inf)

    def crossings(self, side: int) -> list[float]:
        """Return |ε| of each zero on this side of 0, before the first pole."""
        pole = self.nearest_pole(side)
        return [zero for zero in self._distances(self._real_roots[0], side) if zero < pole]

    def _distances(self, roots: Sequence[float], side: int) -> list[float]:
        signed = (x * side**self.stride for x in roots)
        return [self.unit * x ** (1 / self.stride) for x in signed if x > 0]

    @cached_property
    def _real_roots(self) -> tuple[list[float], list[float]]:
        """The real zeros and the real poles in x, without spurious pairs."""
        zeros, poles = polyroots(self.numerator).tolist(), []
        for pole in polyroots(self.denominator).tolist():
            gaps = [abs(zero - pole) for zero in zeros]
            if gaps and min(gaps) < _DOUBLET_FRACTION * abs(pole):
                del zeros[gaps.index(min(gaps))]
            else:
                poles.append(pole)
        return [z.real for z in zeros if not z.imag], [z.real for z in poles if not z.imag]


def resummed(
    series: FloatArray, noise: FloatArray, degree_shift: int = 0, dropped: int = 0
) -> Resummed:
    """Return the Padé approximant of a series that is not zero, of the shape nearest the diagonal.

    Degrees that the coefficients do not determine above their noise are left out, after Gonnet,
    Güttel and Trefethen, "Robust Padé approximation via SVD". A series in ε², as that of a relay,
    is treated as one, so that its vanishing orders do not pass for convergence.

    Parameters
    ----------
    series, noise : ndarray
        The coefficients from ε⁰ on, and how far each may be off.
    degree_shift : int
        How many degrees to move from the denominator to the numerator.
    dropped : int
        How many of the last coefficients to ignore. The vanishing ones of a series in ε² do not
        count, and the first always stays.
    """
    present = np.flatnonzero(series)
    power, later = int(present[0]), present[1:]
    stride = 2 if len(later) and not ((later - power) % 2).any() else 1
    # In this unit of ε no coefficient is larger than the first.
    unit = float(min(abs(series[power] / series[later]) ** (1 / (later - power)), default=1.0))
    orders = np.arange(power, len(series), stride)
    orders = orders[: max(1, len(orders) - dropped)]
    scales = unit ** (orders - power)
    tolerance = float(np.linalg.norm(noise[orders] * scales))
    return Resummed(orders, stride, unit, *_pade(series[orders] * scales, tolerance, degree_shift))


def _pade(c: FloatArray, tolerance: float, degree_shift: int) -> tuple[FloatArray, FloatArray]:
    """Return the numerator and the denominator. The former keeps a zero to find, if it can."""
    # The denominator has the degree n, and the numerator m.
    n = max(0, min((len(c) - 1) // 2 - degree_shift, len(c) - 2))
    m, denominator = len(c) - 1 - n, np.ones(1)
    while n:
        lags = np.arange(m + 1, m + n + 1)[:, None] - np.arange(n + 1)
        _, values, vectors = np.linalg.svd(np.where(lags >= 0, c[lags], 0))
        if not (undetermined := int(np.sum(values <= tolerance))):
            denominator = vectors[-1]
            break
        m, n = max(m - undetermined, 0), n - undetermined
    if (
        abs(denominator[0]) <= _NEGLIGIBLE_FRACTION
    ):  # no approximant of this shape matches every order
        return _pade(c, tolerance, degree_shift + 1)
    return np.convolve(c, denominator)[: m + 1], denominator


def _trimmed(coefficients: FloatArray) -> FloatArray:
    sizes = abs(coefficients)
    return coefficients[: np.flatnonzero(sizes > _NEGLIGIBLE_FRACTION * sizes.max())[-1] + 1]


def critical(
    rates: FloatArray, noise: FloatArray, sizes: FloatArray | None = None
) -> tuple[Critical, ...]:
    """Return the nearest change of stability on each side of ε = 0 that has one.

    Each row of `rates` is the series of one Re λ. For each order, `noise` is how far it may be off,
    and `sizes` is the size of the terms that were summed; by default the noise stands in for that.
    An infinite error says that the series has not settled on any change.
    """
    rates = np.unique(rates, axis=0)
    rates = rates[rates.any(axis=1)]
    best = [resummed(row, noise) for row in rates]
    changes = {side: change for side in (1, -1) if (change := _first_change(best, side))}
    if not changes:
        return ()
    most_dropped = [2 if len(each.orders) > 3 else 1 for each in best]
    variants = [
        [resummed(row, noise, degree_shift=1) for row in rates],
        [resummed(row, noise, degree_shift=-1) for row in rates],
        [resummed(row, noise, dropped=1) for row in rates],
        [resummed(row, noise, dropped=n) for row, n in zip(rates, most_dropped, strict=True)],
    ]
    # The noise is added with the signs + + − −, which cancel on neither side of ε = 0.
    signs = (-1) ** (np.arange(len(noise)) // 2)
    noisy = [resummed(np.where(row, row + signs * noise, 0), noise) for row in rates]
    sizes, found = noise if sizes is None else sizes, []
    for side, (zero, rate) in changes.items():
        others = [_first_change(variant, side) for variant in (noisy, *variants)]
        by_noise, *shifts = (abs(other[0] / zero - 1) if other else np.inf for other in others)
        terms = sizes * zero ** np.arange(len(sizes))
        error = max(_relative_error(rate, shifts, terms), _SAFETY_FACTOR * by_noise)
        gap_to_pole = rate.nearest_pole(side) / zero - 1
        is_on_cut = gap_to_pole < min(_BRANCH_CUT_FRACTION, _BRANCH_CUT_ERRORS * error)
        growth = _growth(terms)
        is_too_strong = growth > _MAX_GROWTH or error * growth > _MAX_ERROR_TIMES_GROWTH
        if error >= 1 or is_on_cut or is_too_strong:
            error = np.inf
        found.append(Critical(float(side * zero), float(error * zero)))
    return tuple(found)


def _relative_error(rate: Resummed, shifts: Sequence[float], terms: FloatArray) -> float:
    """Return the error of a zero as a fraction of it.

    `shifts` are its relative shifts in the variants of `rate`, and `terms` are the sizes of the
    terms of each order at the zero.
    """
    count, (*_, second, largest) = len(rate.orders), sorted(shifts)
    if count == 2:
        return _TWO_TERM_FACTOR * _growth(terms)
    usual_last_term = float(terms[rate.orders[-1]] / terms[rate.power])
    if count == 3:
        return _THREE_TERM_FACTOR * largest + usual_last_term
    error = min(_SAFETY_FACTOR * largest, _OUTLIER_FACTOR * second)
    if count == 4 and rate.stride == 2:
        error += _EVEN_FOUR_TERM_FRACTION * min(1, usual_last_term)
    return error


def _growth(terms: FloatArray) -> float:
    """Return the largest factor per order by which any term exceeds the first."""
    first, *later = np.flatnonzero(terms)
    return float(max(((terms[n] / terms[first]) ** (1 / (n - first)) for n in later), default=1))


def _first_change(rates: Sequence[Resummed], side: int) -> tuple[float, Resummed] | None:
    """Return the |ε| at which the largest rate changes its sign, and the rate that does so."""
    growing = {k for k, rate in enumerate(rates) if rate.starts_positive(side)}
    was_unstable = bool(growing)
    events = [(zero, k) for k, rate in enumerate(rates) for zero in rate.crossings(side)]
    for zero, k in sorted(events):
        growing ^= {k}
        if bool(growing) != was_unstable:
            return zero, rates[k]
    return None
