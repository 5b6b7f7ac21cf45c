"""Declare benchmarks, and measure the wall time and peak memory of a call or a process."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")
M = TypeVar("M", bound=tuple)
CHAIN = Path(__file__).parents[1] / "examples" / "chain.toml"
_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024


#: The arguments of one `symred` command.
Words = tuple[object, ...]
#: The seconds of a baseline and of symred, and a remark.
Figures = tuple[float, float, str]

#: The functions that the two decorators below have marked, with their descriptions.
WORKLOADS: dict[Callable, str] = {}
COMPARISONS: dict[Callable, str] = {}


def workload(description: str) -> Callable:
    """Mark a function that writes its input files to a folder, and returns a command to time."""
    return partial(_register, WORKLOADS, description)


def comparison(description: str) -> Callable:
    """Mark a function that times symred and a baseline for the same work, and returns `Figures`."""
    return partial(_register, COMPARISONS, description)


def _register(registry: dict[Callable, str], description: str, function: Callable) -> Callable:
    registry[function] = description
    return function


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def scratch(name: str) -> Path:
    """A folder that lasts until all benchmarks are done."""
    folder = Path(os.environ["BENCHMARK_FOLDER"], name)
    folder.mkdir(exist_ok=True)
    return folder


def timed(call: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def best_of_three(measure: Callable[[], M]) -> M:
    """The run that took the fewest seconds, which are the first item of what it returns."""
    return min((measure() for _ in range(3)), key=lambda run: run[0])


def process(
    *words: object, folder: Path | str | None = None, environment: Mapping[str, str] | None = None
) -> Run:
    arguments, start = [str(word) for word in words], time.perf_counter()
    with subprocess.Popen(
        arguments, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    return Run(time.perf_counter() - start, usage.ru_maxrss / _PER_MEGABYTE, output)


def command(name: str, *words: object, folder: Path | str | None = None) -> Run:
    """Runs a program that is installed beside this Python."""
    return process(Path(sys.executable).with_name(name), *words, folder=folder)


if __name__ == "__main__":
    print(json.dumps(process(*sys.argv[1:])))
