"""Read files of named arrays (.npy, .npz and .mat), and choose the matrix among them."""

import io
import math
from collections.abc import Collection
from dataclasses import replace

from symred.graphs.formats.matlab import is_matlab, matlab_arrays
from symred.graphs.graph import Graph
from symred.graphs.in_memory import from_matrix
from symred.graphs.input_file import WORKBOOK_MEMBER, InputFile
from symred.graphs.libraries import NUMERIC_KINDS, Matrix, checked_sparse, damaged, library_errors
from symred.graphs.options import UNWEIGHTED
from symred.graphs.zip_archive import without_compression
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted, unknown

_NPY_MARK = b"\x93NUMPY"
#: `scipy.sparse.save_npz` writes these members, whatever the kind of matrix.
_SPARSE_MEMBERS = frozenset(("format.npy", "shape.npy", "data.npy"))


def arrays_in(file: InputFile) -> dict[str, Matrix | None] | None:
    """Return the arrays of a file by name, or None if it is not a file of arrays.

    Each is a numpy array or a sparse matrix, or None if it does not hold numbers. The only array of
    a file that names none has the name "".
    """
    if file.data.startswith(_NPY_MARK):
        if (array := _npy(file.data)) is None:
            raise InputError(
                "this array holds text or pickled Python objects; save it as plain numbers"
            )
        return {"": array}
    if not file.members:
        return matlab_arrays(file.data) if is_matlab(file.data, file.suffix) else None
    if WORKBOOK_MEMBER in file.members:
        return None
    # Read even the members of a sparse matrix, since that checks the sizes that SciPy trusts.
    arrays = {name.removesuffix(".npy"): _npy(data) for name, data in file.members.items()}
    if _SPARSE_MEMBERS.issubset(file.members):
        from scipy.sparse import load_npz

        with library_errors(".npz"):
            return {"": checked_sparse(load_npz(without_compression(file.members)))}
    return arrays


def read_arrays(arrays: dict[str, Matrix | None], file: InputFile) -> Graph:
    """Return the graph of the one square matrix, or of the one that `weight` or the path names."""
    options = file.options
    numeric = {name: array for name, array in arrays.items() if array is not None}
    if not numeric:
        found = f", but only {listed(arrays)}" if arrays else ""
        raise InputError(f"found no matrix of numbers{found}; save the matrix as a variable")
    if options.weight in numeric:
        name, options = str(options.weight), replace(options, weight=None)
    elif options.weight not in (None, UNWEIGHTED) and "" not in numeric:
        raise located(options.spell("weight"), unknown("matrix", str(options.weight), numeric))
    else:
        name = _choose_matrix(numeric, arrays, file)
    array = numeric[name]
    return from_matrix(_slice(array, name, file) if array.ndim == 3 else array, options)


def _choose_matrix(numeric: dict[str, Matrix], names: Collection[str], file: InputFile) -> str:
    """Return the name of the array that the path names, or else of the only square one."""
    # With only one array, the path's next part may be the number of a slice instead.
    may_be_named = len(numeric) > 1 or file.names_one_of(numeric)
    if may_be_named and (name := file.part("matrix", numeric)) is not None:
        return name
    square = [name for name, array in numeric.items() if _has_two_equal_axes(array.shape)]
    # A plain variable is preferred to a stack, and to a matrix within a struct or a cell.
    plain = [name for name in square if numeric[name].ndim == 2 and name.isidentifier()]
    name, *others = plain or square or numeric
    flag = file.options.spell("weight")
    if others:
        raise InputError(
            f"the matrix could be any of {listed([name, *others])}; "
            f"name it with {flag}, or after the path and a colon"
        )
    if len(names) > 1:
        file.options.note(f"took the variable {quoted(name)} ({flag} chooses)")
    return name


def _has_two_equal_axes(shape: tuple[int, ...]) -> bool:
    return any(size > 1 and shape.count(size) > 1 for size in shape)


def _slice(stack: Matrix, name: str, file: InputFile) -> Matrix:
    """Return the matrix that the path chooses from a stack of them.

    A cube could be stacked along any axis. numpy's habit is the first, and MATLAB's the last.
    """
    shape = stack.shape
    is_numpy = bool(file.members) or file.data.startswith(_NPY_MARK)
    preferred = (0, 2, 1) if is_numpy else (2, 0, 1)
    axes = [k for k in preferred if shape[k - 1] == shape[k - 2]]  # the other two form a square
    if not axes:
        return stack
    count, side = shape[axes[0]], shape[axes[0] - 1]
    number = file.part("slice", [str(k + 1) for k in range(count)])
    if number is None and count != 1:
        raise InputError(
            f"{name or 'this'} is a stack of {count} matrices, each {side} by {side}; choose a "
            f"slice from 1 to {count} after a colon, as in {file.example_path('1')}"
        )
    if len(axes) > 1 and count > 1:
        file.options.note(f"the stack is a cube; sliced it along axis {axes[0] + 1} of 3")
    return stack.take(int(number or 1) - 1, axes[0])


def _npy(data: bytes) -> Matrix | None:
    """Return the numbers in a .npy file, or None. Pickles could run code, and are never loaded."""
    import numpy as np
    from numpy.lib import format

    stream = io.BytesIO(data)
    with library_errors(".npy"):
        is_first_version = format.read_magic(stream) == (1, 0)
        read = format.read_array_header_1_0 if is_first_version else format.read_array_header_2_0
        shape, _, dtype = read(stream)
        if dtype.hasobject:
            return None
        # numpy allocates the declared size before it reads.
        if math.prod(shape) * dtype.itemsize > len(data):
            raise damaged(".npy", "it is shorter than its header says")
        array = np.load(io.BytesIO(data), allow_pickle=False)
    return array if array.dtype.kind in NUMERIC_KINDS and array.ndim else None
