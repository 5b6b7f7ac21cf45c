"""Evaluate a parsed expression to an exact SymPy value, and check its sign or that it is real.

Symbols carry no assumptions but stand for real numbers. So a value is real if it can be written
without I, and its conjugate follows from replacing I by -I.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import lru_cache, partial, reduce

import sympy
from sympy import Expr, I, Pow, Rational, S

from symred.expressions.arithmetic import (
    LongRootError,
    add,
    approximate,
    checked,
    multiply,
    operands,
    power,
    symbols_of,
)
from symred.expressions.names import ALL_FUNCTIONS, FUNCTIONS, REAL_FUNCTIONS, SPELLINGS
from symred.expressions.numbers import decimal
from symred.expressions.parts import PARTS, Parts
from symred.expressions.switches import (
    Conditional,
    Heaviside,
    Maximum,
    Minimum,
    Switch,
    is_nonnegative_number,
)
from symred.expressions.syntax import Call, Tree, check_argument_count
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown

#: Digits to which a [model] rounds a root that is too long to keep: a few more than a float has.
_ROUNDED_ROOT_DIGITS = 20

#: Returns a value if it is allowed, as `positive` does, and raises InputError otherwise.
Check = Callable[[Expr], Expr]


class Dialect(Enum):
    """The kind of network that an expression belongs to, which decides what it may contain."""

    #: Only the functions that the exact derivation knows.
    STUART_LANDAU = auto()
    #: Also the other smooth real functions, such as tanh and log.
    RADIAL = auto()
    #: Also min, max, heav and if of arguments with symbols. Since a [model] is reduced in floats,
    #: a root that is too long to keep exact is rounded.
    MODEL = auto()


class Evaluator:
    """Computes the exact value of trees.

    Parameters
    ----------
    value_of : callable
        Gives the value of a name, and always the same one.
    conjugates : mapping, optional
        The conjugate of each complex symbol. All other symbols are real.
    dialect : Dialect, optional
        What the trees may contain.
    """

    def __init__(
        self,
        value_of: Callable[[str], Expr],
        conjugates: Mapping[Expr, Expr] | None = None,
        dialect: Dialect = Dialect.STUART_LANDAU,
    ) -> None:
        self.value_of, self.dialect = value_of, dialect
        self.conjugates = {} if conjugates is None else conjugates
        self._known: dict[Call, Expr] = {}

    def __call__(self, tree: Tree) -> Expr:
        """Return the value of a tree."""
        if not isinstance(tree, Call):
            return self.value_of(tree) if isinstance(tree, str) else tree
        if self.dialect is not Dialect.MODEL:
            return self._apply(tree)
        # The nodes of a model differ in a few parameters, so most subtrees occur many times.
        value = self._known.get(tree)
        if value is None:
            value = self._known[tree] = self._apply(tree)
        return value

    def _apply(self, call: Call) -> Expr:
        head = call.head
        if head.isidentifier():
            if head not in ALL_FUNCTIONS:
                raise unknown("function", head, ALL_FUNCTIONS)
            check_argument_count(call)
        if head == "if":
            return self._conditional(*call.arguments)
        values = [self(argument) for argument in call.arguments]
        match head:
            case "+":
                return add(values)
            case "*":
                return self._product(values)
            case "-":
                return multiply([S.NegativeOne, *values])
            case "/":
                return self._power(values[0], S.NegativeOne)
            case "^":
                return self._power(*values)
            case "heav":
                return self._switch(Heaviside, *values)
            case "min" | "max":
                return reduce(partial(self._switch, Minimum if head == "min" else Maximum), values)
        return self._function(SPELLINGS.get(head, head), values[0])

    def _product(self, factors: list[Expr]) -> Expr:
        try:
            return multiply(factors)
        except LongRootError:
            if self.dialect is not Dialect.MODEL:
                raise
        constants, rests = zip(*map(_split_constant, factors), strict=True)
        return multiply([*(_rounded_power(c, S.One) for c in constants), *rests])

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        try:
            return power(base, exponent)
        except LongRootError:
            if self.dialect is not Dialect.MODEL:
                raise
        constant, rest = _split_constant(base)
        return multiply([_rounded_power(constant, exponent), power(rest, exponent)])

    def _conditional(self, comparison: Tree, then: Tree, otherwise: Tree) -> Expr:
        assert isinstance(comparison, Call)  # the parser accepts nothing else here
        left, right = (real(self(side)) for side in comparison.arguments)
        # Bring all four comparisons to the form left >= right.
        if comparison.head in ("<=", ">"):
            left, right = right, left
        if comparison.head in ("<", ">"):
            then, otherwise = otherwise, then
        margin = add([left, -right])
        if margin.is_number:  # the other branch need not have a value, as in if(a > 0, 1/a, 0)
            return self(then if is_nonnegative_number(margin) else otherwise)
        return self._switch(Conditional, left, right, self(then), self(otherwise))

    def _switch(self, kind: type[Switch], *arguments: Expr) -> Expr:
        value = checked(kind(*map(real, arguments)))
        if isinstance(value, Switch) and self.dialect is not Dialect.MODEL:
            raise InputError(
                f"{quoted(value)} must be decided by numbers here; only a [model] can switch"
            )
        return value

    def _function(self, name: str, z: Expr) -> Expr:
        if name in REAL_FUNCTIONS and self.dialect is Dialect.STUART_LANDAU:
            raise InputError(f"{name} is for [model] only, or [radial]; use {', '.join(FUNCTIONS)}")
        match name:
            case "sqrt":
                return self._power(z, S.Half)
            case "conj":
                return self._conjugate(z)
            case "re":
                return multiply([S.Half, add([z, self._conjugate(z)])])
            case "im":
                return multiply([-I / 2, add([z, -self._conjugate(z)])])
            case "abs":
                return self._modulus(z)
            case "sin" | "cos" if z.has(I):  # SymPy would answer with sinh and cosh
                plus, minus = (checked(sympy.exp(direction * I * z)) for direction in (1, -1))
                return checked((plus + minus) / 2 if name == "cos" else I * (minus - plus) / 2)
        return checked(getattr(sympy, name)(z))

    def _conjugate(self, z: Expr) -> Expr:
        swaps = {s: self.conjugates[s] for s in symbols_of(z) if s in self.conjugates}
        return checked(z.xreplace({I: -I, **swaps}))

    def _modulus(self, z: Expr) -> Expr:
        if any(symbol in self.conjugates for symbol in z.free_symbols):
            return checked(sympy.sqrt(multiply([z, self._conjugate(z)])))
        if z.is_number and not z.has(I):
            return z if is_nonnegative_number(z) else -z
        if self.dialect is not Dialect.STUART_LANDAU:
            return checked(sympy.Abs(real(z), evaluate=False))
        return power(add([power(part, S(2)) for part in _parts(z)]), S.Half)


def _split_constant(value: Expr) -> tuple[Expr, Expr]:
    """Write a value as a positive number times the rest."""
    numeric = [x for x in sympy.Mul.make_args(value) if x.is_number and not x.has(I)]
    constant = abs(sympy.Mul(*numeric))
    return (constant, value / constant) if constant else (S.One, value)


def _rounded_power(base: Expr, exponent: Expr) -> Expr:
    """Return a power of a positive number as a decimal."""
    digits = _ROUNDED_ROOT_DIGITS
    return decimal(str((base.evalf(2 * digits) ** exponent.evalf(2 * digits)).evalf(digits)))


def real(value: Expr) -> Expr:
    """Return the value written without I, or raise InputError if it is not real."""
    x, y = real_parts(value)
    if y is not S.Zero:
        raise InputError(f"must be real, but is {quoted(value)}")
    return x


def real_parts(value: Expr) -> tuple[Expr, Expr]:
    """Return the real and the imaginary part, each written without I."""
    return (value, S.Zero) if value.is_Rational or value.is_Symbol else _real_parts(value)


@lru_cache(maxsize=1024)
def _real_parts(value: Expr) -> Parts:
    x, y = _parts(value)
    if any(part.is_number and approximate(part).imag for part in (x, y)):  # such as asin(2)
        raise InputError(f"must be real, but is {quoted(value)}")
    return Parts(x) if sympy.expand(y) == 0 else Parts(x, y)


def positive(value: Expr) -> Expr:
    """Return a real value, unless it is known to be zero or negative."""
    return _with_sign(value, (1,), "must be positive for a stable limit cycle")


def negative(value: Expr) -> Expr:
    """Return a real value, unless it is known to be zero or positive."""
    return _with_sign(value, (-1,), "must be negative for a damped node")


def nonnegative(value: Expr) -> Expr:
    """Return a real value, unless it is known to be negative."""
    return _with_sign(value, (0, 1), "cannot be negative")


def sign(value: Expr) -> int | None:
    """Return 1, 0 or -1 for a number; with symbols, -1 if it is never positive, and else None."""
    if value.is_number:
        number = value.p if isinstance(value, Rational) else approximate(value).real
        return int(number > 0) - int(number < 0)
    return None if value.is_Symbol else _symbolic_sign(value)


@lru_cache(maxsize=1024)
def _symbolic_sign(value: Expr) -> int | None:
    in_reals = value.xreplace({s: sympy.Dummy(real=True) for s in value.free_symbols})
    return -1 if in_reals.is_nonpositive else None


def _with_sign(value: Expr, allowed: tuple[int, ...], requirement: str) -> Expr:
    value = real(value)
    if sign(value) not in (*allowed, None):
        shown = f"{approximate(value).real:g}" if value.is_number else quoted(value)
        raise InputError(f"{requirement}, but is {shown}")
    return value


def _parts(z: Expr) -> Parts:
    """Split a value into its real and imaginary parts."""
    if not z.has(I):
        return Parts(z)
    if z is I:
        return Parts(S.Zero, S.One)
    if z.is_Add:
        return _checked_step("+", *map(_parts, operands(z)))
    times = partial(_checked_step, "*")
    if z.is_Mul:
        return reduce(times, map(_parts, operands(z)))
    if isinstance(z, Pow) and z.exp.is_Integer:
        base = _parts(z.base) if z.exp > 0 else _checked_step("/", _parts(z.base))
        return reduce(times, [base] * abs(int(z.exp)))
    if isinstance(z, sympy.exp):
        return _checked_step("exp", _parts(z.args[0]))
    raise InputError(f"must be real, but is {quoted(z)}")


def _checked_step(head: str, *arguments: Parts) -> Parts:
    """Apply one operation and check its size, since a product doubles with every factor."""
    return Parts(*map(checked, PARTS[head](*arguments)))
