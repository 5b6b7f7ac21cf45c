"""Put numbers into a result, so that each float is right to its last digit, at any scale.

Formulas can cancel badly, so they are evaluated in balls: a ball is a midpoint with a radius that
is certain to contain the true value. The working precision rises until every ball is narrow enough.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import cast

from flint import acb, arb, fmpq
from sympy import Rational

from symred.algebra.balls import mean_exp, precision
from symred.expressions.names import REAL_FUNCTIONS, python_name
from symred.expressions.printer import Printer
from symred.expressions.python_values import as_tree
from symred.expressions.sympy_text import to_text
from symred.expressions.syntax import Operations, Tree, parse, with_leaves
from symred.expressions.text import interpret, needed
from symred.results.conditions import Condition, conditions, divisors, resonance_message
from symred.results.expansion import Expansion, Value
from symred.results.nodes import NodeModel, converted, with_equations_converted
from symred.results.terms import Terms
from symred.support.errors import InputError
from symred.support.messages import at, listed, quoted, suggestion

#: The working precisions that are tried in turn. The second is enough to tell that a sum of terms
#: of ordinary size is smaller than every float.
_PRECISIONS_IN_BITS = (256, 1536, 6144, 24576)
#: A ball with this many correct bits rounds to the nearest float, barring a near tie.
_CORRECT_BITS = 64
#: Half the smallest float. Anything below it rounds to zero.
_UNDERFLOW = arb(2) ** -1075
#: A divisor below this fraction of its summands is round-off; that is four units in the last place.
_RESONANCE_TOLERANCE = 4 * 2.0**-52
#: A longer integer is left to FLINT's parser, since Python refuses to convert very long ones.
_MAX_SHORT_INTEGER_DIGITS = 19
_SIGNS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "!=": operator.ne}


def evaluate(expansion: Expansion, values: Mapping[str, float]) -> Expansion:
    """Return the same terms as floats. Parameters that are not given take their defaults."""
    exact = _exact_parameters(expansion, values)
    numbers = _Floats(expansion, exact)
    for condition in conditions(expansion):
        numbers.require(condition)
    model = {k: converted(node, numbers) for k, node in expansion.model.items()}
    for mode in divisors(expansion):
        parts = [index * numbers(expansion.omega(j) or 0) for j, index in mode]
        if abs(sum(parts)) <= _RESONANCE_TOLERANCE * sum(map(abs, parts)):
            raise InputError(resonance_message(expansion.angle(mode)))

    if exact:
        model = {k: _with_values_in_equations(node, exact) for k, node in model.items()}

    def floats(_: str, terms: Terms) -> Terms:
        numbers.compute(terms.formulas())
        return terms.with_formulas_replaced(numbers)

    return replace(
        expansion.map_series(floats),
        parameters=(),
        definitions=(),
        delays=tuple(delay._replace(value=numbers(delay.value)) for delay in expansion.delays),
        form="numbers",
        model=model,
        defaults={},
        digits=None,
    )


def check_constant(expansion: Expansion, condition: Condition) -> None:
    """Refuse a condition that is not met. Its formula must be free of parameters."""
    _Floats(expansion, {}).require(condition)


def _exact_parameters(expansion: Expansion, values: Mapping[str, float]) -> dict[str, Rational]:
    """Return every parameter as a fraction, read as a derivation reads it: 0.1 is 1/10."""
    known, given = set(expansion.parameters), dict(expansion.defaults)
    for name, value in values.items():
        if python_name(str(name)) not in known:
            raise InputError(f"unknown parameter {name!r}{suggestion(str(name), known)}")
        if not isinstance(value, Real) or not abs(value) < math.inf:
            raise InputError(f"parameter {name}: {value!r} is not a finite real number")
        given[python_name(str(name))] = value * 1  # makes a boolean an integer
    if missing := [name for name in expansion.parameters if name not in given]:
        raise InputError(f"no value for {listed(missing)}")
    with at("parameters"):
        return {name: cast(Rational, as_tree(value)) for name, value in given.items()}


def _with_values_in_equations(node: NodeModel, exact: Mapping[str, Rational]) -> NodeModel:
    """Return the node with the values written into its coupling and its radial law."""

    def leaf(name: str) -> Tree:
        return parse(to_text(exact[name], decimals=True)) if name in exact else name

    return with_equations_converted(node, lambda f: Printer().text(with_leaves(parse(f), leaf)))


class _Floats:
    """Converts the values of a result to floats at given parameters, each formula only once."""

    def __init__(self, expansion: Expansion, parameters: Mapping[str, Rational]) -> None:
        self.definitions, self.parameters = expansion.definitions, parameters
        self.floats: dict[str, float] = {}
        #: By precision, the ball of each name so far.
        self.balls: dict[int, dict[str, acb]] = {}

    def __call__(self, value: Value) -> float:
        if not isinstance(value, str):
            return value
        if value not in self.floats:
            self.compute([value])
        return self.floats[value]

    def require(self, condition: Condition) -> None:
        """Raise InputError with the condition's message unless it is met."""
        try:
            is_met = _SIGNS[condition.sign](self(condition.formula), 0)
        except InputError:
            is_met = False
        if not is_met:
            raise InputError(condition.message)

    def compute(self, values: Iterable[Value]) -> None:
        """Find the floats of many formulas together, which is quicker than one by one."""
        pending = list(dict.fromkeys(value for value in values if isinstance(value, str)))
        for bits in _PRECISIONS_IN_BITS:
            with precision(bits):
                self._attempt(pending, bits)
            if not (pending := [text for text in pending if text not in self.floats]):
                return
        raise InputError(f"{quoted(pending[0])} has no finite value at these parameters")

    def _attempt(self, formulas: list[str], bits: int) -> None:
        """Store the float of each formula whose ball is narrow enough at this precision."""
        if bits not in self.balls:
            given = {name: acb(fmpq(x.p, x.q)) for name, x in self.parameters.items()}
            self.balls[bits] = {"I": acb(0, 1), "pi": acb.pi(), **given}
        names = self.balls[bits]
        for name, text in needed(self.definitions, formulas):
            if name not in names:
                names[name] = interpret(text, names, _BALLS, _numeral)
        for text in formulas:
            ball = interpret(text, names, _BALLS, _numeral).real
            if abs(ball) < _UNDERFLOW:
                self.floats[text] = 0.0
            elif ball.rel_accuracy_bits() > _CORRECT_BITS and math.isfinite(value := float(ball)):
                self.floats[text] = value


def _numeral(digits: str) -> acb:
    is_short_integer = digits.isdigit() and len(digits) <= _MAX_SHORT_INTEGER_DIGITS
    return acb(int(digits)) if is_short_integer else acb(digits)


def _power(base: acb, exponent: acb) -> acb:
    """Raise to a power. A root must be real, also where its ball touches zero."""
    if exponent.is_exact() and exponent.contains_integer():
        return base**exponent
    if base.real < 0 and 0 in base.imag:
        raise InputError("what stands under a root is negative at these parameters")
    if 0 in base and exponent.real > 0:
        return acb(arb(0, (abs(base).upper() ** exponent.real).upper()))
    return base**exponent


def _of_real(name: str) -> Callable[[acb], acb]:
    """Return FLINT's real function of this name, for complex balls whose values are real."""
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
