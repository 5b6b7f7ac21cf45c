"""A state's series as formulas, where symmetry gives the eigenvectors of its Jacobian."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
import sympy
from sympy import Add, Expr, Mul, S, Symbol

from symred.analysis.angles import SlowAngles
from symred.analysis.records import Coefficients, Eigenvalue, StateSeries
from symred.expressions.syntax import is_sum, parse
from symred.expressions.text import needed, to_text
from symred.numeric.field import Array
from symred.results.as_sympy import Expressions
from symred.results.expansion import Definition, Expansion, FourierTerm, Value

#: Characters up to which a formula is multiplied out, and terms up to which it is factored.
_EXPANDED, _FACTORED = 20_000, 300

#: (term, weight, turn) stands for weight · (a cos(l·θ + turn) + b sin(l·θ + turn)).
Sample = tuple[FourierTerm, Expr, Expr]


class FormulaWriter:
    """Sums the terms of a symbolic normal form at one state."""

    def __init__(self, angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr]) -> None:
        self._angles, self._expansion, self._phases = angles, expansion, phases
        self._expression, self._tidy = Expressions(expansion), cache(self._tidied)
        self._terms: dict[tuple[int, int], list[FourierTerm]] = defaultdict(list)
        for term in expansion.phase:
            self._terms[angles.places[term.node], term.order].append(term)

    def series(
        self, frequencies: Array, parts: Array, wavenumbers: Sequence[int | None]
    ) -> StateSeries:
        """The arrays hold the same series at each probe, and so show which terms vanish."""
        angles, orders = self._angles, range(1, self._expansion.order + 1)

        def coefficients(
            first: Value, probes: Array, samples: Iterable[Iterable[Sample]]
        ) -> Coefficients:
            pairs = zip(np.any(probes, axis=0)[1:], samples, strict=True)
            return first, *(self._sum(each) if present else 0.0 for present, each in pairs)

        def frequency(k: int) -> Coefficients:
            samples = (((t, S.One, S.Zero) for t in self._terms[k, n]) for n in orders)
            omega = self._tidy(str(self._expansion.omega(angles.nodes[k])))
            return coefficients(omega, frequencies[:, k], samples)

        def part(i: int, lag: int) -> Coefficients:
            samples = (self._slopes(n, wavenumbers[i], lag * S.Pi / 2) for n in orders)
            return coefficients(0.0, parts[:, lag, i], samples)

        return StateSeries(
            tuple(float(phase) for phase in self._phases),
            tuple(map(cache(frequency), angles.leaders)),
            tuple(Eigenvalue(part(i, 0), part(i, 1), q) for i, q in enumerate(wavenumbers)),
            None,
        )

    def _slopes(self, order: int, q: int | None, lag: Expr) -> Iterable[Sample]:
        """The trace of the Jacobian, or for a wavenumber, Σ_j J_1j cos(2πqj/N − lag)."""
        places, count = self._angles.places, self._angles.oscillators
        for k in range(count if q is None else 1):
            for term in self._terms[k, order]:
                for node, index in term.mode:
                    j = places[node]
                    if (j == k) if q is None else (j < count):
                        shift = 2 * S.Pi * (q or 0) * j / count - lag
                        # A derivative is a quarter turn, and a cosine the mean of two turns.
                        yield from ((term, S.Half * index, S.Pi / 2 + s) for s in (shift, -shift))

    def _sum(self, samples: Iterable[Sample]) -> Value:
        weights: dict[Value, list[Expr]] = defaultdict(list)
        for term, weight, turn in samples:
            angle = turn + Add(*(i * self._phases[self._angles.places[k]] for k, i in term.mode))
            weights[term.cos].append(weight * sympy.cos(angle))
            weights[term.sin].append(weight * sympy.sin(angle))
        # Each coefficient is a symbol whose name is its text.
        names = {value: Symbol(_as_factor(str(value))) for value in weights if value}
        total = Add(*(_plain(Add(*weights[value])) * name for value, name in names.items()))
        return self._tidy(to_text(sympy.factor_terms(total), python=False))

    def _tidied(self, text: str) -> Value:
        """The shortest way to write a formula without abbreviations, unless that is long."""
        used = needed(self._expansion.definitions, [text])
        if len(text) > _EXPANDED or (used and self._expansion.form != "real"):
            return text
        total = _collected(sympy.expand(self._expression(text)))
        if total.is_Integer:
            return float(total)
        ways = [sympy.factor_terms(total)]
        if len(total.args) <= _FACTORED:
            factored = sympy.factor(total)
            ways += factored, factored.replace(lambda part: part.is_Add, _collected)
        best = min(map(to_text, reversed(ways)), key=len)
        return best if len(best) <= 2 * (len(text) + sum(len(each) for _, each in used)) else text


def used_definitions(expansion: Expansion, series: StateSeries) -> tuple[Definition, ...]:
    """The abbreviations that the formulas need, in their order."""
    rows = (*series.frequencies, *(row for re, im, _ in series.eigenvalues for row in (re, im)))
    texts = (value for row in set(rows) for value in row if isinstance(value, str))
    return tuple(needed(expansion.definitions, texts))


def _as_factor(text: str) -> str:
    return f"({text})" if is_sum(parse(text)) or text[0] == "-" else text


def _collected(total: Expr) -> Expr:
    """A sum with one term for each product of symbols, and its numbers in a bracket before it."""
    numbers: dict[Expr, list[Expr]] = defaultdict(list)
    for summand in Add.make_args(total):
        rest, number = sympy.sift(Mul.make_args(summand), lambda x: not x.is_number, binary=True)
        numbers[Mul(*rest)].append(Mul(*number))
    return Add(*(_plain(Add(*parts)) * rest for rest, parts in numbers.items()))


def _plain(number: Expr) -> Expr:
    """A sum such as cos(π/7) − cos(2π/7) + cos(3π/7) as the fraction that it is, if it is one."""
    if not number.is_Add:
        return number
    parts = [Fraction(str(part.evalf(60))) for part in number.args]
    guess = sum(parts, Fraction()).limit_denominator(10**12)
    is_exact = abs(sum(parts) - guess) < min(map(abs, parts)) / 10**45
    return sympy.Rational(guess.numerator, guess.denominator) if is_exact else number
