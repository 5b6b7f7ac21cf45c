"""The staged form, in which the steps of the recursion themselves are the definitions.

A step gets a name if the recursion gave it one, if it is used twice, or if it is long. Any other
step is written into the one formula that uses it.

The step at a place of the tape has the `Reference` 2 · place, and its conjugate the next one.
"""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq
from sympy import Expr, I

from symred.algebra.tape import ONE, Reference, Resolvent, Staged, Summand, Tape
from symred.expressions.products import IMAGINARY, Product, Rank, call, number, product_of, total
from symred.expressions.sympy_text import to_text
from symred.reduction.symbolic.glossary import LONGEST_SUM, Glossary
from symred.simplify.constants import monomial
from symred.simplify.sums import positive_first


def staged_formulas(tape: Tape, targets: Sequence[Staged], glossary: Glossary) -> list[Product]:
    """Return a short formula for each target, and put the steps before it into the glossary."""
    writer = _StepWriter(tape, glossary)
    uses = _count_uses(tape, targets)
    for place in sorted(uses):
        writer.write(place, is_shared=uses[place] > 1)
    return [writer.sum([(target.weight, ONE, target.reference)]) for target in targets]


def _count_uses(tape: Tape, targets: Sequence[Staged]) -> Counter[int]:
    """Count how often each step is used. A target counts twice, so that it gets a name."""
    places = [target.reference >> 1 for target in targets]
    uses = Counter(places + places)
    pending = list(uses)
    while pending:
        for _, first, second in tape.products(2 * pending.pop()):
            for place in (first >> 1, second >> 1):
                if place not in uses:
                    pending.append(place)
                uses[place] += 1
    return uses


class _StepWriter:
    """Writes the steps of a tape, each after those that it uses."""

    def __init__(self, tape: Tape, glossary: Glossary) -> None:
        self._tape = tape
        self._glossary = glossary
        self._written: dict[Reference, Product] = {ONE: number(1)}

    def write(self, place: int, is_shared: bool) -> None:
        """Define a step, or keep its formula for the one place where it is used."""
        step = self._tape.steps[place]
        if isinstance(step.content, Resolvent):
            value = Product.of(Rank.LISTED, self._glossary.resolvent(step.content))
        elif not isinstance(step.content, list):
            value = self._constant(step.content)
        else:
            value = self.sum(step.content)
            length = sum([len(atom) for _, atom in value.factors])
            if step.name or is_shared or length > LONGEST_SUM // 2:
                value = Product.of(Rank.LISTED, self._glossary.define(step.name or "s", value))
        self._written[2 * place] = value

    def sum(self, summands: list[Summand]) -> Product:
        """Add the summands, with a common first factor and the unit i pulled out."""
        firsts = {first for _, first, _ in summands}
        if len(summands) > 1 and len(firsts) == 1 and ONE not in firsts:
            inner = self.sum([(weight, ONE, second) for weight, _, second in summands])
            return self._value(firsts.pop()).times(inner)
        terms = [self._product(int(w.real), a, b) for w, a, b in summands if w.real]
        if imaginary := [self._product(int(w.imag), a, b) for w, a, b in summands if w.imag]:
            terms.append(IMAGINARY.times(self._added(imaginary)))
        return self._added(terms)

    def _value(self, reference: Reference) -> Product:
        if reference not in self._written:  # a conjugate, which is written when it is first used
            scale, factors = self._written[reference ^ 1]
            conjugate = call("conj", Product(fmpq(1), factors), rank=Rank.LISTED)
            self._written[reference] = conjugate.scaled(scale)
        return self._written[reference]

    def _added(self, terms: list[Product]) -> Product:
        if len(terms) == 1:
            return terms[0]
        return Product.of(Rank.LISTED, positive_first(terms, self._glossary.join))

    def _product(self, weight: int, first: Reference, second: Reference) -> Product:
        (a, left), (b, right) = self._value(first), self._value(second)
        factors = {**left, **right}
        if len(factors) < len(left) + len(right):  # a factor occurs in both
            return Product(a, left).times(Product(b * weight, right))
        return Product(a * b * weight, factors)

    def _constant(self, value: Expr) -> Product:
        if value.is_Rational or value.is_Symbol:
            return monomial(value).ranked(Rank.LISTED)
        parts = [part for part in value.as_independent(I, as_Add=True) if part != 0]
        written = total([product_of(to_text(part)) for part in parts])
        return Product.of(Rank.LISTED, self._glossary.define("K", written))
