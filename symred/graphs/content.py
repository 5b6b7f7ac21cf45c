"""From a path to bytes, and from bytes to clean text. All files come through here."""

import codecs
import os
import re
import unicodedata

from symred.graphs.reading import Reading
from symred.support import limits
from symred.support.errors import InputError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save the table as CSV, or the array as .npy",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"BZh91AY": "compressed; unpack it first",
    b"\xfd7zXZ": "compressed; unpack it first",
    b"version https://git-lfs": "a Git LFS pointer, not the data",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
#: What comes along from a terminal or a web page: colour codes, and the fences of a code block.
_PASTED = re.compile(r"\x1b\[[0-9;]*m|^```\w*(?=\r?$)", re.MULTILINE)
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.+-"}
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")


def read_bytes(path: str) -> bytes:
    """The content of a file, a pipe included."""
    too_large = InputError(f"the file is larger than {limits.FILE_BYTES // 10**6} MB, the limit")
    try:
        if os.path.getsize(path) > limits.FILE_BYTES:
            raise too_large
        with open(path, "rb") as file:
            data = file.read(-1 if os.path.isfile(path) else limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"no such file{_nearest_file(path)}") from None
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from None
    except UnicodeError:
        raise InputError("not a valid path") from None
    if len(data) > limits.FILE_BYTES:
        raise too_large
    return data


def _nearest_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return suggestion(name, sorted(os.listdir(folder or ".")))
    except OSError:
        return ""


def decode(data: bytes, reading: Reading) -> str:
    """Text with plain line ends and spaces, and with accents in one normal form."""
    for magic, what in _PACKED.items():
        if data.startswith(magic):
            raise InputError(f"this file is {what}")
    text = _characters(data, reading).rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError("this is not a text file, a .npy file or a .mat file")
    text = _PASTED.sub("", text)
    if not text.isascii():
        text = text.translate(_FULL_WIDTH)
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    if not text.strip():
        raise InputError("the file is empty")
    return re.sub("\r\r?\n|[\r\x85\u2028]", "\n", text)


def _characters(data: bytes, reading: Reading) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    declared = _DECLARED.match(data)
    encoding = marked or reading.encoding or _wide(data)
    if encoding is None and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    try:
        return data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding is not None:
            raise InputError(f"this is not {encoding} text; name another with --encoding") from None
    try:
        text = _windows(data)
    except UnicodeError:
        raise InputError("this is not UTF-8 text; name its encoding with --encoding") from None
    if not _CONTROL.search(text):
        reading.guess("not UTF-8, so read as Windows-1252 (--encoding overrules)")
    return text


def _windows(data: bytes) -> str:
    """Windows-1252, or only its stray bytes where a UTF-8 file was edited on Windows."""
    mixed = data.decode("utf-8", "surrogateescape")
    if len(re.findall("[\x80-\ud7ff]", mixed)) < len(_STRAY.findall(mixed)):
        return data.decode("cp1252")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), mixed)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark: every other byte of Latin text is zero."""
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) == 0 and max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd else "utf-16-be"
    return None
