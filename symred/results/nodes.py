"""What a result records of each kind of node: the constants and equations of its oscillator.

Every kind has `coupling`, the formula of G, and `sources`, the other nodes that appear in it. In
that formula, the amplitude of a node is `A_<tag>`, and `past(A_<tag>, delay)` its earlier value.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

#: A float, or a formula in the language of `symred.expressions`.
Value = float | str
#: For each variable, the (cos, sin) of the harmonics 0, 1, 2 and so on.
Harmonics = Mapping[str, tuple[tuple[float, float], ...]]


class StuartLandauNode(NamedTuple):
    """The oscillator dA/dt = iωA + μ (1 + iα)(1 − |A|²) A + ε G."""

    omega: Value
    alpha: Value
    mu: Value
    #: Z / A in the dimensional form, else 1.
    scale: Value
    coupling: str
    sources: tuple[int, ...]


class RadialNode(NamedTuple):
    """The oscillator dZ/dt = (growth + i frequency) Z + ε scale G, where Z = scale · A."""

    omega: Value
    #: Both are formulas in R = |Z|.
    growth: str
    frequency: str
    #: The stable root of `growth`.
    scale: Value
    #: The Taylor coefficients of Φ from u¹ on, where A = exp(iφ + u + iΦ(u)).
    isochron: tuple[Value, ...]
    coupling: str
    sources: tuple[int, ...]
    #: Half the rate at which the radius relaxes, as for Stuart-Landau.
    mu: Value


class DampedNode(NamedTuple):
    """The node dZ/dt = (μ + iν) Z − (β + iγ)|Z|² Z + ε G, with μ < 0. It has no phase."""

    mu: Value
    nu: Value
    beta: Value
    gamma: Value
    coupling: str
    sources: tuple[int, ...]


class CycleNode(NamedTuple):
    """The oscillator dx/dt = flow + ε coupling, with a formula for each variable x of a [model]."""

    omega: float
    flow: Mapping[str, str]
    coupling: Mapping[str, str]
    sources: tuple[int, ...]
    #: The uncoupled cycle, and its phase response curve.
    cycle: Harmonics
    response: Harmonics
    #: The turns in one period of each angle that rotates. Such a variable is `winding` · φ plus its
    #: Fourier terms, both in `cycle` and on the torus.
    winding: Mapping[str, int] = {}
    #: For an oscillator alone, the real and imaginary parts of its Floquet exponents, 0 first.
    #: The fastest exponents of a very stiff cycle may be missing.
    floquet: tuple[tuple[float, float], ...] = ()


NodeModel = StuartLandauNode | RadialNode | DampedNode | CycleNode

#: The kinds, by the names that saved results and modules give them.
KINDS: dict[str, type[NodeModel]] = {
    "stuart-landau": StuartLandauNode,
    "radial": RadialNode,
    "damped": DampedNode,
    "cycle": CycleNode,
}
#: The fields that are one number or one formula in the parameters.
CONSTANT_FIELDS = ("omega", "alpha", "mu", "nu", "beta", "gamma", "scale")


def kind_of(node: NodeModel) -> str:
    """Return the name of the node's kind in `KINDS`."""
    return next(name for name, kind in KINDS.items() if isinstance(node, kind))


def constants(node: NodeModel) -> dict[str, Value]:
    """Return the values of those `CONSTANT_FIELDS` that this kind has."""
    return {name: value for name, value in node._asdict().items() if name in CONSTANT_FIELDS}


def equations(node: NodeModel) -> dict[str, str]:
    """Return the formulas that involve the node's state, by the symbol that stands for each."""
    if isinstance(node, CycleNode):
        flow = {f"f[{variable}]": text for variable, text in node.flow.items()}
        return flow | {f"g[{variable}]": text for variable, text in node.coupling.items()}
    if isinstance(node, RadialNode):
        return {"growth": node.growth, "frequency": node.frequency, "G": node.coupling}
    return {"G": node.coupling}


def coupling_text(orders: Mapping[int, str]) -> str:
    """Return the formula of a coupling, from that of its coefficient of each power of ε.

    The name `epsilon` is free for ε, since results spell a parameter of that name `epsilon_`.
    """
    terms = []
    for m, text in orders.items():
        if text != "0":
            power = "epsilon" if m == 1 else f"epsilon**{m}"
            terms.append(f"{power}*({text})" if m else text)
    return " + ".join(terms) or "0"


def converted(node: NodeModel, convert: Callable[[Value], Value]) -> NodeModel:
    """Return the node with `convert` applied to every constant, but not to its `equations`."""
    changes: dict[str, Any] = {name: convert(value) for name, value in constants(node).items()}
    if isinstance(node, RadialNode):
        changes["isochron"] = tuple(map(convert, node.isochron))
    return node._replace(**changes)


def with_equations_converted(node: NodeModel, convert: Callable[[str], str]) -> NodeModel:
    """Return the node with `convert` applied to its coupling and to its radial law.

    A `CycleNode` is returned unchanged, since its equations have no parameters.
    """
    if isinstance(node, CycleNode):
        return node
    if isinstance(node, RadialNode):
        node = node._replace(growth=convert(node.growth), frequency=convert(node.frequency))
    return node._replace(coupling=convert(node.coupling))


def quantities_of(node: NodeModel) -> tuple[str, ...]:
    """Return the quantities of an `Expansion` in which this kind of node can have terms."""
    if isinstance(node, DampedNode):
        return ("state",)
    return "phase", "shift", "state" if isinstance(node, CycleNode) else "amplitude"
