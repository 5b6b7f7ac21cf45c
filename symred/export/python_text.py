"""Labels, names and formulas as Python source, from which none of them can escape."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction

from symred.export.plain import WIDTH, wrap
from symred.expressions.names import FUNCTIONS, MEANS, REAL_FUNCTIONS
from symred.expressions.syntax import Call, Tree, is_numeral, parse
from symred.results.expansion import Value
from symred.support.errors import InputError
from symred.support.messages import printable

#: Each function's name in a module.
_FUNCTIONS = {name: f"np.{name}" for name in (*FUNCTIONS, *REAL_FUNCTIONS)}
_FUNCTIONS |= {name: f"np.arc{name[1:]}" for name in ("asin", "acos", "atan")}
_FUNCTIONS |= {"re": "np.real", "im": "np.imag"}
_WORD = re.compile(r"\\(?:x..|u.{4}|U.{8}|.)|[^\\ ]{1,60}| ")  # never half an escape
#: How tightly each binds, its sign, and the head and the sign of its inverse.
_CHAINS = {"+": (0, " + ", "-", " - "), "*": (1, "*", "/", "/")}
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


class PythonWriter:
    """Writes formulas inside one function, whose own names are `taken`."""

    def __init__(self, names: Sequence[str], taken: Iterable[str]) -> None:
        used = {*names, *taken}
        self.renamed: dict[str, str] = {}
        # Linters object to l and O, and take a leading underscore to mean "unused".
        clashes = {"l", "O", *taken}
        for name in names:
            if name in clashes or name.startswith("_"):
                local = f"p{name}" if name.startswith("_") else name
                while local in used:
                    local += "_"
                used.add(local)
                self.renamed[name] = local
        self._words = {"I": "1j", "pi": "np.pi"} | self.renamed

    def name(self, name: str) -> str:
        """The local variable of a parameter or a definition."""
        return self.renamed.get(name, name)

    def code(self, value: Value) -> str:
        """A number or a formula, as an expression on one line."""
        return self._print(parse(value)) if isinstance(value, str) else str(value)

    def _print(self, tree: Tree, rank: int = 0) -> str:
        """In brackets, if it binds less tightly than `rank`."""
        if isinstance(tree, str):
            if tree not in self._words:
                self._words[tree] = _literal(tree) if is_numeral(tree) else tree
            return self._words[tree]
        head, parts = tree
        if head in _CHAINS:
            own, joint, inverse, inverse_joint = _CHAINS[head]
            fraction = head == "*" and _long_fraction(parts[0], parts[1])
            pieces = [fraction or self._print(parts[0], own + 1)]
            for part in parts[2 if fraction else 1 :]:
                if type(part) is Call and part.head == inverse:
                    pieces += inverse_joint, self._print(part.arguments[0], own + 1)
                else:
                    pieces += joint, self._print(part, own + 1)
            text = "".join(pieces)
        elif head == "-":
            own, text = 2, "-" + self._print(parts[0], 2)
        elif head == "^":
            own, text = 3, f"{self._print(parts[0], 4)}**{self._print(parts[1], 3)}"
        elif head in MEANS:  # the module's template defines this function
            part = "real" if head == "meancos" else "imag"
            return f"_mean_exp({', '.join(map(self._print, parts))}).{part}"
        else:
            return f"{_FUNCTIONS[head]}({self._print(parts[0])})"
        return f"({text})" if own < rank else text


def statement(start: str, expressions: Sequence[str], indent: int = 4) -> str:
    """`start` and an expression, or a tuple of them, wrapped in brackets if it must be."""
    margin = " " * indent
    comma = "," * (len(expressions) > 1)
    line = f"{margin}{start}{', '.join(expressions)}"
    if len(line) <= WIDTH:
        return line
    body = (line for part in expressions for line in wrap(part + comma, WIDTH - indent - 4))
    return f"{margin}{start}(\n{margin}    " + f"\n{margin}    ".join(body) + f"\n{margin})"


def _long_fraction(first: Tree, second: Tree) -> str:
    """The float of two leading factors, if they are a long fraction."""
    if type(second) is not Call or second.head != "/":
        return ""
    match first, second.arguments[0]:
        case Call("-", (above,)), _:
            return (fraction := _long_fraction(above, second)) and f"-{fraction}"
        case str(above), str(below) if (above + below).isdigit():
            return _as_float(f"{above}/{below}") if max(len(above), len(below)) >= _LONG else ""
    return ""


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
