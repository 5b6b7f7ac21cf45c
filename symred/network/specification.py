"""A network as it was written, before any value is put in. Every source becomes one of these."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from sympy import S

from symred.expressions.exact import Dialect
from symred.expressions.names import node_tags
from symred.expressions.syntax import Call, Tree, names_of, replace
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown


class Entry(NamedTuple):
    """An expression, and where it stands."""

    tree: Tree
    place: str


class LinkEntry(NamedTuple):
    """A `Link` whose strength, lag and delay are not yet computed."""

    source: int
    target: int
    strength: Tree
    lag: Tree
    diffusive: bool
    place: str
    delay: Tree = S.Zero


@dataclass
class Specification:
    """The tables of a network file, with nodes as positions and with defaults filled in."""

    nodes: tuple[str, ...]
    #: For each of the oscillators' constants, one entry per node.
    oscillators: dict[str, list[Entry]] = field(default_factory=dict)
    #: The constants whose entries give way to a value for their own name, as in `--set mu=2`.
    settable: tuple[str, ...] = ()
    dimensional: bool = False
    links: list[LinkEntry] = field(default_factory=list)
    #: By target node and, for a [model], by variable.
    coupling: dict[tuple[int, str], Entry] = field(default_factory=dict)
    #: By variable, one entry per node.
    model: dict[str, list[Entry]] = field(default_factory=dict)
    initial: dict[str, list[Entry]] = field(default_factory=dict)
    #: The entries of [radial], one per node.
    radial: dict[str, list[Entry]] = field(default_factory=dict)
    #: The name of the time.
    time: str | None = None
    values: dict[str, Entry] = field(default_factory=dict)
    #: The path of a table with more values.
    node_table: str | None = None

    def __post_init__(self) -> None:
        if not self.nodes:
            raise InputError("the network has no nodes")
        limits.check_count(len(self.nodes), limits.NODES, "nodes")
        if len(self._positions) < len(self.nodes):
            label, _ = Counter(self.nodes).most_common(1)[0]
            raise InputError(f"two nodes have the label {quoted(label)}")
        limits.check_count(max(map(len, self.nodes)), limits.NAME, "characters in a label")
        if "" in self._positions:
            raise InputError("a node has an empty label")

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """What stands for each node in the names of symbols."""
        return node_tags(self.nodes)

    @cached_property
    def tag_positions(self) -> dict[str, int]:
        """The node that each tag stands for."""
        return {tag: k for k, tag in enumerate(self.tags)}

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: k for k, label in enumerate(self.nodes)}

    def position(self, label: str) -> int:
        """Where the node with this label is."""
        if label not in self._positions:
            raise unknown("node", label, self.nodes)
        return self._positions[label]

    @cached_property
    def state(self) -> tuple[str, ...]:
        """The variables of one node, which a coupling names with a tag."""
        return tuple(self.model) or ("Z" if self.dimensional or self.radial else "A",)

    @cached_property
    def reserved(self) -> dict[str, str]:
        """The variables that belong to no node, each with where it may stand."""
        radius = {"R": "the radius, which only growth and frequency can use"} if self.radial else {}
        time = "the time, which only [coupling] can use, in sin, cos or exp of a linear function"
        return radius | ({self.time: time} if self.time else {})

    def is_variable(self, name: str) -> bool:
        """Whether the name is one such as `A_2`, or a model's `x` or `x_2`, or reserved."""
        if not name.startswith(self.state):
            return name in self.reserved
        head, _, tag = name.rpartition("_")
        is_tagged = head in self.state and tag in self.tag_positions
        return is_tagged or name in self.model or name in self.reserved

    def misplaced(self, name: str) -> InputError:
        """The error for a variable where it cannot be."""
        role = self.reserved.get(name, "a variable; here, only parameters can be used")
        return InputError(f"{name} is {role}")

    @property
    def equations(self) -> dict[str, list[Entry]]:
        """[model] or [radial]. With either, [oscillators] defines names that the rest uses."""
        return self.model or self.radial

    @property
    def dialect(self) -> Dialect:
        """What this network's expressions may contain."""
        if self.model:
            return Dialect.MODEL
        return Dialect.RADIAL if self.radial else Dialect.STUART_LANDAU

    def at_node(self, tree: Tree, k: int) -> Tree:
        """The tree with what [oscillators] defines for this node put in."""
        if not self.equations:
            return tree
        return replace(tree, {key: column[k].tree for key, column in self.oscillators.items()})

    def arrow(self, source: int, target: int) -> str:
        """A link, as messages name it."""
        return f"{self.nodes[source]} -> {self.nodes[target]}"

    def unknown_variable(self, name: str) -> InputError:
        """The error for `A_9` where there is no node 9."""
        valid = (f"{variable}_{tag}" for tag in self.tags for variable in self.state)
        why = "" if self.tags == self.nodes else " (these labels are not plain, so use positions)"
        return InputError(f"{unknown('node in', name, valid)}{why}")

    def use_default_oscillators(self, place: str) -> None:
        """omega_k, one alpha, and mu = 1, wherever nothing else was written."""
        count = len(self.nodes)
        if "mu" not in self.oscillators:
            self.settable = ("mu",)
        self.oscillators = {
            "omega": [Entry(f"omega_{tag}", place) for tag in self.tags],
            "alpha": [Entry("alpha", place)] * count,
            "mu": [Entry(S.One, place)] * count,
        } | self.oscillators

    def link_name(self, stem: str, source: int, target: int) -> str:
        """A link's own symbol: `c_2_1` for the link from 2 to 1."""
        return f"{stem}_{self.tags[source]}_{self.tags[target]}"

    def names(self) -> dict[str, None]:
        """Every name outside [values], variables included, as an ordered set."""
        trees = dict.fromkeys(tree for tree, _ in self.entries())
        names: dict[str, None] = {}
        for tree in trees:
            if isinstance(tree, str):
                names[tree] = None
            else:
                names.update(dict.fromkeys(names_of(tree)))
        if self.equations:
            written = {entry.tree for entries in self.oscillators.values() for entry in entries}
            for name in self.oscillators.keys() - {n for tree in written for n in names_of(tree)}:
                names.pop(name, None)
        return names

    def entries(self) -> Iterator[tuple[Tree, str]]:
        """Every expression outside [values] that is not a plain number, and its place."""
        tables = (self.oscillators, self.equations, self.initial)
        everything = chain(
            *(column for table in tables for column in table.values()),
            ((link.strength, link.place) for link in self.links),
            ((link.lag, link.place) for link in self.links),
            ((link.delay, link.place) for link in self.links),
            self.coupling.values(),
        )
        return (entry for entry in everything if isinstance(entry[0], (str, Call)))
