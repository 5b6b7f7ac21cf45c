"""Numbers for the symbols of a network, and for those of a result that is checked against it."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
from sympy import Expr, Rational, Symbol

from symred.network.model import Network
from symred.network.names import python_name
from symred.reduction.expansion import Expansion
from symred.support.errors import InputError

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


def for_result(
    result: Expansion, network: Network, values: Mapping[str, float]
) -> dict[str, float]:
    """The result's parameters: from `values`, else from the numeric network, else its defaults."""
    known = {**_link_values(network), **result.defaults} if result.parameters else {}
    for k, tag in enumerate(network.tags):
        for stem in ("omega", "alpha", "mu") if result.parameters else ():
            names = [getattr(result.model[k], stem)] if k in result.model else []
            for name in names if result.model else (stem, f"{stem}_{tag}"):
                known[name] = float(getattr(network, stem)[k])
    known.update({python_name(name): value for name, value in values.items()})
    if missing := [name for name in result.parameters if name not in known]:
        raise InputError(
            f"the result needs a value for {listed(missing)}, and the network has none"
        )
    return {name: known[name] for name in result.parameters}


def from_settings(settings: Iterable[str], parameters: Iterable[str]) -> dict[str, float]:
    """The plain numbers that `--set NAME=VALUE` gives to these parameters, by name or by stem."""
    numbers = {}
    for name, _, text in (setting.partition("=") for setting in settings):
        numerator, _, denominator = text.partition("/")
        with suppress(ValueError, ZeroDivisionError):
            numbers[name.strip()] = float(numerator) / float(denominator or 1)
    keys = [(name, key) for name in parameters for key in (name.partition("_")[0], name)]
    return {name: numbers[key] for name, key in keys if key in numbers}


def listed(names: list[str], most: int = 6) -> str:
    """The first few, for a message."""
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")


def _link_values(network: Network) -> dict[str, float]:
    """What the default symbols of the links stand for."""
    values = {}
    for link in network.links:
        ends = f"{network.tags[link.source]}_{network.tags[link.target]}"
        values[f"c_{ends}"] = float(link.strength)
        values[f"beta_{ends}"] = float(link.lag)
    return values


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
