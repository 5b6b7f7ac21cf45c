"""Sums of products, with what they share pulled out."""

from collections import Counter
from collections.abc import Callable, Sequence

from flint import fmpq

from symred.reduction.symbolic.products import Product, Rank, Ranked, content, number

#: Writes terms as one sum.
Join = Callable[[list[str]], str]


def added(products: Sequence[Product], join: Join) -> Product:
    """The sum, with the common factor pulled out."""
    if len(products) == 1:
        return products[0]
    shared = common_factor(products)
    if shared.number.q > max(1000, *(product.number.q for product in products)):
        shared = Product(fmpq(1), shared.factors)  # it would bloat every numerator
    elif shared == number(-1):
        shared = number(1)
    inverse = shared.inverse()
    terms = [product.times(inverse).bare_text() for product in products]
    return shared.times(Product.of(Rank.SUM, f"({join(positive_first(terms))})"))


def nested(terms: list[Product], join: Join, worth: Callable[[Ranked], int]) -> Product:
    """A sum in Horner's way: the factor that saves most is pulled out, and so on."""
    parts = []
    while terms:
        counts = Counter(factor for term in terms for factor in term.factors)
        savings = {factor: (count - 1) * worth(factor) for factor, count in counts.items()}
        if not any(savings.values()):
            parts += terms
            break
        best = max(savings, key=savings.__getitem__)
        having = [term for term in terms if best in term.factors]
        terms = [term for term in terms if best not in term.factors]
        shared = common_factor(having)
        inverse = shared.inverse()
        parts.append(shared.times(nested([t.times(inverse) for t in having], join, worth)))
    return added(parts, join)


def common_factor(products: Sequence[Product]) -> Product:
    """What all the products share. It is negative only if all of them are."""
    shared = dict(products[0].factors)
    for product in products[1:]:
        shared = {
            factor: min(e, product.factors[factor], key=abs)
            for factor, e in shared.items()
            if e * product.factors.get(factor, 0) > 0
        }
    sign = -1 if all(product.number < 0 for product in products) else 1
    return Product(sign * content(product.number for product in products), shared)


def positive_first(terms: list[str]) -> list[str]:
    """The terms, led by the first one that needs no sign."""
    lead = next((place for place, term in enumerate(terms) if term[0] != "-"), 0)
    return [terms[lead], *terms[:lead], *terms[lead + 1 :]]
