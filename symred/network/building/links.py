"""Compute the strength, the lag and the delay of each link of a Stuart-Landau network."""

from sympy import Expr, I, S

from symred.expressions.exact import nonnegative, real, real_parts
from symred.expressions.syntax import Call, Tree
from symred.network.building.constants import constant_evaluator
from symred.network.model import AnyLink, Link, with_delay
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.support.errors import InputError
from symred.support.messages import located, quoted


def build_links(spec: Specification, values: ValueTable) -> tuple[AnyLink, ...]:
    """Return the links, all with real strengths: a complex strength gives two links."""
    real_value = constant_evaluator(spec, values, real)
    complex_value = constant_evaluator(spec, values, real_parts)
    links = []
    for source, target, strength_tree, lag_tree, diffusive, place, delay_tree in spec.links:
        # One `try` for all three parts, since `with at(...)` is slow for a million links.
        part = "strength"
        try:
            strength_tree = spec.at_node(strength_tree, target)
            x, y = complex_value(strength_tree)
            if y is not S.Zero and not _has_imaginary_unit(strength_tree):  # as for sqrt(-1)
                raise InputError(f"must be real, but is {quoted(x + I * y)}")
            part = "lag"
            lag = real_value(spec.at_node(lag_tree, target))
            part = "delay"
            delay: Expr = S.Zero
            if delay_tree is not S.Zero:
                delay = nonnegative(real_value(spec.at_node(delay_tree, target)))
        except InputError as error:
            raise located(f"{place}: {part} of {spec.arrow(source, target)}", error) from None
        if x is not S.Zero or y is S.Zero:
            links.append(with_delay(Link(source, target, x, lag, diffusive), delay))
        if y is not S.Zero:  # the imaginary part is a second link, a quarter turn ahead
            links.append(with_delay(Link(source, target, y, lag + S.Pi / 2, diffusive), delay))
    return tuple(links)


def _has_imaginary_unit(tree: Tree) -> bool:
    """Return whether I was written in the tree."""
    if isinstance(tree, Call):
        return any(map(_has_imaginary_unit, tree.arguments))
    return not isinstance(tree, str) and bool(tree.has(I))
