"""Spread independent pieces of work over any `concurrent.futures` executor."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TypeVar

from symred.support.feedback import progress

T = TypeVar("T")
R = TypeVar("R")


def spread(
    work: Callable[[T], R], pieces: Sequence[T], executor: Executor | None, what: str
) -> Iterator[R]:
    """Yield `work(piece)` for each piece, in order.

    `work` must be a pure function that can be pickled, and the division into pieces must not depend
    on the executor. The result is then that of a serial run, even if a lost piece is run again.
    Without an executor the work runs here. `what` names the pieces in reports of progress.
    """
    results = map(work, pieces) if executor is None else executor.map(work, pieces)
    return progress(results, what, len(pieces))
