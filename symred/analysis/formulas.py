"""The series of a locked state as formulas, where symmetry gives its Jacobian's eigenvectors.

The frequency is the normal form evaluated at the state. If all eigenvalues are equal, they are the
Jacobian's trace divided by their number. On a ring, they are Fourier sums along its first row. Each
is thus a sum of the normal form's coefficients, weighted by exact sines and cosines of the phases.
SymPy evaluates those weights, and the simplifier adds the coefficients.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
import sympy
from flint import fmpq
from sympy import Add, Expr, Mul, S

from symred.analysis.angles import SlowAngles
from symred.analysis.records import Coefficients, Eigenvalue, StateSeries
from symred.expressions.products import Powers, Product, product_of
from symred.expressions.sympy_text import to_text
from symred.expressions.text import needed
from symred.results.as_sympy import Expressions
from symred.results.expansion import Definition, Expansion, FourierTerm, Value
from symred.results.vocabulary import vocabulary_of
from symred.simplify.expanding import Angle, Expanded, NotExpandable, summed
from symred.simplify.grouping import arranged, with_sign_inside
from symred.simplify.simplifier import Simplifier, shortest
from symred.support.arrays import FloatArray

#: (term, weight, lag) stands for weight · (a cos(l·θ + lag) + b sin(l·θ + lag)).
Sample = tuple[FourierTerm, Expr, Expr]

#: A sum of irrational numbers is evaluated to this many digits, to see whether it is a fraction.
_DIGITS = 60
#: It is one if it agrees to this relative error with a fraction of at most this denominator. The
#: chance that an irrational number does so is about 10⁻²⁰.
_AGREEMENT = Fraction(1, 10**45)
_LARGEST_DENOMINATOR = 10**12


class FormulaWriter:
    """Sums the terms of a symbolic normal form at one state."""

    def __init__(self, angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr]) -> None:
        self._angles, self._expansion, self._phases = angles, expansion, phases
        self._vocabulary = vocabulary_of(expansion)
        self._simplifier = Simplifier(self._vocabulary, shears=())
        self._as_sympy, self._total = cache(Expressions(expansion)), cache(self._weighted_sum)
        self._terms: dict[tuple[int, int], list[FourierTerm]] = defaultdict(list)
        for term in expansion.phase:
            self._terms[angles.places[term.node], term.order].append(term)

    def series(
        self, frequencies: FloatArray, parts: FloatArray, wavenumbers: Sequence[int | None]
    ) -> StateSeries:
        """Return the frequencies and the eigenvalues as formulas.

        `frequencies` and `parts`, the real and imaginary parts of the eigenvalues, are the same
        series in numbers at a few random values of the parameters. They tell which terms vanish.
        """
        angles, orders = self._angles, range(1, self._expansion.order + 1)

        def coefficients(
            first: Value, numbers: FloatArray, samples: Iterable[Iterable[Sample]]
        ) -> Coefficients:
            pairs = zip(np.any(numbers, axis=0)[1:], samples, strict=True)
            return first, *(self._sum(each) if present else 0.0 for present, each in pairs)

        def frequency(k: int) -> Coefficients:
            samples = (((t, S.One, S.Zero) for t in self._terms[k, n]) for n in orders)
            omega = self._total(((self._expansion.omega(angles.nodes[k]) or 0, S.One),))
            return coefficients(omega, frequencies[:, k], samples)

        def part(i: int, quarter_turns: int) -> Coefficients:
            samples = (self._slopes(n, wavenumbers[i], quarter_turns * S.Pi / 2) for n in orders)
            return coefficients(0.0, parts[:, quarter_turns, i], samples)

        @cache
        def eigenvalue(i: int) -> Eigenvalue:
            return Eigenvalue(part(i, 0), part(i, 1), wavenumbers[i])

        return StateSeries(
            tuple(float(phase) for phase in self._phases),
            tuple(map(cache(frequency), angles.frequency_sources)),
            tuple(eigenvalue(0 if q is None else i) for i, q in enumerate(wavenumbers)),
            None,
        )

    def _slopes(self, order: int, q: int | None, lag: Expr) -> Iterator[Sample]:
        """Yield the mean eigenvalue or, for a wavenumber q, Σ_j J_1j cos(2πqj/N − lag)."""
        places, count = self._angles.places, self._angles.oscillators
        weight = S.Half / len(self._angles) if q is None else S.Half
        for k in range(count if q is None else 1):
            for term in self._terms[k, order]:
                for node, index in term.mode:
                    j = places[node]
                    if (j == k) if q is None else (j < count):
                        shift = 2 * S.Pi * (q or 0) * j / count - lag
                        # A derivative adds π/2, and a cosine is the mean of two opposite shifts.
                        yield from ((term, weight * index, S.Pi / 2 + s) for s in (shift, -shift))

    def _sum(self, samples: Iterable[Sample]) -> Value:
        weights: dict[Value, list[Expr]] = defaultdict(list)
        for term, weight, lag in samples:
            angle = lag + Add(*(i * self._phases[self._angles.places[k]] for k, i in term.mode))
            weights[term.cos].append(weight * _cosine(angle))
            weights[term.sin].append(weight * _cosine(angle - S.Pi / 2))
        return self._total(tuple([(v, _rational_if_so(Add(*w))) for v, w in weights.items() if v]))

    def _weighted_sum(self, summands: tuple[tuple[Value, Expr], ...]) -> Value:
        """Add coefficients times numbers. The result has no shear angle, since JSON shows it."""
        products = [_number(weight).times(product_of(value)) for value, weight in summands]
        products = [product for product in products if product.number]

        def written(simplifier: Simplifier) -> tuple[Product, list[Product]]:
            try:
                expanded = summed(map(simplifier.expand_with_numbers, products))
                result = arranged(simplifier.terms_of(self._with_numbers_added(expanded)))
            except NotExpandable:
                result = arranged(products)
            return result, [result]

        if self._expansion.form != "real":
            result = arranged(products)
        elif self._vocabulary.definitions:
            result = shortest(self._vocabulary, written, with_shears=False).document
        else:
            result, _ = written(self._simplifier)
        is_integer = not result.factors and result.number.q == 1
        return float(int(result.number.p)) if is_integer else with_sign_inside(result).formula()

    def _with_numbers_added(self, expanded: Expanded) -> Expanded:
        """Let SymPy add the irrational numbers before each monomial, as it knows that √5² = 5."""
        numbers: dict[tuple[Angle, Powers, bool], list[Expr]] = defaultdict(list)
        for (angle, powers, has_i), c in expanded.items():
            symbolic = tuple([power for power in powers if {*power[0].names()} - {"pi"}])
            factors = (self._as_sympy(atom) ** e for atom, e in powers if (atom, e) not in symbolic)
            numbers[angle, symbolic, has_i].append(
                Mul(sympy.Rational(int(c.p), int(c.q)), *factors)
            )
        expand = self._simplifier.expand_with_numbers
        return summed(
            expand.multiplied(
                {key: fmpq(1)}, expand(_number(_rational_if_so(Add(*parts).expand())))
            )
            for key, parts in numbers.items()
        )


def used_definitions(expansion: Expansion, series: StateSeries) -> tuple[Definition, ...]:
    """Return the abbreviations that the formulas need, in their order."""
    rows = (*series.frequencies, *(row for re, im, _ in series.eigenvalues for row in (re, im)))
    texts = (value for row in set(rows) for value in row if isinstance(value, str))
    return tuple(needed(expansion.definitions, texts))


@lru_cache(maxsize=4096)
def _cosine(angle: Expr) -> Expr:
    """Spell a number one way: SymPy would keep cos(17π/7), cos(3π/7) and sin(π/14) apart."""
    half_turns = angle / S.Pi
    if isinstance(half_turns, sympy.Rational):
        angle = abs((half_turns + 1) % 2 - 1) * S.Pi
    cosine: Expr = sympy.cos(angle)
    return cosine


def _number(value: Expr) -> Product:
    return product_of(to_text(value))


def _rational_if_so(number: Expr) -> Expr:
    """Replace a sum such as cos(π/7) − cos(2π/7) + cos(3π/7) by the fraction that it equals."""
    if not isinstance(number, Add):
        return number
    parts = [Fraction(str(sympy.N(part, _DIGITS))) for part in number.args]
    guess = sum(parts, Fraction()).limit_denominator(_LARGEST_DENOMINATOR)
    is_exact = abs(sum(parts) - guess) < min(map(abs, parts)) * _AGREEMENT
    return sympy.Rational(guess.numerator, guess.denominator) if is_exact else number
