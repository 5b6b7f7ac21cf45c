"""Numbers in the cells of a table, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

from sympy import Expr

from symred.expressions.numbers import decimal, fraction
from symred.expressions.syntax import NUMERAL
from symred.graphs.options import GraphOptions
from symred.support.errors import InputError
from symred.support.messages import quoted

_PLAIN = re.compile(f"[-+]?{NUMERAL}")
_NUMERIC = re.compile(
    r"[-+−]?(?:[.,]?[0-9]+(?: [0-9]{3})*(?:[.,'’][0-9]+)*[.,]?(?:[ed][-+−]?[0-9]+)?"
    r"|[0-9]+/[0-9]+|nan|inf|infinity)",
    re.IGNORECASE,
)
_WHOLE = re.compile(r"[0-9]{1,30}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,2})?")
_FRACTION = re.compile("([-+]?[0-9]{1,300})/([1-9][0-9]{0,300})")
_MAYBE_THOUSANDS = re.compile("[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,'’ ][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[.'’ ][0-9]{3})+(?:,[0-9]*)?"),
}


def is_numeric(cell: str) -> bool:
    """Whether the cell was meant as a number, be it a valid one or not."""
    return _NUMERIC.fullmatch(cell) is not None


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str, options: GraphOptions) -> str:
    """The file's decimal mark, from its numeric cells and their lines."""
    if options.decimal is not None:
        return "." if options.decimal == "point" else ","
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
    if len(found) == 2:
        both = " but ".join(f"line {line} has {quoted(cell)}" for line, cell in found.values())
        raise InputError(f"{both}; say which is meant with --decimal point or --decimal comma")
    if "," in found:
        line, cell = found[","]
        if "," not in sure and delimiter != ";":
            raise InputError(
                f"line {line}: the comma in {quoted(cell)} could mark decimals or thousands; "
                "say which with --decimal comma or --decimal point"
            )
        options.note(f"read commas as decimal marks, as in {quoted(cell)} (--decimal overrules)")
        return ","
    if found and not sure and delimiter == ";":
        cell = found["."][1]
        options.note(f"read points as decimal marks, as in {quoted(cell)} (--decimal overrules)")
    return "."


def number(cell: str, mark: str = ".") -> Expr:
    """The exact value of a cell."""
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


def integer_text(cell: str) -> str | None:
    """`3` for 3, 3.0 and 3.000e+00, as numpy saves labels; None for anything else."""
    if not _WHOLE.fullmatch(cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return str(int(value)) if value == int(value) else None
