"""What is asked of the recursion, and the form of its answer."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.expressions.python_values import is_integer
from symred.results.expansion import Definition, Form, FourierTerm
from symred.support.errors import InputError
from symred.support.messages import suggestion
from symred.support.spelling import option

#: The terms of each quantity: "phase" for Ψ, "shift" for ξ, "amplitude" for r, and "re" and "im"
#: for the Z of damped nodes.
Tables = dict[str, list[FourierTerm]]


class Request(NamedTuple):
    """A request for Ψ⁽¹⁾..Ψ⁽ⁿ⁾ of some nodes and, with `amplitudes`, for their torus too."""

    nodes: Sequence[int]
    order: int
    amplitudes: bool
    #: The slow angles of a normal form, which may be (). None asks for no normal form.
    slow: tuple[Mode, ...] | None = None


class Answer(NamedTuple):
    """The terms, in numbers or in formulas, and the abbreviations that they use."""

    form: Form
    definitions: tuple[Definition, ...]
    #: The terms of each quantity, with the keys of `Tables`.
    tables: Mapping[str, Sequence[FourierTerm]]


def position_of(label: object, places: Mapping[str, int]) -> int:
    """Return the position of the node with this label, given the positions by label."""
    if (text := str(label)) not in places:
        is_list = all(part.strip() in places for part in text.split(","))
        separately = option("nodes", text.split(","), flag="a --node of its own for each")
        hint = f"; to name several, give {separately}" if is_list and "," in text else ""
        raise InputError(f"unknown node {text!r}{hint or suggestion(text, places)}")
    return places[text]


def checked_order(order: int) -> int:
    """Return the order as a plain integer, or refuse it."""
    if not is_integer(order, 1, math.inf):
        raise InputError(f"order {order!r}: must be an integer, 1 or more")
    return int(order)
