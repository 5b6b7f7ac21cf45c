"""Give numbers to the symbols of a network, and to those of a result that is checked with it."""

from collections.abc import Mapping

import numpy as np
from sympy import Expr, Float, Pow, Rational, Symbol

from symred.expressions.exact import sign
from symred.expressions.names import python_name
from symred.network.model import AnyNetwork, Network
from symred.network.substitute import N, require_values, with_values
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.support.spelling import option

#: Attempts to draw values that the network accepts. In the first half of them, the symbols that
#: are probably meant to be positive stay so.
_MAX_DRAWS = 200
#: The first attempts keep to sizes of order 1. A μ such as `a - 3` needs the later, wider ones.
_MODERATE_DRAWS = 10


def draw(network: N, seed: int) -> tuple[N, dict[str, float], dict[str, float]]:
    """Give seeded random values to the symbols that have no default.

    Return the network in numbers, the values of all its symbols, and those that were drawn.
    """
    if not network.parameters or not isinstance(network, Network):
        require_values(network)
        return network, {}, {}
    random = np.random.default_rng(seed)
    free = [name for name in network.parameters if name not in network.defaults]
    positive = _likely_positive(network)
    for attempt in range(_MAX_DRAWS if free else 1):
        largest = 1.4 if attempt < _MODERATE_DRAWS else 1 + attempt / 20
        sizes = random.uniform(0.2, largest, len(free))
        signs = random.choice((1, -1), len(free))
        if attempt < _MAX_DRAWS // 2:
            signs[[name in positive for name in free]] = 1
        # Six digits keep frequencies from being resonant by accident.
        drawn = {n: Rational(f"{x:.5f}") for n, x in zip(free, signs * sizes, strict=True)}
        values = {**network.defaults, **drawn}
        try:
            return with_values(network, values), _floats(values), _floats(drawn)
        except InputError as error:
            fault = error
    raise InputError(f"no random values fit the network ({fault}); use {option('values')}")


def meanings(result: Expansion, network: AnyNetwork) -> dict[str, Expr]:
    """Return what the result's parameters stand for, in the symbols that the network has left.

    A parameter is such a symbol itself, or was given a value when the network was loaded, or is
    known by its role: as a node's ω, α or μ, or on a link.
    """
    if not result.parameters or not isinstance(network, Network):
        return {}
    found = _meanings_by_role(result, network) | {
        python_name(n): v for n, v in network.bound.items()
    }
    found |= {python_name(name): Symbol(name) for name in network.parameters}
    return {name: found[name] for name in result.parameters if name in found}


def fixed_in(result: Expansion, network: AnyNetwork) -> list[str]:
    """Return the network's free symbols that had numbers when the result was derived."""
    stood_for = meanings(result, network).values()
    kept = {str(symbol) for value in stood_for for symbol in value.free_symbols}
    return [n for n in network.parameters if n not in kept and n not in network.defaults]


def values_for_result(
    result: Expansion, stood_for: Mapping[str, Expr], known: Mapping[str, float]
) -> dict[str, float]:
    """Return numbers for the result's parameters: from the network, or else its own defaults.

    `stood_for` comes from `meanings`, and `known` has the values of the network's symbols.
    """
    symbols = {Symbol(name): Float(value) for name, value in known.items()}
    values = {name: value.xreplace(symbols) for name, value in stood_for.items()}
    numbers = _floats({name: value for name, value in values.items() if value.is_real})
    rest = [name for name in result.parameters if name not in numbers]
    if missing := [name for name in rest if name not in result.defaults]:
        raise InputError(
            f"the result needs a value for {listed(missing)}, and the network has none"
        )
    if rest:
        note(f"the network has no value for {listed(rest)}, so the result's default is used")
    return numbers


def _likely_positive(network: Network) -> set[str]:
    """Return the symbols in a μ, in a radius, in a delay, or under a root."""
    values = {*network.mu, *(network.scale or ()), *(link.delay for link in network.links)}
    others = {*network.omega, *network.alpha}
    others.update(value for link in network.links for value in (link.strength, link.lag))
    others.update(term.coefficient for terms in network.coupling.values() for term in terms)
    powers = (power for value in others if value.args for power in value.atoms(Pow))
    # Under a root, K^2 allows both signs, and is how abs(K) is kept.
    bases = (power.base for power in powers if not power.exp.is_Integer)
    values.update(base for base in bases if sign(-base) != -1)
    return {str(symbol) for value in values for symbol in value.free_symbols}


def _meanings_by_role(result: Expansion, network: Network) -> dict[str, Expr]:
    """Return the network's values for the usual names of links, delays and oscillators."""
    found: dict[str, Expr] = {}
    for link in network.links:
        ends = f"{network.tags[link.source]}_{network.tags[link.target]}"
        found |= {f"c_{ends}": link.strength, f"beta_{ends}": link.lag}
    written = {delay[:2]: delay.value for delay in result.delays}
    found |= {str(written[x[:2]]): x.delay for x in network.links if x[:2] in written}
    for k, tag in enumerate(network.tags):
        for stem in ("omega", "alpha", "mu"):
            names = [getattr(result.model[k], stem, None)] if k in result.model else []
            for name in names if result.model else (stem, f"{stem}_{tag}"):
                found[str(name)] = getattr(network, stem)[k]
    return found


def _floats(values: Mapping[str, Expr]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}
