"""The shear angle, which turns a sine and a cosine into one sine.

With η = √(1 + α²) and δ = arctan α, the factor 1 ± iα is η exp(±iδ). Such a factor of a
coefficient can therefore move into its angle: sin x − α cos x = η sin(x − δ). A coefficient often
has different powers of 1 ± iα in different parts, so there are several ways to do this. The
simplifier tries each `Way`, and keeps the shortest.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from symred.expressions.products import ONE, Atom, Powers, Product, Rank, call, name, number, total
from symred.simplify.expanding import Angle, Expanded, add_angles, summed, times
from symred.simplify.vocabulary import Vocabulary

#: The real and the imaginary part of a polynomial in α.
_Complex = tuple[fmpq_poly, fmpq_poly]

_ALPHA = fmpq_poly([0, 1])
#: Where α is a number, powers of 1 ± iα are sought up to this one. It is at most the order in ε.
_HIGHEST_NUMERIC_POWER = 8


class Way(Enum):
    """Which factors 1 ± iα leave the polynomial that multiplies one exponential."""

    #: Only the pairs η², so that no angle changes: those of the whole, or of each monomial.
    MODULUS_OF_ALL = auto()
    MODULUS_OF_EACH = auto()
    #: Every factor of the whole polynomial.
    FACTORS_OF_ALL = auto()
    #: Every factor of the polynomial in α that multiplies each monomial in other variables.
    FACTORS_OF_EACH = auto()
    #: All of α: a polynomial of degree n is a sum of the terms (1 + iα)ᵃ (1 − iα)ⁿ⁻ᵃ.
    ALL_OF_ALPHA = auto()


WAYS_WITHOUT_ANGLE = (Way.MODULUS_OF_ALL, Way.MODULUS_OF_EACH)


class Shear(NamedTuple):
    """A value of α, with the names of the modulus η and the angle δ of 1 + iα."""

    value: Product
    modulus: Atom
    angle: Atom

    def definitions(self) -> dict[str, Product]:
        """Return the formulas of η and δ."""
        angle = call("atan", self.value)
        if self.value.factors:
            modulus = call("sqrt", self._squared_modulus(), rank=Rank.UNIT)
            return {self.modulus: modulus, self.angle: angle}
        alpha = self.value.number
        square = int(alpha.p**2 + alpha.q**2)
        root = math.isqrt(square)
        above = number(root) if root**2 == square else call("sqrt", number(square), rank=Rank.UNIT)
        if abs(alpha) == 1:
            angle = name("pi", Rank.UNIT).scaled(alpha / 4)
        return {self.modulus: above.scaled(fmpq(1, alpha.q)), self.angle: angle}

    def with_modulus(self, product: Product) -> Product:
        """Write a factor 1 + α² of a product as η²."""
        square = self._squared_modulus().lone_atom()
        factors = (
            Product.of(rank, self.modulus, 2 * e) if atom == square else Product.of(rank, atom, e)
            for (rank, atom), e in product.factors.items()
        )
        return number(product.number).times(*factors)

    def rewritten(self, z: Expanded, way: Way) -> Expanded:
        """Return the same formula in terms of η and δ."""
        if not self.value.factors:
            return z if way in WAYS_WITHOUT_ANGLE else summed(self._numeric_parts(z))
        parts: list[Expanded] = []
        for angle, polynomials in self._polynomials(z).items():
            split = _homogeneous if way is Way.ALL_OF_ALPHA else _with_factors
            for monomial, polynomial, plus, minus in split(polynomials, way):
                parts.append(self._expanded(angle, monomial, polynomial, plus, minus))
        return summed(parts)

    def _squared_modulus(self) -> Product:
        return total([ONE, self.value.power(2)])

    def _polynomials(self, z: Expanded) -> dict[Angle, dict[Powers, _Complex]]:
        """Collect a polynomial in α for each angle and each monomial in other variables."""
        marker, sign = _degree_marker(self.value) or (None, 0)
        found: dict[Angle, dict[Powers, _Complex]] = defaultdict(dict)
        for (angle, powers, has_i), c in z.items():
            degree = max(dict(powers).get(marker, 0) * sign, 0) if marker else 0
            monomial = times(powers, self._powers(-degree))
            parts = found[angle].setdefault(monomial, (fmpq_poly(), fmpq_poly()))
            parts[has_i][degree] += c / self.value.number**degree
        return found

    def _expanded(
        self, angle: Angle, monomial: Powers, polynomial: _Complex, plus: int, minus: int
    ) -> Expanded:
        """Return exp(i · angle) · monomial · polynomial(α) · (1 + iα)^plus · (1 − iα)^minus."""
        if plus != minus:
            angle = add_angles(angle, ((((self.angle, 1),), Fraction(plus - minus)),))
        power = plus + minus
        if not self.value.factors:
            # η² is then a fraction, which the other terms have in their numbers too.
            pairs, power = divmod(power, 2)
            scale = (1 + self.value.number**2) ** pairs
            polynomial = scale * polynomial[0], scale * polynomial[1]
        monomial = times(monomial, ((self.modulus, power),))
        return {
            (angle, times(monomial, self._powers(n)), bool(has_i)): c * self.value.number**n
            for has_i, part in enumerate(polynomial)
            for n, c in enumerate(part.coeffs())
            if c
        }

    def _powers(self, n: int) -> Powers:
        return tuple([(atom, n * exponent) for atom, exponent in self.value.powers()])

    def _numeric_parts(self, z: Expanded) -> Iterator[Expanded]:
        """Yield the terms of z for a numeric α, where there is no polynomial to factor.

        Each complex coefficient is divided by the lowest power of 1 ± iα that leaves it real or
        imaginary, if there is one.
        """
        alpha = self.value.number
        for angle, powers in dict.fromkeys(key[:2] for key in z):
            x, y = (z.get((angle, powers, has_i), fmpq(0)) for has_i in (False, True))
            # For α = 1 both signs succeed, and the first gives the familiar sin(x − δ).
            quotients = {-1: (x, y), 1: (x, y)}
            found = x, y, 0, 0
            for n in range(1, _HIGHEST_NUMERIC_POWER + 1):
                for sign, (a, b) in quotients.items():
                    t = sign * alpha
                    a, b = quotients[sign] = (a + t * b) / (1 + t * t), (b - t * a) / (1 + t * t)
                    if found[0] and found[1] and not (a and b):
                        found = (a, b, n, 0) if sign > 0 else (a, b, 0, n)
            x, y, plus, minus = found
            yield self._expanded(angle, powers, (fmpq_poly([x]), fmpq_poly([y])), plus, minus)


def _degree_marker(value: Product) -> tuple[Atom, int] | None:
    """Return a name whose exponent tells a term's degree in α, and its exponent ±1 in α.

    For α = γ/β that is (γ, 1), and a term with γ² then has the degree 2. Return None if α has no
    such name.
    """
    names = [power for power in value.powers() if not power[0].head and abs(power[1]) == 1]
    return max(names, key=lambda power: power[1], default=None)


def named_shears(vocabulary: Vocabulary) -> tuple[list[Shear], list[Shear]]:
    """Name the shears of the oscillators and those of the strengths, avoiding names in use.

    A single α gives `eta` and `delta`. Otherwise `alpha_2` gives `eta_2`, and `d` gives `eta_d`.
    """
    taken = {*vocabulary.parameters, *vocabulary.definitions}

    def named(values: Iterable[Product], needs_no_suffix: bool) -> Iterator[Shear]:
        for value in values:
            if value.number and (not value.factors or _degree_marker(value)):
                suffix = _free_suffix(value, needs_no_suffix, taken)
                taken.update((f"eta{suffix}", f"delta{suffix}"))
                yield Shear(value, Atom(f"eta{suffix}"), Atom(f"delta{suffix}"))

    non_zero = [value for value in vocabulary.shears if value.number]  # a drive has α = 0
    own = list(named(non_zero, needs_no_suffix=len(non_zero) == 1))
    return own, list(named(vocabulary.strength_shears, needs_no_suffix=False))


def _free_suffix(value: Product, may_be_empty: bool, taken: Collection[str]) -> str:
    suffixes = [""] if may_be_empty else []
    if (marker := _degree_marker(value)) and marker[0].isidentifier():
        suffixes.append("_" + marker[0].rstrip("_").rpartition("_")[2])
    suffixes += (f"_{n}" for n in range(1, len(taken) + 2))
    stems = "eta", "delta", "η", "δ"
    return next(end for end in suffixes if not any(stem + end in taken for stem in stems))


def _with_factors(
    polynomials: dict[Powers, _Complex], way: Way
) -> Iterator[tuple[Powers, _Complex, int, int]]:
    """Yield each monomial with a quotient, and with the powers of 1 ± iα that were divided out."""
    counts = {key: (_multiplicity(p, 1), _multiplicity(p, -1)) for key, p in polynomials.items()}
    shared = [min(each) for each in zip(*counts.values(), strict=True)]
    for monomial, polynomial in polynomials.items():
        plus, minus = (
            shared if way in (Way.MODULUS_OF_ALL, Way.FACTORS_OF_ALL) else counts[monomial]
        )
        if way in WAYS_WITHOUT_ANGLE:
            plus = minus = min(plus, minus)
        for sign in [1] * plus + [-1] * minus:
            polynomial = _divided(polynomial, sign) or polynomial
        yield monomial, polynomial, plus, minus


def _homogeneous(
    polynomials: dict[Powers, _Complex], _: Way
) -> Iterator[tuple[Powers, _Complex, int, int]]:
    """Yield the constant coefficient of each (1 + iα)ᵃ (1 − iα)ⁿ⁻ᵃ, for the highest degree n."""
    n = max(part.degree() for polynomial in polynomials.values() for part in polynomial)
    # With w = (1 + iα)/(1 − iα), α = (1 − iα)(w − 1)/2i and 1 = (1 − iα)(w + 1)/2.
    w = fmpq_poly([0, 1])
    for monomial, polynomial in polynomials.items():
        x, y = fmpq_poly(), fmpq_poly()
        for k in range(n + 1):
            a, b = polynomial[0][k], polynomial[1][k]
            for _turn in range(k % 4):  # divide by i
                a, b = b, -a
            basis = (w - 1) ** k * (w + 1) ** (n - k) / 2**n
            x, y = x + a * basis, y + b * basis
        for plus in range(n + 1):
            yield monomial, (fmpq_poly([x[plus]]), fmpq_poly([y[plus]])), plus, n - plus


def _divided(polynomial: _Complex, sign: int) -> _Complex | None:
    """Divide by 1 ± iα, unless that leaves a remainder."""
    (x, y), t = polynomial, sign * _ALPHA
    a, remainder = divmod(x + t * y, 1 + t * t)
    return (a, y - t * a) if remainder == 0 else None


def _multiplicity(polynomial: _Complex, sign: int) -> int:
    count = 0
    while quotient := _divided(polynomial, sign):
        polynomial, count = quotient, count + 1
    return count
