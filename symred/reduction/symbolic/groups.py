"""Sorting an expanded coefficient by product of links and combination of lags."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from flint import acb, fmpq
from sympy import Add, Expr, I, Mul

from symred.algebra.balls import Balls
from symred.algebra.polynomials import Generator, Phase, Pole, Polynomial
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.products import Powers

#: Π resolvent^exponent, as sorted (name, whether conjugated, exponent).
Poles = tuple[tuple[str, bool, int], ...]


@dataclass
class Response:
    """What multiplies one product of links: Σ (x + i y) · powers · poles.

    `terms[poles]` holds the polynomial x and the polynomial y, in α and its like.
    """

    terms: dict[Poles, tuple[dict[Powers, fmpq], dict[Powers, fmpq]]]
    #: At the tape's random point. It tells the parts that vanish.
    value: acb

    def add(self, poles: Poles, part: int, powers: Powers, number: fmpq) -> None:
        """Add to x (part 0) or to y (part 1). The caller keeps `value` in step."""
        polynomial = self.terms.setdefault(poles, ({}, {}))[part]
        if powers in polynomial:
            number += polynomial.pop(powers)
        if number:
            polynomial[powers] = number
        elif not any(self.terms[poles]):
            del self.terms[poles]

    def __iter__(self) -> Iterator[tuple[Poles, int, Powers, fmpq]]:
        for poles, parts in self.terms.items():
            for part, polynomial in enumerate(parts):
                for powers, number in polynomial.items():
                    yield poles, part, powers, number

    def __add__(self, other: "Response") -> "Response":
        total = Response({}, self.value + other.value)
        for term in (*self, *other):
            total.add(*term)
        return total

    def conj(self) -> "Response":
        """The complex conjugate."""
        terms = {conjugate(poles): (x, _scaled(y, -1)) for poles, (x, y) in self.terms.items()}
        return Response(terms, self.value.conjugate())

    def turned(self) -> "Response":
        """The multiple by i."""
        terms = {poles: (_scaled(y, -1), x) for poles, (x, y) in self.terms.items()}
        return Response(terms, self.value * acb(0, 1))

    def normalised(self) -> tuple[fmpq, bool, "Response"]:
        """Itself as number · (i if turned) · unit, with one unit for all such multiples."""
        parts = self.terms[min(self.terms)]
        lowest = min(parts[0].keys() | parts[1].keys())
        x, y = (part.get(lowest, fmpq(0)) for part in parts)
        turned = x == 0 or x * y < 0
        lead, scale = (y, -1 / y) if turned else (x, 1 / x)
        terms = {
            poles: (_scaled(real, scale), _scaled(imaginary, scale))
            for poles, (real, imaginary) in (self.turned() if turned else self).terms.items()
        }
        return lead, turned, Response(terms, self.value / (acb(0, lead) if turned else lead))

    def key(self) -> frozenset[tuple[Poles, int, Powers, str]]:
        """The same for equal responses."""
        return frozenset((poles, part, powers, str(x)) for poles, part, powers, x in self)

    def folded(self) -> "Response":
        """One with the same real part and fewer terms, by Re(z) = Re(z̄)."""
        total = Response({}, self.value)
        for poles, part, powers, number in self:
            mirror = conjugate(poles)
            if mirror < poles:
                total.add(mirror, part, powers, -number if part else number)
            elif mirror != poles or not part:
                total.add(poles, part, powers, number)
        return total


#: Σ strengths · exp(i · lags) · response, by (strengths, lags).
Groups = Mapping[tuple[Expr, Expr], Response]


def conjugate(poles: Poles) -> Poles:
    """The conjugate product."""
    return tuple(sorted((name, not conjugated, e) for name, conjugated, e in poles))


def _scaled(polynomial: dict[Powers, fmpq], scale: fmpq | int) -> dict[Powers, fmpq]:
    return {powers: scale * number for powers, number in polynomial.items()}


class Grouping:
    """Reads polynomials in the given generators.

    `variable` gives the text of a real generator that belongs in the response, else None.
    """

    def __init__(
        self,
        generators: list[Generator],
        variable: Callable[[Expr], str | None],
        balls: Balls,
        glossary: Glossary,
    ) -> None:
        self._generators = generators
        self._balls = balls
        self._glossary = glossary
        self._variables: dict[int, str] = {}
        self._poles: dict[int, Pole] = {}
        for place, generator in enumerate(generators):
            if isinstance(generator, Pole):
                self._poles[place] = generator
            elif not isinstance(generator, Phase) and (text := variable(generator)):
                self._variables[place] = text
        self._links = cache(self._read_links)
        self._inner = cache(self._read_inner)

    def groups(self, polynomial: Polynomial) -> Groups:
        """The polynomial, sorted."""
        groups: dict[tuple[Expr, Expr], Response] = {}
        inside = self._variables.keys() | self._poles.keys()
        for part, half in enumerate((polynomial.re, polynomial.im)):
            for exponents, coefficient in half.terms():
                present = [(place, int(e)) for place, e in enumerate(exponents) if e]
                scale, key = self._links(tuple(p for p in present if p[0] not in inside))
                poles, powers, value = self._inner(tuple(p for p in present if p[0] in inside))
                coefficient *= scale
                if key not in groups:
                    groups[key] = Response({}, acb(0))
                groups[key].add(poles, part, powers, coefficient)
                groups[key].value += value * (acb(0, coefficient) if part else acb(coefficient))
        return groups

    def _read_links(self, present: tuple[tuple[int, int], ...]) -> tuple[fmpq, tuple[Expr, Expr]]:
        # SymPy merges what the polynomials hold apart: μ with 1/μ, √2 with √2, β with −β.
        factors = [(self._generators[place], e) for place, e in present]
        lags = Add(*(e * g.angle for g, e in factors if isinstance(g, Phase)))
        product = Mul(*(g**e for g, e in factors if not isinstance(g, Phase | Pole)))
        scale, strengths = product.as_coeff_Mul()
        return fmpq(scale.p, scale.q), (strengths, lags)

    def _read_inner(self, present: tuple[tuple[int, int], ...]) -> tuple[Poles, Powers, acb]:
        poles, powers, value = [], [], acb(1)
        for place, e in present:
            if place in self._poles:
                resolvent, conjugated = self._poles[place]
                poles.append((self._glossary.resolvent(resolvent), conjugated, e))
                pole = self._balls.value(resolvent.damping + I * resolvent.detuning)
                value /= (pole.conjugate() if conjugated else pole) ** e
            else:
                powers.append((self._variables[place], e))
                value *= self._balls.value(self._generators[place]) ** e
        return tuple(sorted(poles)), tuple(sorted(powers)), value
