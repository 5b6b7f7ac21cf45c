"""The checks of a verification, one after another."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from symred.network.model import GeneralNetwork, Network
from symred.numeric.field import Array
from symred.numeric.general import General
from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import System
from symred.reduction.cycles.spectrum import largest
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.validation import model_residual
from symred.validation.mismatches import Mismatch, mismatches
from symred.validation.motion import Motion
from symred.validation.reach import reach
from symred.validation.report import Report
from symred.validation.residual import TOLERANCE, Substitution, substitute
from symred.validation.sweep import obstacle, sweep


class Candidate(NamedTuple):
    """What is checked, in floats and with amplitudes."""

    expansion: Expansion
    nodes: list[int]
    #: A derivation in floats, unless the candidate is one itself.
    fresh: Expansion | None = None
    #: The same terms from their phasors, which generated code uses, where there are any.
    twin: Expansion | None = None
    #: The relative error of coefficients that were saved with few digits.
    rounding: float = 0


class _Standard(NamedTuple):
    """How closely a right result meets each check."""

    #: The relative residual.
    residual: float
    #: For each series, by order 0..n and node: the difference from a fresh derivation.
    terms: dict[str, Array]
    #: By order 1..n: the error of dφ/dt.
    velocity: Array


def judge(
    network: Network | GeneralNetwork,
    candidate: Candidate,
    drawn: Mapping[str, float],
    tolerance: float,
    seed: int,
    executor: Executor | None,
) -> Report:
    """The network has no symbols."""
    expansion, nodes, fresh, twin, rounding = candidate
    with np.errstate(all="ignore"):  # a wrong result may hold any number
        if isinstance(network, Network):
            system: System = (amplitudes := StuartLandau(network))
            motion = Motion(system, expansion)
            found = substitute(amplitudes, expansion, motion, seed)
            standard = _round_off(amplitudes, candidate, found)
        else:
            system = General(network)
            motion = Motion(system, expansion)
            found = model_residual.substitute(network, system, expansion, motion, seed)
            standard = _resolution(fresh or expansion, found)
    wrong: tuple[Mismatch, ...] = ()
    for each in (expansion, twin):
        if fresh and each and not wrong:
            wrong = mismatches(each, fresh, standard.terms, max(100 * TOLERANCE, rounding))
    residuals = found.residual[:, nodes].max(axis=1)
    fitted, skipped = None, obstacle(system)
    if system.is_costly and (wrong or not (residuals <= standard.residual).all()):
        skipped = "a wrong result is not worth slow simulations"
    extent = reach(system, motion, nodes, found.velocity, tolerance, None if skipped else seed)
    if skipped is None:
        try:
            fitted = sweep(network.nodes, system, motion, standard.velocity, seed, executor)
        except InputError as error:
            skipped = str(error)
    return Report(
        nodes=tuple(network.nodes[k] for k in nodes),
        order=expansion.order,
        drawn=drawn,
        residuals=tuple(residuals.tolist()),
        allowed=standard.residual,
        mismatches=wrong,
        tolerance=tolerance,
        skipped=skipped,
        sweep=fitted,
        reach=extent,
    )


def _round_off(system: StuartLandau, candidate: Candidate, found: Substitution) -> _Standard:
    allowed, orders = max(TOLERANCE, 10 * candidate.rounding), np.arange(1, len(found.size) + 1)
    errors: Array = 1e-15 * 2.0 ** np.minimum(orders, 30)[:, None] * found.size
    # In the dimensional form, ω = ν − μα can cancel.
    errors = np.vstack([100 * allowed * abs(system.mu * system.alpha), errors])
    # An error in the torus shows in the equations multiplied by its rate of decay, or more.
    terms = dict.fromkeys(candidate.expansion.series(), errors / system.decay_rates)
    return _Standard(
        allowed, terms | {"phase": errors}, allowed * system.coupling_bound * (orders == 1)
    )


def _resolution(fresh: Expansion, found: Substitution) -> _Standard:
    """For a [model]. A result's own word on its errors is not taken."""
    errors = np.array([0, *fresh.errors])
    sizes = {name: largest(TermColumns.of(x), fresh.order) for name, x in fresh.series().items()}
    share = np.maximum(errors / np.maximum(sizes["phase"], np.append(1, found.size[:, 0])), 1e-10)
    everyone = np.ones(len(fresh.nodes))
    terms = {name: np.outer(10 * share * size, everyone) for name, size in sizes.items()}
    # The modes that were cut off add up, and the time derivative multiplies them by their index.
    state = [TermColumns.of(terms) for terms in fresh.state.values()]
    tail = max(np.bincount(x.node).max() ** 0.5 * abs(x.indices).max(initial=1) for x in state if x)
    allowed = max(model_residual.TOLERANCE, float(f"{20 * tail * share.max():.0e}"))
    return _Standard(allowed, terms, 10 * (share * sizes["phase"])[1:])
