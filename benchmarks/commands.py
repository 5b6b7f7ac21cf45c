"""Whole commands on networks like real ones, most of them against the first release."""

import json
import os
import sys
import timeit
from itertools import zip_longest
from pathlib import Path

import numpy as np

from benchmarks.algebra import _form
from benchmarks.measure import CHAIN, Figures, Run, best_of_three, process, scratch
from benchmarks.samples import ALPHA, LAG, connectome, power_grid

RELEASE = "1f54350"
EPSILON = 0.01
_IMPORT = f"""import time, numpy; start = time.perf_counter(); import model
f = model.vector_field({EPSILON}); seconds = time.perf_counter() - start
print(seconds, *f(0, numpy.arange(len(model.NODES))))"""
_DERIVE = f"""import time, symred
values = {{"alpha": {ALPHA}, "beta": {LAG}}}
network = symred.load_network("edges.txt", values, directed=False, node_table="omega.csv")
derive, start = symred.derive, time.perf_counter(); result = derive(network, 3)
print(time.perf_counter() - start, repr(result))"""
_TERMS = """import time, symred; formula, start = symred.formula, time.perf_counter()
terms = formula(10, mean_field=True, diffusive=True).terms(10)
print(time.perf_counter() - start, len(terms))"""


def connectome_module() -> Figures:
    (old, before), (new, after) = _module(released=True), _module(released=False)
    sizes = ((folder / "model.py").stat().st_size / 1e6 for folder in (after, before))
    remark = "{:.0f} MB against {:.0f} MB".format(*sizes)
    return old.seconds, new.seconds, remark, new.megabytes


def connectome_import() -> Figures:
    runs = [_python("-B", "-c", _IMPORT, folder=_module(released)[1]) for released in (True, False)]
    old, new = (np.array(run.output.split(), dtype=float) for run in runs)
    assert abs(old[1:] - new[1:]).max() < 1e-13
    return old[0], new[0], "the first import, which compiles it", runs[1].megabytes


def connectome_call() -> Figures:
    folder = _module(released=False)[1]
    sys.path.insert(0, str(folder))
    import model

    K = np.loadtxt(folder / "weights.txt").T * np.exp(1j * LAG)
    L = EPSILON * (K - np.diag(K.sum(axis=1)))
    turning = 1j * np.loadtxt(folder / "omega.csv", delimiter=",", skiprows=1)[:, 1]

    def full(t, A):
        return (turning + (1 + 1j * ALPHA) * (1 - abs(A) ** 2)) * A + L @ A

    f, phi = model.vector_field(EPSILON), np.arange(len(K), dtype=float)
    A = model.state(phi, EPSILON)
    rate = full(0, A) / A
    error = abs(rate.imag - ALPHA * rate.real - f(0, phi)).max()
    assert error < (EPSILON * abs(K).sum(axis=1).max()) ** 3
    calls = lambda: full(0, A), lambda: f(0, phi)
    theirs, ours = (min(timeit.repeat(call, number=5, repeat=400)) / 5 for call in calls)
    return theirs, ours, f"phase velocities agree to {error:.0e} at ε = {EPSILON}"


def connectome_delays() -> Figures:
    folder = scratch("delays")
    plain, delayed = (
        _derive(*connectome(folder, delayed=delayed), "-o", "model.py", folder=folder)
        for delayed in (False, True)
    )
    return plain.seconds, delayed.seconds, "a delay of its own on each link", delayed.megabytes


def grid_csv() -> Figures:
    folder = scratch("grid")
    words = *power_grid(folder), "--order", 3, "-o"
    old = _derive(*words, "old.csv", folder=folder, released=True)
    new = _derive(*words, "new.csv", folder=folder)
    errors = []
    with open(folder / "old.csv") as before, open(folder / "new.csv") as after:
        assert next(before) == next(after)
        for rows in zip_longest(before, after):
            (term, *exact), (same, *found) = (row.rsplit(",", 2) for row in rows)
            exact, found = (complex(*map(float, parts)) for parts in (exact, found))
            assert term == same
            errors.append(abs(found / exact - 1))
    assert max(errors) < 1e-7
    remark = f"{len(errors):,} terms, each right to {max(errors):.0e} of itself"
    return old.seconds, new.seconds, remark, new.megabytes


def grid_python() -> Figures:
    power_grid(folder := scratch("grid"))
    return _call(_DERIVE, folder, "`derive` alone")


def mean_field_terms() -> Figures:
    return _call(_TERMS, scratch("formula"), "diffusive")


def chain_json() -> Figures:
    form = best_of_three(lambda: _form(5))
    return _ratio(form, ("chain:3", "--order", 5, "--form", "real", "-o", "out.json"))


def star_module() -> Figures:
    words = "--order", 1, "--node", 1, "--diffusive", "-o", "model.py"
    return _ratio(_best("star:3", *words), ("star:1000", *words))


def normal_form_symbolic() -> Figures:
    words = "chain:3", "--order", 4, "-o", "out.json"
    return _ratio(_best(*words), (*words, "--normal-form"))


def normal_form_floats() -> Figures:
    words = CHAIN, "--order", 12, "-o", "out.json"
    return _ratio(_best(*words), (*words, "--normal-form"))


def _ratio(baseline: Run, words: tuple[object, ...]) -> Figures:
    run = _best(*words)
    return baseline.seconds, run.seconds, "best of three", run.megabytes


def _best(*words: object) -> Run:
    return best_of_three(lambda: _derive(*words, folder=scratch("small")))


def _call(code: str, folder: Path, remark: str) -> Figures:
    """Of code that prints its own time, and then what must be the same in both versions."""
    runs = [_python("-c", code, folder=folder, released=released) for released in (True, False)]
    (old, answer), (new, same) = (run.output.split(maxsplit=1) for run in runs)
    assert answer == same
    return float(old), float(new), remark, runs[1].megabytes


def _module(released: bool) -> tuple[Run, Path]:
    """The connectome's module, which is written once for all the rows that need it."""
    folder = scratch("released module" if released else "module")
    if not (record := folder / "run.json").exists():
        run = _derive(*connectome(folder), "-o", "model.py", folder=folder, released=released)
        record.write_text(json.dumps(run))
    return Run(*json.loads(record.read_text())), folder


def _derive(*words: object, folder: Path, released: bool = False) -> Run:
    return _python("-m", "symred", "derive", *words, folder=folder, released=released)


def _python(*words: object, folder: Path, released: bool = False) -> Run:
    """The release runs on the same libraries, ahead of today's symred on the path."""
    path = {"PYTHONPATH": str(_release())} if released else {}
    return process(sys.executable, *words, folder=folder, environment=os.environ | path)


def _release() -> Path:
    if not ((folder := scratch("release")) / "symred").exists():
        source = f"git+{CHAIN.parents[1].as_uri()}@{RELEASE}"
        process(sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", folder, source)
    return folder
