"""Multiplies a coupling out into monomials in the amplitudes, and leaves the rest as written."""

from collections.abc import Iterable, Mapping

from sympy import Expr, S

from symred.expressions.arithmetic import TOO_MANY_TERMS, add, approximate, multiply
from symred.network.model import Monomial
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

_Exponents = tuple[tuple[int, int, int], ...]
_Terms = dict[_Exponents, Expr]


def monomials(value: Expr, amplitudes: Mapping[Expr, tuple[int, int, int]]) -> tuple[Monomial, ...]:
    """The terms of a polynomial, given `(j, 1, 0)` for A_j and `(j, 0, 1)` for its conjugate."""
    terms = _expand(value, amplitudes)
    return tuple(Monomial(terms[powers], powers) for powers in sorted(terms))


def _expand(value: Expr, amplitudes: Mapping[Expr, tuple[int, int, int]]) -> _Terms:
    if value in amplitudes:
        return {(amplitudes[value],): S.One}
    if not any(symbol in amplitudes for symbol in value.free_symbols):
        return _collect([((), value)])
    if value.is_Add:
        return _collect(term for part in value.args for term in _expand(part, amplitudes).items())
    if value.is_Mul:
        factors = [_expand(part, amplitudes) for part in value.args]
    elif value.is_Pow and value.exp.is_Integer and value.exp > 0:
        factors = [_expand(value.base, amplitudes)] * int(value.exp)
    else:
        raise InputError(
            f"{quoted(value)} is not a polynomial in the amplitudes and their conjugates"
        )
    product, formed = factors[0], 0
    for factor in factors[1:]:
        formed += len(product) * len(factor)
        if formed > limits.TERMS:
            raise InputError(TOO_MANY_TERMS)
        product = _collect(
            (_joined(left, right), multiply([a, b]))
            for left, a in product.items()
            for right, b in factor.items()
        )
    return product


def _collect(terms: Iterable[tuple[_Exponents, Expr]]) -> _Terms:
    like: dict[_Exponents, list[Expr]] = {}
    for powers, coefficient in terms:
        like.setdefault(powers, []).append(coefficient)
    sums = {powers: add(parts) for powers, parts in like.items()}
    return {powers: c for powers, c in sums.items() if not c.is_number or approximate(c) != 0}


def _joined(left: _Exponents, right: _Exponents) -> _Exponents:
    merged = {j: (p, q) for j, p, q in left}
    for j, p, q in right:
        r, s = merged.get(j, (0, 0))
        merged[j] = (p + r, q + s)
    if sum(p + q for p, q in merged.values()) > limits.DEGREE:
        raise InputError(f"a term has a degree above {limits.DEGREE} in the amplitudes")
    return tuple((j, p, q) for j, (p, q) in sorted(merged.items()))
