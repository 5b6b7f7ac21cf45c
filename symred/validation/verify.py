"""Checking a derivation against the original equations and against simulation."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from symred.network.load import as_network
from symred.network.model import Network
from symred.numeric.checks import number, whole
from symred.numeric.stuart_landau import StuartLandau
from symred.reduction.derive import derive
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.errors import InputError, first_few
from symred.support.feedback import note
from symred.validation import saved
from symred.validation.reach import reach
from symred.validation.report import Verification
from symred.validation.residual import TOLERANCE, substitute
from symred.validation.sweep import MOST_NODES, obstacle, sweep
from symred.validation.values import draw, fixed_in, for_result, meanings


class _Candidate(NamedTuple):
    """What is checked, in floats and with amplitudes."""

    expansion: Expansion
    nodes: list[int]
    #: A derivation in floats, unless the candidate is one itself.
    fresh: Expansion | None = None
    #: The same terms from their phasors, which generated code uses, where there are any.
    twin: Expansion | None = None
    #: The relative error of coefficients that were saved with few digits.
    rounding: float = 0


def verify(
    network: Any,
    order: int | None = None,
    *,
    result: Any = None,
    tolerance: float = 1e-3,
    seed: int = 0,
    force: bool = False,
    executor: Executor | None = None,
    _settings: Mapping[str, str] | None = None,
) -> Verification:
    """Check the network's derivation, or a `result` from `derive` or `load_result`.

    The series goes into the original equations, order by order, and a small network is also
    simulated. Symbols that are left get seeded values.

    order: the default is that of the result, or else 2.
    result: if it has symbols, load the network with `symbolic=True`, so that it keeps them too.
    tolerance: the error in dφ/dt up to which an order counts as good.
    force: derive even if the estimated size is beyond the limits.
    """
    network = as_network(network)
    if not isinstance(network, Network):
        raise InputError("a [model] has no derivation to verify; use 'reconstruct'")
    tolerance, seed = number("tolerance", tolerance, above=0), whole("seed", seed, 0)
    settings = _settings or {}
    given = None if result is None else _checked(result, network, order, settings)
    order = given.order if given else whole("order", 2 if order is None else order, 1)
    numeric, known, drawn = draw(network, seed)
    if drawn:
        shown = first_few([f"{name} = {value:g}" for name, value in drawn.items()], 12)
        note(f"drew values with seed {seed}: {shown}")
    options: dict[str, Any] = {
        "order": order,
        "amplitudes": True,
        "force": force,
        "executor": executor,
    }
    if given is None and network.parameters:
        given = derive(network, **options)
    values = for_result(given, meanings(given, network, settings), known) if given else {}
    candidate = _candidate(given, numeric, values, options)
    return _judge(numeric, candidate, drawn, tolerance, seed, executor)


def _checked(
    result: Any, network: Network, order: int | None, settings: Mapping[str, str]
) -> Expansion:
    expansion = getattr(result, "_expansion", result)
    if not isinstance(expansion, Expansion):
        raise InputError(f"result must come from derive or load_result, not be {result!r:.40}")
    order = whole("order", expansion.order if order is None else order, 1)
    expansion = saved.truncated(expansion, network, order)
    if fixed := fixed_in(expansion, network, settings):
        raise InputError(
            f"the result was derived with numbers for {first_few(fixed)}; give them with --set"
        )
    return expansion


def _candidate(
    given: Expansion | None, network: Network, values: Mapping[str, float], options: dict[str, Any]
) -> _Candidate:
    everyone = list(range(len(network.nodes)))
    if given is None:
        return _Candidate(derive(network, **options), everyone)
    floats, nodes = evaluate(given, values), saved.covered(given)
    if len(nodes) < len(everyone):
        labels = first_few([repr(network.nodes[k]) for k in nodes])
        note(f"the result covers {len(nodes):,} of {len(everyone):,} nodes: {labels}")
    if given.amplitude is None:
        note("the result has no amplitudes, so they come from a fresh derivation")
    needed = saved.upstream(network, nodes, given.order) if everyone[MOST_NODES:] else everyone
    fresh = derive(network, nodes=[network.nodes[k] for k in needed], **options)
    twin = None
    if given.form in ("complex", "staged"):
        twin = saved.completed(evaluate(saved.from_phasors(given), values), fresh, nodes)
    rounding = 10.0 ** (1 - given.digits) if given.digits else 0
    return _Candidate(saved.completed(floats, fresh, nodes), nodes, fresh, twin, rounding)


def _judge(
    network: Network,
    candidate: _Candidate,
    drawn: Mapping[str, float],
    tolerance: float,
    seed: int,
    executor: Executor | None,
) -> Verification:
    (expansion, nodes, fresh, twin, rounding), model = candidate, StuartLandau(network)
    allowed = max(TOLERANCE, 10 * rounding)
    with np.errstate(all="ignore"):  # a wrong result may hold any number
        residual, size, velocity = substitute(model, expansion, seed)
    # An error in r shows in the equations multiplied by 2μ or more.
    sizes = np.array([size, size / (2 * model.mu)])
    wrong: tuple[saved.Mismatch, ...] = ()
    for each in (expansion, twin):
        if fresh and each and not wrong:
            wrong = saved.mismatches(each, fresh, sizes, max(100 * TOLERANCE, rounding))
    fitted, skipped = None, obstacle(model)
    extent = reach(model, expansion, nodes, velocity, tolerance, None if skipped else seed)
    if skipped is None:
        try:
            fitted = sweep(network, model, expansion, allowed, seed, executor)
        except InputError as error:
            skipped = str(error)
    return Verification(
        nodes=tuple(network.nodes[k] for k in nodes),
        order=expansion.order,
        drawn=drawn,
        residuals=tuple(residual[:, nodes].max(axis=1).tolist()),
        _allowed=allowed,
        _mismatches=wrong,
        tolerance=tolerance,
        _skipped=skipped,
        _sweep=fitted,
        _reach=extent,
    )
