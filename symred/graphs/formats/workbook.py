"""Read Excel's .xlsx through openpyxl. A sheet becomes the text that "Save as CSV" would give."""

import csv
import io
from typing import TYPE_CHECKING

from symred.graphs.input_file import InputFile
from symred.graphs.libraries import library_errors, refuse_entities
from symred.graphs.zip_archive import without_compression
from symred.support import limits
from symred.support.errors import InputError

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

#: Cells of a sheet, blank ones included. One stray value in a far corner can span billions.
_MOST_CELLS = 20_000_000


def sheet_text(file: InputFile) -> str:
    """Return as CSV the one sheet that has data, or the one that the path names."""
    for content in file.members.values():
        # Without its zero bytes, XML in UTF-16 shows its declarations too.
        refuse_entities(content.replace(b"\0", b"").decode("latin-1"))
    with library_errors(".xlsx"):
        # openpyxl gives either a cell's formula or its saved value, so the book is opened twice.
        values, formulas = (_open(file, computed) for computed in (True, False))
        filled = [sheet.title for sheet in formulas.worksheets if any(map(any, sheet.values))]
        name = file.choose("sheet", filled, filled)
        rows = _rows(values[name], formulas[name])
    width = max(map(len, rows))
    limits.check_count(width * len(rows), _MOST_CELLS, "cells")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(row + [None] * (width - len(row)) for row in rows)
    return text.getvalue()


def _rows(values: "Worksheet", formulas: "Worksheet") -> list[list[object]]:
    """Return the rows of a sheet, given once with its saved values and once with its formulas."""
    rows, count = [], 0
    for row, written in zip(values.iter_rows(), formulas.values, strict=True):
        count += len(row) + 1
        limits.check_count(count, _MOST_CELLS, "cells")
        for cell, formula in zip(row, written, strict=True):
            if cell.value is None and formula is not None and cell.data_type == "n":
                raise InputError(f"cell {cell.coordinate} has a formula, but no saved value")
        cells = [cell.value for cell in row]
        while cells and cells[-1] is None:  # a cell may have only a colour or a border
            cells.pop()
        rows.append(cells)
    while len(rows) > 1 and not rows[-1]:
        rows.pop()
    return rows


def _open(file: InputFile, computed: bool) -> "Workbook":
    """Open the workbook with its saved values if `computed`, and else with its formulas."""
    import openpyxl

    archive = without_compression(file.members)
    book = openpyxl.load_workbook(archive, read_only=True, data_only=computed)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too small a range
    return book
