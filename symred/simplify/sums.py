"""Adding products, with the factors that they share pulled out."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce
from itertools import chain

from flint import fmpq

from symred.expressions.products import ONE, ZERO, Atom, Product, Rank, bracket

#: Makes one atom of the terms of a sum, which come with their texts.
Join = Callable[[Sequence[Product], Sequence[str]], Atom]

#: A larger common denominator, which no single term has, would only bloat every numerator.
_LARGEST_COMMON_DENOMINATOR = 1000


def added(
    products: Sequence[Product], join: Join = bracket, one_denominator: bool = True
) -> Product:
    """Return the sum of one or more products, with their common factor in front.

    With `one_denominator`, the numbers are brought to their least common denominator. Otherwise
    only a denominator that all of them have is pulled out.
    """
    if len(products) == 1:
        return products[0]
    shared = worthwhile_factor(products, one_denominator)
    if shared.factors or shared.number != 1:
        products = [product.over(shared) for product in products]
    inside = Rank.SUM, positive_first(products, join)
    return Product(shared.number, {**shared.factors, inside: shared.factors.get(inside, 0) + 1})


def nested(
    terms: Sequence[tuple[Sequence[str], Product]], join: Join = bracket, by_length: bool = False
) -> Product:
    """Return a sum in Horner's form.

    Each product comes with the names of those of its factors that may be pulled out. The products
    with the commonest name are added up first, and so on. `by_length` favours long names.
    """
    parts: list[Product] = []
    size, shared = len(terms), None
    while len(terms) > 1 and size > 2:  # of two terms, `added` pulls out all that is shared
        counts = Counter(chain.from_iterable([names for names, _ in terms]))
        if shared is None:
            # What all terms have is pulled out by `added` at the end, so it forms no group.
            shared = [name for name in terms[0][0] if counts[name] == size]
        for name in shared:
            counts[name] = 0
        savings = {k: (n - 1) * len(k) for k, n in counts.items()} if by_length else counts
        best = max(savings, key=savings.__getitem__, default="")
        if counts[best] < 2:
            break
        parts.append(nested([term for term in terms if best in term[0]], join, by_length))
        terms = [term for term in terms if best not in term[0]]
    return added(parts + [product for _, product in terms], join)


def common_factor(products: Sequence[Product]) -> Product:
    """Return the largest product that divides them all. It is negative only if they all are."""
    scale, shared = abs(products[0].number), products[0].factors
    are_negative = True
    for number, factors in products:  # one loop, since the closed form spends much of its time here
        scale = scale.gcd(number)
        are_negative = are_negative and number.p < 0
        if shared and factors is not shared:
            shared = {
                factor: e if abs(e) < abs(other) else other
                for factor, e in shared.items()
                if factor in factors and e * (other := factors[factor]) > 0
            }
    return Product(-scale if are_negative else scale, shared)


def worthwhile_factor(products: Sequence[Product], one_denominator: bool = True) -> Product:
    """Return the `common_factor`, without a number that would make the sum harder to read."""
    scale, factors = shared = common_factor(products)
    if factors and scale.q == 1:
        return shared
    if not one_denominator:
        scale = fmpq(scale.p, math.gcd(*[int(product.number.q) for product in products]))
    if scale.q > _LARGEST_COMMON_DENOMINATOR and scale.q > max(p.number.q for p in products):
        scale = ONE.number
    return Product(ONE.number if not factors and scale == -1 else scale, factors)


def like_terms_merged(products: Iterable[Product]) -> list[Product]:
    """Add up the products that differ only in their numbers, and drop those that cancel."""
    merged: dict[Hashable, Product] = {}
    for product in products:
        key = frozenset(product.factors.items())
        earlier = merged[key].number if key in merged else 0
        merged[key] = Product(earlier + product.number, product.factors)
    return [product for product in merged.values() if product.number]


def content(numbers: Iterable[fmpq]) -> fmpq:
    """Return the largest fraction of which all the numbers are integer multiples."""
    return reduce(fmpq.gcd, numbers, ZERO.number)


def positive_first(terms: Sequence[Product], join: Join = bracket) -> Atom:
    """Return the sum of the terms, led by the first one that needs no minus sign."""
    terms, texts = list(terms), [term.bare_text() for term in terms]
    for place, text in enumerate(texts):
        if text[0] != "-":
            if place:
                terms.insert(0, terms.pop(place))
                texts.insert(0, texts.pop(place))
            break
    return join(terms, texts)
