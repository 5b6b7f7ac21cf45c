"""MATLAB's .mat: to version 7 through scipy, and 7.3 through h5py."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

from symred.graphs.input_file import library_errors
from symred.support import limits
from symred.support.errors import InputError

# Codes of the level 5 format: the types of elements, then the classes and flags of arrays.
_DATA_TYPES = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18))
_MATRIX, _COMPRESSED = 14, 15
_CHAR, _SPARSE, _LAST_NUMERIC, _COMPLEX = 4, 5, 15, 0x800
_HEADER_BYTES = 128
_NUMBERS = re.compile(rb"double|single|logical|u?int")
_UNPACKED = "bytes, once unpacked,"


def matlab_arrays(data: bytes) -> dict[str, Any]:
    """Every variable, with fields as `net.W` and cells as `C{2}`; None for what is not numbers."""
    from scipy.io import loadmat

    with library_errors(".mat"):
        if data.startswith(b"MATLAB 7.3"):
            return _hdf5_arrays(data)
        _check_elements(data)
        variables = loadmat(io.BytesIO(data)).items()
        return dict(pair for n, v in variables if n[:2] != "__" for pair in _flattened(n, v))


def checked_sparse(matrix: Any) -> Any:
    """scipy's own loops trust the indices."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if type(value).__name__ == "MatlabOpaque":  # a string, a table or a graph
        yield value["s0"].item().decode(), None
    elif not hasattr(value, "dtype") or value.dtype.kind not in "OV":
        is_numeric = hasattr(value, "dtype") and value.dtype.kind in "biufc"
        yield name, checked_sparse(value) if is_numeric else None
    else:
        for k, item in enumerate(value.ravel(order="F"), start=1):
            stem = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names or ():
                yield from _flattened(f"{stem}.{field}", item[field])
            if not value.dtype.names:
                yield from _flattened(f"{name}{{{k}}}", item)


def _hdf5_arrays(data: bytes) -> dict[str, Any]:
    try:
        import h5py
    except ImportError:
        raise InputError(
            "MATLAB's format 7.3 needs h5py: pip install h5py, or save it with -v7"
        ) from None
    from scipy.sparse import csc_array

    size = 0

    def read(item: Any) -> Any:
        nonlocal size
        if item.external or item.is_virtual:
            raise InputError("this .mat file points to other files, which are not followed")
        size += item.nbytes
        limits.check_count(size, limits.FILE_BYTES, _UNPACKED)
        return item[()]

    def visit(name: str, item: Any) -> None:
        kind = item.attrs.get("MATLAB_class", b"")
        if name.startswith("#") or kind in (b"", b"struct") or "MATLAB_sparse" in item.parent.attrs:
            return
        array = None
        if "MATLAB_sparse" in item.attrs:
            values, rows, starts = (
                read(item[p]) if p in item else list[int]() for p in ("data", "ir", "jc")
            )
            shape = int(item.attrs["MATLAB_sparse"]), len(starts) - 1
            array = checked_sparse(csc_array((values, rows, starts), shape))
        elif (
            _NUMBERS.match(kind) and item.dtype.kind in "biuf" and "MATLAB_empty" not in item.attrs
        ):
            array = read(item).T  # MATLAB lists columns first
        arrays[name.replace("/", ".")] = array

    arrays: dict[str, Any] = {}
    with h5py.File(io.BytesIO(data)) as file:
        file.visititems(visit)
    return arrays


def _check_elements(data: bytes) -> None:
    """scipy trusts the type of each part of a matrix, and a wrong one ends the whole process."""
    if not data.startswith(b"MATLAB"):
        return
    order, size = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">", 0
    for kind, body in _elements(data[_HEADER_BYTES:], order, padded=False):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1 - size)
            size += len(unpacked)
            limits.check_count(size, limits.FILE_BYTES, _UNPACKED)
            _, body = next(_elements(unpacked, order, padded=False))
        _check_matrix(body, order)


def _check_matrix(body: bytes, order: str) -> None:
    (flags,) = struct.unpack_from(f"{order}I", body, 8)
    group, parts = flags & 0xFF, list(_elements(body[16:], order, padded=True))
    if _CHAR <= group <= _LAST_NUMERIC:
        # Shape, name and values; rows and columns if sparse; imaginary parts if complex.
        needed = 3 + 2 * (group == _SPARSE) + bool(flags & _COMPLEX)
        if len(parts) < needed or not _DATA_TYPES.issuperset(kind for kind, _ in parts):
            raise InputError("not a valid .mat file: a matrix is damaged")
    elif group < _CHAR:  # cells and structs are allocated before they are read
        shape = struct.unpack(f"{order}{len(parts[0][1]) // 4}I", parts[0][1])
        limits.check_count(math.prod(shape), len(body), "cells")
    for kind, inner in parts:
        if kind == _MATRIX and inner:
            _check_matrix(inner, order)


def _elements(data: bytes, order: str, padded: bool) -> Iterator[tuple[int, bytes]]:
    start = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # up to four bytes share one word with their type
            kind, size = kind & 0xFFFF, 0
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (-size % 8 if padded else 0)
