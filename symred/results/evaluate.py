"""Putting numbers into a result. Each float is right to its last digit, at any scale."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real

from flint import acb, arb, fmpq
from sympy import Expr

from symred.algebra.balls import mean_exp, precision
from symred.expressions.names import REAL_FUNCTIONS, python_name
from symred.expressions.printer import Printer
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Operations, Tree, parse, with_leaves
from symred.expressions.text import interpret, needed, to_text
from symred.results.conditions import conditions, divisors
from symred.results.expansion import Expansion, Value
from symred.results.nodes import NodeModel, converted
from symred.results.terms import Terms
from symred.support.errors import InputError
from symred.support.messages import at, listed, quoted, suggestion

#: The second is enough to tell that a sum of ordinary size is less than every float.
_BITS = (256, 1536, 6144, 24576)
_NO_FLOAT = arb(2) ** -1075
_SIGNS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "!=": operator.ne}


def evaluate(expansion: Expansion, values: Mapping[str, float]) -> Expansion:
    """The same terms as floats. Parameters that are not given take their defaults."""
    exact = _parameters(expansion, values)
    numbers = _Numbers(expansion, exact)
    for formula, sign, message in conditions(expansion):
        try:
            holds = _SIGNS[sign](numbers(formula), 0)
        except InputError:
            holds = False
        if not holds:
            raise InputError(message)
    model = {k: converted(node, numbers) for k, node in expansion.model.items()}
    for mode, message in divisors(expansion):
        parts = [index * numbers(expansion.omega(j) or 0) for j, index in mode]
        if abs(sum(parts)) <= 4 * 2.0**-52 * sum(map(abs, parts)):
            raise InputError(message)

    def floats(_: str, terms: Terms) -> Terms:
        numbers.compute(terms.formulas())
        return terms.with_formulas_replaced(numbers)

    return replace(
        expansion.map_series(floats),
        parameters=(),
        definitions=(),
        delays=tuple(delay._replace(value=numbers(delay.value)) for delay in expansion.delays),
        form="numbers",
        model={k: _for_readers(node, exact) for k, node in model.items()} if exact else model,
        defaults={},
        digits=None,
    )


def _parameters(expansion: Expansion, values: Mapping[str, float]) -> dict[str, Expr]:
    """Exact, as a derivation would take them: 0.1 is 1/10."""
    known, given = set(expansion.parameters), dict(expansion.defaults)
    for name, value in values.items():
        if python_name(str(name)) not in known:
            raise InputError(f"unknown parameter {name!r}{suggestion(str(name), known)}")
        if not isinstance(value, Real) or not abs(value) < math.inf:
            raise InputError(f"parameter {name}: {value!r} is not a finite real number")
        given[python_name(str(name))] = value * 1  # True is 1
    if missing := [name for name in expansion.parameters if name not in given]:
        raise InputError(f"no value for {listed(missing)}")
    with at("parameters"):
        return {name: as_tree(value) for name, value in given.items()}


def _for_readers(node: NodeModel, exact: Mapping[str, Expr]) -> NodeModel:
    """The node with the values in its coupling and its radial law."""

    def leaf(name: str) -> Tree:
        return parse(to_text(exact[name], decimals=True)) if name in exact else name

    fields = node._asdict().items()
    texts = {
        k: Printer().text(with_leaves(parse(v), leaf)) for k, v in fields if isinstance(v, str)
    }
    return node._replace(**texts)  # type: ignore[arg-type]


class _Numbers:
    """The floats of formulas, from balls whose precision rises until they are narrow enough."""

    def __init__(self, expansion: Expansion, parameters: Mapping[str, Expr]) -> None:
        self.definitions, self.parameters = expansion.definitions, parameters
        self.floats: dict[str, float] = {}
        self.balls: dict[int, dict[str, acb]] = {}

    def __call__(self, value: Value) -> float:
        if not isinstance(value, str):
            return value
        if value not in self.floats:
            self.compute([value])
        return self.floats[value]

    def compute(self, values: Iterable[Value]) -> None:
        pending = list(dict.fromkeys(value for value in values if isinstance(value, str)))
        for bits in _BITS:
            with precision(bits):
                self._attempt(pending, bits)
            if not (pending := [text for text in pending if text not in self.floats]):
                return
        raise InputError(f"{quoted(pending[0])} has no finite value at these parameters")

    def _attempt(self, formulas: list[str], bits: int) -> None:
        if bits not in self.balls:
            given = {name: acb(fmpq(x.p, x.q)) for name, x in self.parameters.items()}
            self.balls[bits] = {"I": acb(0, 1), "pi": acb.pi(), **given}
        names = self.balls[bits]
        for name, text in needed(self.definitions, formulas):
            if name not in names:
                names[name] = interpret(text, names, _BALLS, _numeral)
        for text in formulas:
            ball = interpret(text, names, _BALLS, _numeral).real
            if abs(ball) < _NO_FLOAT:
                self.floats[text] = 0.0
            elif ball.rel_accuracy_bits() > 64 and math.isfinite(value := float(ball)):
                self.floats[text] = value


def _numeral(digits: str) -> acb:
    return acb(int(digits)) if digits.isdigit() and len(digits) < 20 else acb(digits)


def _power(base: acb, exponent: acb) -> acb:
    if exponent.is_exact() and exponent.contains_integer():
        return base**exponent
    if base.real < 0 and 0 in base.imag:
        raise InputError("what stands under a root is negative at these parameters")
    if 0 in base and exponent.real > 0:
        return acb(arb(0, (abs(base).upper() ** exponent.real).upper()))
    return base**exponent


def _of_real(name: str) -> Callable[[acb], acb]:
    return lambda z: acb(getattr(z.real, name)())


_BALLS: Operations = {
    "^": _power,
    "sqrt": lambda z: _power(z, acb(0.5)),
    "exp": acb.exp,
    "sin": acb.sin,
    "cos": acb.cos,
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "conj": acb.conjugate,
    "meancos": lambda *angles: acb(mean_exp(angles).real),
    "meansin": lambda *angles: acb(mean_exp(angles).imag),
    **{name: _of_real(name) for name in REAL_FUNCTIONS},
}
