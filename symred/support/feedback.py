"""Notes and progress. Both go to the logger "symred", so a program can silence them."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

logger = logging.getLogger("symred")
_QUIET_SECONDS = 2.0


def note(message: str) -> None:
    """Tell the user of a guess or a caveat, in one line."""
    logger.warning(message)


def progress(items: Iterable[T], what: str, total: int) -> Iterator[T]:
    """Yield the items, and report how far the work is once it has proved to be slow."""
    last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last > _QUIET_SECONDS:
            logger.info("%s: %s of %s", what, f"{done:,}", f"{total:,}")
            last = time.monotonic()
