"""Write the values and the coupling terms of a network, for both its table and its JSON."""

from collections.abc import Callable, Sequence

from sympy import Add, Expr

from symred.expressions.sympy_text import to_text
from symred.network.model import Monomial, Network
from symred.network.model.stuart_landau import amplitude_letter


def constants_of(network: Network) -> dict[str, Sequence[Expr | None]]:
    """Return each constant of the oscillators, with a value for each node that has it."""
    values: dict[str, Sequence[Expr | None]]
    values = {"omega": network.omega, "alpha": network.alpha, "mu": network.mu}
    if network.scale:
        values["scale"] = network.scale
    for place, name in enumerate(("beta", "gamma") if network.damped else ()):
        pairs = (network.damped.get(k) for k in range(len(network.nodes)))
        values[name] = [pair and pair[place] for pair in pairs]
    return values


def as_text(value: Expr) -> str:
    """Return a value as a network file would have it."""
    return to_text(value, decimals=True, python=False)


def as_code(value: Expr) -> str:
    """Return a value as Python code."""
    return to_text(value, decimals=True)


def product_text(
    value: Expr, rest: str, write: Callable[[Expr], str] = as_text, last: bool = False
) -> str:
    """Return "value*rest", or "rest*value" if `last`, with brackets only where needed."""
    text = write(value)
    if text in ("1", "-1"):
        return text.removesuffix("1") + rest
    if isinstance(value, Add) or (last and text.startswith("-")):
        text = f"({text})"
    return f"{rest}*{text}" if last else f"{text}*{rest}"


def monomial_text(term: Monomial, network: Network, write: Callable[[Expr], str] = as_text) -> str:
    """Return one term of a coupling, with its coefficient written by `write`."""
    power_sign = "^" if write is as_text else "**"
    factors = "*".join(term.factors(amplitude_letter(network), network.tags, power_sign))
    return product_text(term.coefficient, factors, write) if factors else write(term.coefficient)
