"""Coefficients as steps of a program: each is a short sum of products of earlier ones.

Nothing is expanded, so the program grows polynomially with the order. A formula that is not
empty can still be zero, as resolvents are not independent. So each step also carries its value
at a seeded random point, and that value decides.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb
from sympy import Add, Expr, I, S

from symred.algebra.balls import Balls, vanishes
from symred.algebra.ring import Ring

_LARGEST_WEIGHT = 1000  # so that products of weights stay exact in a float


class Resolvent(NamedTuple):
    """1 / (damping + i · detuning)"""

    damping: Expr
    detuning: Expr


#: A step, or its conjugate: 2 · (its place on the tape) + (1 if conjugated).
Reference = int
ONE: Reference = 0

#: weight · first · second. A weight is a small Gaussian integer.
Summand = tuple[complex, Reference, Reference]


@dataclass(slots=True)
class Step:
    """A constant, a resolvent, or a sum of products."""

    content: Expr | Resolvent | list[Summand]
    is_real: bool
    name: str | None = None


class Staged(NamedTuple):
    """weight · reference. Multiples and conjugates cost no step."""

    weight: complex
    reference: Reference


class Tape(Ring[Staged]):
    """The ring that records its arithmetic. Use it under `balls.precision`."""

    writes_formulas = True

    def __init__(self) -> None:
        self.balls = Balls()
        self.steps: list[Step] = []
        self._values: list[acb] = []  # by reference
        self._weights: dict[complex, acb] = {}
        self._constants: dict[Expr, Staged | None] = {}
        self._resolvents: dict[Resolvent, Reference] = {}
        self._record(S.One, acb(1))

    def value(self, a: Staged) -> acb:
        """The coefficient at the random point."""
        return self._ball(a.weight) * self._values[a.reference]

    def constant(self, value: Expr) -> Staged | None:
        if value not in self._constants:
            self._constants[value] = self._new_constant(value)
        return self._constants[value]

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> Staged:
        detuning = Add(*(index * frequency for index, frequency in frequencies))
        resolvent, conjugated = oriented(damping, detuning)
        if damping == 0:  # a real divisor, the same for all multiples of a mode
            size, unit = resolvent.detuning.primitive()
            return self._nonzero((I if conjugated else -I) / size * (1 / unit))
        if detuning == 0 or (damping.is_Rational and detuning.is_Rational):
            return self._nonzero((damping - I * detuning) / (damping**2 + detuning**2))
        if resolvent not in self._resolvents:
            value = self.balls.resolvent(damping, [(1, resolvent.detuning)])
            self._resolvents[resolvent] = self._record(resolvent, value)
        plain = Staged(1, self._resolvents[resolvent])
        return self.conj(plain) if conjugated else plain

    def dot(self, pairs: Sequence[tuple[Staged, Staged]]) -> Staged | None:
        weights: dict[tuple[Reference, Reference], complex] = {}
        for (v, a), (w, b) in pairs:
            key = (a, b) if a <= b else (b, a)
            weights[key] = weights.get(key, 0) + v * w
        products = [(weight, a, b) for (a, b), weight in weights.items() if weight]
        if len(products) == 1:
            weight, a, b = products[0]
            if a == ONE and abs(weight) <= _LARGEST_WEIGHT:
                return Staged(weight, b)
        values = self._values
        value = self.balls.dot([(self._ball(w), values[a] * values[b]) for w, a, b in products])
        return None if value is None else Staged(1, self._record(products, value))

    def conj(self, a: Staged) -> Staged:
        return Staged(a.weight.conjugate(), self.conjugate(a.reference))

    def times_i(self, a: Staged, index: int) -> Staged:
        return Staged(a.weight * index * 1j, a.reference)

    def label(self, a: Staged, name: str) -> None:
        step = self.steps[a.reference >> 1]
        if step.name is None and isinstance(step.content, list) and a.weight == 1:
            step.name = name

    def conjugate(self, reference: Reference) -> Reference:
        """The reference to the conjugate, which for a real step is the same."""
        return reference if self.steps[reference >> 1].is_real else reference ^ 1

    def needed(self, targets: Iterable[Staged]) -> list[Reference]:
        """All that the targets are computed from, earliest first. Conjugation is pushed down."""
        found = {target.reference for target in targets}
        pending = list(found)
        while pending:
            for _, *factors in self.products(pending.pop()):
                for factor in factors:
                    if factor not in found:
                        found.add(factor)
                        pending.append(factor)
        return sorted(found)

    def products(self, reference: Reference) -> list[Summand]:
        """The products that a reference is the sum of; none for a constant or a resolvent."""
        content = self.steps[reference >> 1].content
        if not isinstance(content, list):
            return []
        if reference & 1:
            return [(w.conjugate(), self.conjugate(a), self.conjugate(b)) for w, a, b in content]
        return content

    def _nonzero(self, value: Expr) -> Staged:
        number = self.constant(value)
        assert number is not None
        return number

    def _new_constant(self, value: Expr) -> Staged | None:
        ball = self.balls.constant(value)
        if ball is None:
            return None
        number, rest = value.as_coeff_Mul()
        if number.is_Integer and abs(number) <= _LARGEST_WEIGHT and rest in (S.One, I):
            return Staged(complex(value), ONE)
        if leans_negative(value) and not leans_negative(-value):
            positive = self._nonzero(-value)
            return Staged(-positive.weight, positive.reference)
        return Staged(1, self._record(value, ball))

    def _record(self, content: Expr | Resolvent | list[Summand], value: acb) -> Reference:
        self.steps.append(Step(content, vanishes(value.imag)))
        self._values += (value, value.conjugate())
        return len(self._values) - 2

    def _ball(self, weight: complex) -> acb:
        if (ball := self._weights.get(weight)) is None:
            ball = self._weights[weight] = acb(weight)
        return ball


def oriented(damping: Expr, detuning: Expr) -> tuple[Resolvent, bool]:
    """The resolvent that stands for both ±detuning, and whether this one is its conjugate."""
    flipped = leans_negative(detuning)
    return Resolvent(damping, -detuning if flipped else detuning), flipped


def leans_negative(value: Expr) -> bool:
    """Picks one of ±value: that with more minus signs or, in a tie, one on its first name."""
    terms = [term.as_coeff_Mul() for term in Add.make_args(value)]
    if balance := sum((number.p < 0) - (number.p > 0) for number, _ in terms):
        return bool(balance > 0)
    number, _ = min(terms, key=lambda term: getattr(term[1], "name", None) or str(term[1]))
    return bool(number.p < 0)
