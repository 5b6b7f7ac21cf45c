"""Puts the values into a draft, and checks that the outcome is a network."""

from collections.abc import Callable, Iterable
from dataclasses import replace as replace_fields

from sympy import Expr, S, Symbol

from symred.network.arithmetic import add, multiply, power
from symred.network.binding import Binding
from symred.network.draft import Draft, Written
from symred.network.evaluation import Evaluator, positive, real
from symred.network.messages import at, located, unknown
from symred.network.model import GeneralNetwork, Link, Monomial, Network
from symred.network.names import python_name
from symred.network.polynomial import monomials
from symred.network.syntax import Tree, names_in, replace
from symred.network.values import Values
from symred.support.errors import InputError
from symred.support.feedback import note

_POSITIVE = ("mu", "beta")


def build(binding: Binding, symbolic: bool) -> Network | GeneralNetwork:
    """The finished network."""
    draft, values = binding.draft, binding.values(symbolic)
    network = _general(draft, values) if draft.model else _stuart_landau(draft, values)
    _check_spellings(network.parameters)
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
    return add([nu, -multiply([mu, alpha])]), alpha, power(multiply([mu, inverse]), S.Half)


def _constants(draft: Draft, values: Values) -> dict[str, tuple[Expr, ...]]:
    constants = {}
    for key, entries in draft.oscillators.items():
        compute = _computer(draft, values, positive if key in _POSITIVE else real)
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
    compute = _computer(draft, values, real)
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


def _computer(
    draft: Draft, values: Values, check: Callable[[Expr], Expr]
) -> Callable[[Tree], Expr]:
    """Computes constants, each distinct one once."""
    tags, state = frozenset(draft.tags), draft.state

    def parameter(name: str) -> Expr:
        head, _, tag = name.rpartition("_")
        if name in draft.model or (head in state and tag in tags):
            raise InputError(f"{name} is a variable; here, only parameters can be used")
        return values(name)

    evaluate = Evaluator(parameter, model=bool(draft.model))
    known: dict[Tree, Expr] = {}

    def compute(tree: Tree) -> Expr:
        if tree not in known:
            known[tree] = check(evaluate(tree))
        return known[tree]

    return compute


def _blame(tree: Tree, place: str, values: Values) -> str:
    """A bare name is as good as its value, so the fault lies where that was given."""
    entry = values.entry(tree) if isinstance(tree, str) else None
    return place if entry is None else entry.place


def _coupling(draft: Draft, values: Values) -> dict[int, tuple[Monomial, ...]]:
    (letter,) = draft.state
    other = "A" if letter == "Z" else "Z"
    positions = {tag: j for j, tag in enumerate(draft.tags)}
    amplitudes: dict[Expr, tuple[int, int, int]] = {}
    conjugates: dict[Expr, Expr] = {}

    def value_of(name: str) -> Expr:
        head, _, tag = name.partition("_")
        if head == other and tag in positions and (draft.dimensional or not values.entry(name)):
            raise InputError(f"{name}: in this file the amplitudes are called {letter}_{tag}")
        if head != letter or not tag:
            return values(name)
        if tag not in positions:
            raise _unknown_variable(name, draft)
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
    """`A2` is a valid parameter, but far more likely a slip that makes a term constant."""
    for name in names_in(tree):
        if name[0] == letter and name[1:] in tags and values.entry(name) is None:
            note(f"{name} is taken as a parameter; the amplitude is {letter}_{name[1:]}")


def _unknown_variable(name: str, draft: Draft) -> InputError:
    valid = (f"{variable}_{tag}" for tag in draft.tags for variable in draft.state)
    why = "" if draft.tags == draft.nodes else " (these labels are not plain, so use positions)"
    return InputError(f"{unknown('node in', name, valid)}{why}")


def _general(draft: Draft, values: Values) -> GeneralNetwork:
    tags = frozenset(draft.tags)

    def in_flow(name: str) -> Expr:
        head, _, tag = name.rpartition("_")
        if head in draft.model and tag in tags:
            raise InputError(f"{name} belongs in [coupling]; here a node's own is {head}")
        return Symbol(name) if name in draft.model else values(name)

    def in_coupling(name: str) -> Expr:
        head, _, tag = name.rpartition("_")
        if head in draft.model and tag in tags:
            return Symbol(name)
        if name in draft.model:
            raise InputError(f"say whose {name} is meant, as in {name}_{draft.tags[0]}")
        if head in draft.model and tag.isdecimal() and values.entry(name) is None:
            raise _unknown_variable(name, draft)
        return values(name)

    def row(
        k: int, entries: Iterable[Written], compute: Callable[[Tree], Expr]
    ) -> tuple[Expr, ...]:
        own = {key: column[k].tree for key, column in draft.oscillators.items()}
        expressions = []
        for tree, place in entries:
            with at(place):
                expressions.append(real(compute(replace(tree, own))))
        return tuple(expressions)

    constant = _computer(draft, values, real)
    flow, coupling, initial = [], [], []
    zero = Written(S.Zero, "")
    for k in range(len(draft.nodes)):
        for column in draft.oscillators.values():
            with at(column[k].place):
                constant(column[k].tree)
        equations = (column[k] for column in draft.model.values())
        flow.append(row(k, equations, Evaluator(in_flow, model=True)))
        inputs = (draft.coupling.get((k, variable), zero) for variable in draft.model)
        coupling.append(row(k, inputs, Evaluator(in_coupling, model=True)))
        starts = (draft.initial[v][k] if v in draft.initial else zero for v in draft.model)
        initial.append(row(k, starts, constant))
    start = tuple(initial) if draft.initial else None
    return GeneralNetwork(draft.nodes, draft.state, tuple(flow), tuple(coupling), start)


def _check_spellings(parameters: tuple[str, ...]) -> None:
    names = set(parameters)
    for name in parameters:
        if name != python_name(name) and python_name(name) in names:
            raise InputError(
                f"the parameters {name} and {name}_ would both be {name}_ in results; rename one"
            )
