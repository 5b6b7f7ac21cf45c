"""Prepare a verification: give the symbols numbers, and derive what is checked or compared."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from symred.network.model import AnyNetwork
from symred.reduction.derive import derive
from symred.reduction.resonance import slow_angles
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.errors import InputError, TorusTooLargeError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.support.spelling import option
from symred.support.upstream import upstream_distances
from symred.validation import saved
from symred.validation.checks import Candidate, run_checks
from symred.validation.fits import MAX_SIMULATED_NODES
from symred.validation.report import Report
from symred.validation.values import draw, fixed_in, meanings, values_for_result

#: Drawn values that a note lists; about two lines of them.
_MAX_LISTED_VALUES = 12


def verify(
    network: AnyNetwork,
    order: int,
    result: Expansion | None,
    *,
    normal_form: bool,
    slow: str | Iterable[str],
    tolerance: float,
    seed: int,
    force: bool,
    executor: Executor | None,
) -> Report:
    """Check `result` through this order, or else a new derivation. See `symred.verify`."""
    if result is not None:
        result = saved.truncated(result, network.nodes, order)
        if fixed := fixed_in(result, network):
            raise InputError(
                f"the result was derived with numbers for {listed(fixed)}; "
                f"give them with {option('values')}"
            )
    in_numbers, known, drawn = draw(network, seed)
    if drawn:
        shown = [f"{name} = {value:g}" for name, value in drawn.items()]
        note(f"drew values with seed {seed}: {listed(shown, _MAX_LISTED_VALUES)}")
    options = {
        "order": order,
        "amplitudes": True,
        "force": force,
        "executor": executor,
        **_normal_form_options(result, network, normal_form, slow),
    }
    try:
        if result is None and network.parameters:
            result = derive(network, **options)  # it is the formulas that the user wants checked
        if result is None:
            all_nodes = list(range(len(network.nodes)))
            candidate = Candidate(saved.in_columns(derive(in_numbers, **options)), all_nodes)
        else:
            values = values_for_result(result, meanings(result, network), known)
            candidate = _candidate_from(result, in_numbers, values, options)
    except TorusTooLargeError:
        lower = "a lower order, or " if order > 1 else ""
        raise InputError(
            f"the checks need the torus of order {order}, which takes too many grid points for "
            f"these cycles. Try {lower}'simulate' with "
            f"{option('order', 1)}; {option('force', True)} insists"
        ) from None
    return run_checks(in_numbers, candidate, drawn, tolerance, seed, executor)


def _normal_form_options(
    result: Expansion | None, network: AnyNetwork, normal_form: bool, slow: str | Iterable[str]
) -> dict[str, Any]:
    """Return the options of `derive` that give the same kind of result."""
    angles = slow_angles(slow, network)
    if result is None:
        return {"normal_form": normal_form, "slow": angles}
    if (normal_form or angles) and result.shift is None:
        options = f"{option('normal_form', True)} and {option('slow')}"
        raise InputError(f"the result is not a normal form; leave out {options}")
    if angles and set(angles) != set(result.slow):
        raise InputError(f"the result keeps other slow angles; leave out {option('slow')}")
    return {"normal_form": result.shift is not None, "slow": result.slow}


def _candidate_from(
    result: Expansion, network: AnyNetwork, values: Mapping[str, float], options: dict[str, Any]
) -> Candidate:
    """Evaluate a saved or symbolic result, and complete it from a derivation in floats."""
    floats = saved.in_columns(evaluate(result, values))
    nodes, count = saved.covered_nodes(floats), len(network.nodes)
    if len(nodes) < count:
        labels = listed([repr(network.nodes[k]) for k in nodes])
        note(f"the result covers {len(nodes):,} of {count:,} nodes: {labels}")
    if result.amplitude is None and not result.state:
        note("the result has no amplitudes, so they come from a fresh derivation")

    needed = list(network.nodes)
    if count > MAX_SIMULATED_NODES:  # the residual alone needs only the upstream nodes
        upstream = upstream_distances(network.inputs.__getitem__, nodes, result.order)
        needed = [network.nodes[k] for k in upstream]
    fresh = saved.in_columns(derive(network, nodes=needed, **options))
    from_phasors = None
    if result.has_phasors:
        from_phasors = saved.completed(evaluate(saved.from_phasors(result), values), fresh, nodes)
    rounding = 10.0 ** (1 - result.digits) if result.digits else 0
    return Candidate(saved.completed(floats, fresh, nodes), nodes, fresh, from_phasors, rounding)
