"""From a parsed expression to an exact SymPy value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import sympy
from sympy import Expr, I, S

from symred.expressions.arithmetic import add, approximate, checked, multiply, power
from symred.expressions.names import FUNCTIONS
from symred.expressions.syntax import Call, Tree
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown

#: Any other oscillator is only simulated, so its equations may use these as well.
MODEL_FUNCTIONS = ("tan", "sinh", "cosh", "tanh", "log", "asin", "acos", "atan")
_SPELLINGS = {"conjugate": "conj", "Abs": "abs", "Re": "re", "Im": "im", "ln": "log"}


@dataclass(frozen=True)
class Evaluator:
    """Computes trees, given the value of each name."""

    value_of: Callable[[str], Expr]
    #: Each complex symbol's conjugate. All other symbols are real.
    conjugates: Mapping[Expr, Expr] = field(default_factory=dict)
    model: bool = False

    def __call__(self, tree: Tree) -> Expr:
        if isinstance(tree, str):
            return self.value_of(tree)
        if not isinstance(tree, Call):
            return tree
        if tree.head not in ("+", "*", "^"):
            return self._function(_SPELLINGS.get(tree.head, tree.head), tree.arguments)
        values = [self(argument) for argument in tree.arguments]
        if tree.head == "^":
            return power(*values)
        return add(values) if tree.head == "+" else multiply(values)

    def _function(self, name: str, arguments: tuple[Tree, ...]) -> Expr:
        allowed = (*FUNCTIONS, "abs", *(MODEL_FUNCTIONS if self.model else ()))
        if name in MODEL_FUNCTIONS and name not in allowed:
            raise InputError(f"{name} is for [model] only; here, use {', '.join(allowed)}")
        if name not in allowed or len(arguments) != 1:
            raise unknown("function", name, allowed)
        z = self(arguments[0])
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
                up, down = (checked(sympy.exp(sign * I * z)) for sign in (1, -1))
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
    return value if value.is_Rational or value.is_Symbol else _real(value)


@lru_cache(maxsize=1024)
def _real(value: Expr) -> Expr:
    real_part, imaginary_part = _parts(value)
    if imaginary_part != 0 and sympy.expand(imaginary_part) != 0:
        raise InputError(f"must be real, but is {quoted(value)}")
    if real_part.is_number and approximate(real_part).imag:  # such as asin(2)
        raise InputError(f"must be real, but is {quoted(value)}")
    return real_part


@lru_cache(maxsize=1024)
def positive(value: Expr) -> Expr:
    """A real value that is not known to be zero or negative."""
    value = real(value)
    if value.is_number and approximate(value).real <= 0:
        shown = f"{approximate(value).real:g}"
        raise InputError(f"must be positive for a stable limit cycle, but is {shown}")
    if value.args and not value.is_number:
        signed = value.xreplace({s: sympy.Dummy(real=True) for s in value.free_symbols})
        if signed.is_nonpositive:
            raise InputError(f"must be positive for a stable limit cycle, but is {quoted(value)}")
    return value


def _parts(z: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part. SymPy's own would need symbols with assumptions."""
    if not z.has(I):
        return z, S.Zero
    if z is I:
        return S.Zero, S.One
    if z.is_Add:
        reals, imaginaries = zip(*map(_parts, z.args), strict=True)
        return add(reals), add(imaginaries)
    if z.is_Mul:
        return _product([_parts(factor) for factor in z.args])
    if z.is_Pow and z.exp.is_Integer:
        x, y = _parts(z.base)
        if z.exp < 0:
            scale = power(add([power(x, S(2)), power(y, S(2))]), S.NegativeOne)
            x, y = multiply([x, scale]), multiply([-y, scale])
        return _product([(x, y)] * abs(int(z.exp)))
    if isinstance(z, sympy.exp):
        x, y = _parts(z.args[0])
        return checked(sympy.exp(x) * sympy.cos(y)), checked(sympy.exp(x) * sympy.sin(y))
    raise InputError(f"must be real, but is {quoted(z)}")


def _product(factors: list[tuple[Expr, Expr]]) -> tuple[Expr, Expr]:
    x, y = factors[0]
    for u, v in factors[1:]:
        x, y = add([multiply([x, u]), -multiply([y, v])]), add([multiply([x, v]), multiply([y, u])])
    return x, y
