"""Check where a network uses the small parameter ε, and move it out of the oscillators.

Until here, the name that a file declares with `epsilon = "eps"` is an ordinary symbol, so it can
also arrive through a value. In the finished network it occurs only in the coupling, links included,
and only as a polynomial.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

from sympy import Add, Expr, I, S, Symbol

from symred.expressions.powers import powers_of
from symred.network.model import RADIUS, AnyNetwork, GeneralNetwork, Monomial, Network
from symred.network.model.general import Row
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
            raise _misplaced(place, epsilon, "a natural frequency")
    _check_strengths(network, epsilon)
    for k, terms in network.coupling.items():
        with at(f"[coupling] {network.nodes[k]}"):
            for term in terms:
                _check_polynomial(epsilon, term.coefficient)
    return _without_detunings(network, epsilon)


def with_epsilon_in_general_coupling(network: GeneralNetwork) -> GeneralNetwork:
    """Return the same network with each flow f + εh written as the flow f and the coupling h.

    Raise InputError if ε stands anywhere but in a polynomial.
    """
    epsilon = network.epsilon
    if epsilon is None:
        return network
    if any(frequency.has(epsilon) for frequency in network.drive_frequencies):
        raise _misplaced("the frequency of a forcing", epsilon, "[model] or [interaction]")
    _check_strengths(network, epsilon)
    interactions = {id(link.interaction): link.interaction for link in network.links}
    with at("[interaction]"):
        for interaction in (network.interaction or (), *interactions.values()):
            _check_polynomial(epsilon, *interaction)

    @cache  # so that equal rows remain one object
    def split(row: Row) -> tuple[Row, Row]:
        """Return f and h, of f + εh."""
        h = tuple(_beyond_order_0(epsilon, powers_of(epsilon, value)) for value in row)
        # Unlike its order 0, this has the same form as the equation of a node without ε.
        return tuple(value.xreplace({epsilon: S.Zero}) for value in row), h

    flow, coupling = [], []
    for k, label in enumerate(network.nodes):
        with at(f"[coupling] {label}"):
            _check_polynomial(epsilon, *network.written_coupling[k])
        with at(f"[model], node {label!r}"):
            f, h = split(network.flow[k])
        tagged = dict(zip(map(Symbol, network.variables), network.symbols[k], strict=True))
        pairs = zip(network.written_coupling[k], h, strict=True)
        flow.append(f)
        coupling.append(tuple(g + moved.xreplace(tagged) for g, moved in pairs))
    with at("[initial]"):  # these points are for finding the cycles, which are those of ε = 0
        initial = network.initial and tuple(split(row)[0] for row in network.initial)
    return replace(network, flow=tuple(flow), written_coupling=tuple(coupling), initial=initial)


def _misplaced(place: str, epsilon: Symbol, also_allowed: str) -> InputError:
    return InputError(
        f"{place} depends on the small parameter {epsilon}, which can stand only in "
        f"[coupling], in the strength of a link and in {also_allowed}"
    )


def _check_polynomial(epsilon: Symbol, *values: Expr) -> None:
    """Raise InputError unless each value is a polynomial in ε."""
    for value in values:
        powers_of(epsilon, value)


def _check_strengths(network: AnyNetwork, epsilon: Symbol) -> None:
    for link in network.links:
        if link.strength.has(epsilon):
            with at(f"the strength of {_arrow(network, link.source, link.target)}"):
                _check_polynomial(epsilon, link.strength)


def _beyond_order_0(epsilon: Symbol, orders: Mapping[int, Expr]) -> Expr:
    """Return h, given the coefficient of each power of ε in f + εh."""
    return Add(*(value * epsilon ** (m - 1) for m, value in orders.items() if m))


def _without_detunings(network: Network, epsilon: Symbol) -> Network:
    omega, coupling, radial = list(network.omega), dict(network.coupling), dict(network.radial)
    for k, label in enumerate(network.nodes):
        frequency = radial[k].frequency if k in radial else omega[k]
        if not frequency.has(epsilon):
            continue
        with at(f"the frequency of node {label}"):
            orders = powers_of(epsilon, frequency)
            natural, detuning = orders.get(0, S.Zero), _beyond_order_0(epsilon, orders)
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


def _arrow(network: AnyNetwork, source: int, target: int) -> str:
    return f"{network.nodes[source]} -> {network.nodes[target]}"
