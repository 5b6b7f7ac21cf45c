"""Notes and progress. Both go to the logger "symred", so a program can silence them.

Work that has a count reports through `progress`. For all other work, the command line runs a
heartbeat: a thread that speaks up whenever nothing has been shown for a few seconds, and names the
current `stage`. So no command stays silent for long, even if its code never mentions progress.
"""

import logging
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, repeat
from typing import TYPE_CHECKING, TextIO, TypeVar

from symred.support.messages import located

if TYPE_CHECKING:
    from tqdm import tqdm

    _StreamHandler = logging.StreamHandler[TextIO]
else:
    _StreamHandler = logging.StreamHandler

T = TypeVar("T")

logger = logging.getLogger("symred")

#: Counted work reports only after this long, so that quick commands print nothing.
_QUIET_SECONDS = 2.0
#: The heartbeat speaks after this much silence. It is longer than `_QUIET_SECONDS`, so that a
#: count, which says more, comes first.
_HEARTBEAT_SECONDS = 4.0
#: How often the heartbeat wakes up: often enough for a clock on the terminal to skip no second.
_TICK_SECONDS = 0.5
#: A status is redrawn in place, which works only if it fits on one line of a usual terminal.
_STATUS_WIDTH = 79
_BAR_FORMAT = "symred: {desc} {percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"


class _Display(_StreamHandler):
    """Standard error, shared by notes, the progress bar and the heartbeat."""

    def __init__(self) -> None:
        super().__init__(sys.stderr)
        self.setFormatter(logging.Formatter("symred: %(message)s"))
        self.is_terminal = sys.stderr.isatty()
        #: Held by whichever thread is writing.
        self.turn = threading.RLock()
        #: The descriptions of the work in hand, from the outermost to the innermost.
        self.stages: dict[object, str] = {}
        self.bar: tqdm | None = None
        self.start = self.last_shown = time.monotonic()
        self._status_width = 0

    def handle(self, record: logging.LogRecord) -> bool:
        """Show a note or a line of progress, in the place of any bar or status."""
        with self.turn:
            self.wipe()
            self.last_shown = time.monotonic()
            return bool(super().handle(record))

    def wipe(self) -> None:
        """Erase the bar or the status from the terminal's last line."""
        if self.bar is not None:
            self.bar.clear()
        if self._status_width:
            self._draw_status("")

    def beat(self) -> None:
        """Show that work goes on, if nothing else has shown it lately."""
        with self.turn:
            now = time.monotonic()
            if self.bar is not None:
                self.bar.update(0)  # advances its clock
            elif now - self.last_shown >= _HEARTBEAT_SECONDS:
                current = "".join(f": {name}" for name in list(self.stages.values())[-1:])
                status = f"still working{current} ({now - self.start:.0f} s)"
                if self.is_terminal:
                    self._draw_status(f"symred: {status}"[:_STATUS_WIDTH])
                else:
                    logger.info("%s", status)

    def _draw_status(self, text: str) -> None:
        self.stream.write(f"\r{text.ljust(self._status_width)}\r")
        self.stream.flush()
        self._status_width = len(text)


_display: ContextVar[_Display | None] = ContextVar("display", default=None)
_is_counting = ContextVar("is_counting", default=False)


@contextmanager
def displayed() -> Iterator[None]:
    """Show notes and progress on standard error: redrawn in place on a terminal, else as lines."""
    display, level = _Display(), logger.level
    logger.addHandler(display)
    logger.setLevel(logging.INFO)
    token = _display.set(display)
    finished = threading.Event()
    heartbeat = threading.Thread(target=_beat_until, args=(finished, display), daemon=True)
    heartbeat.start()
    try:
        yield
    finally:
        finished.set()
        heartbeat.join()
        display.wipe()
        _display.reset(token)
        logger.removeHandler(display)
        logger.setLevel(level)


def _beat_until(finished: threading.Event, display: _Display) -> None:
    try:
        while not finished.wait(_TICK_SECONDS):
            display.beat()
    except OSError:
        return  # standard error was closed, which is no reason to disturb the work


def note(message: str, place: str = "") -> None:
    """Tell the user of a guess or a caveat, in one line."""
    logger.warning(str(located(place, message)))


class HeldNotes(logging.Filter):
    """Notes that were kept from the user, and can still be shown."""

    def __init__(self) -> None:
        super().__init__()
        self._records: list[logging.LogRecord] = []

    def filter(self, record: logging.LogRecord) -> bool:
        """Keep a note, and let progress pass."""
        if record.levelno == logging.WARNING:
            self._records.append(record)
        return record.levelno != logging.WARNING

    def show(self) -> None:
        """Show the notes after all."""
        for record in self._records:
            logger.handle(record)


@contextmanager
def held_notes() -> Iterator[HeldNotes]:
    """Hold back the notes of work that may only serve a search."""
    notes = HeldNotes()
    logger.filters.insert(0, notes)  # in front, so that the innermost block gets them
    try:
        yield notes
    finally:
        logger.removeFilter(notes)


@contextmanager
def stage(what: str) -> Iterator[None]:
    """Name the work inside this block for the heartbeat, as in "finding the cycle".

    Stages may nest, and the innermost is shown. This also works as a decorator.
    """
    display, key = _display.get(), object()
    stages = {} if display is None else display.stages
    stages[key] = what
    try:
        yield
    finally:
        del stages[key]


@contextmanager
def writing_to_stdout() -> Iterator[None]:
    """Keep progress off the terminal while a piece of the result is written.

    Time spent waiting for the reader, such as a pager, does not count as silence.
    """
    display = _display.get()
    if display is None:
        yield
        return
    with display.turn:
        display.wipe()
        silent_for = time.monotonic() - display.last_shown
        yield
        # A result that appears on the terminal is its own sign of progress.
        display.last_shown = time.monotonic() - (0 if sys.stdout.isatty() else silent_for)


def progress(
    items: Iterable[T], what: str, total: int, costs: Sequence[float] | None = None
) -> Iterator[T]:
    """Yield the items, and report how far the work is once it has proved to be slow.

    Only the outermost such loop reports a count, so that no count starts again.

    Parameters
    ----------
    items : iterable
        The pieces of the work.
    what : str
        Names them, as in "values of ε".
    total : int
        How many there are.
    costs : sequence of float, optional
        The relative time that each takes, if they differ. It improves the estimated time left.
    """
    with stage(what):
        if _is_counting.get() or total <= 1:
            yield from items
            return
        _is_counting.set(True)
        try:
            display = _display.get()
            if display is not None and display.is_terminal:
                yield from _with_bar(items, what, costs or [1] * total, display)
            else:
                yield from _with_lines(items, what, total)
        finally:
            _is_counting.set(False)


def _with_lines(items: Iterable[T], what: str, total: int) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last > _QUIET_SECONDS:
            logger.info("%s: %s of %s", what, f"{done:,}", f"{total:,}")
            last = time.monotonic()


def _with_bar(
    items: Iterable[T], what: str, costs: Sequence[float], display: _Display
) -> Iterator[T]:
    from tqdm import tqdm

    with display.turn:
        display.wipe()
        # After a long silence the bar appears at once, since the heartbeat gives way to it.
        is_overdue = time.monotonic() - display.last_shown >= _HEARTBEAT_SECONDS
        display.bar = bar = tqdm(
            desc=what,
            total=sum(costs),
            file=display.stream,
            bar_format=_BAR_FORMAT,
            leave=False,
            delay=0 if is_overdue else _QUIET_SECONDS,
            smoothing=0,
            miniters=0,
        )
    try:
        for item, cost in zip(items, chain(costs, repeat(0)), strict=False):
            yield item
            with display.turn:
                bar.update(cost)
    finally:
        with display.turn:
            bar.close()
            display.bar = None
