"""Checking a derivation against the original equations and against simulation."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

from symred.network.load import as_network
from symred.network.model import GeneralNetwork, Network
from symred.numeric.checks import checked_integer, checked_number
from symred.reduction.derive import derive
from symred.reduction.resonance import slow_angles
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.validation import saved
from symred.validation.judge import Candidate, judge
from symred.validation.report import Report
from symred.validation.sweep import MOST_NODES
from symred.validation.values import draw, fixed_in, for_result, meanings


def verify(
    network: Any,
    order: int | None = None,
    *,
    result: Any = None,
    normal_form: bool = False,
    slow: Any = (),
    tolerance: float = 1e-3,
    seed: int = 0,
    force: bool = False,
    executor: Executor | None = None,
) -> Report:
    """Check the network's derivation, or a `result` from `derive` or `load_result`.

    The series goes into the original equations, order by order, and a small network is also
    simulated. Symbols that are left get seeded values.

    order: the default is that of the result, or else 2.
    result: if it has symbols, load the network with `symbolic=True`, so that it keeps them too.
    normal_form, slow: as for `derive`. A `result` knows its own.
    tolerance: the error in dφ/dt up to which an order counts as good.
    force: derive even if the estimated size is beyond the limits.
    """
    network = as_network(network)
    tolerance, seed = (
        checked_number("tolerance", tolerance, above=0),
        checked_integer("seed", seed, 0),
    )
    given = None if result is None else _checked(result, network, order)
    order = given.order if given else checked_integer("order", 2 if order is None else order, 1)
    numeric, known, drawn = draw(network, seed)
    if drawn:
        shown = listed([f"{name} = {value:g}" for name, value in drawn.items()], 12)
        note(f"drew values with seed {seed}: {shown}")
    options: dict[str, Any] = {
        "order": order,
        "amplitudes": True,
        "force": force,
        "executor": executor,
        **_normal_form(given, network, normal_form, slow),
    }
    if given is None and network.parameters:
        given = derive(network, **options)
    values = for_result(given, meanings(given, network), known) if given else {}
    candidate = _candidate(given, numeric, values, options)
    return judge(numeric, candidate, drawn, tolerance, seed, executor)


def _checked(result: Any, network: Network | GeneralNetwork, order: int | None) -> Expansion:
    expansion = getattr(result, "_expansion", result)
    if not isinstance(expansion, Expansion):
        raise InputError(f"result must come from derive or load_result, not be {result!r:.40}")
    order = checked_integer("order", expansion.order if order is None else order, 1)
    expansion = saved.truncated(expansion, network.nodes, order)
    if fixed := fixed_in(expansion, network):
        raise InputError(
            f"the result was derived with numbers for {listed(fixed)}; give them with --set"
        )
    return expansion


def _normal_form(
    given: Expansion | None, network: Network | GeneralNetwork, normal_form: bool, slow: Any
) -> dict[str, Any]:
    """The options that derive the same kind of result."""
    angles = slow_angles(slow, network)
    if given is None:
        return {"normal_form": normal_form, "slow": angles}
    if (normal_form or angles) and given.shift is None:
        raise InputError("the result is not a normal form; leave out --normal-form and --slow")
    if angles and set(angles) != set(given.slow):
        raise InputError("the result keeps other slow angles; leave out --slow")
    return {"normal_form": given.shift is not None, "slow": given.slow}


def _candidate(
    given: Expansion | None,
    network: Network | GeneralNetwork,
    values: Mapping[str, float],
    options: dict[str, Any],
) -> Candidate:
    everyone = list(range(len(network.nodes)))
    if given is None:
        return Candidate(saved.in_columns(derive(network, **options)), everyone)
    floats = saved.in_columns(evaluate(given, values))
    nodes = saved.covered(floats)
    if len(nodes) < len(everyone):
        labels = listed([repr(network.nodes[k]) for k in nodes])
        note(f"the result covers {len(nodes):,} of {len(everyone):,} nodes: {labels}")
    if given.amplitude is None and not given.state:
        note("the result has no amplitudes, so they come from a fresh derivation")
    needed = saved.reaching(network, nodes, given.order) if everyone[MOST_NODES:] else everyone
    fresh = saved.in_columns(derive(network, nodes=[network.nodes[k] for k in needed], **options))
    twin = None
    if given.form in ("complex", "staged"):
        twin = saved.completed(evaluate(saved.from_phasors(given), values), fresh, nodes)
    rounding = 10.0 ** (1 - given.digits) if given.digits else 0
    return Candidate(saved.completed(floats, fresh, nodes), nodes, fresh, twin, rounding)
