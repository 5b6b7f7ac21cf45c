"""Sums of products, with what they share pulled out."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain

from flint import fmpq

from symred.reduction.symbolic.products import ONE, Product, Rank, content

#: Writes terms as one sum.
Join = Callable[[list[str]], str]


def added(products: Sequence[Product], join: Join, widens: bool = True) -> Product:
    """The sum, with the common factor pulled out; if it `widens`, over a common denominator."""
    if len(products) == 1:
        return products[0]
    scale, factors = common_factor(products)
    if not widens:
        scale = fmpq(scale.p, math.gcd(*[int(product.number.q) for product in products]))
    if scale.q > 1000 and scale.q > max(product.number.q for product in products):
        scale = ONE.number  # it would bloat every numerator
    elif not factors and scale == -1:
        scale = ONE.number
    shared = Product(scale, factors)
    terms = [product.over(shared).bare_text() for product in products]
    inside = Rank.SUM, f"({join(positive_first(terms))})"
    return Product(scale, {**factors, inside: factors.get(inside, 0) + 1})


def nested(
    terms: Sequence[tuple[Sequence[str], Product]], join: Join, by_length: bool = False
) -> Product:
    """A sum in Horner's way, of products that each come with the names that may be pulled out.

    Those with the commonest name are added up first, and so on; `by_length` favours long names.
    """
    parts, size, shared = [], len(terms), None
    while len(terms) > 1 and size > 2:  # of two terms, `added` pulls out all that is shared
        counts = Counter(chain.from_iterable([names for names, _ in terms]))
        if shared is None:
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
    """What all the products share. It is negative only if all of them are."""
    shared = products[0].factors
    for _, factors in products:
        if not shared.items() <= factors.items():
            shared = {
                factor: min(e, factors[factor], key=abs)
                for factor, e in shared.items()
                if e * factors.get(factor, 0) > 0
            }
    numbers = [product.number for product in products]
    return Product(-content(numbers) if max(numbers) < 0 else content(numbers), shared)


def positive_first(terms: list[str]) -> list[str]:
    """The terms, led by the first one that needs no sign."""
    lead = next((place for place, term in enumerate(terms) if term[0] != "-"), 0)
    return [terms[lead], *terms[:lead], *terms[lead + 1 :]]
