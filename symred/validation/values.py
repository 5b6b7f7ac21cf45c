"""Numbers for the symbols of a network, and for those of a result that is checked against it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np
from sympy import Expr, Float, Rational, Symbol

from symred.expressions.names import python_name
from symred.network.model import Network
from symred.results.expansion import Expansion
from symred.support.errors import InputError, first_few
from symred.support.feedback import note

_DRAWS = 200


def draw(network: Network, seed: int) -> tuple[Network, dict[str, float], dict[str, float]]:
    """The network without symbols, the values of all its symbols, and those that were drawn."""
    if not network.parameters:
        return network, {}, {}
    random = np.random.default_rng(seed)
    free = [name for name in network.parameters if name not in network.defaults]
    for attempt in range(_DRAWS if free else 1):
        # Moderate positive values first; a μ such as `a - 3` needs a wider search.
        low, high = (200, 1400) if attempt < 10 else (-50 * attempt, 50 * attempt)
        drawn = {name: Rational(int(random.integers(low, high)), 1000) for name in free}
        values = {**network.defaults, **drawn}
        numeric = _mapped(network, _substitution(values))
        if _is_sound(numeric):
            return numeric, _floats(values), _floats(drawn)
    raise InputError("no random values make every μ positive and the rest real; use --set")


def meanings(result: Expansion, network: Network, _settings: object = None) -> dict[str, Expr]:
    """What the result's parameters stand for, in the symbols that the network has left.

    A parameter is such a symbol itself, or was given a value when the network was loaded, or is
    known by its place: as a node's ω, α or μ, or on a link.
    """
    if not result.parameters:
        return {}
    found = _by_place(result, network) | {python_name(n): v for n, v in network.bound.items()}
    found |= {python_name(name): Symbol(name) for name in network.parameters}
    return {name: found[name] for name in result.parameters if name in found}


def fixed_in(result: Expansion, network: Network, _settings: object = None) -> list[str]:
    """The network's symbols without a value on which the result does not depend."""
    stood_for = meanings(result, network).values()
    kept = {symbol.name for value in stood_for for symbol in value.free_symbols}
    return [n for n in network.parameters if n not in kept and n not in network.defaults]


def for_result(
    result: Expansion, stood_for: Mapping[str, Expr], known: Mapping[str, float]
) -> dict[str, float]:
    """Numbers for the result's parameters, from those of the network, else from its defaults."""
    symbols = {Symbol(name): Float(value) for name, value in known.items()}
    values = {name: value.xreplace(symbols) for name, value in stood_for.items()}
    numbers = _floats({name: value for name, value in values.items() if value.is_real})
    rest = [name for name in result.parameters if name not in numbers]
    if missing := [name for name in rest if name not in result.defaults]:
        raise InputError(
            f"the result needs a value for {first_few(missing)}, and the network has none"
        )
    if rest:
        note(f"the network has no value for {first_few(rest)}, so the result's default is used")
    return numbers


def _by_place(result: Expansion, network: Network) -> dict[str, Expr]:
    found: dict[str, Expr] = {}
    for link in network.links:
        ends = f"{network.tags[link.source]}_{network.tags[link.target]}"
        found |= {f"c_{ends}": link.strength, f"beta_{ends}": link.lag}
    for k, tag in enumerate(network.tags):
        for stem in ("omega", "alpha", "mu"):
            names = [getattr(result.model[k], stem)] if k in result.model else []
            for name in names if result.model else (stem, f"{stem}_{tag}"):
                found[name] = getattr(network, stem)[k]
    return found


def _substitution(values: Mapping[str, Expr]) -> Callable[[Expr], Expr]:
    symbols = {Symbol(name): value for name, value in values.items()}
    return cache(lambda expression: expression.xreplace(symbols))


def _mapped(network: Network, put: Callable[[Expr], Expr]) -> Network:
    return replace(
        network,
        omega=tuple(map(put, network.omega)),
        alpha=tuple(map(put, network.alpha)),
        mu=tuple(map(put, network.mu)),
        links=tuple(x._replace(strength=put(x.strength), lag=put(x.lag)) for x in network.links),
        coupling={
            k: tuple(term._replace(coefficient=put(term.coefficient)) for term in terms)
            for k, terms in network.coupling.items()
        },
        scale=network.scale and tuple(map(put, network.scale)),
        defaults={},
        bound={},
    )


def _is_sound(network: Network) -> bool:
    real = {*network.omega, *network.alpha}
    real.update(value for link in network.links for value in (link.strength, link.lag))
    return (
        all(value.is_positive for value in {*network.mu, *(network.scale or ())})
        and all(value.is_real for value in real)
        and all(term.coefficient.is_finite for row in network.coupling.values() for term in row)
    )


def _floats(values: Mapping[str, Expr]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}
