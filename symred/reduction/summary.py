"""Pack a derivation's terms, and the facts of its network that outputs need, into one record."""

from functools import partial

from sympy import Expr, Rational, S, Symbol, exp

from symred.expressions.names import python_name
from symred.expressions.sympy_text import to_text
from symred.expressions.text import sum_text
from symred.network.model import RADIUS, Network
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Answer, Request
from symred.results.expansion import Delay, Expansion
from symred.results.nodes import (
    DampedNode,
    NodeModel,
    RadialNode,
    StuartLandauNode,
    Value,
    coupling_text,
)
from symred.results.terms import TermList, Terms


def expansion_of(
    equations: NetworkEquations, request: Request, found: Answer, digits: int | None
) -> Expansion:
    """Return the record of a finished derivation."""
    network, as_floats = equations.network, found.form == "numbers" and digits is None

    def terms(quantity: str) -> Terms:
        table = found.tables.get(quantity, ())
        return table if isinstance(table, Terms) else TermList(table)

    defaults = {name: network.defaults.get(name) for name in network.parameters}
    return Expansion(
        nodes=network.nodes,
        order=request.order,
        parameters=tuple(map(python_name, network.parameters)),
        definitions=found.definitions,
        phase=terms("phase"),
        amplitude=terms("amplitude") if request.amplitudes else None,
        form=found.form,
        model={k: _node_model(equations, k, request.order, as_floats) for k in request.nodes},
        defaults={
            python_name(n): float(v) for n, v in defaults.items() if v is not None and v.is_number
        },
        digits=digits,
        shift=None if request.slow is None else terms("shift"),
        slow=request.slow or (),
        state={part: terms(part) for part in ("re", "im") if request.amplitudes and network.damped},
        delays=tuple(
            Delay(link.source, link.target, _value(as_floats, link.delay))
            for link in network.links
            if link.delay != 0
        ),
        drives=network.drives,
        damped=tuple(sorted(network.damped)),
    )


def _node_model(equations: NetworkEquations, k: int, order: int, as_floats: bool) -> NodeModel:
    """Return the record of node k's own equation and of its coupling."""
    network, node, value = equations.network, equations[k], partial(_value, as_floats)
    omega, mu = value(node.omega), value(node.mu)
    scale = value(network.scale[k] if network.scale else S.One)
    inputs = _coupling(network, k), tuple(sorted(node.sources))
    if k in network.damped:
        beta, gamma = map(value, network.damped[k])
        return DampedNode(mu, omega, beta, gamma, *inputs)
    if node.law:
        growth, frequency = (to_text(f.xreplace({RADIUS: Symbol("R")})) for f in network.radial[k])
        isochron = tuple(value(node.law.isochron(j)) for j in range(1, order + 1))
        return RadialNode(omega, growth, frequency, scale, isochron, *inputs, mu)
    return StuartLandauNode(omega, value(node.alpha), mu, scale, *inputs)


def _coupling(network: Network, k: int) -> str:
    """Return G_k as text."""
    orders = enumerate(network.coupling_orders)
    return coupling_text({m: _coupling_of_one_order(part, k) for m, part in orders})


def _coupling_of_one_order(network: Network, k: int) -> str:
    tags = network.tags
    terms = [_term(term.coefficient, term.factors("A", tags)) for term in network.monomials(k)]
    terms += [_term(c, [f"past(A_{tags[j]}, {to_text(tau)})"]) for c, j, tau in network.delayed(k)]
    return sum_text(terms)


def _term(coefficient: Expr, factors: list[str]) -> str:
    """Return the product of a coefficient and these factors as text."""
    number = f"({to_text(coefficient)})" if coefficient.is_Add else _text(coefficient)
    return "*".join(factors if number == "1" and factors else [number, *factors])


def _text(value: Expr) -> str:
    """Return what `to_text` does, but quickly for the usual weight of a link, c · exp(iβ)."""
    weight, lag_factor = value.as_coeff_Mul()
    if not isinstance(weight, Rational) or not (lag_factor is S.One or isinstance(lag_factor, exp)):
        return to_text(value)
    if lag_factor is S.One:
        numerator = str(weight.p)
    else:
        numerator = {1: "", -1: "-"}.get(weight.p, f"{weight.p}*") + to_text(lag_factor)
    return numerator if weight.q == 1 else f"{numerator}/{weight.q}"


def _value(as_float: bool, constant: Expr) -> Value:
    """Return a constant as a float, or else as exact text."""
    if not as_float:
        return to_text(constant)
    if isinstance(constant, Rational):  # much faster than SymPy's own conversion
        return float(constant.p / constant.q)
    return float(constant)
