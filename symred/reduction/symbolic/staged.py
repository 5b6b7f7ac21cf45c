"""The staged form: the steps of the recursion themselves, as definitions."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sympy import Expr, I

from symred.algebra.tape import ONE, Reference, Resolvent, Staged, Summand, Tape
from symred.expressions.text import sum_text, to_text
from symred.reduction.symbolic.glossary import LONGEST_SUM, Glossary
from symred.reduction.symbolic.sums import positive_first


def staged_formulas(tape: Tape, targets: Sequence[Staged], glossary: Glossary) -> list[str]:
    """A short formula for each target. The steps that lead to them go into the glossary."""
    writer = _Writer(tape, glossary)
    uses = _uses(tape, targets)
    for place in sorted(uses):
        writer.write(place, is_shared=uses[place] > 1)
    return [writer.sum([(target.weight, ONE, target.reference)]).text() for target in targets]


def _uses(tape: Tape, targets: Sequence[Staged]) -> Counter[int]:
    """How often each step is used on the way to the targets."""
    uses = Counter(2 * [target.reference >> 1 for target in targets])
    pending = list(uses)
    while pending:
        for _, first, second in tape.products(2 * pending.pop()):
            for place in (first >> 1, second >> 1):
                if place not in uses:
                    pending.append(place)
                uses[place] += 1
    return uses


class _Factors(NamedTuple):
    """numerator · Π factors / denominator"""

    numerator: int
    denominator: int
    factors: tuple[str, ...]

    def times(self, other: "_Factors") -> "_Factors":
        return _Factors(self[0] * other[0], self[1] * other[1], self.factors + other.factors)

    def text(self) -> str:
        numerator, denominator, factors = self
        if numerator == denominator == 1 and len(factors) == 1 and factors[0][0] == "(":
            return factors[0][1:-1]
        if abs(numerator) != 1 or not factors:
            factors = (str(abs(numerator)), *factors)
        text = ("-" if numerator < 0 else "") + "*".join(factors)
        return text if denominator == 1 else f"{text}/{denominator}"


class _Writer:
    def __init__(self, tape: Tape, glossary: Glossary) -> None:
        self._tape = tape
        self._glossary = glossary
        self._terms: dict[Reference, _Factors] = {ONE: _Factors(1, 1, ())}

    def write(self, place: int, is_shared: bool) -> None:
        """Define a step, or keep its formula for the one place where it is used."""
        step = self._tape.steps[place]
        if isinstance(step.content, Resolvent):
            term = _factor(self._glossary.resolvent(step.content))
        elif not isinstance(step.content, list):
            term = self._constant(step.content)
        else:
            term = self.sum(step.content)
            if step.name or is_shared or sum(map(len, term.factors)) > LONGEST_SUM // 2:
                term = _factor(self._glossary.define(step.name or "s", term.text()))
        conjugate = f"conj({_Factors(1, 1, term.factors).text()})"
        self._terms[2 * place] = term
        self._terms[2 * place + 1] = _Factors(term.numerator, term.denominator, (conjugate,))

    def sum(self, products: list[Summand]) -> _Factors:
        """The products added up, with a common first factor and the unit i pulled out."""
        shared = {first for _, first, _ in products}
        if len(products) > 1 and len(shared) == 1 and ONE not in shared:
            inner = self.sum([(weight, ONE, second) for weight, _, second in products])
            return self._product(1, shared.pop(), ONE).times(inner)
        terms = [self._product(int(w.real), a, b) for w, a, b in products if w.real]
        if turned := [self._product(int(w.imag), a, b) for w, a, b in products if w.imag]:
            terms.append(_factor("I").times(self._added(turned)))
        return self._added(terms)

    def _added(self, terms: list[_Factors]) -> _Factors:
        if len(terms) == 1:
            return terms[0]
        return _factor(f"({self._glossary.sum(positive_first([term.text() for term in terms]))})")

    def _product(self, weight: int, first: Reference, second: Reference) -> _Factors:
        (p, q, left), (r, s, right) = self._terms[first], self._terms[second]
        return _Factors(weight * p * r, q * s, left + right)

    def _constant(self, value: Expr) -> _Factors:
        if value.is_Rational:
            return _Factors(value.p, value.q, ())
        if value.is_Symbol:
            return _factor(to_text(value))
        parts = [to_text(part) for part in value.as_independent(I, as_Add=True) if part != 0]
        return _factor(self._glossary.define("K", sum_text(parts)))


def _factor(text: str) -> _Factors:
    return _Factors(1, 1, (text,))
