"""The tape: a ring that records its arithmetic as a program, and never carries it out.

Expanded formulas grow exponentially with the order. So a coefficient here is only a reference to a
step on the tape, and each step is a constant or a short sum of products of earlier steps. The tape
grows polynomially. The staged form prints it step by step, and `polynomials.py` expands it into the
closed form.

A step can be zero although it has terms, since resolvents are not independent of each other. The
zero test therefore evaluates each step at a seeded random point, in ball arithmetic, and drops the
step if its ball contains 0.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb
from sympy import Add, Expr, I, S

from symred.algebra.balls import Balls, vanishes
from symred.algebra.ring import Ring

#: Larger weights get a step of their own, so that products of weights stay exact in a float.
_LARGEST_WEIGHT = 1000


class Resolvent(NamedTuple):
    """The factor 1 / (damping + i · detuning), with which a damped variable answers a mode."""

    damping: Expr
    detuning: Expr


#: A step, or its conjugate: 2 · (its place on the tape) + (1 if conjugated). So `reference >> 1`
#: is the place, and `reference & 1` marks a conjugate. A plain integer keeps the tape small.
Reference = int
#: The first step of every tape is the constant 1.
ONE: Reference = 0

#: weight · first · second. A weight is a small Gaussian integer.
Summand = tuple[complex, Reference, Reference]


@dataclass(slots=True)
class Step:
    """One entry of the tape: a constant, a resolvent, or a sum of products of earlier steps."""

    content: Expr | Resolvent | list[Summand]
    is_real: bool
    #: What the recursion calls it, if it is a coefficient of one of its series.
    name: str | None = None


class Staged(NamedTuple):
    """A coefficient as the tape stores it: weight · step, where the weight is a Gaussian integer.

    Small multiples and conjugates so need no new step.
    """

    weight: complex
    reference: Reference


class Tape(Ring[Staged]):
    """The ring that records its arithmetic. Use it inside a `balls.precision` block."""

    writes_formulas = True

    def __init__(self) -> None:
        self.balls = Balls()
        self.steps: list[Step] = []
        self._values: list[acb] = []  # at the random point, indexed by reference
        self._weights: dict[complex, acb] = {}
        self._constants: dict[Expr, Staged | None] = {}
        self._resolvents: dict[Resolvent, Reference] = {}
        self._record(S.One, acb(1))

    def value(self, a: Staged) -> acb:
        """Return the coefficient's value at the random point."""
        return self._ball(a.weight) * self._values[a.reference]

    def constant(self, value: Expr) -> Staged | None:
        """Record a number or an expression in real symbols; return None if it is zero."""
        if value not in self._constants:
            self._constants[value] = self._new_constant(value)
        return self._constants[value]

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> Staged:
        """Record 1 / (damping + i Σ index · frequency). Opposite detunings share one step."""
        detuning = Add(*(index * frequency for index, frequency in frequencies))
        resolvent, conjugated = oriented(damping, detuning)
        if damping == 0:  # −i / detuning, where all multiples of a mode share one divisor
            multiple, divisor = resolvent.detuning.primitive()
            return self._nonzero((I if conjugated else -I) / multiple * (1 / divisor))
        if detuning == 0 or (damping.is_Rational and detuning.is_Rational):
            return self._nonzero((damping - I * detuning) / (damping**2 + detuning**2))
        if resolvent not in self._resolvents:
            value = self.balls.resolvent(damping, [(1, resolvent.detuning)])
            self._resolvents[resolvent] = self._record(resolvent, value)
        plain = Staged(1, self._resolvents[resolvent])
        return self.conj(plain) if conjugated else plain

    def dot(self, pairs: Sequence[tuple[Staged, Staged]]) -> Staged | None:
        """Record the sum of the pairs' products; return None if it is zero."""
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
        """Return the complex conjugate."""
        return Staged(a.weight.conjugate(), self.conjugate(a.reference))

    def times_i(self, a: Staged, index: int) -> Staged:
        """Return i · index · a."""
        return Staged(a.weight * index * 1j, a.reference)

    def label(self, a: Staged, name: str) -> None:
        """Name the coefficient's step, if it is a sum that has no name yet."""
        step = self.steps[a.reference >> 1]
        if step.name is None and isinstance(step.content, list) and a.weight == 1:
            step.name = name

    def conjugate(self, reference: Reference) -> Reference:
        """Return the reference to the conjugate, which for a real step is the same reference."""
        return reference if self.steps[reference >> 1].is_real else reference ^ 1

    def needed(self, targets: Iterable[Staged]) -> list[Reference]:
        """Return every reference that the targets are computed from, earliest first.

        The conjugate of a step counts as computed from the conjugates of its factors.
        """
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
        """Return the products whose sum is this reference; none for a constant or a resolvent."""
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
        """Record a constant. Small integers need no step, and ±value share one."""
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
    """Return the one resolvent that stands for ±detuning, and whether it must be conjugated."""
    flipped = leans_negative(detuning)
    return Resolvent(damping, -detuning if flipped else detuning), flipped


def leans_negative(value: Expr) -> bool:
    """Return whether −value reads better than value, so that callers can choose one of the two.

    The one with fewer minus signs reads better. In a tie, the sign of the first name decides.
    """
    terms = [term.as_coeff_Mul() for term in Add.make_args(value)]
    if balance := sum(bool(number.is_negative) - bool(number.is_positive) for number, _ in terms):
        return balance > 0
    number, _ = min(terms, key=lambda term: getattr(term[1], "name", None) or str(term[1]))
    return bool(number.is_negative)
