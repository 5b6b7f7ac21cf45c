"""Sort the lines of an XPPAUT file into declarations, and refuse what is not a plain ODE.

A line is either an assignment, whose left side tells its kind, or starts with a keyword. As in
XPPAUT, only a keyword's first one or two letters count, so `p`, `par` and `params` are the same.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, quoted

NAME = "[A-Za-z_][A-Za-z0-9_]*"

_EQUATION = re.compile(rf"(?:d({NAME})\s*/\s*dt|({NAME})\s*')\s*=(.*)", re.I)
_INITIAL_VALUE = re.compile(rf"({NAME})\s*\(\s*0\s*\)\s*=(.*)")
_FUNCTION = re.compile(rf"({NAME})\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\)\s*=(.*)")
_QUANTITY = re.compile(rf"!?\s*({NAME})\s*=(.*)")
_KEYWORD = re.compile(r"([A-Za-z]\w*)(?:[\s,]+(.*))?")
#: One item of a list such as `a=1, b = 2 c`. A name without a value has the value 0.
_ITEM = re.compile(r"([^\s,=]+)(?:\s*=\s*([^\s,]*))?")

#: What is refused, by a pattern for the whole line.
_REFUSED_LINES = {
    "an included file (#include)": re.compile(r"#include\s", re.I),
    "an integral equation (int{...})": re.compile(r"[^#%\"@][^#]*\bint\s*[{\[]", re.I),
    "an array ([i..j])": re.compile(r"%\s*\[|(?!aux?\s|only\s)[^#%\"@][^#]*\[[^\]#]*\.\.", re.I),
    "a map (x(t+1)=...)": re.compile(rf"{NAME}\s*\(\s*t\s*\+\s*1\s*\)\s*=", re.I),
    "an algebraic equation (0=...)": re.compile(r"0\s*="),
}
#: What is refused, by the start of its keyword.
_REFUSED_KEYWORDS = {
    "ex": "compiled code (export)",
    "g": "an event (global)",
    "ma": "noise (markov)",
    "mksol": "a buffer solution of the pH tools (mksol)",
    "so": "an algebraic equation (solve)",
    "sp": "an array operation (special)",
    "ta": "a table",
    "ve": "an array (vector)",
    "v": "an integral equation (volterra)",
    "w": "noise (wiener)",
}
#: Boundary conditions, named sets of values, `only` and `options` do not change the equations.
_IGNORED_KEYWORDS = ("b", "se", "o")


class Declaration(NamedTuple):
    """A name, and the text that the file assigns to it."""

    name: str
    text: str
    #: The file and the line, for messages.
    place: str
    #: The arguments of a function.
    arguments: tuple[str, ...] = ()


@dataclass
class Statements:
    """The declarations of a file by kind, each kind in the file's order."""

    equations: list[Declaration] = field(default_factory=list)
    #: Those of `par` and of `number`.
    parameters: list[Declaration] = field(default_factory=list)
    #: Functions, fixed quantities, and derived parameters (`!name=...`).
    definitions: list[Declaration] = field(default_factory=list)
    #: The quantities of `aux`, which XPPAUT only records.
    outputs: list[Declaration] = field(default_factory=list)
    initial: list[Declaration] = field(default_factory=list)
    #: The settings after `@`.
    options: list[Declaration] = field(default_factory=list)


def read_statements(text: str, path: str) -> Statements:
    """Return the declarations in the text of the file at this path."""
    found = Statements()
    for number, line in _joined_lines(text):
        place = f"{path}: line {number}"
        with at(place):
            if number == 1 and re.fullmatch(r"[0-9]+", line):
                raise InputError("this is XPPAUT's old format; convert it with 'xppaut -convert'")
            for what, pattern in _REFUSED_LINES.items():
                if pattern.match(line):
                    raise not_read(what)
            code = line.partition("#")[0].strip()
            if not code or code.startswith(("%", '"')) or _add_assignment(found, code, place):
                continue
            if code[0] in "dD" and _KEYWORD.fullmatch(code):  # the keyword `done`
                break
            _add_list(found, code, place)
    return found


def not_read(what: str) -> InputError:
    """Return the error for a feature of XPPAUT that has no meaning in a phase reduction."""
    return InputError(f"{what} is not supported; symred reads one cell's plain ODEs")


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A backslash joins the next line to it."""
    lines = enumerate(text.split("\n"), start=1)
    for number, line in lines:
        parts = [line]
        # A comment may hold LaTeX, whose backslashes must not swallow the next line.
        while not line.lstrip().startswith(("#", "%")) and "\\" in parts[-1].partition("#")[0]:
            parts[-1] = parts[-1].partition("\\")[0]
            parts.append(next(lines, (0, ""))[1])
        yield number, "".join(parts).strip()


def _add_assignment(found: Statements, code: str, place: str) -> bool:
    """Add a line of the form `left=formula`, and return whether it has that form."""
    if match := _EQUATION.fullmatch(code):
        found.equations.append(Declaration(match[1] or match[2], match[3], place))
    elif match := _INITIAL_VALUE.fullmatch(code):
        found.initial.append(Declaration(match[1], match[2].strip(), place))
    elif match := _FUNCTION.fullmatch(code):
        arguments = tuple(re.findall(NAME, match[2]))
        found.definitions.append(Declaration(match[1], match[3], place, arguments))
    elif match := _QUANTITY.fullmatch(code):
        found.definitions.append(Declaration(match[1], match[2], place))
    return match is not None


def _add_list(found: Statements, code: str, place: str) -> None:
    """Add a line that starts with `@` or with a keyword."""
    if code.startswith("@"):
        found.options += _items(code[1:], place)
        return
    match = _KEYWORD.fullmatch(code)
    if match is None:
        raise InputError(f"{quoted(code)} is neither an equation nor a declaration")
    keyword, rest = match[1].lower(), match[2] or ""
    for start, what in _REFUSED_KEYWORDS.items():
        if keyword.startswith(start):
            raise not_read(what)
    if keyword.startswith(("p", "n")):
        found.parameters += _items(rest, place)
    elif keyword.startswith("i"):
        found.initial += _items(rest, place)
    elif keyword.startswith("au"):
        if output := _QUANTITY.fullmatch(rest):
            found.outputs.append(Declaration(output[1], output[2], place))
    elif not keyword.startswith(_IGNORED_KEYWORDS):
        note(f"skipped {quoted(code)}, as XPPAUT does", place)


def _items(text: str, place: str) -> list[Declaration]:
    return [Declaration(name, value or "0", place) for name, value in _ITEM.findall(text)]
