"""Labels, names and formulas as Python source, from which none of them can escape."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

from symred.export.plain import WIDTH, wrap
from symred.expressions.names import FUNCTIONS, MEANS, REAL_FUNCTIONS
from symred.expressions.printer import Printer
from symred.expressions.syntax import Call, Tree, is_numeral, parse
from symred.expressions.text import shape_of
from symred.results.expansion import Value
from symred.support.errors import InputError
from symred.support.messages import printable

#: Each function's name in a module.
_FUNCTIONS = {name: f"np.{name}" for name in (*FUNCTIONS, *REAL_FUNCTIONS)}
_FUNCTIONS |= {name: f"np.arc{name[1:]}" for name in ("asin", "acos", "atan")}
_FUNCTIONS |= {"re": "np.real", "im": "np.imag"}
_WORD = re.compile(r"\\(?:x..|u.{4}|U.{8}|.)|[^\\ ]{1,60}| ")  # never half an escape
#: Integers of over 64 bits would make arrays of objects, which numpy's functions refuse.
_LONG = 16


def string(text: str) -> str:
    """A string literal."""
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def docstring_line(text: str, indent: str = "") -> str:
    """One line of a docstring. Where it is too long, the source continues it with backslashes."""
    words = _WORD.findall(string(text)[1:-1])
    lines = [indent]
    for word in words:
        if len(lines[-1]) + len(word) > WIDTH - 2:
            lines.append("")
        lines[-1] += word
    return "\\\n".join(lines).rstrip(" ")


def packed(items: Iterable[str], opening: str, closing: str, indent: int = 0) -> str:
    """A tuple or a dictionary: on one line if it is short, else filling lines."""
    listed = list(items)
    if sum(len(item) + 2 for item in listed) <= 70 - indent:
        lone = "," if len(listed) == 1 and opening == "(" else ""
        return f"{opening}{', '.join(listed)}{lone}{closing}"
    lines = [""]
    for item in listed:
        if lines[-1] and indent + len(lines[-1]) + len(item) + 5 > WIDTH:
            lines.append("")
        lines[-1] += f"{item}, "
    body = textwrap.indent("\n".join(line.rstrip() for line in lines), " " * (indent + 4))
    return f"{opening}\n{body}\n{' ' * indent}{closing}"


class PythonWriter(Printer):
    """Writes formulas inside one function, whose own names are `taken`."""

    def __init__(self, names: Sequence[str], taken: Iterable[str]) -> None:
        occupied = {*names, *taken}
        self._spellings = {"I": "1j", "pi": "np.pi"}
        # Linters object to l and O, and take a leading underscore to mean "unused".
        clashes = {"l", "O", *taken}
        for name in names:
            if name in clashes or name.startswith("_"):
                local = f"p{name}" if name.startswith("_") else name
                while local in occupied:
                    local += "_"
                occupied.add(local)
                self._spellings[name] = local
        #: The names in all formulas so far.
        self.used: set[str] = set()
        # Thousands of formulas differ only in their names, so each shape is printed once.
        self._pattern = cache(lambda shape: self.text(parse(shape)))

    def name(self, name: str) -> str:
        """The local variable of a parameter or a definition."""
        return self._spellings.get(name, name)

    def code(self, value: Value) -> str:
        """A number or a formula, as an expression on one line."""
        if not isinstance(value, str):
            return str(value)
        shape, names = shape_of(value)
        self.used.update(names)
        return self._pattern(shape).format(*map(self._spellings.get, names, names))

    def leaf(self, word: str) -> str:
        return _literal(word) if is_numeral(word) else "{}"

    def call(self, function: str, arguments: str) -> str:
        if function in MEANS:  # the module's template defines this function
            return f"_mean_exp({arguments}).{'real' if function == 'meancos' else 'imag'}"
        return f"{_FUNCTIONS[function]}({arguments})"

    def factors(self, factors: tuple[Tree, ...]) -> tuple[Tree, ...]:
        """A leading fraction that is long becomes one float, since its parts may fit none."""
        if type(factors[1]) is Call and factors[1].head == "/":
            match factors[0], factors[1].arguments[0]:
                case (str(above) | Call("-", (str(above),)), str(below)) if _is_long(above, below):
                    number = _as_float(f"{above}/{below}")
                    return number if factors[0] == above else Call("-", (number,)), *factors[2:]
        return factors


def statement(start: str, expressions: Sequence[str], indent: int = 4) -> str:
    """`start` and an expression, or a tuple of them, wrapped in brackets if it must be."""
    margin = " " * indent
    comma = "," * (len(expressions) > 1)
    line = f"{margin}{start}{', '.join(expressions)}"
    if len(line) <= WIDTH:
        return line
    body = (line for part in expressions for line in wrap(part + comma, WIDTH - indent - 4))
    return f"{margin}{start}(\n{margin}    " + f"\n{margin}    ".join(body) + f"\n{margin})"


def _is_long(above: str, below: str) -> bool:
    return max(len(above), len(below)) >= _LONG and (above + below).isdigit()


def _literal(numeral: str) -> str:
    if len(numeral.lower().partition("e")[0]) >= _LONG:
        return _as_float(numeral)
    return str(int(numeral)) if numeral.isdigit() else numeral  # Python refuses 007


def _as_float(number: str) -> str:
    try:
        return repr(float(Fraction(number)))
    except (OverflowError, ValueError, ZeroDivisionError):
        raise InputError(
            f"the number {number[:12]}... is beyond floats; derive the module without --exact"
        ) from None
