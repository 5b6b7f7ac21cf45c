"""What a result keeps of its network."""

from functools import lru_cache

from sympy import Expr, S

from symred.expressions.text import to_text
from symred.reduction.equations import NetworkEquations
from symred.reduction.symbolic.products import joined
from symred.results.expansion import NodeModel, Value


def node_model(equations: NetworkEquations, k: int, as_floats: bool) -> NodeModel:
    """The constants and the coupling of node k."""
    network = equations.network
    constants = *equations[k][:3], network.scale[k] if network.scale else S.One
    omega, alpha, mu, scale = (_value(constant, as_floats) for constant in constants)
    terms = []
    for coefficient, powers in network.monomials(k):
        factors = [
            name if exponent == 1 else f"{name}**{exponent}"
            for j, p, q in powers
            for name, exponent in ((f"A_{network.tags[j]}", p), (f"conj(A_{network.tags[j]})", q))
            if exponent
        ]
        number = f"({to_text(coefficient)})" if coefficient.is_Add else to_text(coefficient)
        terms.append("*".join(factors if number == "1" and factors else [number, *factors]))
    coupling = joined(terms) if terms else "0"
    return NodeModel(omega, alpha, mu, scale, coupling, tuple(sorted(equations[k].sources)))


@lru_cache(maxsize=256)
def _value(constant: Expr, as_float: bool) -> Value:
    return float(constant) if as_float else to_text(constant)
