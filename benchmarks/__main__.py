"""Run the benchmarks, each in a fresh process, and print them as Markdown tables."""

import argparse
import importlib
import json
import os
import pkgutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import benchmarks
from benchmarks import measure
from benchmarks.measure import COMPARISONS, WORKLOADS, Run, best_of_three, process, scratch

#: A command that takes longer than this is run only once, since its time then varies little.
_LONGEST_REPEATED = 5


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only benchmarks with such a word in the name")
    parser.add_argument("--against", metavar="COMMIT", help="also run each command at this commit")
    arguments = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for module in pkgutil.iter_modules(benchmarks.__path__):
        if module.name != "__main__":
            importlib.import_module(f"benchmarks.{module.name}")

    def chosen(registry: dict[Callable, str]) -> Iterator[tuple[Callable, str]]:
        for function, description in registry.items():
            name = f"{function.__module__}.{function.__name__}"
            if not arguments.words or any(word in name for word in arguments.words):
                yield function, description

    earlier = [f"at {arguments.against}", "ratio"] if arguments.against else []
    _heading("command", "time", "peak memory", *earlier)
    for function, description in chosen(WORKLOADS):
        _row(description, *_workload_cells(function, arguments.against))
    print()
    _heading("work and baseline", "baseline", "symred", "baseline / symred", "remark")
    for function, description in chosen(COMPARISONS):
        _row(description, *_comparison_cells(function))


def _workload_cells(function: Callable, commit: str | None) -> list[str]:
    folder = scratch(function.__name__)
    words = function(folder)
    run = _symred(words, folder, dict(os.environ))
    cells = [f"{run.seconds:.3g} s", f"{run.megabytes:,.0f} MB"]
    if commit is None:
        return cells
    try:
        before = _symred(words, folder, os.environ | {"PYTHONPATH": str(_installed(commit))})
    except subprocess.CalledProcessError:
        return [*cells, "fails", ""]
    return [*cells, f"{before.seconds:.3g} s", _ratio(before.seconds, run.seconds)]


def _comparison_cells(function: Callable) -> list[str]:
    call = f"import json, {function.__module__} as m; print(json.dumps(m.{function.__name__}()))"
    baseline, ours, remark = json.loads(process(sys.executable, "-c", call).output.splitlines()[-1])
    return [f"{baseline:.3g} s", f"{ours:.3g} s", _ratio(baseline, ours), remark]


def _symred(words: tuple[object, ...], folder: Path, environment: dict[str, str]) -> Run:
    def run() -> Run:
        # A process starts with the peak memory of its parent, so a small one is put in between.
        command = sys.executable, "-P", measure.__file__, sys.executable, "-m", "symred", *words
        return Run(*json.loads(process(*command, folder=folder, environment=environment).output))

    first = run()
    return first if first.seconds > _LONGEST_REPEATED else best_of_three(run)


def _installed(commit: str) -> Path:
    """Install symred as it was at this commit, without its libraries, and return the folder."""
    folder = scratch("earlier")
    if not (folder / "symred").exists():
        source = f"git+{Path(__file__).parents[1].as_uri()}@{commit}"
        process(sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", folder, source)
    return folder


def _ratio(baseline: float, ours: float) -> str:
    return f"{float(f'{baseline / ours:.3g}'):g}"


def _heading(*names: str) -> None:
    _row(*names)
    print("|---" * len(names) + "|")


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


with tempfile.TemporaryDirectory() as os.environ["BENCHMARK_FOLDER"]:
    main()
