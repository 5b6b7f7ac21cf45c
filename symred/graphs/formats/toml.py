"""Parse TOML, keeping decimals exact and giving advice on the usual mistakes."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import shortened

#: How `tomllib` starts its message if a value is text without quotes.
_UNQUOTED_TEXT = ("Invalid value", "Expected newline")


def parse_toml(text: str) -> dict[str, Any]:
    """Return the tables of a network file. Numbers with a point are of the type Decimal."""
    limits.check_count(len(text), limits.NETWORK_FILE_CHARACTERS, "characters in a network file")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}{_hint(text, str(error))}") from None
    except RecursionError:
        raise InputError("not valid TOML: lists or tables are nested too deeply") from None
    except (ValueError, ArithmeticError):
        raise InputError("a number is beyond the range of floats") from None


def _hint(text: str, message: str) -> str:
    """Return the end of a message: the faulty line, and what is probably wrong with it."""
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    if not line:
        return ""
    advice = ""
    if re.search("[“”‘’„]", line):
        advice = "; use straight quotes"
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        advice = "; decimals take a point"
    elif "=" not in line and not line.startswith("["):
        advice = "; a title or a comment starts with #"
    elif re.search(r"=\s*(True|False|TRUE|FALSE)", line):
        advice = "; true and false are in lower case"
    elif re.search(r"=\s*[^\s\"'\[{]", line) and message.startswith(_UNQUOTED_TEXT):
        advice = "; put an expression or a label in quotes"
    return f": {shortened(line)}{advice}"
