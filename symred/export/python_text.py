"""Labels, names and formulas as Python source, from which none of them can escape."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction

from symred.export.plain import WIDTH, wrap
from symred.results.expansion import Value
from symred.support.errors import InputError
from symred.support.messages import printable

_NUMPY = {name: f"np.{name}" for name in ("sqrt", "exp", "sin", "cos", "conj", "pi")}
_NUMPY |= {"re": "np.real", "im": "np.imag", "I": "1j"}
_NAME = r"(?<![\w.])(?:{})(?!\w)"
_WORD = re.compile(r"\\(?:x..|u.{4}|U.{8}|.)|[^\\ ]{1,60}| ")  # never half an escape
_LONG_NUMBER = re.compile(r"[0-9]{16}")
_LONG_FRACTION = re.compile(r"(?<![\w.*/])(?<![*/]-)([0-9]+)/([0-9]+)(?![\w.]|\*\*)")
_LONG_LITERAL = re.compile(r"(?<![\w.])(?=[0-9.]{16})[0-9.]+(?:[eE][-+]?[0-9]+)?")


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
        self._words = _NUMPY | self.renamed
        self._pattern = re.compile(_NAME.format("|".join(self._words)))

    def name(self, name: str) -> str:
        """The local variable of a parameter or a definition."""
        return self.renamed.get(name, name)

    def code(self, value: Value) -> str:
        """A number or a formula, as an expression on one line."""
        if not isinstance(value, str):
            return str(value)
        if _LONG_NUMBER.search(value):
            value = _LONG_LITERAL.sub(_as_float, _LONG_FRACTION.sub(_as_float, value))
        return self._pattern.sub(lambda match: self._words[match[0]], value.strip())


def statement(start: str, expressions: Sequence[str], indent: int = 4) -> str:
    """`start` and an expression, or a tuple of them, wrapped in brackets if it must be."""
    margin = " " * indent
    comma = "," * (len(expressions) > 1)
    line = f"{margin}{start}{', '.join(expressions)}"
    if len(line) <= WIDTH:
        return line
    body = (line for part in expressions for line in wrap(part + comma, WIDTH - indent - 4))
    return f"{margin}{start}(\n{margin}    " + f"\n{margin}    ".join(body) + f"\n{margin})"


def _as_float(match: re.Match[str]) -> str:
    """Integers of over 64 bits would make arrays of objects, which numpy's functions refuse."""
    if len(match[0]) < 16:
        return match[0]
    try:
        return repr(float(Fraction(match[0])))
    except (OverflowError, ValueError, ZeroDivisionError):
        raise InputError(
            f"the number {match[0][:12]}... is beyond floats; derive the module without --exact"
        ) from None
