"""Writing: files that are never left half written, and text that any stream can take."""

import os
import re
import secrets
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from symred.support.errors import InputError

_SPELLINGS = {"Σ": "sum", "→": "->", "≤": "<=", "≥": ">=", "−": "-", "·": ".", "×": "*", "±": "+-"}
_RAISED = re.compile("[⁰¹²³⁴-⁹ⁿ⁽⁾⁻]+")


def for_stdout(text: str) -> str:
    """The text or, if the encoding of standard output lacks its letters, the text spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = _RAISED.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
        text = text.translate({ord(letter): _spelling(letter) for letter in set(text)})
        return text.encode(encoding, "backslashreplace").decode(encoding)
    return text


def _spelling(letter: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    name = greek and (greek[2].lower() if greek[1] == "SMALL" else greek[2].title())
    return _SPELLINGS.get(letter, name or letter)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail before the work, not after it, when the output has nowhere to go."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"{path}: cannot write: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"{path}: cannot write: there is no folder {target.parent}")


def write_atomically(path: str | os.PathLike[str], chunks: Iterable[str | bytes]) -> None:
    """Replace the file with the chunks (text as UTF-8), or leave it as it was."""
    check_writable(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            _write(Path(path), chunks)  # a device or a named pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None


def _replace(target: Path, chunks: Iterable[str | bytes]) -> None:
    draft = target.with_name(f".symred-{secrets.token_hex(6)}.tmp")
    try:
        _write(draft, chunks)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _write(path: Path, chunks: Iterable[str | bytes]) -> None:
    with path.open("wb") as file:
        for chunk in chunks:
            file.write(chunk.encode() if isinstance(chunk, str) else chunk)
