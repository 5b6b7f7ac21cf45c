"""Turn bytes into clean text, whatever their encoding."""

import codecs
import re
import unicodedata

from symred.graphs.options import GraphOptions
from symred.support.errors import InputError

#: UTF-32 comes first, since one of its marks starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Bytes that are examined for UTF-16 without a mark. A few lines show its pattern of zeros.
_SAMPLED_BYTES = 400
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_OTHER_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
#: What comes along from a terminal or a web page: colour codes, and the fences of a code block.
_PASTED = re.compile(r"\x1b\[[0-9;]*m|^```\w*(?=\r?$)", re.MULTILINE)
#: From the wide digits and signs of East Asian keyboards to those of ASCII.
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.+-"}
#: A typographic minus or a dash that is the sign of a number or of its exponent.
_MINUS = re.compile(r"(?:(?<![\w.])|(?<=\d[eE]))[−–‒](?=[.,]?\d)")
#: How the error handler "surrogateescape" keeps a byte that is not UTF-8.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
#: Characters that only binary files have.
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")


def decode(data: bytes, options: GraphOptions) -> str:
    """Return the text with plain line ends, spaces and signs, and with accents composed."""
    text = _characters(data, options).rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError("this is not a text file, nor a binary format that symred reads")
    text = _PASTED.sub("", text)
    if not text.isascii():
        text = _MINUS.sub("-", text.translate(_FULL_WIDTH))
        text = unicodedata.normalize("NFC", _OTHER_SPACES.sub(" ", _INVISIBLE.sub("", text)))
    if not text.strip():
        raise InputError("the file is empty")
    return re.sub("\r\r?\n|[\r\x85\u2028]", "\n", text)


def _characters(data: bytes, options: GraphOptions) -> str:
    """Decode the bytes by their mark, the user's choice, their own declaration, or a guess."""
    flag = options.spell("encoding")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    declared = _XML_ENCODING.match(data)
    encoding = marked or options.encoding or _unmarked_utf16(data)
    if encoding is None and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    try:
        return data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding is not None:
            raise InputError(f"this is not {encoding} text; name another with {flag}") from None
    try:
        text = _windows(data)
    except UnicodeError:
        raise InputError(f"this is not UTF-8 text; name its encoding with {flag}") from None
    if not _CONTROL.search(text):
        options.note(f"not UTF-8, so read as Windows-1252 ({flag} overrules)")
    return text


def _windows(data: bytes) -> str:
    """Decode as Windows-1252: all of it, or just the stray bytes of a file that is mostly UTF-8."""
    mixed = data.decode("utf-8", "surrogateescape")
    if len(re.findall("[\x80-\ud7ff]", mixed)) < len(_STRAY_BYTE.findall(mixed)):
        return data.decode("cp1252")
    return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), mixed)


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the kind of UTF-16, if every other byte is zero as it is for Latin letters."""
    start = data[:_SAMPLED_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) == 0 and max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd else "utf-16-be"
    return None
