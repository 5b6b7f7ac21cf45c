"""Keep Python's cycle collector out of work that makes millions of small objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def no_cycle_collection() -> Iterator[None]:
    """Pause the collector of reference cycles inside this block.

    It would search the finished terms again and again, and find nothing. Objects outside cycles
    are still freed at once.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():
                # This counts the new objects as old, or the next collection would search them all.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
