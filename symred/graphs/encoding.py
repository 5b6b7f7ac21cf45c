"""From bytes to clean text, whatever their encoding."""

import codecs
import re
import unicodedata

from symred.graphs.options import GraphOptions
from symred.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
#: What comes along from a terminal or a web page: colour codes, and the fences of a code block.
_PASTED = re.compile(r"\x1b\[[0-9;]*m|^```\w*(?=\r?$)", re.MULTILINE)
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.+-"}
_MINUS = re.compile(r"(?:(?<![\w.])|(?<=\d[eE]))[−–‒](?=[.,]?\d)")
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")


def decode(data: bytes, options: GraphOptions) -> str:
    """Text with plain line ends and spaces, and with accents in one normal form."""
    text = _characters(data, options).rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError("this is not a text file, nor a binary format that symred reads")
    text = _PASTED.sub("", text)
    if not text.isascii():
        text = _MINUS.sub("-", text.translate(_FULL_WIDTH))
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    if not text.strip():
        raise InputError("the file is empty")
    return re.sub("\r\r?\n|[\r\x85\u2028]", "\n", text)


def _characters(data: bytes, options: GraphOptions) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    declared = _DECLARED.match(data)
    encoding = marked or options.encoding or _wide(data)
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
        options.note("not UTF-8, so read as Windows-1252 (--encoding overrules)")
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
