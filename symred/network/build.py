"""Puts the values into a draft, and checks that the outcome is a network."""

from dataclasses import replace

from sympy import Expr, S

from symred.expressions.arithmetic import add, multiply, power
from symred.expressions.exact import positive, real
from symred.expressions.names import python_name
from symred.expressions.syntax import Tree
from symred.network.any_oscillator import build_general
from symred.network.binding import Binding
from symred.network.coupling import build_coupling
from symred.network.draft import Draft
from symred.network.model import GeneralNetwork, Link, Network
from symred.network.values import Values, constant_evaluator
from symred.support.errors import InputError
from symred.support.messages import at, located

_POSITIVE = ("mu", "beta")


def build(binding: Binding, symbolic: bool) -> Network | GeneralNetwork:
    """The finished network."""
    draft, values = binding.draft, binding.values(symbolic)
    network = build_general(draft, values) if draft.model else _stuart_landau(draft, values)
    # Listing the parameters of a large network takes a while, and is seldom needed here.
    if any(name.endswith("_") for name in (*binding.names, *binding.helpers)):
        _check_spellings(network.parameters)
    if binding.helpers:
        binding.note_new(network.parameters)
    if not isinstance(network, Network):
        return network
    names = (*binding.names, *binding.helpers, *binding.keys) if values.layers else ()
    network = replace(network, bound={name: values(name) for name in names if values.entry(name)})
    if symbolic and any(binding.stored):
        stored = binding.values(symbolic=False)
        _constants(draft, stored)  # a default must be as sound as a value
        defaults = {name: stored(name) for name in network.parameters}
        return replace(network, defaults={n: v for n, v in defaults.items() if v.is_number})
    return network


def _stuart_landau(draft: Draft, values: Values) -> Network:
    constants = _constants(draft, values)
    scale = None
    if draft.dimensional:
        with at(draft.oscillators["mu"][0].place):
            keys = ("mu", "nu", "beta", "gamma")
            rows = list(zip(*(constants[key] for key in keys), strict=True))
            reduced = {row: _dimensionless(*row) for row in dict.fromkeys(rows)}
        omega, alpha, scale = zip(*(reduced[row] for row in rows), strict=True)
    else:
        omega, alpha = constants["omega"], constants["alpha"]
    links, coupling = _links(draft, values), build_coupling(draft, values)
    return Network(draft.nodes, omega, alpha, constants["mu"], links, coupling, scale)


def _dimensionless(mu: Expr, nu: Expr, beta: Expr, gamma: Expr) -> tuple[Expr, Expr, Expr]:
    """ω = ν − μα, α = γ/β, and Z/A = √(μ/β)."""
    inverse = power(beta, S.NegativeOne)
    alpha = multiply([gamma, inverse])
    # With a root each, a μ or a β that two nodes share cancels from the link between them.
    scale = multiply([power(mu, S.Half), power(beta, -S.Half)])
    return add([nu, -multiply([mu, alpha])]), alpha, scale


def _constants(draft: Draft, values: Values) -> dict[str, tuple[Expr, ...]]:
    constants = {}
    for key, entries in draft.oscillators.items():
        compute = constant_evaluator(draft, values, positive if key in _POSITIVE else real)
        column = []
        for label, (tree, place) in zip(draft.nodes, entries, strict=True):
            try:
                column.append(compute(tree))
            except InputError as error:
                raise located(
                    f"{_blame(tree, place, values)}: {key} of node {label}", error
                ) from None
        constants[key] = tuple(column)
    return constants


def _links(draft: Draft, values: Values) -> tuple[Link, ...]:
    compute = constant_evaluator(draft, values, real)
    links = []
    for source, target, strength, lag, diffusive, place in draft.links:
        part = "strength"
        try:
            size = compute(strength)
            part = "lag"
            links.append(Link(source, target, size, compute(lag), diffusive))
        except InputError as error:
            ends = f"{draft.nodes[source]} -> {draft.nodes[target]}"
            raise located(f"{place}: {part} of {ends}", error) from None
    return tuple(links)


def _blame(tree: Tree, place: str, values: Values) -> str:
    """A bare name is as good as its value, so the fault lies where that was given."""
    entry = values.entry(tree) if isinstance(tree, str) else None
    return place if entry is None else entry.place


def _check_spellings(parameters: tuple[str, ...]) -> None:
    names = set(parameters)
    for name in parameters:
        if name != python_name(name) and python_name(name) in names:
            raise InputError(
                f"the parameters {name} and {name}_ would both be {name}_ in results; rename one"
            )
