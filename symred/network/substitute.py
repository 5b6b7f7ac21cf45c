"""Substitute values for the parameters that are still symbols in a finished network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar, cast

from sympy import Expr, Pow, Symbol

from symred.expressions.arithmetic import checked
from symred.expressions.exact import (
    Check,
    Dialect,
    Evaluator,
    negative,
    nonnegative,
    positive,
    real,
)
from symred.expressions.python_values import as_tree
from symred.network.binding.bind import bind
from symred.network.building.forcing import ABOUT_TIME
from symred.network.building.small_parameter import (
    with_epsilon_in_coupling,
    with_epsilon_in_general_coupling,
)
from symred.network.model import (
    AnyLink,
    AnyNetwork,
    BaseNetwork,
    GeneralNetwork,
    Link,
    Network,
    RadialLaw,
    with_delay,
)
from symred.network.model.general import Row
from symred.network.reading.entries import read_values
from symred.network.sources import ParameterValues, Value
from symred.network.specification import Specification
from symred.network.vocabulary import Entry, Vocabulary
from symred.support.errors import InputError
from symred.support.messages import at, listed, quoted
from symred.support.spelling import option, option_name

#: Either kind of network, where the result is of the same kind.
N = TypeVar("N", bound=AnyNetwork)


def require_values(network: BaseNetwork) -> None:
    """Refuse to simulate a network that has parameters without a value."""
    if names := network.parameters:
        hint = f"t is a constant parameter: {ABOUT_TIME}; else use" if "t" in names else "use"
        raise InputError(
            f"a simulation needs values for {listed(names)}; {hint} {option('values')} or [values]"
        )


def bind_remaining(network: N, values: ParameterValues) -> N:
    """Put a user's values into a loaded network, by the rules of `--set`.

    A stem such as `omega` sets all of its parameters that are left, and unknown names are refused.
    """
    nodes = network.nodes[: len(network.nodes) - network.drives]
    spec = Specification(nodes, Vocabulary(i_is_name=network.is_general))
    if isinstance(network, GeneralNetwork):
        spec.model = {variable: [] for variable in network.variables}
    else:
        spec.is_dimensional = network.scale is not None
    given = matched_values(values, spec, network.parameters)
    bound = {name: value.xreplace(_by_symbol(given)) for name, value in network.bound.items()}
    return replace(with_values(network, given), bound=bound | given)


def matched_values(
    values: ParameterValues, spec: Specification, parameters: Sequence[str]
) -> dict[str, Expr]:
    """Return the exact value of each parameter that `values` sets, by name or by its stem.

    `spec` is an otherwise empty specification with the nodes and the kind of the network.
    """
    # A specification that only mentions the parameters lets the usual binding match the names.
    spec.coupling = {(0, name): Entry(name, "") for name in parameters}
    given = read_values(values, spec, option_name("values"))
    table = bind(spec, [given], [], symbolic=False).values
    return {name: table(name) for name in parameters if table.has(name)}


def with_values(network: N, values: Mapping[str, Value]) -> N:
    """Return the network with these values put in, under the checks by which it was loaded.

    Its structure does not change: a damped node stays damped, and two drives remain two nodes
    even if their frequencies become equal.
    """
    dialect = Dialect.MODEL if network.is_general else Dialect.STUART_LANDAU
    evaluate = Evaluator(Symbol, dialect=dialect)
    exact = {name: real(evaluate(as_tree(v, network.is_general))) for name, v in values.items()}
    defaults = {name: value for name, value in network.defaults.items() if name not in values}
    # A value may contain ε, which must then be moved into the coupling.
    if isinstance(network, GeneralNetwork):
        general = replace(network, **_general_changes(network, exact), defaults=defaults, bound={})
        return cast("N", with_epsilon_in_general_coupling(general))
    changes = _stuart_landau_changes(network, _by_symbol(exact))
    changed = replace(network, **changes, defaults=defaults, bound={})
    return cast("N", with_epsilon_in_coupling(changed))


def _by_symbol(values: Mapping[str, Expr]) -> dict[Expr, Expr]:
    return {Symbol(name): value for name, value in values.items()}


def _general_changes(network: GeneralNetwork, values: Mapping[str, Expr]) -> dict[str, Any]:
    """Return the fields of a general network with the values put in."""
    # Evaluating afresh, unlike `xreplace`, rounds long roots and skips the branches not taken.
    evaluate = Evaluator(lambda name: values.get(name, Symbol(name)), dialect=Dialect.MODEL)
    symbols = list(_by_symbol(values))

    @cache
    def put(value: Expr) -> Expr:
        if value.is_Rational or not value.has(*symbols):
            return value
        return real(evaluate(as_tree(value, i_is_name=True)))

    @cache
    def row(old: Row, place: str) -> Row:
        with at(place):
            return tuple(map(put, old))

    with at("the strength of a link"):
        strengths = [put(link.strength) for link in network.links]
    return {
        "flow": tuple(row(old, "[model]") for old in network.flow),
        "written_coupling": tuple(row(old, "[coupling]") for old in network.written_coupling),
        "initial": network.initial and tuple(row(old, "[initial]") for old in network.initial),
        "interaction": network.interaction and row(network.interaction, "[interaction]"),
        "links": tuple(
            link._replace(strength=strength, interaction=row(link.interaction, "[interaction]"))
            for link, strength in zip(network.links, strengths, strict=True)
        ),
        "drive_frequencies": row(network.drive_frequencies, "the forcing"),
    }


def _stuart_landau_changes(network: Network, values: Mapping[Expr, Expr]) -> dict[str, Any]:
    """Return the fields of a Stuart-Landau network with the values put in."""

    @cache
    def put(value: Expr, check: Check = real) -> Expr:
        for root in () if value.is_Atom else value.atoms(Pow):
            if not root.exp.is_Integer and root.base.xreplace(values).is_negative:
                raise InputError(f"what stands under the root in {quoted(root)} is negative")
        return check(checked(value.xreplace(values)))

    def link(old: AnyLink) -> AnyLink:
        with at(f"link {network.nodes[old.source]} -> {network.nodes[old.target]}"):
            new = Link(old.source, old.target, put(old.strength), put(old.lag), old.diffusive)
            return with_delay(new, put(old.delay, nonnegative))

    def column(name: str, old: Row, check: Check = real, if_damped: Check | None = None) -> Row:
        new = []
        for k, (label, value) in enumerate(zip(network.nodes, old, strict=True)):
            with at(f"{name} of node {label}"):
                new.append(put(value, if_damped if if_damped and k in network.damped else check))
        return tuple(new)

    with at("[coupling]"):
        coupling = {
            k: tuple(term._replace(coefficient=put(term.coefficient, checked)) for term in terms)
            for k, terms in network.coupling.items()
        }
    changes = {
        "mu": column("mu", network.mu, positive, if_damped=negative),
        "scale": network.scale and column("the radius", network.scale, positive),
        "omega": column("omega", network.omega),
        "alpha": column("alpha", network.alpha),
        "links": tuple(map(link, network.links)),
        "coupling": coupling,
        "damped": {k: (put(beta), put(gamma)) for k, (beta, gamma) in network.damped.items()},
    }
    with at("[radial]"):
        radial = {k: RadialLaw(*map(put, law)) for k, law in network.radial.items()}
    return changes | {"radial": radial}
