"""Puts the values into a spec, and checks that the outcome is a network."""

from dataclasses import replace

from sympy import I, S

from symred.expressions.exact import nonnegative, real, real_parts
from symred.expressions.names import python_name
from symred.expressions.syntax import Call, Tree
from symred.network.binding.matching import Binding
from symred.network.binding.values import Values, constant_evaluator
from symred.network.building.coupling import build_coupling
from symred.network.building.forcing import note_undeclared_time
from symred.network.building.general import build_general
from symred.network.building.oscillators import uncoupled
from symred.network.model import AnyLink, GeneralNetwork, Link, Network, with_delay
from symred.network.specification import Specification
from symred.support.errors import InputError
from symred.support.messages import located, quoted


def build(binding: Binding, symbolic: bool) -> Network | GeneralNetwork:
    """The finished network."""
    spec, values = binding.spec, binding.values(symbolic)
    stored = binding.values(symbolic=False) if symbolic and any(binding.stored) else None
    if "t" in binding.names:
        note_undeclared_time(spec)
    network = build_general(spec, values) if spec.model else _symmetric(spec, values, stored)
    # Listing the parameters of a large network takes a while, and is seldom needed here.
    if any(name.endswith("_") for name in (*binding.names, *binding.helpers)):
        _check_spellings(network.parameters)
    if binding.helpers:
        binding.note_new(network.parameters)
    names = (*binding.names, *binding.helpers, *binding.keys) if values.layers else ()
    bound = {name: values(name) for name in names if values.entry(name)}
    defaults = {n: stored(n) for n in network.parameters if stored(n).is_number} if stored else {}
    return replace(network, bound=bound, defaults=defaults)


def _symmetric(spec: Specification, values: Values, stored: Values | None) -> Network:
    if stored:  # a default must be as sound as a value
        uncoupled(spec, stored, None)
        if any(link.delay is not S.Zero for link in spec.links):
            _links(spec, stored)
    network, links = uncoupled(spec, values, stored), _links(spec, values)
    coupling, forcing = build_coupling(spec, values)
    drives = len(forcing.labels)
    return replace(
        network,
        nodes=(*network.nodes, *forcing.labels),
        omega=(*network.omega, *forcing.frequencies),
        alpha=network.alpha + (S.Zero,) * drives,
        mu=network.mu + (S.One,) * drives,
        scale=network.scale and network.scale + (S.One,) * drives,
        links=links,
        coupling=coupling,
        drives=drives,
    )


def _links(spec: Specification, values: Values) -> tuple[AnyLink, ...]:
    compute, parts = (constant_evaluator(spec, values, rule) for rule in (real, real_parts))
    links = []
    for source, target, strength, lag, diffusive, place, delay in spec.links:
        part = "strength"
        try:
            x, y = parts(strength := spec.at_node(strength, target))
            if y is not S.Zero and not _has_unit(strength):  # as for sqrt(p) with p < 0
                raise InputError(f"must be real, but is {quoted(x + I * y)}")
            part = "lag"
            turn = compute(spec.at_node(lag, target))
            part = "delay"
            wait = delay if delay is S.Zero else nonnegative(compute(spec.at_node(delay, target)))
            if x is not S.Zero or y is S.Zero:
                links.append(with_delay(Link(source, target, x, turn, diffusive), wait))
            if y is not S.Zero:  # the imaginary part is a second link, a quarter turn ahead
                links.append(with_delay(Link(source, target, y, turn + S.Pi / 2, diffusive), wait))
        except InputError as error:
            raise located(f"{place}: {part} of {spec.arrow(source, target)}", error) from None
    return tuple(links)


def _has_unit(tree: Tree) -> bool:
    """Whether I was written."""
    if isinstance(tree, Call):
        return any(map(_has_unit, tree.arguments))
    return not isinstance(tree, str) and bool(tree.has(I))


def _check_spellings(parameters: tuple[str, ...]) -> None:
    names = set(parameters)
    for name in parameters:
        if name != python_name(name) and python_name(name) in names:
            raise InputError(
                f"the parameters {name} and {name}_ would both be {name}_ in results; rename one"
            )
