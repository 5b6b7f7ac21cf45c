"""Files of named arrays, .npy, .npz and .mat, and the choice of a matrix among them."""

import io
import re
from dataclasses import replace
from typing import Any

from symred.graphs.formats.matlab import checked_sparse, matlab_arrays
from symred.graphs.graph import Graph
from symred.graphs.in_memory import from_matrix
from symred.graphs.input_file import InputFile, library_errors
from symred.graphs.options import UNWEIGHTED
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted, unknown


def arrays_in(file: InputFile) -> dict[str, Any] | None:
    """Everything in a file of arrays, by name, with None for what is not numbers."""
    data, archive = file.data, file.archive
    if data.startswith(b"\x93NUMPY"):
        if (array := _npy(data)) is None:
            raise InputError(
                "this array holds text or pickled Python objects; save it as plain numbers"
            )
        return {"": array}
    if re.match(rb"MATLAB \d", data) or (file.suffix == ".mat" and b"\0" in data[:4]):
        return matlab_arrays(data)
    if archive is None or "xl/workbook.xml" in archive.namelist():
        return None
    with library_errors(".npz"):
        if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
            from scipy.sparse import load_npz

            return {"": checked_sparse(load_npz(io.BytesIO(data)))}
        return {name.removesuffix(".npy"): _npy(archive.read(name)) for name in archive.namelist()}


def read_arrays(arrays: dict[str, Any], file: InputFile) -> Graph:
    """The one square matrix, or the one that `--weight` or the path names."""
    options = file.options
    numeric = {name: array for name, array in arrays.items() if array is not None}
    if not numeric:
        found = f", but only {listed(arrays)}" if arrays else ""
        raise InputError(f"found no matrix of numbers{found}; save the matrix as a variable")
    if options.weight in numeric:
        name, options = str(options.weight), replace(options, weight=None)
    elif options.weight not in (None, UNWEIGHTED) and "" not in numeric:
        raise located("--weight", unknown("matrix", str(options.weight), numeric))
    else:
        name = _likely(numeric, arrays, file)
    array = numeric[name]
    return from_matrix(_slice(array, name, file) if array.ndim == 3 else array, options)


def _likely(numeric: dict[str, Any], arrays: dict[str, Any], file: InputFile) -> str:
    is_named = len(numeric) > 1 or file.names_one_of(numeric)  # else the path may name a slice
    if is_named and (name := file.part("matrix", numeric)) is not None:
        return name
    square = [
        n for n, array in numeric.items() if any(array.shape.count(s) > 1 < s for s in array.shape)
    ]
    plain = [
        n for n in square if numeric[n].ndim == 2 and n.isidentifier()
    ]  # in no struct or stack
    name, *others = plain or square or numeric
    if others:
        raise InputError(
            f"the matrix could be any of {listed([name, *others])}; "
            "name it with --weight, or after the path and a colon"
        )
    if len(arrays) > 1:
        file.options.note(f"took the variable {quoted(name)} (--weight chooses)")
    return name


def _slice(stack: Any, name: str, file: InputFile) -> Any:
    """A cube is stacked as its program would: along the first axis in numpy, and else the last."""
    shape, is_numpy = stack.shape, file.archive or file.data.startswith(b"\x93")
    axes = [k for k in ((0, 2, 1) if is_numpy else (2, 0, 1)) if shape[k - 1] == shape[k - 2]]
    if not axes:
        return stack
    count, side = shape[axes[0]], shape[axes[0] - 1]
    number = file.part("slice", [str(k + 1) for k in range(count)])
    if number is None and count != 1:
        raise InputError(
            f"{name or 'this'} is a stack of {count} matrices, each {side} by {side}; choose a "
            f"slice from 1 to {count} after a colon, "
            f"as in {quoted(file.options.path[-50:] + ':1')}"
        )
    if len(axes) > 1 < count:
        file.options.note(f"the stack is a cube; sliced it along axis {axes[0] + 1} of 3")
    return stack.take(int(number or 1) - 1, axes[0])


def _npy(data: bytes) -> Any:
    """Pickled objects could run code, so they are never loaded."""
    import numpy as np

    if re.search(rb"'descr': *'\|?O", data[:200]):
        return None
    with library_errors(".npy"):
        array = np.load(io.BytesIO(data), allow_pickle=False)
    return array if array.dtype.kind in "biufc" and array.ndim else None
