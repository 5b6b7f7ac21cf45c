"""The one exception that users are meant to see."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input, or a refused request. The message names the place and the cause."""


def suggestion(word: str, valid: Iterable[str]) -> str:
    """The end of a message about a misspelt word: "; did you mean 'x'?", or nothing."""
    by_case = {candidate.casefold(): candidate for candidate in valid}
    nearest = get_close_matches(word.casefold(), by_case, n=1)
    return f"; did you mean {by_case[nearest[0]]!r}?" if nearest else ""


def first_few(words: Sequence[str], most: int = 6) -> str:
    """The start of a list, for a message: "a, b, ..."."""
    return ", ".join(words[:most]) + (", ..." if len(words) > most else "")
