"""The options that spread work over local cores or a Dask cluster."""

import argparse
import logging
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import contextmanager
from typing import TYPE_CHECKING

from symred.support.errors import InputError
from symred.support.feedback import note

if TYPE_CHECKING:
    from distributed import Client

#: A running scheduler answers much sooner, so waiting longer only delays the report of a typo.
_CONNECT_SECONDS = 10
#: `ProcessPoolExecutor` raises an error on Windows if it is asked for more processes.
_MOST_JOBS_ON_WINDOWS = 61


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    """Add `--jobs` and `--scheduler`."""
    group = parser.add_argument_group("parallel work").add_mutually_exclusive_group()
    group.add_argument("--jobs", type=int, default=1, metavar="N", help="use N local cores")
    group.add_argument("--scheduler", metavar="ADDRESS", help="use the Dask cluster at ADDRESS")


@contextmanager
def workers(arguments: argparse.Namespace) -> Iterator[Executor | None]:
    """Provide the executor that was asked for, or None for a serial run."""
    if arguments.jobs < 1:
        raise InputError(f"--jobs {arguments.jobs}: must be 1 or more")
    if arguments.scheduler is not None:
        with _cluster(arguments.scheduler) as executor:
            yield executor
    elif arguments.jobs > 1:
        with _pool(arguments.jobs) as executor:
            yield executor
    else:
        yield None


@contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    """Provide a pool of local processes, which are stopped at once if the work fails."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    if sys.platform == "win32" and jobs > _MOST_JOBS_ON_WINDOWS:
        note(f"--jobs {jobs}: Windows allows {_MOST_JOBS_ON_WINDOWS}, so that many are used")
        jobs = _MOST_JOBS_ON_WINDOWS
    # Forking a process that has started BLAS threads can hang. Ctrl-C is for the parent alone.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BrokenExecutor:
            raise InputError(f"--jobs {jobs}: a worker died, perhaps for lack of memory") from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    """Provide an executor on the Dask cluster whose scheduler has this address."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError("--scheduler needs Dask: install symred with its extra [dask]") from None
    logging.getLogger("distributed.client").disabled = True  # its errors come with tracebacks
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
    with client:
        try:
            _await_worker(client, address)
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise InputError(f"--scheduler {address}: the work keeps killing workers") from None
        except (CancelledError, CommClosedError):
            raise InputError(f"--scheduler {address}: the scheduler went away") from None


def _await_worker(client: "Client", address: str) -> None:
    """Wait until the cluster has a worker, or refuse it.

    This submits a trivial task, because an adaptive cluster starts workers only when it has one.
    """
    import dask

    if client.nthreads():
        return
    seconds = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    note(f"--scheduler {address}: there are no workers; waiting {seconds:g} s for one")
    try:
        client.submit(int).result(timeout=seconds)
    except TimeoutError:
        raise InputError(
            f"--scheduler {address}: the cluster has no workers; start some, or wait longer "
            "with DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT=600s"
        ) from None
