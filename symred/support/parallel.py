"""Spreading independent pieces of work over any `concurrent.futures` executor."""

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

    Callers cut the pieces without regard to the executor, and `work` is a pure function that
    pickles. So the result is that of a serial run, also when a lost piece is run again.
    """
    results = map(work, pieces) if executor is None else executor.map(work, pieces)
    return progress(results, what, len(pieces))
