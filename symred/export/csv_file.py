"""The one CSV writer. No cell opens as a formula in a spreadsheet."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from symred.export.plain import chunks
from symred.support.json_text import dumps

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_FORMULA_START = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_chunks(
    columns: str, rows: Iterable[Iterable[str]], definitions: Sequence[tuple[str, str]] = ()
) -> Iterator[str]:
    """A file of ready cells. Definitions come first, and have two columns of their own."""
    head = [columns + ",name,formula" * bool(definitions)]
    blank = "," * columns.count(",")
    head += [f"definition{blank},{name},{value_cell(text)}" for name, text in definitions]
    end = ",," * bool(definitions)
    return chunks(chain(head, (",".join(row) + end for row in rows)))


def text_cell(datum: object) -> str:
    """A label, a number, nothing, or else JSON, which no label can make ambiguous."""
    if datum is None:
        return ""
    text = datum if isinstance(datum, str) else dumps(datum)
    if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text  # to a spreadsheet, this means text
    quoted = isinstance(datum, dict) or _NEEDS_QUOTES.search(text)
    return '"' + text.replace('"', '""') + '"' if quoted else text


def value_cell(value: float | str) -> str:
    """A number or a formula."""
    if not isinstance(value, str):
        return str(value)
    value = value.strip()
    return value if _NUMBER.fullmatch(value) else formula_cell(value)


def formula_cell(text: str) -> str:
    """Brackets keep a formula's value, and hide its sign; they also keep 3/8 from being a date."""
    return text_cell(f"({text})" if text[0] in "+-0123456789" else text)
