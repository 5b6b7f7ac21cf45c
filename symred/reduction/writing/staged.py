"""The staged form: the steps of the recursion themselves, as definitions."""

from collections import Counter
from collections.abc import Sequence

from sympy import Expr

from symred.algebra.tape import ONE, Product, Reference, Resolvent, Staged, Tape
from symred.reduction.text import to_text
from symred.reduction.writing.glossary import LONGEST_SUM, Glossary
from symred.reduction.writing.products import joined, positive_first


def staged_formulas(tape: Tape, targets: Sequence[Staged], glossary: Glossary) -> list[str]:
    """A short formula for each target. The steps that lead to them go into the glossary."""
    writer = _Writer(tape, glossary)
    uses = _uses(tape, targets)
    for place in sorted(uses):
        writer.write(place, is_shared=uses[place] > 1)
    return [writer.sum([(target.weight, ONE, target.reference)]) for target in targets]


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


class _Writer:
    def __init__(self, tape: Tape, glossary: Glossary) -> None:
        self._tape = tape
        self._glossary = glossary
        self._texts: dict[int, str] = {}
        self._sums: set[int] = set()  # texts that need brackets to be a factor
        self._fractions: dict[Reference, tuple[int, int]] = {ONE: (1, 1)}

    def write(self, place: int, is_shared: bool) -> None:
        """Define a step, or keep its text for the one place where it is used."""
        step = self._tape.steps[place]
        if isinstance(step.content, Resolvent):
            text = self._glossary.resolvent(step.content)
        elif not isinstance(step.content, list):
            text = self._constant(place, step.content)
        else:
            text = self.sum(step.content)
            if step.name or is_shared or len(text) > LONGEST_SUM // 2:
                text = self._glossary.define(step.name or "s", text)
            elif len(step.content) > 1 or not text[0].isalpha() or step.content[0][1] == ONE:
                self._sums.add(place)
        self._texts[place] = text

    def sum(self, products: list[Product]) -> str:
        """The products added up, with a common first factor and the unit i pulled out."""
        shared = {first for _, first, _ in products}
        if len(products) > 1 and len(shared) == 1 and ONE not in shared:
            inner = self.sum([(weight, ONE, second) for weight, _, second in products])
            return self._product(1, [shared.pop()], f"({inner})")
        terms = [self._product(int(w.real), [a, b]) for w, a, b in products if w.real]
        turned = [self._product(int(w.imag), [a, b]) for w, a, b in products if w.imag]
        if len(turned) > 1:
            terms.append(f"I*({self._glossary.sum(positive_first(turned))})")
        elif turned:
            terms.append(f"-I*{turned[0][1:]}" if turned[0][0] == "-" else f"I*{turned[0]}")
        return self._glossary.sum(positive_first(terms)) if len(terms) > 1 else joined(terms)

    def _product(self, numerator: int, references: list[Reference], *more: str) -> str:
        denominator, factors = 1, []
        for reference in references:
            place = reference >> 1
            if reference in self._fractions:
                numerator *= self._fractions[reference][0]
                denominator *= self._fractions[reference][1]
            elif reference & 1:
                factors.append(f"conj({self._texts[place]})")
            else:
                text = self._texts[place]
                factors.append(f"({text})" if place in self._sums else text)
        factors += more
        if abs(numerator) != 1 or not factors:
            factors.insert(0, str(abs(numerator)))
        text = ("-" if numerator < 0 else "") + "*".join(factors)
        return text if denominator == 1 else f"{text}/{denominator}"

    def _constant(self, place: int, value: Expr) -> str:
        if value.is_Rational:
            self._fractions[2 * place] = value.p, value.q
        if value.is_Rational or value.is_Symbol:
            return to_text(value)
        return self._glossary.define("K", to_text(value))
