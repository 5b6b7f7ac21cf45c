"""What a derivation hands over: plain records, which pickle and hold no algebra."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, NamedTuple, cast

from symred.algebra.modes import Mode as Mode
from symred.expressions.names import node_tags
from symred.expressions.text import sum_text
from symred.results.nodes import NodeModel as NodeModel
from symred.results.nodes import Value as Value
from symred.results.nodes import quantities_of

if TYPE_CHECKING:
    from symred.results.columns import TermColumns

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


class Delay(NamedTuple):
    """The delay of the link from `source` to `target`."""

    source: int
    target: int
    value: Value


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
    phase: Sequence[FourierTerm]
    #: None when the amplitudes were not asked for.
    amplitude: Sequence[FourierTerm] | None
    form: Form
    #: The nodes that were derived: all, or those asked for. Empty for a file that does not say.
    model: Mapping[int, NodeModel] = field(default_factory=dict)
    #: Values that the network file gives to parameters that were kept as symbols.
    defaults: Mapping[str, float] = field(default_factory=dict)
    digits: int | None = None
    #: For a normal form, ξ in φ = θ + ξ(θ); all modes are then those of θ. Else None.
    shift: Sequence[FourierTerm] | None = None
    #: The angles that a normal form keeps besides the exact resonances.
    slow: tuple[Mode, ...] = ()
    #: The torus in real variables, for nodes that have no radius: "re" and "im" of a damped
    #: node's Z, or the variables of a [model], whose terms of order 0 are its cycle.
    state: Mapping[str, Sequence[FourierTerm]] = field(default_factory=dict)
    #: For a [model], the absolute error of the phase coefficients of orders 1, 2, and so on.
    errors: tuple[float, ...] = ()
    #: Of the whole network, also where only some nodes were derived: every delayed link, how many
    #: of the last nodes stand for a forcing, and the nodes without a phase.
    delays: tuple[Delay, ...] = ()
    drives: int = 0
    damped: tuple[int, ...] = ()

    @property
    def letter(self) -> str:
        """The name of the angles that the modes combine."""
        return "phi" if self.shift is None else "theta"

    @property
    def has_floats(self) -> bool:
        """Whether the coefficients are floats, and neither formulas nor longer decimals."""
        return self.form == "numbers" and self.digits is None

    @property
    def has_phasors(self) -> bool:
        """Whether readers get one complex formula a term, and not two real ones."""
        return self.form in ("complex", "staged")

    @property
    def phase_nodes(self) -> list[int]:
        """The nodes that have a phase, derived or not."""
        return sorted(set(range(len(self.nodes))).difference(self.damped))

    def omega(self, k: int) -> Value | None:
        """The frequency of node k, if it has one that the result gives."""
        return getattr(self.model.get(k), "omega", None)

    def angle(self, mode: Mode) -> str:
        """l·φ as `--slow` takes it."""
        tags = node_tags(self.nodes)
        pairs = mode if mode[0][1] > 0 else sorted(mode, key=lambda pair: pair[1] < 0)
        times = {1: "", -1: "-"}
        return sum_text(f"{times.get(index, f'{index}*')}phi_{tags[k]}" for k, index in pairs)

    def series(self) -> dict[str, Sequence[FourierTerm]]:
        """All that was derived, as "phase", "shift", "amplitude", "state_re" and so on."""
        own = {"phase": self.phase, "shift": self.shift, "amplitude": self.amplitude}
        state = {f"state_{variable}": terms for variable, terms in self.state.items()}
        return {quantity: terms for quantity, terms in own.items() if terms is not None} | state

    def nodes_with(self, quantity: str) -> list[int]:
        """The derived nodes that have this quantity, even if it has no terms."""
        stem = quantity.partition("_")[0]
        nodes = [k for k, node in sorted(self.model.items()) if stem in quantities_of(node)]
        return nodes if self.model else self.phase_nodes


def select(
    terms: Sequence[FourierTerm], node: int | None = None, order: int | None = None
) -> Sequence[FourierTerm]:
    """The terms of one node, of one order, or of both. Those of other nodes are never visited."""
    if not isinstance(terms, tuple | list):
        return cast("TermColumns", terms).select(node, order)
    if node is not None:
        start, stop = (bisect_left(terms, k, key=attrgetter("node")) for k in (node, node + 1))
        terms = terms[start:stop]
    return terms if order is None else [term for term in terms if term.order == order]
