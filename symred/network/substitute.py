"""Numbers for the parameters that a finished network has left."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from sympy import Expr, Pow, Symbol

from symred.expressions.arithmetic import checked
from symred.expressions.exact import Evaluator, negative, nonnegative, positive, real
from symred.expressions.python_values import as_tree, described
from symred.network.binding.matching import Binding
from symred.network.building.forcing import ABOUT_TIME
from symred.network.model import (
    AnyLink,
    AnyNetwork,
    GeneralNetwork,
    Link,
    Network,
    RadialLaw,
    with_delay,
)
from symred.network.reading.entries import read_layer
from symred.network.sources import ParameterValues
from symred.network.specification import Entry, Specification
from symred.support.errors import InputError
from symred.support.messages import at, listed, quoted
from symred.support.spelling import option

N = TypeVar("N", Network, GeneralNetwork)
_Rule = Callable[[Expr], Expr]


def require_values(network: Network | GeneralNetwork) -> None:
    """Refuse to simulate a network that has symbols."""
    if names := network.parameters:
        hint = f"t is a constant parameter: {ABOUT_TIME}; else use" if "t" in names else "use"
        raise InputError(f"a simulation needs values for {listed(names)}; {hint} --set or [values]")


def bind_remaining(network: AnyNetwork, values: ParameterValues) -> AnyNetwork:
    """Put a user's values into a loaded network, by the rules of `--set`.

    A stem such as `omega` sets all of its parameters that are left, and unknown names are refused.
    """
    if not isinstance(values, Mapping):
        raise InputError(f"values: expected a dictionary by name, not {described(values)}")
    # A specification that only mentions the parameters lets the usual binding match the names.
    spec = Specification(network.nodes[: len(network.nodes) - network.drives])
    spec.coupling = {(0, name): Entry(name, "") for name in network.parameters}
    binding = Binding(spec, [read_layer(values, spec, option("values"))], [])
    value_of = binding.values(symbolic=False)
    given = {name: value_of(name) for name in network.parameters if value_of.entry(name)}
    finished = with_values(network, given)  # type: ignore[type-var]  # either kind stays its kind
    return replace(finished, bound={**network.bound, **given})


def with_values(network: N, values: Mapping[str, Any]) -> N:
    """The network with these values put in, under the rules by which it was loaded.

    Its nodes keep their kinds, and its drives stay apart even if their frequencies meet.
    """
    exact = {Symbol(name): real(Evaluator(Symbol)(as_tree(v))) for name, v in values.items()}

    @cache
    def put(value: Expr, rule: _Rule) -> Expr:
        for root in () if value.is_Atom else value.atoms(Pow):
            if not root.exp.is_Integer and root.base.xreplace(exact).is_negative:
                raise InputError(f"what stands under the root in {quoted(root)} is negative")
        return rule(checked(value.xreplace(exact)))

    def each(what: str, row: tuple[Expr, ...], rule: _Rule = real) -> tuple[Expr, ...]:
        with at(what):
            return tuple(put(value, rule) for value in row)

    defaults = {name: value for name, value in network.defaults.items() if name not in values}
    if isinstance(network, GeneralNetwork):
        return replace(
            network,
            flow=tuple(each("[model]", row) for row in network.flow),
            coupling=tuple(each("[coupling]", row) for row in network.coupling),
            initial=network.initial and tuple(each("[initial]", row) for row in network.initial),
            defaults=defaults,
        )

    def link(old: AnyLink) -> AnyLink:
        with at(f"link {network.nodes[old.source]} -> {network.nodes[old.target]}"):
            strength, lag = put(old.strength, real), put(old.lag, real)
            new = Link(old.source, old.target, strength, lag, old.diffusive)
            return with_delay(new, put(old.delay, nonnegative))

    def column(name: str, row: tuple[Expr, ...], rule: _Rule = real) -> tuple[Expr, ...]:
        rules = dict.fromkeys(network.damped, negative) if name == "mu" else {}
        places = (f"{name} of node {label}" for label in network.nodes)
        return tuple(each(p, row[k : k + 1], rules.get(k, rule))[0] for k, p in enumerate(places))

    with at("[coupling]"):
        coupling = {
            k: tuple(term._replace(coefficient=put(term.coefficient, checked)) for term in terms)
            for k, terms in network.coupling.items()
        }
    return replace(
        network,
        mu=column("mu", network.mu, positive),
        scale=network.scale and column("the radius", network.scale, positive),
        omega=column("omega", network.omega),
        alpha=column("alpha", network.alpha),
        links=tuple(map(link, network.links)),
        coupling=coupling,
        radial={k: RadialLaw(*each("[radial]", law)) for k, law in network.radial.items()},
        damped={k: (put(b, real), put(g, real)) for k, (b, g) in network.damped.items()},
        defaults=defaults,
        bound={},
    )
