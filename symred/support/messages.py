"""Pieces of error messages. The cause is known deep down, and the place further up."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice

from symred.support.errors import InputError

_SHOWN = 60
_COMPARED = 20_000


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of any InputError."""
    try:
        yield
    except InputError as error:
        raise located(place, error) from None


def located(place: str, cause: object) -> InputError:
    """The error `place: cause`."""
    return InputError(f"{printable(place)}: {cause}" if place else str(cause))


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def shortened(text: object) -> str:
    """Enough of a user's text to know it by."""
    full = str(text)
    return printable(full if len(full) <= _SHOWN else f"{full[: _SHOWN - 3]}...")


def quoted(text: object) -> str:
    """`shortened`, in quotes."""
    return f"'{shortened(text)}'"


def listed(words: Iterable[str], most: int = 8) -> str:
    """The first few words: "a, b, ..."."""
    first = [shortened(word) for word in islice(words, most + 1)]
    return ", ".join(first[:most] + ["..."] * (len(first) > most))


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The end of a message about a misspelt word: "; did you mean 'x'?", or nothing."""
    by_case = {candidate.casefold(): candidate for candidate in valid}
    nearest = get_close_matches(word.casefold(), by_case, n=1)
    return f"; did you mean {by_case[nearest[0]]!r}?" if nearest else ""


def unknown(kind: str, word: str, valid: Iterable[str]) -> InputError:
    """The error for a misspelt word, with the nearest valid one or else the first few."""
    choices = list(islice(valid, _COMPARED))
    hint = suggestion(word[:_SHOWN], choices)
    if choices and not hint:
        hint = f"; choose from {listed(choices)}"
    return InputError(f"unknown {kind} {quoted(word)}{hint}")
