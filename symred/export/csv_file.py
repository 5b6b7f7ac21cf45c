"""Write CSV, in such a way that a spreadsheet opens no cell as a formula."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from symred.export.plain import chunks
from symred.support.json_text import dumps

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
#: What makes a spreadsheet evaluate a cell, in ASCII or in full-width characters.
_FORMULA_START = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_chunks(
    columns: str, rows: Iterable[Iterable[str]], definitions: Sequence[tuple[str, str]] = ()
) -> Iterator[str]:
    """Yield a CSV file with the heading line `columns`, and rows whose cells are quoted already.

    Any `definitions`, which are pairs of a name and a formula, come first, in two extra columns.
    """
    head = [f"{columns},name,formula" if definitions else columns]
    blank = "," * columns.count(",")
    head += [f"definition{blank},{name},{value_cell(text)}" for name, text in definitions]
    end = ",," if definitions else ""
    return chunks(chain(head, (",".join(row) + end for row in rows)))


def text_cell(datum: object) -> str:
    """Return the cell for text or None. Anything else is written as JSON, which is unambiguous."""
    if datum is None:
        return ""
    text = datum if isinstance(datum, str) else dumps(datum)
    if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text  # to a spreadsheet, this means text
    needs_quotes = isinstance(datum, dict) or _NEEDS_QUOTES.search(text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def value_cell(value: float | str) -> str:
    """Return the cell for a coefficient, which is a number or a formula."""
    if not isinstance(value, str):
        return str(value)
    value = value.strip()
    return value if _NUMBER.fullmatch(value) else formula_cell(value)


def formula_cell(text: str) -> str:
    """Return the cell for a formula, in brackets if it starts with a sign or a digit.

    A spreadsheet would evaluate `-alpha`, and take `3/8` for a date.
    """
    return text_cell(f"({text})" if text[0] in "+-0123456789" else text)
