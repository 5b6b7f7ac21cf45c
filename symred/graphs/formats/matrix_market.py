"""Read Matrix Market through SciPy.

The text is checked and respelt line by line first, because SciPy reads `0,5` as 0 and skips
surplus cells.
"""

import io
import re

from symred.graphs.graph import Graph
from symred.graphs.in_memory import COMPLEX_WEIGHT, check_square, from_matrix
from symred.graphs.libraries import library_errors, sparse_arrays_from
from symred.graphs.options import GraphOptions
from symred.graphs.tables.numerals import number_with_either_mark
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import located, quoted

#: A size or an index. More digits would overflow the integers of SciPy.
_INDEX = re.compile("[0-9]{1,18}")


def read_matrix_market(text: str, options: GraphOptions) -> Graph:
    """Return the graph in which entry [source, target] is the weight of a link."""
    from scipy.io import mmread

    lines = [(k, line.partition("%")[0].split()) for k, line in enumerate(text.split("\n"), 1)]
    rows = [(k, cells) for k, cells in lines if cells]
    banner = text.lstrip().partition("\n")[0].lower().split()[1:]
    if len(banner) != 4 or not rows:
        raise InputError("expected '%%MatrixMarket matrix FORMAT FIELD SYMMETRY', then the size")
    _, storage, field, symmetry = banner
    if field == "complex":
        raise InputError(COMPLEX_WEIGHT)
    sparse = storage == "coordinate"
    if sparse and field == "pattern" and len(rows[0][1]) == 2:
        indices = (c for _, cells in rows for c in cells if _INDEX.fullmatch(c))
        size = str(max(map(int, indices), default=0))
        options.note(f"the line with the size is missing, so took the largest index, {size}")
        rows.insert(0, (rows[0][0], [size, size, str(len(rows))]))
    _check_size(*rows[0], sparse, symmetry, len(rows) - 1)
    index_count = 2 if sparse else 0
    for line, cells in rows[1:]:
        try:
            cells[index_count:] = _values(cells, index_count, field)
        except InputError as error:
            raise located(f"line {line}", error) from None
    clean = ["%%MatrixMarket " + " ".join(banner)]
    clean += (" ".join(cells) for _, cells in rows)
    with library_errors("Matrix Market"):
        matrix = mmread(io.BytesIO("\n".join([*clean, ""]).encode()), **sparse_arrays_from(mmread))
    return from_matrix(matrix, options)


def _check_size(line: int, cells: list[str], sparse: bool, symmetry: str, found: int) -> None:
    """Check the line that gives the size against the limits, and against the entries `found`."""
    if len(cells) != (3 if sparse else 2) or not all(_INDEX.fullmatch(cell) for cell in cells):
        raise InputError(f"line {line}: expected the size of the matrix")
    n = check_square([int(cell) for cell in cells[:2]])
    stored = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(symmetry, n * (n + 1) // 2)
    expected = int(cells[2]) if sparse else stored
    if sparse:
        limits.check_count(expected, limits.LINKS, "links")
    if found != expected or n == 0:
        raise InputError(f"line {line}: this size calls for {expected} entries, but {found} follow")


def _values(cells: list[str], index_count: int, field: str) -> list[str]:
    """Return the value after an entry's indices, if it has one, as SciPy wants it spelt."""
    width = index_count if field == "pattern" else index_count + 1
    if len(cells) != width:
        raise InputError(f"expected {width} numbers, but found {len(cells)}")
    if not all(re.fullmatch("[0-9]+", cell) for cell in cells[:index_count]):
        raise InputError("a row and a column are integers")
    values = [number_with_either_mark(cell) for cell in cells[index_count:]]
    if field != "integer":
        return [repr(float(value)) for value in values]
    if not values[0].is_Integer:
        raise InputError(f"the first line says integer, but here is {quoted(cells[index_count])}")
    return [str(values[0])]
