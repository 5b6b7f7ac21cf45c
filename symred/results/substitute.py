"""Put values into some parameters of a result, and keep the others as symbols.

Formulas keep their grouping. Only what the values make trivial is simplified: fractions are
multiplied out, like terms are added, and factors such as cos(π) are evaluated. A term that then
vanishes for all values of the remaining parameters is dropped, as a fresh derivation drops it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from flint import fmpq
from sympy import Expr, Symbol

from symred.expressions import products
from symred.expressions.exact import Evaluator
from symred.expressions.names import CONSTANTS, FUNCTIONS, natural_order, python_name
from symred.expressions.products import ONE, ZERO, Atom, Product, Rank, as_atom, product_of
from symred.expressions.python_values import as_tree
from symred.expressions.sympy_text import to_text
from symred.expressions.text import names_in, needed
from symred.results.conditions import Condition, conditions, divisors, resonance_message
from symred.results.evaluate import check_constant
from symred.results.expansion import Definition, Expansion
from symred.results.nodes import NodeModel, Value, converted, with_equations_converted
from symred.results.sums import FormulaSums
from symred.results.terms import FourierTerm, TermList, Terms
from symred.support.errors import InputError
from symred.support.messages import quoted

#: The means that a delay brings, where that delay is zero.
_AT_ZERO = {"meancos": ONE, "meansin": ZERO}


def substitute(expansion: Expansion, values: Mapping[str, Expr]) -> Expansion:
    """Return the result with these exact values, which may contain new parameters, put in."""
    new_names = {python_name(str(x)) for value in values.values() for x in value.free_symbols}
    if clashes := new_names & {name for name, _ in expansion.definitions}:
        raise InputError(f"{quoted(min(clashes))} is an abbreviation in this result; rename it")
    parameters = natural_order(new_names.union(expansion.parameters) - (values.keys() - new_names))
    put = _Substitution({name: product_of(to_text(value)) for name, value in values.items()})
    oscillators = _with_oscillators(expansion, put, parameters)
    try:
        definitions = tuple(put.definitions(expansion.definitions))
        result = replace(oscillators, definitions=definitions)
        sums = FormulaSums(result)
        result = result.map_series(lambda _, terms: _terms(terms, put, sums))
    except ZeroDivisionError:
        raise InputError("the formulas divide by zero at these values") from None
    terms = (term for series in result.series().values() for term in series)
    parts = (part for term in terms for part in (term.cos, term.sin, term.phasor))
    used = (part for part in parts if isinstance(part, str))
    return replace(result, definitions=tuple(needed(definitions, used)))


def _with_oscillators(
    expansion: Expansion, put: "_Substitution", parameters: tuple[str, ...]
) -> Expansion:
    """Put the values into the nodes and delays, and refuse those that the formulas do not allow."""
    bare = replace(expansion, parameters=parameters, definitions=())
    for formula, sign, message in conditions(expansion):
        try:
            value = put.text(formula)
        except ZeroDivisionError:
            raise InputError(message) from None
        if set(parameters).isdisjoint(names_in(value)):
            check_constant(bare, Condition(value, sign, message))
    try:
        model = {k: _node(node, put) for k, node in expansion.model.items()}
        delays = tuple(delay._replace(value=put(delay.value)) for delay in expansion.delays)
    except ZeroDivisionError:
        raise InputError("the network's own constants divide by zero at these values") from None
    defaults = {name: value for name, value in expansion.defaults.items() if name in parameters}
    result = replace(bare, model=model, delays=delays, defaults=defaults)
    sums = FormulaSums(result)
    for mode in divisors(expansion):
        if sums.vanishes(" + ".join(f"({index})*({result.omega(j)})" for j, index in mode)):
            raise InputError(resonance_message(expansion.angle(mode)))
    return result


def _node(node: NodeModel, put: "_Substitution") -> NodeModel:
    return with_equations_converted(converted(node, put), put.text)


def _terms(terms: Terms, put: "_Substitution", sums: FormulaSums) -> TermList:
    def part(value: Value) -> Value:
        new = put(value)
        return 0 if isinstance(new, str) and sums.vanishes(new) else new

    changed = (
        FourierTerm(node, order, mode, part(cos), part(sin), phasor and put.text(phasor))
        for node, order, mode, cos, sin, phasor in terms
    )
    return TermList(term for term in changed if term.cos or term.sin)


class _Substitution:
    """Replaces names by products, in one formula after another."""

    def __init__(self, values: Mapping[str, Product]) -> None:
        #: What each atom has become; None if it contains none of the names.
        self._atoms: dict[str, Product | None] = dict(values)

    def __call__(self, value: Value) -> Value:
        return self.text(value) if isinstance(value, str) else value

    def text(self, formula: str) -> str:
        """Return the formula with the values put in."""
        return self._product(product_of(formula)).formula()

    def definitions(self, definitions: Iterable[Definition]) -> Iterable[Definition]:
        """Yield the abbreviations that stay. One that has become a number is written out."""
        for name, formula in definitions:
            product = self._product(product_of(formula))
            if all(atom in CONSTANTS for _, atom in product.factors):
                self._atoms[name] = product
            else:
                yield Definition(name, product.formula())

    def _product(self, product: Product) -> Product:
        factors = []
        for (rank, atom), exponent in product.factors.items():
            if atom not in self._atoms:
                self._atoms[atom] = self._atom(as_atom(atom))
            if (new := self._atoms[atom]) is None:
                factors.append(Product.of(rank, atom, exponent))
            else:
                factors.append(new.ranked(rank).power(exponent))
        result = products.number(product.number).times(*factors)
        return result if result.number else ZERO

    def _atom(self, atom: Atom) -> Product | None:
        parts = [self._product(part) for part in atom.parts]
        if parts == list(atom.parts):
            return None
        if atom.head == "+":
            return _sum(parts)
        if atom.head == "^":
            return product_of(f"({parts[0].bare_text()})**({parts[1].bare_text()})")
        return _call(atom.head, parts)


def _sum(parts: list[Product]) -> Product:
    """Add the products, collecting those that differ only in their number."""
    collected: dict[frozenset[tuple[Atom, int]], Product] = {}
    for part in parts:
        # A multiple of a sum is multiplied out, so that ω_2 − (ω_2 + Δ) becomes −Δ.
        for term in Product(fmpq(1), part.factors).terms():
            key = frozenset(term.powers())
            earlier = collected.get(key, ZERO).number
            collected[key] = Product(earlier + part.number * term.number, term.factors)
    return products.total([term for term in collected.values() if term.number], Rank.SUM)


def _call(function: str, arguments: list[Product]) -> Product:
    if function in _AT_ZERO and not any(argument.number for argument in arguments):
        return _AT_ZERO[function]
    result = products.call(function, *arguments)
    if function in FUNCTIONS and set(result.names()) <= set(CONSTANTS):  # such as cos(pi/2)
        return product_of(to_text(Evaluator(Symbol)(as_tree(result.text()))))
    return result
