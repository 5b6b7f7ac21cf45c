"""What a derivation hands over: plain records that can be pickled and contain no algebra."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from symred.algebra.modes import Mode as Mode
from symred.expressions.names import node_tags
from symred.expressions.text import sum_text
from symred.results.nodes import CycleNode, quantities_of
from symred.results.nodes import NodeModel as NodeModel
from symred.results.nodes import Value as Value
from symred.results.terms import FourierTerm as FourierTerm
from symred.results.terms import TermList, Terms

if TYPE_CHECKING:
    from symred.results.columns import TermColumns

#: How the coefficients are written.
#: "numbers": floats, or decimal text when `digits` is set.
#: "real": closed form; `cos` and `sin` are formulas of their own.
#: "complex": closed form; `phasor` is the formula, and `cos` and `sin` are its parts.
#: "staged": like "complex", but the formulas are steps of the recursion, in `definitions`.
Form = Literal["numbers", "real", "complex", "staged"]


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
    """The phase equations Ψ⁽¹⁾..Ψ⁽ⁿ⁾ of a network, and perhaps its amplitudes r⁽¹⁾..r⁽ⁿ⁾.

    Everywhere in this record, a node is a position in `nodes`, which lists the labels.
    Terms are sorted by node, then by order, then from simple modes to complicated ones.
    """

    nodes: tuple[str, ...]
    order: int
    #: As formulas spell them: `lambda_`, not `lambda`.
    parameters: tuple[str, ...]
    #: Each may use the parameters and earlier definitions.
    definitions: tuple[Definition, ...]
    phase: Terms
    #: None when the amplitudes were not asked for.
    amplitude: Terms | None
    form: Form
    #: The nodes that were derived: all, or those asked for. Empty for a file that does not say.
    model: Mapping[int, NodeModel] = field(default_factory=dict)
    #: Values that the network file gives to parameters that were kept as symbols.
    defaults: Mapping[str, float] = field(default_factory=dict)
    digits: int | None = None
    #: For a normal form, ξ in φ = θ + ξ(θ); all modes are then those of θ. Else None.
    shift: Terms | None = None
    #: The angles that a normal form keeps besides the exact resonances.
    slow: tuple[Mode, ...] = ()
    #: The torus in real variables, for nodes that have no radius: "re" and "im" of a damped
    #: node's Z, or the variables of a [model], whose terms of order 0 are its cycle.
    state: Mapping[str, Terms] = field(default_factory=dict)
    #: The estimated absolute error of the phase coefficients of orders 1, 2, and so on. Empty
    #: where the coefficients are exact or correctly rounded.
    errors: tuple[float, ...] = ()
    #: Only for a derivation with `summed`, and never saved. For each order, how far the sum of a
    #: node's phase terms may be off at any phases, and how far the sum of its derivatives may.
    sum_errors: tuple[tuple[float, float], ...] = ()
    #: Every delayed link. Like the next two fields, it covers nodes that were not derived too.
    delays: tuple[Delay, ...] = ()
    #: How many of the last nodes stand for a periodic forcing.
    drives: int = 0
    #: The nodes without a phase.
    damped: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        """Accept plain sequences of terms too."""
        for name in ("phase", "amplitude", "shift"):
            if (terms := getattr(self, name)) is not None:
                object.__setattr__(self, name, _as_terms(terms))
        state = {variable: _as_terms(terms) for variable, terms in self.state.items()}
        object.__setattr__(self, "state", state)

    @property
    def is_of_model(self) -> bool:
        """Whether the oscillators are those of a [model]: floats, with errors and a cutoff."""
        return isinstance(next(iter(self.model.values()), None), CycleNode)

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
        """Whether each term is printed as one complex formula instead of two real ones."""
        return self.form in ("complex", "staged")

    @property
    def phase_nodes(self) -> list[int]:
        """The nodes that have a phase, whether they were derived or not."""
        return sorted(set(range(len(self.nodes))).difference(self.damped))

    def omega(self, k: int) -> Value | None:
        """Return the frequency of node k, or None if it is damped or was not derived."""
        return getattr(self.model.get(k), "omega", None)

    def angle(self, mode: Mode) -> str:
        """Write the angle l·φ as a user would give it for a slow angle, as in "2*phi_1 - phi_2"."""
        return angle_text(mode, node_tags(self.nodes))

    def series(self) -> dict[str, Terms]:
        """Return every derived quantity by name: "phase", "shift", "amplitude", "state_re", ..."""
        own = {"phase": self.phase, "shift": self.shift, "amplitude": self.amplitude}
        state = {f"state_{variable}": terms for variable, terms in self.state.items()}
        return {quantity: terms for quantity, terms in own.items() if terms is not None} | state

    def columns(self, quantity: str = "phase") -> "TermColumns":
        """Return one quantity as arrays of floats. The coefficients must be numbers."""
        from symred.results.columns import TermColumns  # a symbolic derivation never loads numpy

        return TermColumns.of(self.series()[quantity])

    def map_series(self, change: Callable[[str, Terms], Terms]) -> Self:
        """Return a copy in which each quantity is replaced by ``change(quantity, terms)``."""
        new = {quantity: change(quantity, terms) for quantity, terms in self.series().items()}
        return replace(
            self,
            phase=new["phase"],
            shift=new.get("shift"),
            amplitude=new.get("amplitude"),
            state={variable: new[f"state_{variable}"] for variable in self.state},
        )

    def up_to(self, order: int) -> Self:
        """Return a copy without the terms above this order."""
        lower = self.map_series(lambda _, terms: terms.up_to(order))
        return replace(
            lower, order=order, errors=self.errors[:order], sum_errors=self.sum_errors[:order]
        )

    def nodes_with(self, quantity: str) -> list[int]:
        """Return the derived nodes that have this quantity, even where it has no terms."""
        stem = quantity.partition("_")[0]
        nodes = [k for k, node in sorted(self.model.items()) if stem in quantities_of(node)]
        return nodes if self.model else self.phase_nodes


def angle_text(mode: Mode, tags: Sequence[str]) -> str:
    """Write the angle l·φ with these tags of the nodes. A positive term leads, if there is one."""
    pairs = mode if mode[0][1] > 0 else sorted(mode, key=lambda pair: pair[1] < 0)
    times = {1: "", -1: "-"}
    return sum_text(f"{times.get(index, f'{index}*')}phi_{tags[k]}" for k, index in pairs)


def _as_terms(terms: Iterable[FourierTerm]) -> Terms:
    return terms if isinstance(terms, Terms) else TermList(terms)
