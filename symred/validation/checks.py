"""Run the checks of a verification, one after another, and gather them in a report."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from symred.network.model import AnyNetwork, GeneralNetwork, Network
from symred.numeric.general import General
from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import System
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note, stage
from symred.validation import model_residual
from symred.validation.fits import compare_fits, why_not_simulated
from symred.validation.mismatches import mismatches
from symred.validation.phase_flow import PhaseFlow
from symred.validation.report import Mismatch, Report
from symred.validation.residual import TOLERANCE, Substitution, substitute
from symred.validation.validity import range_of_validity

#: The relative amount by which a correct term may differ from a fresh derivation. Cancellation
#: makes it larger than the residual.
_TERM_TOLERANCE = 100 * TOLERANCE
#: Round-off in a term of order n, relative to the size of its order, is about this times 2ⁿ.
_ROUND_OFF = 1e-15
#: That growth levels off at about this order.
_LAST_ORDER_OF_GROWTH = 30
#: A [model]'s terms may differ by this many times their estimated errors.
_ERROR_MARGIN = 10
#: No relative error of a [model] counts as smaller than this, the default cutoff.
_LEAST_MODEL_ERROR = 1e-10
#: If a larger residual passes, a fault of one percent could go unseen, and the user is told.
_WEAK_RESIDUAL = 1e-2


class Candidate(NamedTuple):
    """The result that is checked, in floats and with amplitudes."""

    expansion: Expansion
    #: The nodes whose equations the user's result contains.
    nodes: list[int]
    #: A derivation in floats to compare with, unless the candidate is one itself.
    fresh: Expansion | None = None
    #: The same result evaluated from its complex coefficients (phasors), if it has any. Generated
    #: code uses those, so they are checked too.
    from_phasors: Expansion | None = None
    #: The relative error of coefficients that were saved with few digits.
    rounding: float = 0


class _Tolerances(NamedTuple):
    """How closely a right result meets each check."""

    #: The relative residual.
    residual: float
    #: The difference from a fresh derivation: for each quantity, by order 0..n and node.
    terms: dict[str, FloatArray]
    #: The error of dφ/dt, by order 1..n.
    velocity: FloatArray


class _Substituted(NamedTuple):
    """The outcome of the residual check, with the system and the flow that later checks reuse."""

    system: System
    flow: PhaseFlow
    found: Substitution
    allowed: _Tolerances


def run_checks(
    network: AnyNetwork,
    candidate: Candidate,
    drawn: Mapping[str, float],
    tolerance: float,
    seed: int,
    executor: Executor | None,
) -> Report:
    """Check the candidate against a network without symbols.

    `drawn` is only reported, and `tolerance` is the error in dφ/dt that ends an order's range.
    """
    # A wrong result may contain any number, so overflows are expected.
    with stage("putting the series into the equations"), np.errstate(all="ignore"):
        if isinstance(network, Network):
            system, flow, found, allowed = _substitute_stuart_landau(network, candidate, seed)
        else:
            system, flow, found, allowed = _substitute_model(network, candidate, seed)
    residuals = found.residual[:, candidate.nodes].max(axis=1)
    wrong = _mismatches(candidate, allowed)
    if allowed.residual > _WEAK_RESIDUAL:
        note(
            "the result's own errors are so large that the residual is a weak check: "
            f"it passes up to {allowed.residual:.0e}"
        )

    fits, why_not = None, why_not_simulated(system)
    if system.is_costly and (wrong or not (residuals <= allowed.residual).all()):
        why_not = "a wrong result is not worth slow simulations"
    validity = range_of_validity(
        system, flow, candidate.nodes, found.velocity, tolerance, None if why_not else seed
    )
    if why_not is None:
        try:
            fits = compare_fits(network.nodes, system, flow, allowed.velocity, seed, executor)
        except InputError as error:
            why_not = str(error)
    return Report(
        nodes=tuple(network.nodes[k] for k in candidate.nodes),
        order=candidate.expansion.order,
        drawn=drawn,
        residuals=tuple(residuals.tolist()),
        allowed_residual=allowed.residual,
        mismatches=wrong,
        fits=fits,
        why_not_fitted=why_not,
        tolerance=tolerance,
        validity=validity,
    )


def _mismatches(candidate: Candidate, allowed: _Tolerances) -> tuple[Mismatch, ...]:
    """Return the wrong terms of the candidate or, if it has none, those of its phasors."""
    if candidate.fresh is None:
        return ()
    relative = max(_TERM_TOLERANCE, candidate.rounding)
    wrong = mismatches(candidate.expansion, candidate.fresh, allowed.terms, relative)
    if wrong or candidate.from_phasors is None:
        return wrong
    return mismatches(candidate.from_phasors, candidate.fresh, allowed.terms, relative)


def _substitute_stuart_landau(network: Network, candidate: Candidate, seed: int) -> _Substituted:
    """Find the residual for Stuart-Landau oscillators, where the only error is round-off."""
    system = StuartLandau(network)
    flow = PhaseFlow(system, candidate.expansion)
    found = substitute(system, candidate.expansion, flow, seed)

    residual = max(TOLERANCE, 10 * candidate.rounding)
    orders = np.arange(1, len(found.size) + 1)
    errors = _ROUND_OFF * 2.0 ** np.minimum(orders, _LAST_ORDER_OF_GROWTH)[:, None] * found.size
    # Order 0 is the frequency. In the dimensional form, ω = ν − μα can cancel.
    errors = np.vstack([100 * residual * abs(system.mu * system.alpha), errors])
    # An error in the torus shows in the equations multiplied by its rate of decay, or more.
    terms = dict.fromkeys(candidate.expansion.series(), errors / system.decay_rates)
    velocity = residual * system.coupling_bound * (orders == 1)
    allowed = _Tolerances(residual, terms | {"phase": errors}, velocity)
    return _Substituted(system, flow, found, allowed)


def _substitute_model(network: GeneralNetwork, candidate: Candidate, seed: int) -> _Substituted:
    """Find the residual for a [model], whose errors come from the resolution of its cycles."""
    system = General(network)
    flow = PhaseFlow(system, candidate.expansion)
    found = model_residual.substitute(network, system, candidate.expansion, flow, seed)

    # The errors are those of a fresh derivation: a saved result could claim any.
    fresh = candidate.fresh or candidate.expansion
    sizes = {name: _largest_by_order(fresh.columns(name), fresh.order) for name in fresh.series()}
    phase_sizes = np.maximum(sizes["phase"], np.append(1, found.size[:, 0]))
    relative = np.maximum(np.array([0, *fresh.errors]) / phase_sizes, _LEAST_MODEL_ERROR)
    errors = {name: _ERROR_MARGIN * relative * size for name, size in sizes.items()}
    terms = {name: np.outer(error, np.ones(len(fresh.nodes))) for name, error in errors.items()}
    # The modes that were cut off add up, and the time derivative multiplies them by their index.
    state = filter(None, map(TermColumns.of, fresh.state.values()))
    growth = max(np.bincount(x.node).max() ** 0.5 * abs(x.indices).max(initial=1) for x in state)
    residual = float(f"{2 * _ERROR_MARGIN * growth * relative.max():.0e}")
    allowed = _Tolerances(max(model_residual.TOLERANCE, residual), terms, errors["phase"][1:])
    return _Substituted(system, flow, found, allowed)


def _largest_by_order(terms: TermColumns, order: int) -> FloatArray:
    """Return the largest amplitude of a term at each order 0..n."""
    return np.array([terms.select(order=n).moduli().max(initial=0) for n in range(order + 1)])
