"""Choosing the brackets of a formula, so that it is short to read.

Where there are several ways to write something, `length` decides. It counts the symbols that a
reader sees, and not characters, so that the choice does not depend on how a parameter is named.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from flint import fmpq

from symred.expressions.products import ONE, ZERO, Atom, Factor, Powers, Product, Rank, call, total
from symred.simplify.factoring import real_factored
from symred.simplify.sums import added, worthwhile_factor
from symred.simplify.vocabulary import Vocabulary, has_waves

#: A real polynomial: the coefficient of each monomial. Monomials are sorted, and their exponents
#: may be negative.
Polynomial = Mapping[Powers, fmpq]

#: The length of a function without its argument. A sine costs a reader more than a letter does.
_FUNCTION_LENGTH = 3
#: A pair of brackets must save more than this many symbols to be worth opening.
_BRACKET_LENGTH = 3
#: Brackets within brackets within brackets are hard to read, whatever they save.
_DEEPEST_GROUPING = 2


def length(product: Product) -> float:
    """Count the numbers, names, signs and brackets in a product. An exponent counts half."""
    has_numerator = abs(product.number.p) != 1 or not product.factors
    size = float(has_numerator) + float(product.number.q != 1)
    for (_, atom), exponent in product.factors.items():
        size += _atom_length(atom) + (0 if exponent == 1 else 0.5)
    return size


def arranged(terms: Sequence[Product], depth: int = _DEEPEST_GROUPING) -> Product:
    """Add the terms, with shared factors pulled out of all of them and out of groups of them."""
    if not terms:
        return ZERO
    return added(_in_groups(terms, depth))


def head_and_terms(terms: Sequence[Product]) -> tuple[Product, list[Product]]:
    """Write a sum as a positive factor times a sum of terms, which keep their order."""
    terms = _in_groups(terms, _DEEPEST_GROUPING)
    if len(terms) < 2:
        return ONE, list(terms)
    # The denominator of a single term stays with it: x + y/8, and not (8x + y)/8.
    fractions = sum(term.number.q != 1 for term in terms)
    number, factors = worthwhile_factor(terms, one_denominator=fractions > 1)
    head = Product(abs(number), factors)
    return head, [term.over(head) for term in terms]


def with_sign_inside(term: Product) -> Product:
    """Write −(1 − dq) as (dq − 1), so that a whole formula needs no minus sign."""
    for (rank, atom), exponent in term.factors.items():
        if term.number < 0 and exponent == 1 and atom.head == "+" and len(atom.parts) == 2:
            first, second = atom.parts
            if second.number < 0 < first.number and not has_waves(Product.of(rank, atom)):
                opposite = total([second.scaled(-1), first.scaled(-1)], rank)
                return term.over(Product.of(rank, atom)).times(opposite).scaled(-1)
    return term


def with_half_angles(terms: Sequence[Product]) -> list[Product]:
    """Write c − c cos 2x as 2c sin² x, and c + c cos 2x as 2c cos² x, where x is a lag."""
    terms = list(terms)
    for term in list(terms):
        cosine = next((f for f, e in term.factors.items() if f[1].head == "cos" and e == 1), None)
        if cosine is None or (half := _half_of_lag(cosine[1].parts[0])) is None:
            continue
        coefficient = term.over(Product.of(*cosine))
        for function, constant in (("sin", coefficient.scaled(-1)), ("cos", coefficient)):
            if constant in terms and term in terms:
                terms[terms.index(constant)] = constant.scaled(2).times(
                    call(function, half).power(2)
                )
                terms.remove(term)
    return terms


def _half_of_lag(angle: Product) -> Product | None:
    """Halve an angle that consists of even multiples of parameters, and so has no phase or π."""
    is_lag = all(word.isidentifier() and word != "pi" for word in angle.names())
    if is_lag and all(term.number.q == 1 and term.number.p % 2 == 0 for term in angle.terms()):
        return total([term.scaled(fmpq(1, 2)) for term in angle.terms()])
    return None


def as_product(polynomial: Polynomial, vocabulary: Vocabulary) -> Product:
    """Factor a polynomial, and group the terms of each factor."""
    terms = [_term(powers, c, vocabulary) for powers, c in polynomial.items()]
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    # FLINT has no negative exponents, so the inverse of an atom is a variable of its own.
    meanings: dict[Atom, Product] = {}
    denominator = math.lcm(*[int(c.q) for c in polynomial.values()])
    monomials = []
    for powers, c in polynomial.items():
        variables = []
        for atom, exponent in powers:
            meaning = Product.of(vocabulary.rank(atom), atom, 1 if exponent > 0 else -1)
            variable = atom if exponent > 0 else Atom.made_of(f"(1/{atom})", "+", [meaning])
            meanings[variable] = meaning
            variables.append((variable, abs(exponent)))
        monomials.append((tuple(sorted(variables)), int(c * denominator), 0))

    def restored(product: Product) -> Product:
        """Put back what each variable stands for, and group the terms of each bracket."""
        factors = []
        for (_, atom), exponent in product.factors.items():
            factor = meanings.get(atom) or _bracket(list(map(restored, atom.parts)), vocabulary)
            factors.append(factor.power(exponent))
        return ONE.times(*factors).scaled(product.number)

    return restored(real_factored(tuple(sorted(monomials)))).scaled(fmpq(1, denominator))


def _term(powers: Powers, number: fmpq, vocabulary: Vocabulary) -> Product:
    return Product(number, {(vocabulary.rank(atom), atom): e for atom, e in powers})


def _bracket(terms: list[Product], vocabulary: Vocabulary) -> Product:
    """Write a polynomial that has no factors: as it is, or collected in polynomials in α."""
    flat = total(terms, Rank.DETUNING)
    if len(terms) <= 2:
        return flat
    in_alpha: dict[Powers, dict[Powers, fmpq]] = defaultdict(dict)
    for term in terms:
        powers = tuple(sorted(term.powers()))
        others = tuple([power for power in powers if power[0] not in vocabulary.shear_names])
        in_alpha[others][powers] = term.number
    if len(in_alpha) > 1:
        terms = [as_product(part, vocabulary) for part in in_alpha.values()]
    collected = total(_in_groups(terms, _DEEPEST_GROUPING), Rank.DETUNING)
    # A familiar factor such as 1 + α² is worth its brackets.
    return flat if length(flat) + _BRACKET_LENGTH <= length(collected) else collected


def _in_groups(terms: Sequence[Product], depth: int) -> Sequence[Product]:
    """Gather the terms that share a factor, where the factor saves more than its brackets cost.

    The sine and the cosine of one angle always stay together.
    """
    if depth == 0 or len(terms) < 3:
        return terms
    shared = worthwhile_factor(terms)
    # The places of the terms that have each factor, in the numerator (True) or the denominator.
    places_of: dict[tuple[Factor, bool], list[int]] = defaultdict(list)
    for place, term in enumerate(terms):
        for factor, exponent in term.over(shared).factors.items():
            if factor[0] not in (Rank.ABBREVIATION, Rank.WAVE):
                places_of[factor, exponent > 0].append(place)

    def saving(key: tuple[Factor, bool]) -> float:
        return (len(places_of[key]) - 1) * _atom_length(key[0][1])

    angles = list(map(_angle_of, terms))
    counts = Counter(angles)
    ungrouped = dict(enumerate(terms))
    groups = {}
    for key in sorted(places_of, key=saving, reverse=True):
        places = [place for place in places_of[key] if place in ungrouped]
        inside = Counter(angles[place] for place in places if angles[place])
        if len(places) > 1 and all(counts[angle] == n for angle, n in inside.items()):
            members = [ungrouped[place] for place in places]
            common = worthwhile_factor(members).over(shared)
            if (len(places) - 1) * length(Product(fmpq(1), common.factors)) > _BRACKET_LENGTH:
                groups[places[0]] = arranged([ungrouped.pop(place) for place in places], depth - 1)
    return [term for _, term in sorted((ungrouped | groups).items())]


def _angle_of(term: Product) -> str | None:
    """Return the argument of a term's sine or cosine, if it has one."""
    waves = (atom for rank, atom in term.factors if rank == Rank.WAVE and len(atom.parts) == 1)
    return next((atom.removeprefix(atom.head) for atom in waves), None)


@lru_cache(maxsize=65536)
def _atom_length(atom: Atom) -> float:
    if not atom.head:
        return 1
    inside = sum(map(length, atom.parts))
    return inside + (len(atom.parts) if atom.head == "+" else _FUNCTION_LENGTH)
