"""[coupling], multiplied out into monomials in the amplitudes. The rest stays as written."""

from collections.abc import Iterable, Mapping

from sympy import Expr, I, S, Symbol

from symred.expressions.arithmetic import TOO_MANY_TERMS, add, approximate, multiply
from symred.expressions.exact import Evaluator
from symred.expressions.syntax import Tree, names_of
from symred.network.binding.values import Values
from symred.network.building.forcing import Forcing
from symred.network.model import Monomial
from symred.network.specification import Specification
from symred.support import limits
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, quoted

_Exponents = tuple[tuple[int, int, int], ...]
_Terms = dict[_Exponents, Expr]


def build_coupling(
    spec: Specification, values: Values
) -> tuple[dict[int, tuple[Monomial, ...]], Forcing]:
    """The terms of each node that has any, and the drives that they need."""
    (letter,) = spec.state
    other = "A" if letter == "Z" else "Z"
    positions = spec.tag_positions
    amplitudes: dict[Expr, tuple[int, int, int]] = {}
    conjugates: dict[Expr, Expr] = {}

    def amplitude(tag: str, position: int) -> tuple[Expr, Expr]:
        plain, conjugate = Symbol(f"{letter}_{tag}"), Symbol(f"conj({letter}_{tag})")
        amplitudes.update({plain: (position, 1, 0), conjugate: (position, 0, 1)})
        conjugates.update({plain: conjugate, conjugate: plain})
        return plain, conjugate

    def circle(tag: str, position: int) -> tuple[Expr, Expr]:
        plain, conjugate = amplitude(tag, position)
        return (plain + conjugate) / 2, I * (conjugate - plain) / 2

    def value_of(name: str) -> Expr:
        head, _, tag = name.partition("_")
        if head == other and tag in positions and (letter == "Z" or not values.entry(name)):
            raise InputError(f"{name}: in this file the amplitudes are called {letter}_{tag}")
        if name in spec.reserved:
            raise spec.misplaced(name)
        if head != letter or not tag:
            return values(name)
        if tag not in positions:
            raise spec.unknown_variable(name)
        return amplitude(tag, positions[tag])[0]

    coupling, forcing = {}, Forcing(spec, values, circle)
    for (k, _), (tree, place) in sorted(spec.coupling.items()):
        with at(place):
            _check_slips(tree, spec, values)
            value = Evaluator(value_of, conjugates)(forcing.autonomous(spec.at_node(tree, k)))
            try:
                terms = _expand(value, amplitudes)
            except InputError as error:
                why = f"; the waves in {spec.time} count among them" if forcing.labels else ""
                raise InputError(f"{error}{why * ('polynomial' in str(error))}") from None
        coupling[k] = tuple(Monomial(terms[powers], powers) for powers in sorted(terms))
    return {k: terms for k, terms in coupling.items() if terms}, forcing


def _check_slips(tree: Tree, spec: Specification, values: Values) -> None:
    """`A2` and `i` are valid parameters, but far more likely slips for `A_2` and `I`."""
    (letter,) = spec.state
    for name in names_of(tree):
        if values.entry(name) is not None or name == spec.time:
            continue
        if name[0] == letter and name[1:] in spec.tag_positions:
            note(f"{name} is taken as a parameter; the amplitude is {letter}_{name[1:]}")
        elif name in ("i", "j"):
            note(f"{name} is taken as a real parameter; the imaginary unit is I")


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
