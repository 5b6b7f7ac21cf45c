"""Pieces of error messages.

A message reads "place: cause". The code that finds a fault knows only the cause, so each caller
that knows part of the place (the file, the line, the key) adds it with `at` or `located`.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice

from symred.support.errors import InputError

#: Characters of a user's text that a message repeats: enough to find it, and less than a line.
_MOST_CHARACTERS_SHOWN = 60
#: Valid words among which a suggestion is sought. Comparing more would delay the refusal.
_MOST_WORDS_COMPARED = 20_000


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place in front of the message of any InputError raised inside this block."""
    try:
        yield
    except InputError as error:
        raise located(place, error) from None


def located(place: str, cause: object) -> InputError:
    """Return the error "place: cause", or just the cause if the place is empty."""
    return InputError(f"{printable(place)}: {cause}" if place else str(cause))


def printable(text: str) -> str:
    """Return the text on one line, with escapes for anything that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def shortened(text: object) -> str:
    """Return a user's text as a message may show it: printable, and cut off if it is long."""
    full = str(text)
    if len(full) > _MOST_CHARACTERS_SHOWN:
        full = full[: _MOST_CHARACTERS_SHOWN - len("...")] + "..."
    return printable(full)


def quoted(text: object) -> str:
    """Return a user's text in quotes, printable, and cut off if it is long."""
    return f"'{shortened(text)}'"


def listed(words: Iterable[str], most: int = 8) -> str:
    """Return up to `most` words with commas between them, and "..." if there are more."""
    first = [shortened(word) for word in islice(words, most + 1)]
    if len(first) > most:
        first[most] = "..."
    return ", ".join(first)


def suggestion(word: str, valid: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for a misspelt word, or nothing if no valid one is near."""
    by_case = {candidate.casefold(): candidate for candidate in valid}
    nearest = get_close_matches(word.casefold(), by_case, n=1)
    return f"; did you mean {by_case[nearest[0]]!r}?" if nearest else ""


def unknown(kind: str, word: str, valid: Iterable[str]) -> InputError:
    """Return the error for a misspelt word, with the nearest valid one or else the first few."""
    choices = list(islice(valid, _MOST_WORDS_COMPARED))
    hint = suggestion(word[:_MOST_CHARACTERS_SHOWN], choices)
    if choices and not hint:
        hint = f"; choose from {listed(choices)}"
    return InputError(f"unknown {kind} {quoted(word)}{hint}")
