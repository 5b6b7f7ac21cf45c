"""Call other libraries' parsers safely.

Their failures become messages about a damaged file, and what they would trust is checked for them.
"""

import inspect
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from symred.support.errors import InputError
from symred.support.messages import printable

#: A numpy array, one of SciPy's sparse matrices, or nested lists. These have no common type.
Matrix: TypeAlias = Any
#: numpy's codes for the kinds of number: boolean, integer, unsigned, float and complex.
NUMERIC_KINDS = "biufc"

#: Characters of a library's own message that are passed on. Some quote the whole file.
_LONGEST_CAUSE = 120
#: The errors that a mistake in code usually raises.
_PROGRAMMING_ERRORS = (
    AssertionError,
    AttributeError,
    IndexError,
    KeyError,
    NameError,
    TypeError,
    ValueError,
)


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """Turn what a parser raises inside this block into "not a valid KIND file".

    A damaged file makes parsers raise almost any kind of exception, so they cannot be listed.
    A lack of memory or of a module, a deprecation and a mistake in symred's own code pass through.
    """
    try:
        with warnings.catch_warnings():
            # Remarks on the file, such as on a workbook's styles, mean nothing to our users.
            warnings.simplefilter("ignore", UserWarning)
            warnings.simplefilter("ignore", RuntimeWarning)
            yield
    except (InputError, MemoryError, ImportError, Warning):
        raise
    except Exception as error:
        if type(error) in _PROGRAMMING_ERRORS and _was_raised_in_symred(error):
            raise
        raise damaged(kind, str(error)[:_LONGEST_CAUSE]) from None


def damaged(kind: str, cause: str) -> InputError:
    """Return the error for a file that breaks the rules of its format."""
    return InputError(f"not a valid {kind} file: {printable(cause)}")


def refuse_entities(xml: str) -> None:
    """Refuse XML that declares an entity, which can expand without bound or name another file."""
    if "<!ENTITY" in xml:
        raise InputError("XML entity declarations are not accepted")


def sparse_arrays_from(reader: Callable[..., object]) -> dict[str, bool]:
    """Return the keyword that makes a reader of SciPy 1.15 or later give sparse arrays.

    Relying on its default, sparse matrices, is deprecated.
    """
    return {"spmatrix": False} if "spmatrix" in inspect.signature(reader).parameters else {}


def checked_sparse(matrix: Matrix) -> Matrix:
    """Return the matrix once its indices are checked, if it has any. SciPy's loops trust them."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _was_raised_in_symred(error: Exception) -> bool:
    *_, (innermost, _) = traceback.walk_tb(error.__traceback__)
    return str(innermost.f_globals.get("__name__")).startswith("symred.")
