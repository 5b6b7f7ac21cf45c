"""The values of the parameters for which a result's formulas are valid.

`evaluate`, `substitute` and generated modules all test these conditions, so that each refuses what
a fresh derivation at the same values would refuse.
"""

from collections.abc import Iterator
from typing import NamedTuple

from symred.algebra.modes import Mode, primitive
from symred.expressions.printer import Printer
from symred.expressions.syntax import Call, Tree, parse
from symred.expressions.text import names_in
from symred.results.expansion import Expansion, Value
from symred.results.nodes import DampedNode, RadialNode, StuartLandauNode
from symred.support.messages import quoted
from symred.support.spelling import option


class Condition(NamedTuple):
    """The requirement ``formula sign 0``, as in ``mu > 0``, and the message if it is not met."""

    formula: str
    sign: str
    message: str


def conditions(expansion: Expansion) -> list[Condition]:
    """Return each condition on cycles, damping, delays and coupling that involves a parameter."""
    labels = [quoted(label) for label in expansion.nodes]
    found: list[tuple[Value, str, str]] = []
    for k, node in sorted(expansion.model.items()):
        match node:
            case StuartLandauNode(mu=mu, scale=scale):
                names = "mu" if scale in (1, "1") else "mu and beta"
                message = f"{names} of node {labels[k]} must be positive"
                found += (mu, ">", message), (scale, ">", message)
            case RadialNode(mu=mu, scale=scale):
                message = f"the radius of node {labels[k]} must be a positive, stable root"
                found += (mu, ">", message), (scale, ">", message)
            case DampedNode(mu=mu):
                found.append((mu, "<", f"mu of the damped node {labels[k]} must be negative"))
    for j, k, delay in expansion.delays:
        found.append((delay, ">=", f"the delay from {labels[j]} to {labels[k]} is negative"))
    parameters = set(expansion.parameters)
    # A root or a divisor of the coupling may have cancelled from the terms. A derivation would
    # still refuse values at which it is undefined.
    for k, node in sorted(expansion.model.items()) if parameters else ():
        for formula, sign in _domains(parse(str(node.coupling))):
            if sign == "!=":
                fault = f"divides by {formula}, which is zero"
            else:
                fault = f"takes a root of {formula}, which is negative"
            found.append((formula, sign, f"node {labels[k]}: its coupling {fault}"))
    unique: dict[tuple[str, str], Condition] = {}
    for value, sign, message in found:
        is_implied = sign in (">=", "!=") and (value, ">") in unique
        if isinstance(value, str) and parameters.intersection(names_in(value)) and not is_implied:
            unique.setdefault((value, sign), Condition(value, sign, message))
    return list(unique.values())


def _domains(tree: Tree) -> Iterator[tuple[str, str]]:
    """Yield each radicand and each divisor, from the inside out, with the sign that it needs."""
    if isinstance(tree, Call):
        for argument in tree.arguments:
            yield from _domains(argument)
        match tree:
            case Call("sqrt", (base,)) | Call("^", (base, Call("*", (_, Call("/", _))))):
                yield Printer().text(base), ">="
            case Call("/", (divisor,)):
                yield Printer().text(divisor), "!="


def divisors(expansion: Expansion) -> list[Mode]:
    """Return the modes l of a normal form whose divisor l·ω involves a parameter.

    The change of variables divides by each of them, so none may vanish.
    """
    if not expansion.parameters:
        return []
    parameters, found = set(expansion.parameters), []
    for mode in dict.fromkeys(primitive(term.mode) for term in expansion.shift or ()):
        omega = [expansion.omega(j) for j, _ in mode]
        if None not in omega and parameters.intersection(names_in(" ".join(map(str, omega)))):
            found.append(mode)
    return found


def resonance_message(angle: str) -> str:
    """Return the refusal of values at which the divisor of this angle vanishes."""
    return f"{angle} is resonant at these parameters; derive with {slow_option(angle)}"


def slow_option(*angles: str) -> str:
    """Return the option that names these slow angles, as the caller would write it."""
    flags = " ".join(f'--slow "{angle}"' for angle in angles)
    return option("slow", angles[0] if len(angles) == 1 else list(angles), flag=flags)
