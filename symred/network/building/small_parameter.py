"""Check where a network uses the small parameter ε, and move it out of the frequencies.

Until here, the name that a file declares with `epsilon = "eps"` is an ordinary symbol, so it can
also arrive through a value. In the finished network it occurs only in the strengths of links and in
the coefficients of the coupling, which `Network.coupling_orders` splits by its powers.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Add, Expr, I, S, Symbol

from symred.expressions.powers import powers_of
from symred.network.model import RADIUS, Monomial, Network
from symred.support.errors import InputError
from symred.support.messages import at


def with_epsilon_in_coupling(network: Network) -> Network:
    """Return the same network with each frequency ω + εΔ written as ω and the coupling iΔA.

    Raise InputError if ε stands anywhere but in a polynomial in the coupling.
    """
    epsilon = network.epsilon
    if epsilon is None:
        return network
    for place, value in _constants(network):
        if value.has(epsilon):
            raise InputError(
                f"{place} depends on the small parameter {epsilon}, which can stand only in "
                "[coupling], in the strength of a link and in a natural frequency"
            )
    # `powers_of` is called here only because it refuses what is not a polynomial in ε.
    for link in network.links:
        if link.strength.has(epsilon):
            with at(f"the strength of {_arrow(network, link.source, link.target)}"):
                powers_of(epsilon, link.strength)
    for k, terms in network.coupling.items():
        with at(f"[coupling] {network.nodes[k]}"):
            for term in terms:
                powers_of(epsilon, term.coefficient)
    return _without_detunings(network, epsilon)


def _without_detunings(network: Network, epsilon: Symbol) -> Network:
    omega, coupling, radial = list(network.omega), dict(network.coupling), dict(network.radial)
    for k, label in enumerate(network.nodes):
        frequency = radial[k].frequency if k in radial else omega[k]
        if not frequency.has(epsilon):
            continue
        with at(f"the frequency of node {label}"):
            orders = powers_of(epsilon, frequency)
            natural = orders.pop(0, S.Zero)
            detuning = Add(*(value * epsilon ** (m - 1) for m, value in orders.items()))
            if k in radial and detuning.has(RADIUS):
                raise InputError(f"its part with {epsilon} must not depend on the radius")
            omega[k] = powers_of(epsilon, omega[k]).get(0, S.Zero)
        if k in radial:
            radial[k] = radial[k]._replace(frequency=natural)
        coupling[k] = _with_term(coupling.get(k, ()), Monomial(I * detuning, ((k, 1, 0),)))
    coupling = dict(sorted(coupling.items()))
    return replace(network, omega=tuple(omega), coupling=coupling, radial=radial)


def _with_term(terms: tuple[Monomial, ...], new: Monomial) -> tuple[Monomial, ...]:
    coefficients = {powers: coefficient for coefficient, powers in terms}
    coefficients[new.powers] = coefficients.get(new.powers, S.Zero) + new.coefficient
    return tuple(Monomial(coefficients[powers], powers) for powers in sorted(coefficients))


def _constants(network: Network) -> Iterator[tuple[str, Expr]]:
    """Yield the values that must not depend on ε, each with words for where it stands."""
    first_drive = len(network.nodes) - network.drives
    for k, label in enumerate(network.nodes):
        if k >= first_drive:
            yield "the frequency of a forcing", network.omega[k]
        if k in network.radial:
            yield f"the growth of node {label}", network.radial[k].growth
        yield f"mu of node {label}", network.mu[k]
        if network.scale:
            yield f"the radius of node {label}", network.scale[k]
        yield f"the non-isochronicity of node {label}", network.alpha[k]
        for name, value in zip(("beta", "gamma"), network.damped.get(k, ()), strict=False):
            yield f"{name} of node {label}", value
    for link in network.links:
        for name, value in (("lag", link.lag), ("delay", link.delay)):
            if not value.is_Rational:
                yield f"the {name} of {_arrow(network, link.source, link.target)}", value


def _arrow(network: Network, source: int, target: int) -> str:
    return f"{network.nodes[source]} -> {network.nodes[target]}"
