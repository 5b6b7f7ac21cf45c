"""Write labels, names and formulas as Python source, so that none of them can inject code."""

import re
import textwrap
from collections import ChainMap
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from fractions import Fraction
from functools import cache
from typing import cast

from symred.export.plain import WIDTH, wrap
from symred.expressions.names import FUNCTIONS, MEANS, REAL_FUNCTIONS
from symred.expressions.printer import Printer
from symred.expressions.syntax import Call, Tree, is_numeral, parse
from symred.expressions.text import shape_of
from symred.results.expansion import Value
from symred.support.errors import InputError
from symred.support.messages import printable
from symred.support.spelling import option

#: For each function, its call in a module, with a gap for the arguments.
_CALLS = {name: f"np.{name}({{}})" for name in (*FUNCTIONS, *REAL_FUNCTIONS, "abs")}
_CALLS |= {name: f"np.arc{name[1:]}({{}})" for name in ("asin", "acos", "atan")}
_CALLS |= {
    "re": "np.real({})",
    "im": "np.imag({})",
    "min": "np.min(np.broadcast_arrays({}), axis=0)",
    "max": "np.max(np.broadcast_arrays({}), axis=0)",
    "heav": "np.heaviside({}, 1)",
    "if": "np.where({})",
}
#: The pieces between which a docstring's line may break. An escape sequence is never split.
_WORD = re.compile(r"\\(?:x..|u.{4}|U.{8}|.)|[^\\ ]{1,60}| ")
#: A numeral with this many digits is written as a float. An integer beyond 64 bits would make an
#: array of objects, which numpy's functions refuse.
_LONG_NUMERAL = 16
#: Python's compiler recurses once for each term of a sum, and fails at a few thousand.
_MAX_CHAINED_TERMS = 500
#: A tuple or a dictionary up to this long stays on one line, with room for a name in front.
_MAX_INLINE_LENGTH = 70
#: Spaces by which a block is indented.
_INDENT = 4


def string(text: str) -> str:
    """Return a string literal on one line."""
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def docstring_line(text: str, indent: str = "") -> str:
    """Return one line of a docstring, continued with backslashes if it is too long."""
    words = _WORD.findall(string(text)[1:-1])
    lines = [indent]
    for word in words:
        if len(lines[-1]) + len(word) > WIDTH - 2:
            lines.append("")
        lines[-1] += word
    return "\\\n".join(lines).rstrip(" ")


def packed(items: Iterable[str], opening: str, closing: str, indent: int = 0) -> str:
    """Return the items in brackets: on one line if they are short, and else filling several."""
    listed = list(items)
    if sum(len(item) + len(", ") for item in listed) <= _MAX_INLINE_LENGTH - indent:
        lone = "," if len(listed) == 1 and opening == "(" else ""
        return f"{opening}{', '.join(listed)}{lone}{closing}"
    lines = [""]
    for item in listed:
        if lines[-1] and indent + _INDENT + len(lines[-1]) + len(item) + len(",") > WIDTH:
            lines.append("")
        lines[-1] += f"{item}, "
    body = textwrap.indent("\n".join(line.rstrip() for line in lines), " " * (indent + _INDENT))
    return f"{opening}\n{body}\n{' ' * indent}{closing}"


class PythonWriter(Printer):
    """Prints formulas as numpy code for the body of one function.

    Each of `names` becomes a local variable, renamed if it is among `taken`, the names that the
    function uses itself.
    """

    def __init__(self, names: Sequence[str], taken: Iterable[str]) -> None:
        occupied = {*names, *taken}
        self._spellings: MutableMapping[str, str] = {"I": "1j", "pi": "np.pi"}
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
        self._used: set[str] = set()
        # Thousands of formulas differ only in their names, so each shape is printed once.
        self._pattern = cache(lambda shape: self.text(parse(shape)))

    def name(self, name: str) -> str:
        """Return the local variable of a parameter or a definition."""
        return self._spellings.get(name, name)

    def code(self, value: Value, *spellings: Mapping[str, str]) -> str:
        """Return a number or a formula as an expression on one line.

        Each of `spellings` gives other code for some names, and the first that has a name counts.
        """
        if not isinstance(value, str):
            return str(value)
        shape, names = shape_of(value)
        self._used.update(names)
        table = self._spellings
        if spellings:  # a ChainMap only reads these tables, although its type would let it write
            table = ChainMap(*cast("tuple[dict[str, str], ...]", spellings), self._spellings)
        return self._pattern(shape).format(*map(table.get, names, names))

    def unpacked(self, parameters: Iterable[str]) -> list[str]:
        """Return statements that take from the dictionary `values` each parameter used so far."""
        used = (name for name in parameters if name in self._used)
        return [statement(f"{self.name(name)} = ", [f"values[{string(name)}]"]) for name in used]

    def text(self, tree: Tree, rank: int = 0) -> str:
        """Print a tree, with the terms of a very long sum in bracketed groups."""
        if type(tree) is Call and tree.head == "+" and len(tree.arguments) > _MAX_CHAINED_TERMS:
            terms, step = tree.arguments, _MAX_CHAINED_TERMS
            groups = (
                Call("+", terms[start : start + step]) for start in range(0, len(terms), step)
            )
            tree = Call("+", tuple(groups))
        return super().text(tree, rank)

    def leaf(self, word: str) -> str:
        """Print a numeral, or a placeholder for a name."""
        return _literal(word) if is_numeral(word) else "{}"

    def call(self, function: str, arguments: str) -> str:
        """Print a call of the numpy function that does the same."""
        if function in MEANS:
            return f"_mean_exp({arguments}).{'real' if function == 'meancos' else 'imag'}"
        return _CALLS[function].format(arguments)

    def factors(self, factors: tuple[Tree, ...]) -> tuple[Tree, ...]:
        """Turn a long leading fraction into one float, since its two parts may each overflow."""
        if type(factors[1]) is Call and factors[1].head == "/":
            match factors[0], factors[1].arguments[0]:
                case (str(above) | Call("-", (str(above),)), str(below)) if _is_long(above, below):
                    number = _as_float(f"{above}/{below}")
                    return number if factors[0] == above else Call("-", (number,)), *factors[2:]
        return factors


def statement(start: str, expressions: Sequence[str], indent: int = _INDENT) -> str:
    """Return `start` and the expressions, joined by commas, in brackets if one line is too few."""
    margin = " " * indent
    comma = "," if len(expressions) > 1 else ""
    line = f"{margin}{start}{', '.join(expressions)}"
    if len(line) <= WIDTH:
        return line
    inner = " " * (indent + _INDENT)
    body = (inner + line for part in expressions for line in wrap(part + comma, WIDTH - len(inner)))
    return "\n".join([f"{margin}{start}(", *body, f"{margin})"])


def _is_long(above: str, below: str) -> bool:
    return max(len(above), len(below)) >= _LONG_NUMERAL and (above + below).isdigit()


def _literal(numeral: str) -> str:
    if len(numeral.lower().partition("e")[0]) >= _LONG_NUMERAL:
        return _as_float(numeral)
    return str(int(numeral)) if numeral.isdigit() else numeral  # Python refuses 007


def _as_float(number: str) -> str:
    try:
        return repr(float(Fraction(number)))
    except (OverflowError, ValueError, ZeroDivisionError):
        raise InputError(
            f"the number {number[:12]}... is beyond floats; "
            f"derive the module without {option('exact', True)}"
        ) from None
