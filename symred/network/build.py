"""Puts the values into a draft, and checks that the outcome is a network."""

from dataclasses import replace as replace_fields

from sympy import Expr, S, Symbol

from symred.expressions.arithmetic import add, multiply, power
from symred.expressions.exact import Evaluator, positive, real
from symred.expressions.names import python_name
from symred.expressions.syntax import Tree, names_in
from symred.network.binding import Binding
from symred.network.draft import Draft
from symred.network.general import build_general
from symred.network.model import GeneralNetwork, Link, Monomial, Network
from symred.network.polynomial import monomials
from symred.network.values import Values, constant_evaluator
from symred.support.errors import InputError
from symred.support.feedback import note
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
    if symbolic and isinstance(network, Network) and any(binding.stored):
        stored = binding.values(symbolic=False)
        _constants(draft, stored)  # a default must be as sound as a value
        defaults = {name: stored(name) for name in network.parameters}
        return replace_fields(network, defaults={n: v for n, v in defaults.items() if v.is_number})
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
    links, coupling = _links(draft, values), _coupling(draft, values)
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


def _coupling(draft: Draft, values: Values) -> dict[int, tuple[Monomial, ...]]:
    (letter,) = draft.state
    other = "A" if letter == "Z" else "Z"
    positions = draft.tag_positions
    amplitudes: dict[Expr, tuple[int, int, int]] = {}
    conjugates: dict[Expr, Expr] = {}

    def value_of(name: str) -> Expr:
        head, _, tag = name.partition("_")
        if head == other and tag in positions and (draft.dimensional or not values.entry(name)):
            raise InputError(f"{name}: in this file the amplitudes are called {letter}_{tag}")
        if head != letter or not tag:
            return values(name)
        if tag not in positions:
            raise draft.unknown_variable(name)
        plain, conjugate = Symbol(name), Symbol(f"conj({name})")
        amplitudes.update({plain: (positions[tag], 1, 0), conjugate: (positions[tag], 0, 1)})
        conjugates.update({plain: conjugate, conjugate: plain})
        return plain

    coupling = {}
    for (k, _), (tree, place) in sorted(draft.coupling.items()):
        with at(place):
            _check_slips(tree, letter, positions, values)
            coupling[k] = monomials(Evaluator(value_of, conjugates)(tree), amplitudes)
    return {k: terms for k, terms in coupling.items() if terms}


def _check_slips(tree: Tree, letter: str, tags: dict[str, int], values: Values) -> None:
    """`A2` and `i` are valid parameters, but far more likely slips for `A_2` and `I`."""
    for name in names_in(tree):
        if values.entry(name) is not None:
            continue
        if name[0] == letter and name[1:] in tags:
            note(f"{name} is taken as a parameter; the amplitude is {letter}_{name[1:]}")
        elif name in ("i", "j"):
            note(f"{name} is taken as a real parameter; the imaginary unit is I")


def _check_spellings(parameters: tuple[str, ...]) -> None:
    names = set(parameters)
    for name in parameters:
        if name != python_name(name) and python_name(name) in names:
            raise InputError(
                f"the parameters {name} and {name}_ would both be {name}_ in results; rename one"
            )
