"""The states that users name: `sync`, `splay`, `twist:Q`, or a phase for each node."""

import re
from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Expr, S

from symred.analysis.angles import SlowAngles
from symred.expressions.exact import Evaluator, real
from symred.expressions.python_values import as_tree
from symred.support.errors import InputError
from symred.support.messages import at, quoted, suggestion

_NAMED = {"sync": "twist:0", "splay": "twist:1"}
_FORMS = "sync, splay, twist:Q with a whole Q, or one phase for each node, as in 0,pi"


def pattern(state: str | Sequence[Any], angles: SlowAngles) -> list[Expr]:
    """The exact phases of the nodes that have one. Drives that are left out have the phase 0."""
    network, count, own = angles.network, len(angles.nodes), angles.oscillators
    with at(f"--at {quoted(state)}"):
        if isinstance(state, str):
            if twist := re.fullmatch(r"twist:([-+]?[0-9]{1,9})", _NAMED.get(state, state)):
                turn = sympy.Rational(int(twist[1]), own)
                return [2 * S.Pi * (turn * k % 1) for k in range(own)] + [S.Zero] * network.drives
            if ":" in state:
                raise InputError(f"expected {_FORMS}")
        elif not hasattr(state, "__len__"):
            raise InputError(f"expected {_FORMS}")
        words = state.split(",") if isinstance(state, str) else state
        phases = list(map(exact_number, words))
        if len(phases) == len(network.nodes):
            return [phases[k] for k in angles.nodes]
        if len(phases) not in (own, count):
            raise InputError(f"expected a phase for each of {own} oscillators, not {len(phases)}")
    return phases + [S.Zero] * (count - len(phases))


def exact_number(word: Any) -> Expr:
    """A real number, or a formula without symbols such as "2*pi"."""
    return real(Evaluator(_no_name)(as_tree(word)))


def _no_name(name: str) -> Expr:
    hint = suggestion(name, [*_NAMED, "pi"]) or f"; expected {_FORMS}"
    raise InputError(f"{quoted(name)} is not a number{hint}")
