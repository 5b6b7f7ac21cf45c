"""Recognise and unpack gzip, bzip2 and xz, within the limit on size."""

import io
import re
from importlib import import_module

from symred.graphs.libraries import library_errors
from symred.support.errors import InputError
from symred.support.files import read_within_limit

#: For each method, the first bytes of its files and the module that unpacks them. Python can be
#: built without these modules, so each is imported only when a file needs it.
_METHODS = {
    "gzip": (re.compile(rb"\x1f\x8b"), "gzip"),
    "bzip2": (re.compile(rb"BZh\d(?:1AY|\x17rE)"), "bz2"),
    "xz": (re.compile(rb"\xfd7zXZ"), "lzma"),
}


def compression_of(data: bytes) -> str | None:
    """Return the name of the method that packed these bytes, if one did."""
    return next((name for name, (start, _) in _METHODS.items() if start.match(data)), None)


def decompressed(data: bytes, method: str) -> bytes:
    """Return the bytes that this method packed."""
    _, module_name = _METHODS[method]
    try:
        module = import_module(module_name)
    except ImportError:
        raise InputError(
            f"this Python has no module {module_name}, which {method} needs; unpack the file first"
        ) from None
    with library_errors(method), module.open(io.BytesIO(data)) as stream:
        return read_within_limit(stream)
