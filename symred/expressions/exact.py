"""From a parsed expression to an exact SymPy value."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial, reduce

import sympy
from sympy import Expr, I, S

from symred.expressions.arithmetic import add, approximate, checked, multiply, power
from symred.expressions.names import FUNCTIONS, REAL_FUNCTIONS
from symred.expressions.parts import PARTS, Parts
from symred.expressions.syntax import Operations, Tree, walk
from symred.support.errors import InputError
from symred.support.messages import quoted

_SPELLINGS = {"conjugate": "conj", "Abs": "abs", "Re": "re", "Im": "im", "ln": "log"}
_OPERATORS: Operations = {
    "+": lambda *terms: add(terms),
    "*": lambda *factors: multiply(factors),
    "-": lambda z: multiply([S.NegativeOne, z]),
    "/": lambda z: power(z, S.NegativeOne),
    "^": power,
}


class Evaluator:
    """Computes trees, given the value of each name.

    `conjugates` holds each complex symbol's conjugate. All other symbols are real.
    """

    def __init__(
        self,
        value_of: Callable[[str], Expr],
        conjugates: Mapping[Expr, Expr] | None = None,
        model: bool = False,
    ) -> None:
        self.value_of, self.model = value_of, model
        self.conjugates = {} if conjugates is None else conjugates
        functions = {
            name: partial(self._function, _SPELLINGS.get(name, name))
            for name in (*FUNCTIONS, "abs", *REAL_FUNCTIONS, *_SPELLINGS)
        }
        self.operations = {**functions, **_OPERATORS}

    def __call__(self, tree: Tree) -> Expr:
        return walk(tree, lambda x: self.value_of(x) if isinstance(x, str) else x, self.operations)

    def _function(self, name: str, z: Expr) -> Expr:
        if name in REAL_FUNCTIONS and not self.model:
            raise InputError(f"{name} is for [model] only, or [radial]; use {', '.join(FUNCTIONS)}")
        match name:
            case "sqrt":
                return power(z, S.Half)
            case "conj":
                return self._conjugate(z)
            case "re":
                return multiply([S.Half, add([z, self._conjugate(z)])])
            case "im":
                return multiply([-I / 2, add([z, -self._conjugate(z)])])
            case "abs":
                return self._modulus(z)
            case "sin" | "cos" if z.has(I):  # SymPy would answer with sinh and cosh
                up, down = (checked(sympy.exp(turn * I * z)) for turn in (1, -1))
                return checked((up + down) / 2 if name == "cos" else I * (down - up) / 2)
        return checked(getattr(sympy, name)(z))

    def _conjugate(self, z: Expr) -> Expr:
        swaps = {s: self.conjugates[s] for s in z.free_symbols if s in self.conjugates}
        return checked(z.xreplace({I: -I, **swaps}))

    def _modulus(self, z: Expr) -> Expr:
        if any(symbol in self.conjugates for symbol in z.free_symbols):
            return checked(sympy.sqrt(multiply([z, self._conjugate(z)])))
        if z.is_number and not z.has(I):
            return -z if approximate(z).real < 0 else z
        if self.model:
            return checked(sympy.Abs(real(z), evaluate=False))
        return power(add([power(part, S(2)) for part in _parts(z)]), S.Half)


def real(value: Expr) -> Expr:
    """The value written without I, which it must be possible to do."""
    x, y = real_parts(value)
    if y is not S.Zero:
        raise InputError(f"must be real, but is {quoted(value)}")
    return x


def real_parts(value: Expr) -> tuple[Expr, Expr]:
    """The x and y of x + I·y, each written without I."""
    return (value, S.Zero) if value.is_Rational or value.is_Symbol else _real_parts(value)


@lru_cache(maxsize=1024)
def _real_parts(value: Expr) -> Parts:
    x, y = _parts(value)
    if any(part.is_number and approximate(part).imag for part in (x, y)):  # such as asin(2)
        raise InputError(f"must be real, but is {quoted(value)}")
    return Parts(x) if sympy.expand(y) == 0 else Parts(x, y)


def positive(value: Expr) -> Expr:
    """A real value that is not known to be zero or negative."""
    return _signed(value, (1,), "must be positive for a stable limit cycle")


def negative(value: Expr) -> Expr:
    """A real value that is not known to be zero or positive."""
    return _signed(value, (-1,), "must be negative for a damped node")


def nonnegative(value: Expr) -> Expr:
    """A real value that is not known to be negative."""
    return _signed(value, (0, 1), "cannot be negative")


def sign(value: Expr) -> int | None:
    """1, 0 or -1 for a number. With symbols, -1 if it is never positive, and else None."""
    if value.is_number:
        number = value.p if value.is_Rational else approximate(value).real
        return int(number > 0) - int(number < 0)
    return None if value.is_Symbol else _symbolic_sign(value)


@lru_cache(maxsize=1024)
def _symbolic_sign(value: Expr) -> int | None:
    signed = value.xreplace({s: sympy.Dummy(real=True) for s in value.free_symbols})
    return -1 if signed.is_nonpositive else None


def _signed(value: Expr, signs: tuple[int, ...], rule: str) -> Expr:
    value = real(value)
    if sign(value) not in (*signs, None):
        shown = f"{approximate(value).real:g}" if value.is_number else quoted(value)
        raise InputError(f"{rule}, but is {shown}")
    return value


def _parts(z: Expr) -> Parts:
    """Each step is checked, since a product doubles in size with every factor."""
    if not z.has(I):
        return Parts(z)
    if z is I:
        return Parts(S.Zero, S.One)
    if z.is_Add:
        return _step("+", *map(_parts, z.args))
    if z.is_Mul:
        return reduce(partial(_step, "*"), map(_parts, z.args))
    if z.is_Pow and z.exp.is_Integer:
        base = _parts(z.base) if z.exp > 0 else _step("/", _parts(z.base))
        return reduce(partial(_step, "*"), [base] * abs(int(z.exp)))
    if isinstance(z, sympy.exp):
        return _step("exp", _parts(z.args[0]))
    raise InputError(f"must be real, but is {quoted(z)}")


def _step(head: str, *arguments: Parts) -> Parts:
    return Parts(*map(checked, PARTS[head](*arguments)))
