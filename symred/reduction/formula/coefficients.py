"""The coefficients of a formula as readers see them: with values put in, and factored.

The recursion gives polynomials in iα. Values for α and for other constants turn a sum of those into
x + iy, with polynomials x and y in the parameters that are left. Each function here returns None
where its result is zero. A resolvent ρ is a factor 1/(2μ + i l·ω).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce

from flint import fmpq, fmpq_poly
from sympy import Add, Expr, I, S, expand

from symred.expressions.products import (
    ONE,
    Powers,
    Product,
    Rank,
    as_atom,
    call,
    name,
    number,
)
from symred.results.formula.terms import is_real
from symred.simplify.constants import enclosed, monomial
from symred.simplify.factoring import factored_in_i, real_factored
from symred.simplify.sums import nested

#: Σ polynomial(iα) · weight, where a weight is a product of constants.
Weighted = Iterable[tuple[fmpq_poly, Expr]]


def complex_sum(summands: Weighted, alpha: Expr) -> Product | None:
    """Return Σ polynomial(iα) · weight, factored."""
    match list(summands):
        case [(polynomial, 1)] if alpha.is_Symbol:
            return factored_in_i(polynomial, enclosed(alpha))
    return _factored(*_expanded(summands, alpha))


def real_parts(summands: Weighted, alpha: Expr) -> tuple[Product | None, Product | None]:
    """Return the real and the imaginary part of Σ polynomial(iα) · weight, factored."""
    x, y = _expanded(summands, alpha)
    return _factored(x, {}), _factored(y, {})


def with_resolvents(
    summands: Mapping[tuple[str, ...], fmpq_poly], weight: Expr, alpha: Expr, mu: Expr
) -> Product | None:
    """Return weight · Σ polynomial(iα) · Π (μ · resolvent), with common factors pulled out."""
    divisor = reduce(fmpq_poly.gcd, summands.values())
    shared = complex_sum([(divisor, weight)], alpha)
    if shared is None:
        return None
    terms = []
    for resolvents, polynomial in sorted(summands.items()):
        if product := complex_sum([(shared.number * polynomial // divisor, S.One)], alpha):
            named = (name(rho, Rank.ABBREVIATION) for rho in resolvents)
            product = product.times(monomial(mu ** len(resolvents)), *named)
            numerator = [text for (_, text), e in product.factors.items() if e > 0]
            terms.append((numerator, product))
    if not terms:
        return None
    return Product(ONE.number, shared.factors).times(nested(terms, by_length=True))


def named_parts(product: Product) -> tuple[Product, Product]:
    """Return the real and the imaginary part: the real factors times re(…) or im(…) of the rest."""
    real = Product(product.number, {f: e for f, e in product.factors.items() if is_real(f[1])})
    rest = product.over(real)
    x, y = (real.times(call(part, rest, rank=Rank.SUM)) for part in ("re", "im"))
    return x, y


def _expanded(summands: Weighted, alpha: Expr) -> tuple[dict[Powers, fmpq], dict[Powers, fmpq]]:
    """Return the real and the imaginary part of the sum, each as a number for every monomial."""
    parts: tuple[dict[Powers, fmpq], dict[Powers, fmpq]] = defaultdict(fmpq), defaultdict(fmpq)
    for polynomial, weight in summands:
        for n, c in enumerate(polynomial.coeffs()):
            for part, powers, scale in _monomials(alpha, n, weight) if c else ():
                parts[part][powers] += c * scale
    return parts


@lru_cache(maxsize=4096)
def _monomials(alpha: Expr, n: int, weight: Expr) -> list[tuple[int, Powers, fmpq]]:
    """Expand (iα)ⁿ · weight into triples of 0 or 1 for the power of i, a monomial, and a number.

    A divisor f counts as a variable of its own, (1/f), so that every exponent is positive.
    """
    found = []
    for term in Add.make_args(expand((I * alpha) ** n * weight)):
        scale, factors = monomial(term / I if term.has(I) else term)
        powers = [(f, e) if e > 0 else (as_atom(f"(1/{f})"), -e) for (_, f), e in factors.items()]
        found.append((int(term.has(I)), tuple(sorted(powers)), scale))
    return found


def _factored(x: Mapping[Powers, fmpq], y: Mapping[Powers, fmpq]) -> Product | None:
    """Factor x + iy, whose parts give a number for each monomial."""
    scale = math.lcm(*[int(c.q) for c in (*x.values(), *y.values())])  # clears the denominators
    terms = ((p, int(scale * x.get(p, 0)), int(scale * y.get(p, 0))) for p in sorted({*x, *y}))
    monomials = tuple([(powers, a, b) for powers, a, b in terms if a or b])
    return real_factored(monomials).over(number(scale)) if monomials else None
