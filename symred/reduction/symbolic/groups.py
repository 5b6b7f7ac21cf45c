"""Sorting the terms of an expanded coefficient by their links and their lags.

The expanded polynomial has one variable, or generator, for each strength, lag, resolvent and α.
Its terms are gathered into the sum Σ M e^{iθ} W, where M is a product of strengths and θ a
combination of lags. W, the response, is all that depends on the oscillators themselves.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from flint import acb, fmpq
from sympy import Add, Expr, I, Mul, Rational

from symred.algebra.balls import Balls
from symred.algebra.gaussian import Packed, Polynomial, exponents, from_digits, mask
from symred.algebra.polynomials import Generator, Phase, Pole
from symred.expressions.names import MEANS
from symred.expressions.products import Atom, Powers
from symred.reduction.symbolic.glossary import Glossary
from symred.simplify.constants import enclosed, linear_sum
from symred.simplify.factoring import Monomials

#: The factors that depend on the frequencies, as sorted triples (atom, kind, exponent).
Poles = tuple[tuple[Atom, int, int], ...]
#: The kinds: a resolvent, its conjugate, and a real factor such as a divisor or a delay's mean.
RESOLVENT, CONJUGATE, REAL = range(3)
#: The sum Σ poles · polynomial, sorted. The variables of the polynomials are α and similar ones.
Unit = tuple[tuple[Poles, Monomials], ...]


class Response(NamedTuple):
    """What multiplies one product of links: scale · (i or 1) · unit.

    The unit is the primitive part, which all real and imaginary multiples of a response share. Its
    coefficients x + iy have no common divisor, and the first of them has x > 0 and y ≥ 0.
    """

    scale: fmpq
    has_i: bool
    unit: Unit
    #: The value at the tape's random point, which tells whether a part vanishes.
    value: acb

    @classmethod
    def of(cls, scale: fmpq, terms: Iterable[tuple[Poles, Monomials]], value: acb) -> "Response":
        """Normalise scale · Σ poles · polynomial. Terms with equal poles are added up."""
        found: dict[Poles, Monomials] = {}
        for poles, monomials in terms:
            found[poles] = _added(found[poles] + monomials) if poles in found else monomials
        unit = sorted(term for term in found.items() if term[1])
        if not unit:
            return cls(scale, False, (), value)
        _, x, y = unit[0][1][0]
        has_i = x == 0 or x * y < 0
        size = math.gcd(*[_content(monomials) for _, monomials in unit])
        size *= 1 if (y if has_i else x) > 0 else -1
        if size != 1 or has_i:
            unit = [(poles, _divided(monomials, size, has_i)) for poles, monomials in unit]
        return cls(scale * size, has_i, tuple(unit), value)

    def terms(self, scale: fmpq) -> list[tuple[Poles, Monomials]]:
        """Return the terms of response / scale, for a scale that leaves them integers."""
        n = int(self.scale / scale)
        x, y = (0, n) if self.has_i else (n, 0)
        return [
            (poles, tuple([(powers, a * x - b * y, a * y + b * x) for powers, a, b in monomials]))
            for poles, monomials in self.unit
        ]

    def plus(self, other: "Response") -> "Response":
        """Add the other response."""
        scale = self.scale.gcd(other.scale)
        return self.of(scale, self.terms(scale) + other.terms(scale), self.value + other.value)

    def conj(self) -> "Response":
        """Return the complex conjugate."""
        scale, has_i, unit, _ = _conjugate_unit(self.unit)
        scale *= -self.scale if self.has_i and not has_i else self.scale
        return Response(scale, has_i != self.has_i, unit, self.value.conjugate())

    def times_i(self) -> "Response":
        """Multiply by i."""
        scale = -self.scale if self.has_i else self.scale
        return Response(scale, not self.has_i, self.unit, self.value * acb(0, 1))

    def folded(self) -> "Response":
        """Return a response with the same real part and fewer terms, using Re(z) = Re(z̄)."""
        terms = []
        for poles, monomials in self.terms(self.scale):
            conjugate = _conjugate_poles(poles)
            if conjugate == poles:
                monomials = tuple([(powers, x, 0) for powers, x, _ in monomials if x])
            elif conjugate < poles:
                poles, monomials = conjugate, _conjugated(monomials)
            terms.append((poles, monomials))
        return self.of(self.scale, terms, self.value)


#: Σ strengths · exp(i · lags) · response, by (strengths, lags).
Groups = Mapping[tuple[Expr, Expr], Response]


class Grouping:
    """Sorts polynomials in the given generators into `Groups`.

    Of the real generators, the `variables`, the divisors and the means of delays belong to the
    response. All others count as strengths.

    A monomial is one integer with a field of bits for each exponent, so masks split it into its
    links, its poles and its variables. Each part is decoded once, by a `_read` method.
    """

    def __init__(
        self,
        generators: list[Generator],
        variables: Container[Expr],
        is_divisor: Callable[[Expr], bool],
        balls: Balls,
        glossary: Glossary,
    ) -> None:
        self._generators, self._balls, self._glossary = generators, balls, glossary
        real = {p: g for p, g in enumerate(generators) if not isinstance(g, Pole | Phase)}
        self._variables = {place: enclosed(g) for place, g in real.items() if g in variables}
        self._values = {atom: balls.value(real[p]) for p, atom in self._variables.items()}
        poles = [place for place, g in enumerate(generators) if isinstance(g, Pole)]
        poles += [p for p, g in real.items() if is_divisor(g) or g.func.__name__ in MEANS]
        self._of_poles = mask({*poles} - {*self._variables})
        self._of_variables = mask(self._variables)
        #: The place of the variable whose powers `Polynomial.as_digits` packs into one coefficient.
        self._collected = min(self._variables, default=None)
        # Each of these recurs in many terms.
        self._links, self._poles = cache(self._read_links), cache(self._read_poles)
        self._pole = cache(self._read_pole)
        self._powers, self._polynomial = cache(self._read_powers), cache(self._read_polynomial)

    def groups(self, polynomial: Polynomial) -> Groups:
        """Gather the terms of a polynomial by their links and lags."""
        denominator, bits, terms = polynomial.as_digits(self._collected)
        of_variables = self._of_variables
        found: dict[Packed, list[tuple[Packed, int]]] = defaultdict(list)
        for monomial, digits in terms:
            powers = monomial & of_variables
            found[monomial ^ powers].append((powers, digits))
        by_links: dict[Packed, list[tuple[Poles, Monomials]]] = defaultdict(list)
        values: dict[Packed, acb] = defaultdict(acb)
        for outer, in_variables in found.items():
            links = outer & ~self._of_poles
            poles, first = self._poles(outer ^ links)
            monomials, second = self._polynomial(tuple(in_variables), bits)
            by_links[links].append((poles, monomials))
            values[links] += first * second
        groups: dict[tuple[Expr, Expr], Response] = {}
        for links, summands in by_links.items():
            scale, key = self._links(links)
            scale /= denominator
            response = Response.of(scale, summands, values[links] * scale)
            groups[key] = groups[key].plus(response) if key in groups else response
        return groups

    def _read_links(self, monomial: Packed) -> tuple[fmpq, tuple[Expr, Expr]]:
        # SymPy merges what the polynomials hold apart: μ with 1/μ, √2 with √2, β with −β.
        factors = [(self._generators[place], e) for place, e in exponents(monomial)]
        lags = Add(*(e * g.angle if e > 1 else g.angle for g, e in factors if isinstance(g, Phase)))
        real = ((g, e) for g, e in factors if not isinstance(g, Phase | Pole))
        product = Mul(*(g**e if e > 1 else g for g, e in real))
        scale, strengths = product.as_coeff_Mul()
        assert isinstance(scale, Rational)
        return fmpq(scale.p, scale.q), (strengths, lags)

    def _read_poles(self, monomial: Packed) -> tuple[Poles, acb]:
        read = [self._pole(*power) for power in exponents(monomial)]
        value = math.prod([value for _, value in read], start=acb(1))
        return tuple(sorted([pole for pole, _ in read])), value

    def _read_pole(self, place: int, e: int) -> tuple[tuple[Atom, int, int], acb]:
        generator = self._generators[place]
        if isinstance(generator, Pole):
            resolvent, is_conjugate = generator
            inverse = self._balls.value(resolvent.damping + I * resolvent.detuning)
            value = 1 / (inverse.conjugate() if is_conjugate else inverse) ** e
            kind = CONJUGATE if is_conjugate else RESOLVENT
            return (self._glossary.resolvent(resolvent), kind, e), value
        assert not isinstance(generator, Phase)
        base, exponent = generator.as_base_exp()
        atom = linear_sum(base).lone_atom() if base.is_Add else None
        return (atom or enclosed(base), REAL, e * int(exponent)), self._balls.value(generator) ** e

    def _read_powers(self, monomial: Packed, n: int) -> tuple[Powers, acb]:
        """Read a monomial in the variables, times the n-th power of the collected one."""
        places = exponents(monomial)
        if n and self._collected is not None:
            places.append((self._collected, n))
        powers = tuple(sorted((self._variables[place], e) for place, e in places))
        return powers, math.prod((self._values[atom] ** e for atom, e in powers), start=acb(1))

    def _read_polynomial(
        self, terms: tuple[tuple[Packed, int], ...], bits: int
    ) -> tuple[Monomials, acb]:
        read = [
            (*self._powers(monomial, n), x, y)
            for monomial, digits in terms
            for n, x, y in from_digits(digits, bits)
        ]
        value = sum([power * acb(x, y) for _, power, x, y in read], acb(0))
        return _added([(powers, x, y) for powers, _, x, y in read]), value


@lru_cache(maxsize=256)
def _conjugate_unit(unit: Unit) -> Response:
    terms = [(_conjugate_poles(poles), _conjugated(monomials)) for poles, monomials in unit]
    return Response.of(fmpq(1), terms, acb(0))


def _added(monomials: Iterable[tuple[Powers, int, int]]) -> Monomials:
    sums: dict[Powers, tuple[int, int]] = {}
    for powers, x, y in monomials:
        a, b = sums.get(powers, (0, 0))
        sums[powers] = a + x, b + y
    return tuple(sorted([(powers, x, y) for powers, (x, y) in sums.items() if x or y]))


# The same few thousand polynomials recur in tens of thousands of terms, so these three are cached.
@lru_cache(maxsize=16384)
def _content(monomials: Monomials) -> int:
    return math.gcd(*[n for _, x, y in monomials for n in (x, y)])


@lru_cache(maxsize=16384)
def _divided(monomials: Monomials, size: int, by_i: bool) -> Monomials:
    if by_i:
        return tuple([(powers, y // size, -x // size) for powers, x, y in monomials])
    return tuple([(powers, x // size, y // size) for powers, x, y in monomials])


@lru_cache(maxsize=16384)
def _conjugated(monomials: Monomials) -> Monomials:
    return tuple([(powers, x, -y) for powers, x, y in monomials])


@lru_cache(maxsize=16384)
def _conjugate_poles(poles: Poles) -> Poles:
    swapped = {RESOLVENT: CONJUGATE, CONJUGATE: RESOLVENT, REAL: REAL}
    return tuple(sorted([(atom, swapped[kind], e) for atom, kind, e in poles]))
