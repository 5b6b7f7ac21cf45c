"""MATLAB's .mat, through scipy."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace

from symred.graphs.formats.arrays import library_errors
from symred.graphs.graph import Graph
from symred.graphs.in_memory import from_matrix
from symred.graphs.reading import UNWEIGHTED, Reading
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted, unknown

_MATLAB_NUMBERS = re.compile(r"double|single|logical|sparse|u?int\d+")
_DENSE_ENTRIES = limits.FILE_BYTES // 2

# Codes of the level 5 format: the types of elements, then the classes and flags of arrays.
_NUMBER_TYPES = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16))
_COMPRESSED = 15
_SPARSE, _LAST_NUMERIC, _COMPLEX = 5, 15, 0x800
_HEADER_BYTES = 128


def read_mat(data: bytes, reading: Reading) -> Graph:
    """The one square matrix in a MATLAB file, or the one that `--weight` names."""
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 cannot be read; save it again with -v7")
    with library_errors(".mat"):
        _check_elements(data)
        variables = {name: (shape, kind) for name, shape, kind in whosmat(io.BytesIO(data))}
    name = _variable(variables, reading)
    shape, kind = variables[name]
    if kind != "sparse":
        limits.check_count(math.prod(shape), _DENSE_ENTRIES, "entries")
    with library_errors(".mat"):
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


def _check_elements(data: bytes) -> None:
    """scipy trusts the type of each part of a matrix, and a wrong one ends the whole process."""
    if not data.startswith(b"MATLAB"):
        return
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    for kind, body in _elements(data[_HEADER_BYTES:], order, padded=False):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1)
            limits.check_count(len(unpacked), limits.FILE_BYTES, "bytes in one variable")
            _, body = next(_elements(unpacked, order, padded=False))
        (flags,) = struct.unpack_from(f"{order}I", body, 8)
        if _SPARSE <= flags & 0xFF <= _LAST_NUMERIC:
            kinds = [kind for kind, _ in _elements(body[16:], order, padded=True)]
            # Shape, name and values; rows and columns if sparse; imaginary parts if complex.
            needed = 3 + 2 * (flags & 0xFF == _SPARSE) + bool(flags & _COMPLEX)
            if len(kinds) < needed or not _NUMBER_TYPES.issuperset(kinds):
                raise InputError("not a valid .mat file: a matrix is damaged")


def _elements(data: bytes, order: str, padded: bool) -> Iterator[tuple[int, bytes]]:
    start = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # up to four bytes share one word with their type
            kind, size = kind & 0xFFFF, 0
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (-size % 8 if padded else 0)
