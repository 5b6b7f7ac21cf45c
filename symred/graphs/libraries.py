"""Report a library's failure to parse a file as a damaged file, and nothing else as one."""

import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from symred.support.errors import InputError
from symred.support.messages import printable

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


def _was_raised_in_symred(error: Exception) -> bool:
    *_, (innermost, _) = traceback.walk_tb(error.__traceback__)
    return str(innermost.f_globals.get("__name__")).startswith("symred.")
