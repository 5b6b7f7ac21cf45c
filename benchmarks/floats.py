"""The chain in floats, at a high order."""

import symred
import symred.reduction.grid.values
from benchmarks.baselines import ComplexNumbers
from benchmarks.measure import CHAIN, Figures, best_of_three, comparison, timed
from symred.reduction.derive import derive
from symred.reduction.equations import NetworkEquations
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.results.expansion import Expansion


@comparison("the chain in floats to order 16, against the same recursion on Python dictionaries")
def order_16() -> Figures:
    network = symred.load_network(CHAIN)
    seconds, expansion = best_of_three(lambda: timed(lambda: derive(network, 16)))
    slow, coefficients = best_of_three(_dictionaries)
    phasors = {key: coefficients[key] * (2 if key[2] else 1) for key in _phasors(expansion)}
    return slow, seconds, _agreement(expansion, phasors)


def _dictionaries() -> tuple[float, dict]:
    equations = NetworkEquations(symred.load_network(CHAIN))
    recursion = Recursion(equations, SparseModes(equations, ComplexNumbers()))
    seconds, psi = timed(
        lambda: requested_series(Request((0, 1, 2), 16, False), recursion)["phase"]
    )
    return seconds, {(*key, mode): a for key, f in psi.items() for mode, a in f.terms.items()}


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
