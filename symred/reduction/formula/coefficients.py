"""The coefficients of a formula as readers see them: with values put in, and factored."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce

from flint import fmpq, fmpq_poly
from sympy import Add, Expr, I, expand

from symred.expressions.text import names_in, sum_text
from symred.reduction.symbolic.factoring import factored_in_i, real_factored
from symred.reduction.symbolic.products import (
    ONE,
    Powers,
    Product,
    Rank,
    enclosed,
    monomial,
    number,
)
from symred.reduction.symbolic.sums import nested

#: Σ polynomial(iα) · weight, where a weight is a product of constants.
Weighted = Iterable[tuple[fmpq_poly, Expr]]


def complex_sum(summands: Weighted, alpha: Expr) -> Product | None:
    """The sum, unless it is zero."""
    match list(summands):
        case [(polynomial, 1)] if alpha.is_Symbol:
            return factored_in_i(polynomial, enclosed(alpha))
    return _factored(*_expanded(summands, alpha))


def real_parts(summands: Weighted, alpha: Expr) -> tuple[Product | None, Product | None]:
    """The real and the imaginary part of the sum, each unless it is zero."""
    x, y = _expanded(summands, alpha)
    return _factored(x, {}), _factored(y, {})


def with_resolvents(
    summands: Mapping[tuple[str, ...], fmpq_poly], weight: Expr, alpha: Expr, mu: Expr
) -> Product | None:
    """weight · Σ polynomial(iα) · Π (μ · resolvent), with what the summands share pulled out."""
    divisor = reduce(fmpq_poly.gcd, summands.values())
    shared, terms = complex_sum([(divisor, weight)], alpha), []
    for resolvents, polynomial in sorted(summands.items()):
        if shared and (product := complex_sum([(shared.number * polynomial // divisor, 1)], alpha)):
            named = (Product.of(Rank.ABBREVIATION, rho) for rho in resolvents)
            product = product.times(monomial(mu ** len(resolvents)), *named)
            terms.append(([text for (_, text), e in product.factors.items() if e > 0], product))
    if not (shared and terms):
        return None
    return Product(ONE.number, shared.factors).times(nested(terms, sum_text, by_length=True))


def named_parts(product: Product) -> tuple[Product, Product]:
    """The real and the imaginary part, as its real factors times re(…) and im(…) of the others."""
    real = Product(product.number, {f: e for f, e in product.factors.items() if is_real(f[1])})
    rest = product.over(real).bare_text()
    x, y = (real.times(Product.of(Rank.SUM, f"{part}({rest})")) for part in ("re", "im"))
    return x, y


def is_real(text: str) -> bool:
    """Whether a factor is free of i and of resolvents."""
    return not any(name == "I" or name.startswith("rho_") for name in names_in(text))


def _expanded(summands: Weighted, alpha: Expr) -> tuple[dict[Powers, fmpq], dict[Powers, fmpq]]:
    parts: tuple[dict[Powers, fmpq], dict[Powers, fmpq]] = defaultdict(fmpq), defaultdict(fmpq)
    for polynomial, weight in summands:
        for n, c in enumerate(polynomial.coeffs()):
            for part, powers, scale in _monomials(alpha, n, weight) if c else ():
                parts[part][powers] += c * scale
    return parts


@lru_cache(maxsize=4096)
def _monomials(alpha: Expr, n: int, weight: Expr) -> list[tuple[int, Powers, fmpq]]:
    """(iα)ⁿ · weight as terms (whether imaginary, powers, number). A divisor is one variable."""
    found = []
    for term in Add.make_args(expand((I * alpha) ** n * weight)):
        scale, factors = monomial(term / I if term.has(I) else term)
        powers = [(text, e) if e > 0 else (f"(1/{text})", -e) for (_, text), e in factors.items()]
        found.append((int(term.has(I)), tuple(sorted(powers)), scale))
    return found


def _factored(x: Mapping[Powers, fmpq], y: Mapping[Powers, fmpq]) -> Product | None:
    size = math.lcm(*[int(c.q) for c in (*x.values(), *y.values())])
    terms = ((p, int(size * x.get(p, 0)), int(size * y.get(p, 0))) for p in sorted({*x, *y}))
    monomials = tuple([(powers, a, b) for powers, a, b in terms if a or b])
    return real_factored(monomials).over(number(size)) if monomials else None
