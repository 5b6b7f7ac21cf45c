"""Excel's .xlsx, through openpyxl. A sheet becomes the text that "Save as CSV" would give."""

import csv
import io
from typing import Any

from symred.graphs.input_file import InputFile, library_errors
from symred.support import limits
from symred.support.errors import InputError

_MOST_CELLS = 20_000_000


def sheet_text(file: InputFile) -> str:
    """The one sheet that has data, or the one that the path names."""
    with library_errors(".xlsx"):
        values, formulas = (_book(file.data, computed) for computed in (True, False))
        filled = [s.title for s in formulas.worksheets if any(map(any, s.values))]
        name = file.choose("sheet", filled, filled)
        text, cells = io.StringIO(), 0
        writer = csv.writer(text, lineterminator="\n")
        for row, written in zip(values[name].iter_rows(), formulas[name].values, strict=True):
            cells += len(row) + 1
            limits.check_count(cells, _MOST_CELLS, "cells")
            for cell, formula in zip(row, written, strict=True):
                if cell.value is None and formula is not None and cell.data_type == "n":
                    raise InputError(f"cell {cell.coordinate} has a formula, but no saved value")
            writer.writerow(cell.value for cell in row)
    return text.getvalue()


def _book(data: bytes, computed: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too small a range
    return book
