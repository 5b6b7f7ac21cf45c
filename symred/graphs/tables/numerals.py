"""Read numbers in the cells of a table, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

from sympy import Expr, S

from symred.expressions.numbers import decimal, fraction
from symred.expressions.syntax import NUMERAL
from symred.graphs.options import GraphOptions
from symred.support.errors import InputError
from symred.support.messages import quoted

#: How spreadsheets and R write the entries of an unweighted matrix.
TRUTH_VALUES = {"true": S.One, "false": S.Zero}

#: What programs and people write where there is no number.
_MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "inf", "null", "none", "-", "--", "–", "—"))
_PLAIN = re.compile(f"[-+]?{NUMERAL}")
#: Anything that was meant as a number: with any marks, as a fraction, or not finite.
_NUMERIC = re.compile(
    r"[-+−]?(?:[.,]?[0-9]+(?: [0-9]{3})*(?:[.,'’][0-9]+)*[.,]?(?:[ed][-+−]?[0-9]+)?"
    r"|[0-9]+/[0-9]+|nan|inf|infinity)",
    re.IGNORECASE,
)
#: The bounds on digits here and below keep the conversion to an integer quick.
_MAYBE_INTEGER = re.compile(r"[0-9]{1,30}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,2})?")
_FRACTION = re.compile("([-+]?[0-9]{1,300})/([1-9][0-9]{0,300})")
_MAYBE_THOUSANDS = re.compile("[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
#: For each decimal mark, numbers with separators between their thousands.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,'’ ][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[.'’ ][0-9]{3})+(?:,[0-9]*)?"),
}


def is_numeric(cell: str) -> bool:
    """Return whether the cell was meant as a number, even if it is not a valid one."""
    return _NUMERIC.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Return whether the cell is blank, or says that there is no finite number, as NA does."""
    return cell.casefold() in _MISSING


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str, options: GraphOptions) -> str:
    """Return the file's decimal mark, "." or ",", given its cells and the line of each."""
    if options.decimal is not None:
        return "." if options.decimal == "point" else ","
    # For each mark, the first cell that shows it. In 1,234 it may separate thousands instead.
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last >= 0 and ("," in cell or "." not in sure) and is_numeric(cell):
            mark = cell[last]
            if cell.count(mark) > 1:  # 1,234,567
                mark = "," if mark == "." else "."
            (unsure if _MAYBE_THOUSANDS.fullmatch(cell) else sure).setdefault(mark, (line, cell))
    found = unsure | sure
    choices = f"{options.spell('decimal', 'point')} or {options.spell('decimal', 'comma')}"
    remedy = f"({options.spell('decimal')} overrules)"
    if len(found) == 2:
        both = " but ".join(f"line {line} has {quoted(cell)}" for line, cell in found.values())
        raise InputError(f"{both}; say which is meant with {choices}")
    if "," in found:
        line, cell = found[","]
        if "," not in sure and delimiter != ";":
            raise InputError(
                f"line {line}: the comma in {quoted(cell)} could mark decimals or thousands; "
                f"say which with {choices}"
            )
        options.note(f"read commas as decimal marks, as in {quoted(cell)} {remedy}")
        return ","
    if found and not sure and delimiter == ";":
        cell = found["."][1]
        options.note(f"read points as decimal marks, as in {quoted(cell)} {remedy}")
    return "."


def number(cell: str, mark: str = ".") -> Expr:
    """Return the exact value of a cell, given the decimal mark."""
    if mark == "." and _PLAIN.fullmatch(cell):
        return decimal(cell)
    if not cell:
        raise InputError("a cell is empty; write 0 for no link")
    text = cell.replace("−", "-").lower().replace("d", "e")  # Fortran writes 1D-3
    if ratio := _FRACTION.fullmatch(text):
        return fraction(int(ratio[1]), int(ratio[2]))
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(f"[^-+0-9{mark}]", "", text)
    if mark == ",":
        text = text.translate(str.maketrans(",.", ".,"))
    if not _PLAIN.fullmatch(text):
        finite = "finite " if text.lstrip("+-") in ("nan", "inf", "infinity") else ""
        raise InputError(f"{quoted(cell)} is not a {finite}number")
    return decimal(text)


def number_with_either_mark(cell: str) -> Expr:
    """Return the value of a cell in which a comma can only be a decimal mark."""
    return number(cell, "," if "," in cell else ".")


def weight_in(cell: str, mark: str) -> Expr:
    """Return the weight in a cell: its number, or 1 for TRUE and 0 for FALSE."""
    truth = TRUTH_VALUES.get(cell.casefold())
    return number(cell, mark) if truth is None else truth


def integer_text(cell: str) -> str | None:
    """Return "3" for 3, 3.0 or 3.000e+00 (as numpy saves a label), and None for a non-integer."""
    if not _MAYBE_INTEGER.fullmatch(cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return str(int(value)) if value == int(value) else None
