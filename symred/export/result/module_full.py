"""The original equations of a result's network, for the `full_field` of its module.

They are written out as Python statements, except for a large network of plain links, whose weights
are packed into arrays.
"""

import cmath
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from symred.export.python_text import PythonWriter, statement, string
from symred.expressions.names import node_tags, python_name
from symred.expressions.syntax import OPERATORS, Call, Tree, is_numeral, parse, walk
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode, DampedNode, NodeModel, RadialNode, StuartLandauNode

#: The names that the template's `_full_equations` uses itself.
_RESERVED_NAMES = ("np", "values", "rate", "rates", "scales", "A", "x")
#: The operations with which the weight of a link is evaluated.
_COMPLEX = {**OPERATORS, "exp": cmath.exp, "sqrt": cmath.sqrt, "sin": cmath.sin, "cos": cmath.cos}
_CONSTANTS = {"I": 1j, "pi": cmath.pi}
#: A label is cut to this many characters, so that its comment fits a line.
_LONGEST_LABEL = 60


class LinkWeight(NamedTuple):
    """The term weight · A_source in the coupling of the target."""

    target: int
    source: int
    weight: complex


def plain_links(expansion: Expansion) -> list[LinkWeight] | None:
    """Return the links, sorted by target, if the network is G_k = Σ K_jk A_j with numbers K.

    Return None for any other coupling, and for oscillators that are not Stuart-Landau.
    """
    sources = {f"A_{tag}": j for j, tag in enumerate(node_tags(expansion.nodes))}
    value = cache(lambda factor: walk(factor, _complex_leaf, _COMPLEX))
    links = []
    for k, node in sorted(expansion.model.items()):
        if not isinstance(node, StuartLandauNode):
            return None
        for term in () if node.coupling == "0" else _operands(parse(node.coupling), "+"):
            sign, factors = _signed_factors(term)
            weight, amplitudes = complex(sign), []
            for factor in factors:
                if isinstance(factor, str) and factor in sources:
                    amplitudes.append(sources[factor])
                    continue
                try:
                    weight *= value(factor)
                except (KeyError, ValueError, ArithmeticError):  # the factor is not a number
                    return None
            if len(amplitudes) != 1 or not cmath.isfinite(weight):
                return None
            links.append(LinkWeight(k, amplitudes[0], weight))
    return links


def _operands(tree: Tree, head: str) -> tuple[Tree, ...]:
    """Return the terms of a sum or the factors of a product, which may be just the tree itself."""
    return tree.arguments if isinstance(tree, Call) and tree.head == head else (tree,)


def _signed_factors(term: Tree) -> tuple[int, tuple[Tree, ...]]:
    if isinstance(term, Call) and term.head == "-":
        return -1, _operands(term.arguments[0], "*")
    return 1, _operands(term, "*")


def _complex_leaf(word: str) -> complex:
    return complex(word) if is_numeral(word) else _CONSTANTS[word]


def full_statements(expansion: Expansion) -> dict[str, object]:
    """Return the statements of `_full_equations`, in the groups that its template takes."""
    python = PythonWriter(expansion.parameters, _RESERVED_NAMES)
    tags, nodes = node_tags(expansion.nodes), sorted(expansion.model.items())
    context: dict[str, object] = {"links": None}
    if isinstance(first := nodes[0][1], CycleNode):
        variables = list(first.flow)
        context["shape"] = len(nodes), len(variables)
        state = {
            f"{name}_{tag}": f"x[{k}, {i}]"
            for k, tag in enumerate(tags)
            for i, name in enumerate(variables)
        }
    else:
        state = {f"A_{tag}": f"A[{k}]" for k, tag in enumerate(tags)}
        scales = [python.code(getattr(node, "scale", 1)) for _, node in nodes]
        context["scales"] = statement("scales = ", scales)
    rates = []
    for k, node in nodes:
        rates.append(f"        # Node {string(expansion.nodes[k])[:_LONGEST_LABEL]}.")
        rates += _rates(k, f"A_{tags[k]}", node, python, state)
    return context | {"rates": rates, "parameters": python.unpacked(expansion.parameters)}


def _rates(
    k: int, amplitude: str, node: NodeModel, python: PythonWriter, state: Mapping[str, str]
) -> Iterator[str]:
    """Yield the statements that assign the rates of node k. `state` spells the variables."""
    if isinstance(node, CycleNode):
        own = {python_name(name): f"x[{k}, {i}]" for i, name in enumerate(node.flow)}
        parts = [(f"{k}, {i}", node.flow[x], node.coupling[x]) for i, x in enumerate(node.flow)]
    else:
        own = {}
        if isinstance(node, RadialNode):
            own["R"] = f"np.abs(A[{k}] * scales[{k}])"
        parts = [(str(k), f"({_growth_rate(node, amplitude)})*{amplitude}", node.coupling)]
    for place, flow, coupling in parts:
        yield statement(f"rate[{place}] = ", [python.code(flow, own, state)], indent=8)
        if coupling != "0":
            code = python.code(f"epsilon*({coupling})", state, own)
            yield statement(f"rate[{place}] += ", [code], indent=8)


def _growth_rate(node: StuartLandauNode | RadialNode | DampedNode, amplitude: str) -> str:
    """Return the formula of (dA/dt) / A without coupling."""
    square = f"abs({amplitude})**2"
    match node:
        case StuartLandauNode():
            return f"I*({node.omega}) + ({node.mu})*(1 + I*({node.alpha}))*(1 - {square})"
        case RadialNode():
            return f"({node.growth}) + I*({node.frequency})"
        case DampedNode():
            return f"({node.mu}) + I*({node.nu}) - (({node.beta}) + I*({node.gamma}))*{square}"
