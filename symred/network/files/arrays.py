"""Matrices in the formats of numpy and scipy: .npy, .mat and Matrix Market."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from symred.network import limits
from symred.network.files.numerals import number
from symred.network.graph import Graph
from symred.network.graph_objects import check_square, from_matrix
from symred.network.messages import listed, located, printable, quoted, unknown
from symred.network.reading import UNWEIGHTED, Reading
from symred.support.errors import InputError

NPY_MAGIC = b"\x93NUMPY"
_MATLAB_NUMBERS = re.compile(r"double|single|logical|sparse|u?int\d+")
_DENSE_ENTRIES = limits.FILE_BYTES // 2


@contextmanager
def _library(kind: str) -> Iterator[None]:
    """A damaged file makes these readers raise almost any kind of exception."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"not a valid {kind} file: {printable(str(error)[:120])}") from None


def load_npy(data: bytes) -> Any:
    """The array. Pickled objects could run code, so they are refused."""
    import numpy as np

    if re.search(rb"'descr': *'\|?O", data[:200]):
        raise InputError("this array holds pickled Python objects; save it as plain numbers")
    with _library(".npy"):
        return np.load(io.BytesIO(data), allow_pickle=False)


def read_npy(data: bytes, reading: Reading) -> Graph:
    """A saved array."""
    array = load_npy(data)
    if array.dtype.kind not in "biufc" or not array.ndim:
        raise InputError("this array is not a table of numbers")
    return from_matrix(array, reading)


def read_mat(data: bytes, reading: Reading) -> Graph:
    """The one square matrix in a MATLAB file, or the one that `--weight` names."""
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 cannot be read; save it again with -v7")
    with _library(".mat"):
        variables = {name: (shape, kind) for name, shape, kind in whosmat(io.BytesIO(data))}
    name = _variable(variables, reading)
    shape, kind = variables[name]
    if kind != "sparse":
        limits.check_count(math.prod(shape), _DENSE_ENTRIES, "entries")
    with _library(".mat"):
        matrix = loadmat(io.BytesIO(data), variable_names=[name])[name]
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    return from_matrix(matrix, replace(reading, weight=None) if reading.weight == name else reading)


def _variable(variables: dict[str, tuple[tuple[int, ...], str]], reading: Reading) -> str:
    shapes = {n: shape for n, (shape, kind) in variables.items() if _MATLAB_NUMBERS.fullmatch(kind)}
    if reading.weight in shapes:
        return str(reading.weight)
    if reading.weight not in (None, UNWEIGHTED):
        raise located("--weight", unknown("matrix", str(reading.weight), shapes))
    square = [
        name for name, shape in shapes.items() if len(shape) == 2 and shape[0] == shape[1] > 1
    ]
    candidates = square or list(shapes)
    if not candidates:
        found = f", but only {listed(variables)}" if variables else ""
        raise InputError(f"found no matrix of numbers{found}; save the matrix as a variable")
    if len(candidates) > 1:
        raise InputError(f"the matrix could be any of {listed(candidates)}; name it with --weight")
    if len(variables) > 1:
        reading.guess(f"took the variable {quoted(candidates[0])} (--weight chooses)")
    return candidates[0]


def read_matrix_market(text: str, reading: Reading) -> Graph:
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
    _check_size(*rows[0], sparse, banner[3], len(rows) - 1)
    ends = 2 * sparse
    for line, cells in rows[1:]:
        try:
            _check_entry(cells, ends, banner[2])
        except InputError as error:
            raise located(f"line {line}", error) from None
    body = dict(rows)
    clean = ["%%MatrixMarket " + " ".join(banner)]
    clean += (" ".join(body[k]) for k, _ in rows)
    with _library("Matrix Market"):
        matrix = mmread(io.BytesIO("\n".join([*clean, ""]).encode()))
    return from_matrix(matrix, reading)


def _check_size(line: int, cells: list[str], sparse: bool, symmetry: str, found: int) -> None:
    if len(cells) != 2 + sparse or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        raise InputError(f"line {line}: expected the size of the matrix")
    n = check_square([int(cell) for cell in cells[:2]])
    stored = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}.get(symmetry, n * (n + 1) // 2)
    expected = int(cells[2]) if sparse else stored
    if found != expected or n == 0:
        raise InputError(f"line {line}: this size calls for {expected} entries, but {found} follow")


def _check_entry(cells: list[str], ends: int, field: str) -> None:
    width = ends + (field != "pattern")
    if len(cells) != width:
        raise InputError(f"expected {width} numbers, but found {len(cells)}")
    if not all(re.fullmatch("[0-9]+", cell) for cell in cells[:ends]):
        raise InputError("a row and a column are whole numbers")
    for place in range(ends, width):
        value = number(cells[place], "," if "," in cells[place] else ".")
        if field == "integer" and not value.is_Integer:
            raise InputError(f"the first line says integer, but here is {quoted(cells[place])}")
        cells[place] = str(value) if field == "integer" else repr(value.p / value.q)
