"""Write files that are never left half written, and text that any terminal can show."""

import os
import re
import secrets
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from symred.support.errors import InputError
from symred.support.files import FilePath, record_output

_SPELLINGS = {"Σ": "sum", "→": "->", "≤": "<=", "≥": ">=", "−": "-", "·": ".", "×": "*", "±": "+-"}
_SPELLINGS["≠"] = "!="
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹ⁿ⁽⁾⁻]+")


def for_stdout(text: str) -> str:
    """Return the text, with its symbols spelt out if standard output cannot encode them."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = _SUPERSCRIPTS.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
        text = text.translate({ord(letter): _spelling(letter) for letter in set(text)})
        return text.encode(encoding, "backslashreplace").decode(encoding)
    return text


def _spelling(letter: str) -> str:
    """Return "phi" for φ and "->" for →, or the letter itself if it has no such spelling."""
    if letter in _SPELLINGS:
        return _SPELLINGS[letter]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if greek is None:
        return letter
    return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written, or that names one of the command's own inputs.

    Call this before the work, so that no result is computed only to be lost.
    """
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"{path}: cannot write: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"{path}: cannot write: there is no folder {target.parent}")
    record_output(path)


def write_atomically(path: FilePath, chunks: Iterable[str | bytes]) -> None:
    """Replace the file with the chunks (text as UTF-8), or leave it as it was."""
    check_writable(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            _write(Path(path), chunks)  # a device or a named pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except BrokenPipeError:
        raise  # the reader has stopped, as `head` does, which is no fault of the input
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None


def _replace(target: Path, chunks: Iterable[str | bytes]) -> None:
    """Write a temporary file beside the target, and rename it once it is complete."""
    temporary = target.with_name(f".symred-{secrets.token_hex(6)}.tmp")
    try:
        _write(temporary, chunks)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _write(path: Path, chunks: Iterable[str | bytes]) -> None:
    with path.open("wb") as file:
        for chunk in chunks:
            file.write(chunk.encode() if isinstance(chunk, str) else chunk)
