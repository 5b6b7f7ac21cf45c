"""The one simplifier of equations, differences, locked states and `symred formula`.

A formula is multiplied out into polynomials times exp(i · lags). Each such term is written back as
a sine and a cosine, with the lags inside, in whichever way is shortest. Two choices must be the
same throughout a document: whether the shear angle is used, and which abbreviations are written
out. A `Simplifier` has made those choices, and `shortest` tries several of them on a document.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq

from symred.expressions.products import ONE, Atom, Powers, Product, Rank, call, name, total
from symred.simplify.expanding import (
    MOST_TERMS,
    Angle,
    Expanded,
    Expander,
    NotExpandable,
    angle_terms,
    is_negative,
    negated,
    place_in_angle,
    real_polynomial,
    scaled,
    summed,
    times,
)
from symred.simplify.grouping import (
    Polynomial,
    arranged,
    as_product,
    length,
    with_half_angles,
    with_sign_inside,
)
from symred.simplify.shear import WAYS_WITHOUT_ANGLE, Shear, Way, named_shears
from symred.simplify.vocabulary import Vocabulary, atoms_in

T = TypeVar("T")

#: Stands for the phases in an angle while lengths are compared.
_PHASES = (name("x"),)
#: A resolvent is written out if it occurs at most twice, with a real and an imaginary part each.
_RARE_USES = 4
#: Above this length a document keeps its abbreviations. Writing them out would take seconds, and
#: can only make it longer.
_LONGEST_WRITTEN_OUT = 3000
#: Likewise for the number of terms of one coefficient, once its abbreviations are written out.
_MOST_TERMS_WRITTEN_OUT = 600
#: What a definition costs a reader, as a fraction of its length. That of the shear angle is
#: familiar, and the factors C and D of all links are defined together.
_FAMILIAR_DEFINITION = 1 / 3
#: Few readers expect an angle for a complex strength, so that must save more to be introduced.
_UNUSUAL_DEFINITION = 3
#: The length that a definition has beside its formula.
_NAME_AND_SIGN = 2


class Wave(NamedTuple):
    """The term coefficient · function(x + Σ lags), where x is the angle of some Fourier mode."""

    coefficient: Product
    function: str
    lags: tuple[Product, ...] = ()

    def at(self, phases: Sequence[Product]) -> Product:
        """Return the term, with the sum of these phases for x."""
        angle = total([*phases, *self.lags])
        if self.function == "exp":
            return self.coefficient.times(call("exp", name("I", Rank.UNIT).times(angle)))
        return self.coefficient.times(call(self.function, angle))

    def reversed(self) -> "Wave":
        """Return the same sine or cosine as a function of −x."""
        lags = sorted((lag.scaled(-1) for lag in self.lags), key=place_in_angle)
        sign = -1 if self.function == "sin" else 1
        return Wave(self.coefficient.scaled(sign), self.function, tuple(lags))


class Simplifier:
    """Writes real formulas shortly. What it cannot multiply out, it returns as it was.

    Parameters
    ----------
    vocabulary : Vocabulary
        What the names stand for.
    shears : sequence of Shear, optional
        Those whose angle may be used. The default is all of the oscillators' own.
    written_out : collection of str
        The abbreviations that are replaced by their definitions.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        shears: Sequence[Shear] | None = None,
        written_out: Collection[str] = (),
    ) -> None:
        self.vocabulary = vocabulary
        self.shears = named_shears(vocabulary)[0] if shears is None else shears
        self.written_out = frozenset(written_out)
        most_terms = _MOST_TERMS_WRITTEN_OUT if written_out else MOST_TERMS
        names = self.written_out | vocabulary.partial_sums
        self.expand = Expander(vocabulary, names, most_terms=most_terms)
        #: Leaves a number such as cos(π/7) as a factor.
        self.expand_with_numbers = Expander(
            vocabulary, names, keeps_numbers=True, most_terms=most_terms
        )
        self._waves: dict[tuple[str, str], list[Wave]] = {}
        self._coefficients: dict[tuple[tuple[Powers, str], ...], Product] = {}

    def formula(self, value: Product) -> Product:
        """Simplify a real formula."""
        return with_sign_inside(arranged(with_half_angles(self.terms(value))))

    def terms(self, value: Product) -> list[Product]:
        """Simplify a real formula into terms, of which each has at most one sine or cosine."""
        expanders = [self.expand]
        if "pi" in value.names():
            expanders.append(self.expand_with_numbers)
        try:
            return _shortest_sum([self.terms_of(expand(value)) for expand in expanders])
        except NotExpandable:
            return [value]

    def terms_of(self, expanded: Expanded) -> list[Product]:
        """Write a real formula that is already multiplied out, as `terms` does."""
        terms = []
        for angle, part in _by_angle(expanded).items():
            if not angle:
                terms.append(self._with_modulus(real_polynomial(part)))
            elif not is_negative(angle, self.vocabulary):  # the opposite angle has the conjugate
                terms += (wave.at(()) for wave in self._best_waves(scaled(part, 2), ()))
        return terms

    def waves(self, cos: Product, sin: Product) -> list[Wave]:
        """Simplify cos · cos(x) + sin · sin(x), with the lags inside where that is shorter."""
        key = cos.text(), sin.text()
        if key not in self._waves:
            try:
                self._waves[key] = self._new_waves(cos, sin)
            except NotExpandable:
                self._waves[key] = plain_waves(cos, sin)
        return self._waves[key]

    def definitions(self, products: Iterable[Product]) -> dict[str, Product]:
        """Return what the names in simplified formulas stand for: η and δ, then abbreviations."""
        used = {word for product in products for word in product.names()}
        found = {
            word: value
            for shear in self.shears
            for word, value in shear.definitions().items()
            if word in used
        }
        abbreviations = {word: self.vocabulary.value(word) for word in self.vocabulary.needed(used)}
        for shear in self.shears:
            if shear.modulus in found:
                abbreviations = {word: shear.with_modulus(v) for word, v in abbreviations.items()}
        return found | abbreviations

    def _new_waves(self, cos: Product, sin: Product) -> list[Wave]:
        # The term is Re[(cos − i sin) exp(ix)].
        parts = _by_angle(summed([self.expand(cos), scaled(self.expand(sin), -1, by_i=True)]))
        inside = [wave for part in parts.values() for wave in self._best_waves(part, _PHASES)]
        if not any(angle and negated(angle) in parts for angle in parts):
            return inside
        # Opposite lags may combine, as in sin(x + β) + sin(x − β) = 2 cos β sin x.
        outside = plain_waves(*(_before_wave(self.formula(value)) for value in (cos, sin)))
        if sum(_count_waves(wave.at(_PHASES)) for wave in outside) > len(inside):
            return inside
        return min(outside, inside, key=lambda waves: self._effort(waves, _PHASES))

    def _best_waves(self, part: Expanded, phases: Sequence[Product]) -> list[Wave]:
        """Write Re[part · exp(ix)], where all terms of the part have one angle."""
        ways = [list(self._as_waves(way)) for way in self._ways(part, Way)]
        return min(ways, key=lambda waves: self._effort(waves, phases)) if ways[1:] else ways[0]

    def _effort(self, waves: Sequence[Wave], phases: Sequence[Product]) -> float:
        """Return the length with α counted twice, since a form without it is plainer."""
        written = arranged([wave.at(phases) for wave in waves])
        return length(written) + sum(
            word in self.vocabulary.shear_names for word in written.names()
        )

    def _ways(self, part: Expanded, ways: Iterable[Way]) -> list[Expanded]:
        """Rewrite with the shear angles in each way, and return the distinct results."""
        atoms = {atom for _, powers, _ in part for atom, _ in powers}
        shears = [s for s in self.shears if not s.value.factors or atoms & {*s.value.names()}]
        found: list[Expanded] = []
        for way in ways if shears else ():
            rewritten = part
            for shear in shears:
                rewritten = shear.rewritten(rewritten, way)
            if rewritten not in found:
                found.append(rewritten)
        return found or [part]

    def _as_waves(self, z: Expanded) -> Iterator[Wave]:
        """Use Re[(a + ib) exp(iy)] = a cos y − b sin y, with the simpler of the two first."""
        for angle, part in _by_angle(z).items():
            lags = tuple(angle_terms(angle, self.vocabulary))
            sin = {powers: -c for (_, powers, has_i), c in part.items() if has_i}
            cos = {powers: c for (_, powers, has_i), c in part.items() if not has_i}
            parts = (("sin", sin), ("cos", cos))
            waves = [Wave(self._with_modulus(p), function, lags) for function, p in parts if p]
            yield from sorted(
                waves, key=lambda w: length(Product(ONE.number, w.coefficient.factors))
            )

    def _with_modulus(self, polynomial: Polynomial) -> Product:
        """Write a real polynomial as a product, with η² in the place of 1 + α²."""
        if len(polynomial) == 1:
            return as_product(polynomial, self.vocabulary)
        part: Expanded = {((), powers, False): c for powers, c in polynomial.items()}
        ways = map(real_polynomial, self._ways(part, WAYS_WITHOUT_ANGLE))
        return min(map(self._coefficient, ways), key=length)

    def _coefficient(self, polynomial: Polynomial) -> Product:
        """Write a polynomial as a product, over a common denominator if that is shorter."""
        if len(polynomial) == 1:
            return as_product(polynomial, self.vocabulary)
        key = tuple([(powers, str(c)) for powers, c in polynomial.items()])
        if key not in self._coefficients:
            ways = [as_product(polynomial, self.vocabulary), *self._as_one_fraction(polynomial)]
            self._coefficients[key] = min(ways, key=length)
        return self._coefficients[key]

    def _as_one_fraction(self, polynomial: Polynomial) -> list[Product]:
        """Return the polynomial over its common denominator, if it has divisors."""
        lowest: dict[Atom, int] = {}
        for powers in polynomial:
            for atom, exponent in powers:
                if exponent < lowest.get(atom, 0):
                    lowest[atom] = exponent
        if not lowest:
            return []
        multiple = tuple([(atom, -exponent) for atom, exponent in lowest.items()])
        terms = (
            Product(c, {(Rank.LISTED, atom): e for atom, e in times(powers, multiple)})
            for powers, c in polynomial.items()
        )
        try:
            numerator = summed(map(self.expand_with_numbers, terms))
        except NotExpandable:
            return []
        is_real_polynomial = not any(angle or has_i for angle, _, has_i in numerator)
        if len(numerator) > _MOST_TERMS_WRITTEN_OUT or not is_real_polynomial:
            return []
        divisor = as_product({tuple(sorted(lowest.items())): fmpq(1)}, self.vocabulary)
        return [as_product(real_polynomial(numerator), self.vocabulary).times(divisor)]


class Simplified(NamedTuple, Generic[T]):
    """A document, all the formulas in it, and the definitions that those need."""

    document: T
    formulas: Sequence[Product]
    definitions: dict[str, Product]


#: Writes a document with a simplifier, and returns it with all the formulas in it.
_Write = Callable[[Simplifier], tuple[T, Sequence[Product]]]


def shortest(
    vocabulary: Vocabulary,
    write: _Write[T],
    with_shears: bool = True,
    write_sample: _Write[T] | None = None,
) -> Simplified[T]:
    """Write a document with several simplifiers, and return the shortest with its definitions.

    For a long document, `write_sample` writes a part of it. That part alone then decides whether
    the shear angles are used, which saves writing the whole for each choice.
    """
    own, of_strengths = named_shears(vocabulary) if with_shears else ([], [])
    shear_sets = [[], *([own] if own else []), *([own + of_strengths] if of_strengths else [])]
    familiar = {word for shear in own for word in shear.definitions()} | vocabulary.link_factors
    weights = dict.fromkeys(familiar, _FAMILIAR_DEFINITION)
    weights |= {word: _UNUSUAL_DEFINITION for shear in of_strengths for word in shear.definitions()}

    def cost(candidate: Simplified[T]) -> float:
        definitions = (
            (_NAME_AND_SIGN + length(value)) * weights.get(word, 1)
            for word, value in candidate.definitions.items()
        )
        # Of two documents of about equal length, the one with fewer sines and cosines wins.
        formulas = (length(each) + _count_waves(each) for each in candidate.formulas)
        return sum(formulas) + sum(definitions)

    def candidates(
        write: _Write[T], written_out: Collection[str]
    ) -> Iterator[tuple[list[Shear], Simplified[T]]]:
        for shears in shear_sets:
            simplifier = Simplifier(vocabulary, shears, written_out)
            document, formulas = write(simplifier)
            definitions = simplifier.definitions(formulas)
            # η alone would only be another name for 1 + α².
            if shears is shear_sets[0] or any(shear.angle in definitions for shear in shears):
                yield shears, Simplified(document, formulas, definitions)

    def best_with(written_out: Collection[str]) -> Simplified[T]:
        return min((each for _, each in candidates(write, written_out)), key=cost)

    if write_sample is not None and len(shear_sets) > 1:
        chosen, _ = min(candidates(write_sample, ()), key=lambda pair: cost(pair[1]))
        shear_sets = [chosen]

    # Start with every abbreviation kept. Then write out the rare resolvents, which is always done,
    # and try writing out all resolvents, and all abbreviations.
    best = best_with(())
    used = frozenset(best.definitions.keys() & vocabulary.definitions.keys())
    if not used or sum(map(length, best.formulas)) > _LONGEST_WRITTEN_OUT:
        return best
    rare = _rare_resolvents(best, vocabulary)
    if rare:
        best = best_with(rare)
    resolvents = used & vocabulary.resolvents
    choices = dict.fromkeys(
        [resolvents, used if cost(best) <= _LONGEST_WRITTEN_OUT else resolvents]
    )
    return min([best, *(best_with(names) for names in choices if names != rare)], key=cost)


def plain_waves(cos: Product, sin: Product) -> list[Wave]:
    """Return cos · cos(x) + sin · sin(x) as it stands, without a part that is zero."""
    return [Wave(value, f) for value, f in ((cos, "cos"), (sin, "sin")) if value.number]


def _rare_resolvents(kept: Simplified[T], vocabulary: Vocabulary) -> frozenset[str]:
    """Return the abbreviations whose resolvent occurs once or twice, and in no other definition."""
    uses = Counter(word for formula in kept.formulas for word in formula.names())
    expand = Expander(vocabulary)
    by_denominator: dict[frozenset[str], set[str]] = defaultdict(set)
    for word in vocabulary.resolvents & kept.definitions.keys():
        try:
            monomials = [powers for _, powers, _ in expand(vocabulary.value(word))]
        except NotExpandable:
            continue
        divisors = frozenset(atom for powers in monomials for atom, e in powers if e < 0)
        by_denominator[divisors].add(word)
    inner = {w for word in vocabulary.needed(uses) for w in vocabulary.uses(word)}
    rare = {
        word
        for words in by_denominator.values()
        if sum(uses[word] for word in words) <= _RARE_USES and not words & inner
        for word in words
    }
    # The factors of all links share one definition, so they stay or go together.
    link_factors = vocabulary.link_factors & kept.definitions.keys()
    return frozenset(rare if link_factors <= rare else rare - link_factors)


def _by_angle(z: Expanded) -> dict[Angle, Expanded]:
    """Gather the terms by their angle, starting with those that have none."""
    parts: dict[Angle, Expanded] = {(): {}}
    for key, c in z.items():
        parts.setdefault(key[0], {})[key] = c
    return {angle: part for angle, part in parts.items() if part}


def _before_wave(coefficient: Product) -> Product:
    """Rank the sines of lags so that they stand before the wave that they multiply."""
    factors = (
        Product.of(min(rank, Rank.SUM), atom, e) for (rank, atom), e in coefficient.factors.items()
    )
    return ONE.times(*factors).scaled(coefficient.number)


def _count_waves(product: Product) -> int:
    return sum(atom.head in ("sin", "cos") for atom in atoms_in(product))


def _shortest_sum(ways: Sequence[list[Product]]) -> list[Product]:
    return min(ways, key=lambda terms: length(arranged(terms))) if ways[1:] else ways[0]
