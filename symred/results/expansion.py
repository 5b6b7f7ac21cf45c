"""What a derivation hands over: plain records, which pickle and hold no algebra."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from symred.algebra.modes import Mode as Mode
from symred.results.nodes import NodeModel as NodeModel
from symred.results.nodes import Value as Value

#: How the coefficients are written.
#: "numbers": floats, or decimal text when `digits` is set.
#: "real": closed form; `cos` and `sin` are formulas of their own.
#: "complex": closed form; `phasor` is the formula, and `cos` and `sin` are its parts.
#: "staged": like "complex", but the formulas are steps of the recursion, in `definitions`.
Form = Literal["numbers", "real", "complex", "staged"]


class FourierTerm(NamedTuple):
    """ε^order · (cos · cos(l·φ) + sin · sin(l·φ)) in the equation of one node.

    A part that vanishes is the number 0. Of l and −l, `mode` is the one with the node's own
    index negative or, where that is zero, with the first index positive.
    """

    node: int
    order: int
    mode: Mode
    cos: Value
    sin: Value
    #: cos − i·sin, so that the term is Re[phasor · exp(i l·φ)]; complex and staged forms only.
    phasor: str | None = None


class Definition(NamedTuple):
    """An abbreviation, such as `C_3_2`: a stem and its indices. It may be complex."""

    name: str
    text: str


@dataclass(frozen=True, repr=False)
class Expansion:
    """Ψ⁽¹⁾..Ψ⁽ⁿ⁾, and perhaps r⁽¹⁾..r⁽ⁿ⁾. Nodes are positions in `nodes`.

    Terms are sorted by node, then by order, then from simple modes to complicated ones.
    """

    nodes: tuple[str, ...]
    order: int
    #: As formulas spell them: `lambda_`, not `lambda`.
    parameters: tuple[str, ...]
    #: Each may use the parameters and earlier definitions.
    definitions: tuple[Definition, ...]
    phase: tuple[FourierTerm, ...]
    #: None when the amplitudes were not asked for.
    amplitude: tuple[FourierTerm, ...] | None
    form: Form
    #: The nodes that were derived: all, or those asked for. Empty for a file that does not say.
    model: Mapping[int, NodeModel] = field(default_factory=dict)
    #: Values that the network file gives to parameters that were kept as symbols.
    defaults: Mapping[str, float] = field(default_factory=dict)
    digits: int | None = None
    #: For a normal form, ξ in φ = θ + ξ(θ); all modes are then those of θ. Else None.
    shift: tuple[FourierTerm, ...] | None = None
    #: The angles that a normal form keeps besides the exact resonances.
    slow: tuple[Mode, ...] = ()
    #: The torus in real variables, for nodes that have no radius: "re" and "im" of a damped
    #: node's Z, or the variables of a [model], whose terms of order 0 are its cycle.
    state: Mapping[str, tuple[FourierTerm, ...]] = field(default_factory=dict)
    #: For a [model], the absolute error of the phase coefficients of orders 1, 2, and so on.
    errors: tuple[float, ...] = ()
