"""Multiplying a formula out into one standard form: Σ number · monomial · exp(i · angle).

Sines and cosines become exponentials, so that every addition theorem is just the sum of two angles.
What cannot be multiplied out stays as a variable of the monomials: parameters, abbreviations,
roots, and divisors that are sums. The form need not be unique, since those variables can obey
relations, but it always has the value of the formula.
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from symred.expressions.names import MEANS, natural_order
from symred.expressions.products import Atom, Powers, Product, Rank, call, total
from symred.simplify.grouping import Polynomial, as_product
from symred.simplify.sums import added
from symred.simplify.vocabulary import Vocabulary

#: The argument of an exponential, such as 2β − ωτ: sorted pairs of a monomial and its coefficient.
Angle = tuple[tuple[Powers, Fraction], ...]
#: A sum of terms number · exp(i · angle) · monomial · (i or 1), as the number for each key
#: (angle, monomial, whether the term has the factor i).
Expanded = dict[tuple[Angle, Powers, bool], fmpq]

#: A product with more terms than this takes about a second, and could not be made readable.
MOST_TERMS = 20_000
_PI: Powers = ((Atom("pi"), 1),)


class NotExpandable(Exception):
    """The formula is too long to multiply out, or has a complex part that is no polynomial."""


class Expander:
    """Multiplies formulas out, and remembers the atoms that it has seen.

    Parameters
    ----------
    vocabulary : Vocabulary
        What the names stand for.
    written_out : collection of str
        The abbreviations that are replaced by their definitions.
    keeps_numbers : bool
        Whether a number such as cos(π/7) stays a factor, and does not become an angle.
    most_terms : int
        The size at which a product is given up.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        written_out: Collection[str] = (),
        keeps_numbers: bool = False,
        most_terms: int = MOST_TERMS,
    ) -> None:
        self._vocabulary, self._written_out = vocabulary, written_out
        self._keeps_numbers, self._most_terms = keeps_numbers, most_terms
        self._powers: dict[tuple[Atom, int, bool], Expanded] = {}

    def __call__(self, product: Product, keeps_detunings: bool = True) -> Expanded:
        """Multiply a product out. By default, a difference of frequencies stays whole."""
        result: Expanded = {((), (), False): product.number} if product.number else {}
        for (_, atom), exponent in product.factors.items():
            key = atom, exponent, keeps_detunings
            if key not in self._powers:
                self._powers[key] = self._power(*key)
            result = self.multiplied(result, self._powers[key])
        return result

    def multiplied(self, first: Expanded, second: Expanded) -> Expanded:
        """Multiply two expanded formulas."""
        if len(first) * len(second) > self._most_terms:
            raise NotExpandable
        result: Expanded = {}
        for (angle, powers, has_i), a in first.items():
            for (other_angle, other_powers, other_has_i), b in second.items():
                key = (
                    add_angles(angle, other_angle),
                    times(powers, other_powers),
                    has_i != other_has_i,
                )
                result[key] = result.get(key, 0) + (-a * b if has_i and other_has_i else a * b)
        return {key: c for key, c in result.items() if c}

    def _power(self, atom: Atom, exponent: int, keeps_detunings: bool) -> Expanded:
        base = self._atom(atom, keeps_detunings)
        if exponent < 0:
            base = self._inverse(base) or self._variable(atom, -1)
        result = base
        for _ in range(abs(exponent) - 1):
            result = self.multiplied(result, base)
        return result

    def _atom(self, atom: Atom, keeps_detunings: bool) -> Expanded:
        head, parts = atom.head, atom.parts
        if atom == "I":
            return {((), (), True): fmpq(1)}
        if not head and atom in self._written_out:
            return self(self._vocabulary.value(atom))
        if head == "+":
            whole = summed(self(part, keeps_detunings) for part in parts)
            if keeps_detunings and self._is_detuning(atom):
                return _from_product(as_product(real_polynomial(whole), self._vocabulary))
            return whole
        if head in ("re", "im", "conj") and not self._has_kept_abbreviation(atom):
            z = self(parts[0])
            if head == "conj":
                return conjugate(z)
            return real_part(z if head == "re" else scaled(z, -1, by_i=True))
        if head in ("sin", "cos", "exp") and (wave := self._wave(head, parts[0])):
            return wave
        if head in MEANS:
            return self._mean(atom)
        return self._variable(atom)

    def _variable(self, atom: Atom, exponent: int = 1) -> Expanded:
        """Keep an atom whole. Every variable must be real."""
        may_be_complex = "I" in atom.names() or self._has_kept_abbreviation(atom)
        if may_be_complex and atom.head not in ("", "re", "im"):
            raise NotExpandable
        if atom in self._vocabulary.complex_names:
            raise NotExpandable
        return {((), ((atom, exponent),), False): fmpq(1)}

    def _has_kept_abbreviation(self, atom: Atom) -> bool:
        """Tell whether the atom contains an abbreviation that is not written out."""
        definitions = self._vocabulary.definitions
        return any(word in definitions and word not in self._written_out for word in atom.names())

    def _is_detuning(self, atom: Atom) -> bool:
        frequencies = self._vocabulary.frequencies
        is_linear = all(map(self._vocabulary.is_linear, atom.parts))
        return is_linear and all(word in frequencies for word in atom.names())

    def _wave(self, function: str, argument: Product) -> Expanded | None:
        """Expand the sine or cosine of a real angle, or the exponential of an imaginary one."""
        expanded = self(argument, keeps_detunings=False)
        angle = _as_angle(scaled(expanded, -1, by_i=True) if function == "exp" else expanded)
        if angle is None:
            return None
        wave: Expanded
        quarter_turns = 2 * dict(angle).get(_PI, Fraction(0))
        if quarter_turns.denominator == 1:  # they make a power of i
            angle = tuple([term for term in angle if term[0] != _PI])
            wave = {(angle, (), bool(quarter_turns % 2)): fmpq(-1 if quarter_turns % 4 > 1 else 1)}
        elif self._keeps_numbers and len(angle) == 1 and function != "exp":
            return None
        else:
            wave = {(angle, (), False): fmpq(1)}
        if function == "exp":
            return wave
        return real_part(wave if function == "cos" else scaled(wave, -1, by_i=True))

    def _mean(self, atom: Atom) -> Expanded:
        """Give the mean of a delay one spelling: `meancos` is even, and `meansin` is odd."""
        found = [_as_angle(self(part, keeps_detunings=False)) for part in atom.parts]
        angles = [angle for angle in found if angle is not None]
        if len(angles) < len(found):
            return self._variable(atom)
        sign = -1 if is_negative(next(filter(None, angles), ()), self._vocabulary) else 1
        if sign < 0:
            angles = list(map(negated, angles))
        arguments = [total(angle_terms(angle, self._vocabulary)) for angle in angles]
        return _from_product(
            call(atom.head, *arguments).scaled(sign if atom.head == "meansin" else 1)
        )

    def _inverse(self, z: Expanded) -> Expanded | None:
        """Return 1/z, with each irreducible factor of the denominator as a variable.

        Return None if z is zero or contains an angle.
        """
        if not z or any(angle for angle, _, _ in z):
            return None
        is_real = not any(has_i for _, _, has_i in z)
        denominator = z if is_real else self.multiplied(z, conjugate(z))
        inverse = _from_product(
            as_product(real_polynomial(denominator), self._vocabulary).power(-1)
        )
        return inverse if is_real else self.multiplied(inverse, conjugate(z))


def summed(parts: Iterable[Expanded]) -> Expanded:
    """Add expanded formulas."""
    result: Expanded = {}
    for part in parts:
        for key, c in part.items():
            result[key] = result.get(key, 0) + c
    return {key: c for key, c in result.items() if c}


def scaled(z: Expanded, multiple: int | fmpq, by_i: bool = False) -> Expanded:
    """Multiply by a number that is not zero, and perhaps by i."""
    return {
        (angle, powers, has_i != by_i): -multiple * c if has_i and by_i else multiple * c
        for (angle, powers, has_i), c in z.items()
    }


def conjugate(z: Expanded) -> Expanded:
    """Return the complex conjugate."""
    return {(negated(a), powers, has_i): -c if has_i else c for (a, powers, has_i), c in z.items()}


def real_part(z: Expanded) -> Expanded:
    """Return (z + z̄) / 2."""
    return scaled(summed([z, conjugate(z)]), fmpq(1, 2))


def real_polynomial(z: Expanded) -> Polynomial:
    """Return a formula that has neither angles nor i as a polynomial."""
    return {powers: c for (_, powers, _), c in z.items()}


@lru_cache(maxsize=65536)
def times(first: Powers, second: Powers) -> Powers:
    """Multiply two monomials."""
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return tuple(sorted([power for power in exponents.items() if power[1]]))


def add_angles(first: Angle, second: Angle) -> Angle:
    """Add two angles."""
    if not (first and second):
        return first or second
    terms = dict(first)
    for powers, c in second:
        terms[powers] = terms.get(powers, 0) + c
    return tuple(sorted([term for term in terms.items() if term[1]]))


def negated(angle: Angle) -> Angle:
    """Return the opposite angle."""
    return tuple([(powers, -c) for powers, c in angle])


def is_negative(angle: Angle, vocabulary: Vocabulary) -> bool:
    """Tell whether the opposite angle is the one to write. Of a non-zero ±angle, just one is.

    Only the terms of the kind that is printed first count. The angle is negative if most of them
    are, and the first of them breaks a tie.
    """
    kinds = [_kind_of_term(powers, vocabulary) for powers, _ in angle]
    leading = [c for (_, c), kind in zip(angle, kinds, strict=True) if kind == min(kinds)]
    if balance := sum(1 if c < 0 else -1 for c in leading):
        return balance > 0
    return bool(leading) and leading[0] < 0


def angle_terms(angle: Angle, vocabulary: Vocabulary) -> list[Product]:
    """Write the terms of an angle: lags, then a term for each delay, then shear angles.

    Here the ranks of the factors only serve to mark those three kinds for `place_in_angle`.
    """
    terms: dict[str, Product] = {}
    rates: dict[Powers, list[Product]] = {}
    for powers, c in angle:
        delay = _delays_in(powers, vocabulary)
        rank = Rank.STRENGTH if delay else _kind_of_term(powers, vocabulary)
        factors = {(rank, atom): e for atom, e in powers if (atom, e) not in delay}
        term = Product(fmpq(c.numerator, c.denominator), factors)
        if delay:
            rates.setdefault(delay, []).append(term)
        else:
            terms[Product(fmpq(1), factors).text()] = term
    ordered = [terms[text] for text in natural_order(terms)]
    for delay, parts in rates.items():
        last = Product(fmpq(1), {(Rank.SUM, atom): e for atom, e in delay})
        sign = -1 if all(part.number < 0 for part in parts) else 1
        rate = added([part.scaled(sign) for part in parts]).scaled(sign)
        ordered.append(rate.ranked(Rank.LISTED).times(last))
    return sorted(ordered, key=place_in_angle)


def place_in_angle(term: Product) -> tuple[Rank, bool]:
    """Sort the `angle_terms`: by their kind, and within a kind the positive ones first."""
    return max([Rank.STRENGTH, *(rank for rank, _ in term.factors)]), bool(term.number < 0)


def _kind_of_term(powers: Powers, vocabulary: Vocabulary) -> Rank:
    """Return the rank that marks a term of an angle as a lag, a delay or a shear angle."""
    if _delays_in(powers, vocabulary):
        return Rank.SUM
    is_shear_angle = any(vocabulary.rank(atom) == Rank.BRACKET for atom, _ in powers)
    return Rank.WAVE if is_shear_angle else Rank.STRENGTH


def _delays_in(powers: Powers, vocabulary: Vocabulary) -> Powers:
    return tuple([power for power in powers if power[0] in vocabulary.delays])


def _as_angle(z: Expanded) -> Angle | None:
    """Convert a real polynomial to an angle. Return None for any other formula."""
    if any(angle or has_i for angle, _, has_i in z):
        return None
    return tuple(
        sorted([(powers, Fraction(int(c.p), int(c.q))) for (_, powers, _), c in z.items()])
    )


def _from_product(product: Product) -> Expanded:
    """Take the factors of a product as variables."""
    return {((), tuple(sorted(product.powers())), False): product.number} if product.number else {}
