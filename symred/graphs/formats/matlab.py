"""Read MATLAB's .mat files: up to version 7 through SciPy, and version 7.3 through h5py.

Both give a flat dictionary of arrays, named as MATLAB would reach them: `net.W` for a field,
`C{2}` for a cell, and `runs(2).W` for a field in an array of structs.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from symred.graphs.libraries import (
    NUMERIC_KINDS,
    Matrix,
    checked_sparse,
    damaged,
    library_errors,
    sparse_arrays_from,
)
from symred.support import limits
from symred.support.errors import InputError

if TYPE_CHECKING:
    from h5py import Dataset, Group, HLObject

#: A header's length. Its last four bytes give the version and the byte order; its text is free.
_HEADER_BYTES = 128
_VERSION_MARKS = (b"\0\1IM", b"\1\0MI", b"\0\2IM", b"\2\0MI")
#: Version 7.3 is an HDF5 file behind a block that holds the header.
_HDF5_START = 512
_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
#: What SciPy's `matfile_version` calls the formats.
_VERSIONS_5_TO_7 = 1
_VERSION_7_3 = 2
#: Levels of cells and structs within one another. References in HDF5 can form a loop.
_DEEPEST_NESTING = 30
#: Cells and fields in one file of version 7.3. Many references can point to one large cell.
_MOST_ITEMS = 200_000
_NUMERIC_CLASS = re.compile("double|single|logical|u?int")
_UNPACKED_BYTES = "bytes, once unpacked,"

# Codes of the format of versions 5 to 7. First the types of elements:
_DATA_TYPES = frozenset((1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18))
_MATRIX = 14
_COMPRESSED = 15
# Then the classes of arrays, where cells, structs and objects come before text, and a flag:
_TEXT_CLASS = 4
_SPARSE_CLASS = 5
_LAST_NUMERIC_CLASS = 15
_COMPLEX_FLAG = 0x800


def is_matlab(data: bytes, suffix: str) -> bool:
    """Return whether this is a .mat file. Version 4 has no header, so there the suffix decides."""
    has_header = data[_HEADER_BYTES - 4 : _HEADER_BYTES] in _VERSION_MARKS
    is_version_4 = suffix == ".mat" and b"\0" in data[:4]
    return has_header or is_version_4 or re.match(rb"MATLAB \d", data) is not None


def matlab_arrays(data: bytes) -> dict[str, Matrix | None]:
    """Return every variable, field and cell by name, with None for those that are not numbers."""
    from scipy.io.matlab import loadmat, matfile_version

    with library_errors(".mat"):
        is_hdf5 = data.startswith(_HDF5_MARK, _HDF5_START)
        version = _VERSION_7_3 if is_hdf5 else matfile_version(io.BytesIO(data))[0]
        if version == _VERSION_7_3:
            return _Hdf5Reader(data).arrays
        if version == _VERSIONS_5_TO_7:
            _check_elements(data)
        variables = loadmat(io.BytesIO(data), **sparse_arrays_from(loadmat))
        return {
            part: array
            for name, value in variables.items()
            if not name.startswith("__")
            for part, array in _flattened(name, value)
        }


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Matrix | None]]:
    """Yield the arrays within one of `loadmat`'s values, each with its full name."""
    from scipy.io.matlab import MatlabOpaque

    if isinstance(value, MatlabOpaque):  # a string, a table or a graph
        yield ("an object" if name == "None" else name), None  # before SciPy 1.18 it has no name
    elif not hasattr(value, "dtype") or value.dtype.kind not in "OV":  # neither a cell nor a struct
        is_numeric = hasattr(value, "dtype") and value.dtype.kind in NUMERIC_KINDS
        yield name, checked_sparse(value) if is_numeric else None
    else:
        for k, item in enumerate(value.ravel(order="F"), start=1):
            stem = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names or ():
                yield from _flattened(f"{stem}.{field}", item[field])
            if not value.dtype.names:
                yield from _flattened(f"{name}{{{k}}}", item)


class _Hdf5Reader:
    """Collects the `arrays` of a file of version 7.3.

    A struct is a group. A cell array is a dataset of references, and so is each field of an array
    of structs, but only the cell array has the attribute `MATLAB_class`.
    """

    def __init__(self, data: bytes) -> None:
        try:
            import h5py
        except ImportError:
            raise InputError(
                "MATLAB's format 7.3 needs h5py: pip install h5py, or save it with -v7"
            ) from None
        self.arrays: dict[str, Matrix | None] = {}
        self._bytes_read = self._items_seen = 0
        with h5py.File(io.BytesIO(data)) as self._file:
            for name, item in self._children(self._file).items():
                if not name.startswith("#"):  # where MATLAB keeps the targets of references
                    self._add(name, item, depth=0)

    def _add(self, name: str, item: "HLObject", depth: int) -> None:
        """Add one variable, field or cell, with all that it contains."""
        import h5py

        self._items_seen += 1
        limits.check_count(self._items_seen, _MOST_ITEMS, "cells and fields")
        if depth > _DEEPEST_NESTING:
            raise damaged(".mat", "cells or structs are nested too deeply")
        kind = item.attrs.get("MATLAB_class", b"")
        kind = kind.decode(errors="replace") if isinstance(kind, bytes) else str(kind)
        if "MATLAB_sparse" in item.attrs and isinstance(item, h5py.Group):
            self.arrays[name] = self._sparse(item)
        elif isinstance(item, h5py.Group) and kind in ("", "struct"):
            self._add_fields(name, item, depth)
        elif self._holds_references(item):
            for k, cell in enumerate(self._targets(item), start=1):
                self._add(f"{name}{{{k}}}", cell, depth + 1)
        elif (
            isinstance(item, h5py.Dataset)
            and _NUMERIC_CLASS.match(kind)
            and item.dtype.kind in "biuf"
            and "MATLAB_empty" not in item.attrs
        ):
            self.arrays[name] = self._read(item).T  # MATLAB lists columns first
        else:
            self.arrays[name] = None

    def _add_fields(self, name: str, group: "Group", depth: int) -> None:
        for field, item in self._children(group).items():
            if self._holds_references(item) and "MATLAB_class" not in item.attrs:
                for k, value in enumerate(self._targets(item), start=1):
                    stem = name if item.size == 1 else f"{name}({k})"
                    self._add(f"{stem}.{field}", value, depth + 1)
            else:
                self._add(f"{name}.{field}", item, depth + 1)

    def _sparse(self, group: "Group") -> Matrix:
        from scipy.sparse import csc_array

        parts = self._children(group)
        # A matrix of zeros has neither values nor rows.
        values, rows, starts = (
            self._read(parts[name]) if name in parts else list[int]()
            for name in ("data", "ir", "jc")
        )
        shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
        return checked_sparse(csc_array((values, rows, starts), shape))

    def _children(self, group: "Group") -> dict[str, "HLObject"]:
        """Return the members of a group. Links, which may lead to other files, are left out."""
        import h5py

        return {n: group[n] for n in group if isinstance(group.get(n, getlink=True), h5py.HardLink)}

    def _holds_references(self, item: "HLObject") -> bool:
        import h5py

        return isinstance(item, h5py.Dataset) and h5py.check_ref_dtype(item.dtype) is not None

    def _targets(self, references: "Dataset") -> Iterator["HLObject"]:
        import numpy as np

        return (self._file[reference] for reference in np.ravel(self._read(references)))

    def _read(self, dataset: "Dataset") -> Matrix:
        if dataset.external or dataset.is_virtual:
            raise InputError("this .mat file points to other files, which are not followed")
        self._bytes_read += dataset.nbytes
        limits.check_count(self._bytes_read, limits.FILE_BYTES, _UNPACKED_BYTES)
        return dataset[()]


def _check_elements(data: bytes) -> None:
    """Check the structure and the unpacked size of a file of versions 5 to 7.

    SciPy trusts the declared type of each part of a matrix, and a wrong one ends the process.
    """
    byte_order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    size = 0
    for kind, body in _elements(data[_HEADER_BYTES:], byte_order, padded=False):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, limits.FILE_BYTES + 1 - size)
            size += len(unpacked)
            limits.check_count(size, limits.FILE_BYTES, _UNPACKED_BYTES)
            _, body = next(_elements(unpacked, byte_order, padded=False), (0, b""))
        _check_matrix(body, byte_order)


def _check_matrix(body: bytes, byte_order: str) -> None:
    """Check one array, which is 16 bytes of flags and then its parts, and those within it."""
    (flags,) = struct.unpack_from(f"{byte_order}I", body, 8)
    array_class = flags & 0xFF
    parts = list(_elements(body[16:], byte_order, padded=True))
    if _TEXT_CLASS <= array_class <= _LAST_NUMERIC_CLASS:
        needed = 3  # the shape, the name and the values
        needed += 2 if array_class == _SPARSE_CLASS else 0  # rows and columns
        needed += 1 if flags & _COMPLEX_FLAG else 0  # imaginary parts
        if len(parts) < needed or not _DATA_TYPES.issuperset(kind for kind, _ in parts):
            raise damaged(".mat", "a matrix is damaged")
    elif array_class < _TEXT_CLASS:  # SciPy allocates cells and structs before it reads them
        if not parts:
            raise damaged(".mat", "a cell array or a struct is damaged")
        _, sizes = parts[0]
        shape = struct.unpack(f"{byte_order}{len(sizes) // 4}I", sizes)
        limits.check_count(math.prod(shape), len(body), "cells")
    for kind, inner in parts:
        if kind == _MATRIX and inner:
            _check_matrix(inner, byte_order)


def _elements(data: bytes, byte_order: str, padded: bool) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the content of each element. Padded ones start at multiples of 8."""
    start = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(f"{byte_order}II", data, start)
        if kind >> 16:  # up to four bytes share one word with their type
            kind, size = kind & 0xFFFF, 0
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (-size % 8 if padded else 0)
