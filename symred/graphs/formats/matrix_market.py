"""Matrix Market, through scipy."""

import io
import re

from symred.graphs.graph import Graph
from symred.graphs.in_memory import check_square, from_matrix
from symred.graphs.input_file import library_errors
from symred.graphs.options import GraphOptions
from symred.graphs.tables.numerals import number
from symred.support.errors import InputError
from symred.support.messages import located, quoted


def read_matrix_market(text: str, options: GraphOptions) -> Graph:
    """Checked line by line first, because scipy reads `0,5` as 0 and skips surplus cells."""
    from scipy.io import mmread

    lines = [(k, line.partition("%")[0].split()) for k, line in enumerate(text.split("\n"), 1)]
    rows = [(k, cells) for k, cells in lines if cells]
    banner = text.lstrip().partition("\n")[0].lower().split()[1:]
    if len(banner) != 4 or not rows:
        raise InputError("expected '%%MatrixMarket matrix FORMAT FIELD SYMMETRY', then the size")
    if banner[2] == "complex":
        raise InputError("a weight must be real; a phase belongs in the lag, beta or beta_j_k")
    sparse = banner[1] == "coordinate"
    if sparse and banner[2] == "pattern" and len(rows[0][1]) == 2:
        indices = (c for _, cells in rows for c in cells if re.fullmatch("[0-9]{1,18}", c))
        size = str(max(map(int, indices), default=0))
        options.note(f"the line with the size is missing, so took the largest index, {size}")
        rows.insert(0, (rows[0][0], [size, size, str(len(rows))]))
    _check_size(*rows[0], sparse, banner[3], len(rows) - 1)
    ends = 2 * sparse
    for line, cells in rows[1:]:
        try:
            cells[ends:] = _values(cells, ends, banner[2])
        except InputError as error:
            raise located(f"line {line}", error) from None
    clean = ["%%MatrixMarket " + " ".join(banner)]
    clean += (" ".join(cells) for _, cells in rows)
    with library_errors("Matrix Market"):
        matrix = mmread(io.BytesIO("\n".join([*clean, ""]).encode()))
    return from_matrix(matrix, options)


def _check_size(line: int, cells: list[str], sparse: bool, symmetry: str, found: int) -> None:
    if len(cells) != 2 + sparse or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        raise InputError(f"line {line}: expected the size of the matrix")
    n = check_square([int(cell) for cell in cells[:2]])
    stored = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(symmetry, n * (n + 1) // 2)
    expected = int(cells[2]) if sparse else stored
    if found != expected or n == 0:
        raise InputError(f"line {line}: this size calls for {expected} entries, but {found} follow")


def _values(cells: list[str], ends: int, field: str) -> list[str]:
    """What follows an entry's row and column, in the one spelling that scipy reads right."""
    width = ends + (field != "pattern")
    if len(cells) != width:
        raise InputError(f"expected {width} numbers, but found {len(cells)}")
    if not all(re.fullmatch("[0-9]+", cell) for cell in cells[:ends]):
        raise InputError("a row and a column are whole numbers")
    values = [number(cell, "," if "," in cell else ".") for cell in cells[ends:]]
    if field != "integer":
        return [repr(value.p / value.q) for value in values]
    if not values[0].is_Integer:
        raise InputError(f"the first line says integer, but here is {quoted(cells[ends])}")
    return [str(values[0])]
