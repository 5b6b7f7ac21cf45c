"""Notes and progress. Both go to the logger "symred", so a program can silence them."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, repeat
from typing import Any, TypeVar

from symred.support.messages import located

T = TypeVar("T")

logger = logging.getLogger("symred")
_QUIET_SECONDS = 2.0
_BAR = "symred: {desc} {percentage:3.0f}% |{bar}| {remaining} left"


class _Display(logging.StreamHandler):  # type: ignore[type-arg]
    """Standard error, where a note first wipes the bar, if there is one."""

    bar: Any = None

    def emit(self, record: logging.LogRecord) -> None:
        if self.bar is not None:
            self.bar.clear()
        super().emit(record)


_terminal: ContextVar[_Display | None] = ContextVar("terminal", default=None)
_is_counting = ContextVar("is_counting", default=False)


@contextmanager
def displayed() -> Iterator[None]:
    """Show notes and progress on standard error: as a bar on a terminal, and else as lines."""
    display, level = _Display(sys.stderr), logger.level
    display.setFormatter(logging.Formatter("symred: %(message)s"))
    logger.addHandler(display)
    logger.setLevel(logging.INFO)
    _terminal.set(display if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        _terminal.set(None)
        logger.removeHandler(display)
        logger.setLevel(level)


def note(message: str, place: str = "") -> None:
    """Tell the user of a guess or a caveat, in one line."""
    logger.warning(str(located(place, message)))


def progress(
    items: Iterable[T], what: str, total: int, costs: Sequence[float] | None = None
) -> Iterator[T]:
    """Yield the items, and report how far the work is once it has proved to be slow.

    `costs` are the items' shares of the time, where these differ. Only the outermost work
    reports, so that no count starts again.
    """
    if _is_counting.get() or total <= 1:
        yield from items
        return
    _is_counting.set(True)
    try:
        display = _terminal.get()
        if display is None:
            yield from _logged(items, what, total)
        else:
            yield from _drawn(items, what, costs or [1] * total, display)
    finally:
        _is_counting.set(False)


def _logged(items: Iterable[T], what: str, total: int) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last > _QUIET_SECONDS:
            logger.info("%s: %s of %s", what, f"{done:,}", f"{total:,}")
            last = time.monotonic()


def _drawn(items: Iterable[T], what: str, costs: Sequence[float], display: _Display) -> Iterator[T]:
    from tqdm import tqdm

    style = {"bar_format": _BAR, "leave": False, "delay": _QUIET_SECONDS, "smoothing": 0}
    with tqdm(desc=what, total=sum(costs), file=display.stream, **style) as display.bar:
        for item, cost in zip(items, chain(costs, repeat(0)), strict=False):
            yield item
            display.bar.update(cost)
    display.bar = None
