"""Read the states that users name: `sync`, `splay`, `twist:Q`, or a phase for each node."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr, S

from symred.expressions.exact import Evaluator, real
from symred.expressions.python_values import as_tree
from symred.network.model import AnyNetwork
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.messages import at, quoted, suggestion
from symred.support.spelling import option

#: A state by name, as phases separated by commas, or as a sequence of phases.
StateLike: TypeAlias = str | Sequence[float | str | Expr] | NDArray[np.floating]

_NAMED = {"sync": "twist:0", "splay": "twist:1"}
_FORMS = "sync, splay, twist:Q with an integer Q, or one phase for each node, as in 0,pi"


def named_phases(
    state: StateLike, network: AnyNetwork | Expansion, keyword: str = "at"
) -> list[Expr]:
    """Return the exact phases of the nodes that have one. Drives that are left out get 0.

    `keyword` is the option that named the state, for messages.
    """
    damped = network.damped if isinstance(network, Expansion) else network.damped_nodes
    nodes = sorted(set(range(len(network.nodes))).difference(damped))
    oscillators = len(nodes) - network.drives
    with at(f"{option(keyword).rstrip('=')} {quoted(state)}"):
        if isinstance(state, str):
            if twist := re.fullmatch(r"twist:([-+]?[0-9]{1,9})", _NAMED.get(state, state)):
                turns = sympy.Rational(int(twist[1]), oscillators)
                twisted = [2 * S.Pi * (turns * k % 1) for k in range(oscillators)]
                return twisted + [S.Zero] * network.drives
            if ":" in state:
                raise InputError(f"expected {_FORMS}")
        elif not hasattr(state, "__len__"):
            raise InputError(f"expected {_FORMS}")
        words = state.split(",") if isinstance(state, str) else state
        phases = [real(Evaluator(_refuse_name)(as_tree(word))) for word in words]
        if len(phases) == len(network.nodes):
            return [phases[k] for k in nodes]
        if len(phases) not in (oscillators, len(nodes)):
            raise InputError(
                f"expected a phase for each of {oscillators} oscillators, not {len(phases)}"
            )
    return phases + [S.Zero] * (len(nodes) - len(phases))


def _refuse_name(name: str) -> Expr:
    hint = suggestion(name, [*_NAMED, "pi"]) or f"; expected {_FORMS}"
    raise InputError(f"{quoted(name)} is not a number{hint}")
