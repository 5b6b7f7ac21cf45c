"""The chain in floats, at high orders."""

import tempfile
from pathlib import Path

import symred
import symred.reduction.grid.values
from benchmarks.baselines import ComplexNumbers
from benchmarks.measure import CHAIN, Figures, Run, best_of_three, command, own_megabytes, timed
from symred.reduction.derive import derive
from symred.reduction.equations import NetworkEquations
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.results.expansion import Expansion
from symred.results.saved import load


def order_16() -> Figures:
    network = symred.load_network(CHAIN)
    seconds, expansion = best_of_three(lambda: timed(lambda: derive(network, 16)))
    megabytes = own_megabytes()
    slow, coefficients = best_of_three(_dictionaries)
    phasors = {key: coefficients[key] * (2 if key[2] else 1) for key in _phasors(expansion)}
    return slow, seconds, _agreement(expansion, phasors), megabytes


def order_24() -> Figures:
    run, expansion = _whole_process(24)
    digits = derive(symred.load_network(CHAIN), 24, digits=20)
    return _dictionaries()[0], run.seconds, _agreement(expansion, _phasors(digits)), run.megabytes


def order_40() -> Figures:
    run, expansion = _whole_process(40)
    remark = f"{len(expansion.phase):,} terms"
    return _whole_process(24)[0].seconds, run.seconds, remark, run.megabytes


def _dictionaries() -> tuple[float, dict]:
    equations = NetworkEquations(symred.load_network(CHAIN))
    recursion = Recursion(equations, SparseModes(equations, ComplexNumbers()))
    seconds, psi = timed(lambda: Request((0, 1, 2), 16, False).run(recursion)["phase"])
    return seconds, {(*key, mode): a for key, f in psi.items() for mode, a in f.terms.items()}


def _whole_process(order: int) -> tuple[Run, Expansion]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chain.json")
        return command("symred", "derive", CHAIN, "--order", order, "-o", path), load(path)


def _phasors(expansion: Expansion) -> dict:
    return {term[:3]: complex(float(term.cos), -float(term.sin)) for term in expansion.phase}


def _agreement(expansion: Expansion, reference: dict) -> str:
    found = _phasors(expansion)
    assert found.keys() == reference.keys()
    top = [key for key in found if key[1] == expansion.order]
    largest = max(abs(reference[key]) for key in top)
    error = max(abs(found[key] - reference[key]) for key in top) / largest
    assert error < 1e-10
    return f"right to {error:.0e} of the largest coefficient"
