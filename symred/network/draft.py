"""A network as it was written, before any value is put in. Every source becomes one of these."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sympy import S

from symred.expressions.names import node_tags
from symred.expressions.syntax import Call, Tree, names_of
from symred.graphs.graph import Graph, weighted_links
from symred.graphs.reading import Reading
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown


class Written(NamedTuple):
    """An expression, and where it stands."""

    tree: Tree
    place: str


class WrittenLink(NamedTuple):
    """A `Link` whose strength and lag are not yet computed."""

    source: int
    target: int
    strength: Tree
    lag: Tree
    diffusive: bool
    place: str


@dataclass
class Draft:
    """The tables of a network file, with nodes as positions and with defaults filled in."""

    nodes: tuple[str, ...]
    #: For each of the oscillators' constants, one entry per node.
    oscillators: dict[str, list[Written]] = field(default_factory=dict)
    #: The constants whose entries give way to a value for their own name, as in `--set mu=2`.
    settable: tuple[str, ...] = ()
    dimensional: bool = False
    links: list[WrittenLink] = field(default_factory=list)
    #: By target node and, for a [model], by variable.
    coupling: dict[tuple[int, str], Written] = field(default_factory=dict)
    #: By variable, one entry per node.
    model: dict[str, list[Written]] = field(default_factory=dict)
    initial: dict[str, list[Written]] = field(default_factory=dict)
    values: dict[str, Written] = field(default_factory=dict)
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
        return tuple(self.model) or ("Z" if self.dimensional else "A",)

    def is_variable(self, name: str) -> bool:
        """Whether the name is one such as `A_2`, or a model's `x` or `x_2`."""
        if not name.startswith(self.state):
            return False
        head, _, tag = name.rpartition("_")
        return name in self.model or (head in self.state and tag in self.tag_positions)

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
            "omega": [Written(f"omega_{tag}", place) for tag in self.tags],
            "alpha": [Written("alpha", place)] * count,
            "mu": [Written(S.One, place)] * count,
        } | self.oscillators

    def add_graph(
        self,
        graph: Graph,
        reading: Reading,
        *,
        diffusive: bool,
        strength: Tree = S.One,
        lag: Tree = "beta",
    ) -> None:
        """One link for each ordered pair with a weight, sorted by source and target."""
        is_renumbered = not graph.labelled and set(graph.nodes) != set(self.nodes)
        if is_renumbered and len(graph.nodes) == len(self.nodes):
            places = list(range(len(self.nodes)))
        else:
            places = [self.position(label) for label in graph.nodes]
        for (j, k), weight in weighted_links(graph, reading).items():
            scaled = weight if strength is S.One else Call("*", (strength, weight))
            link = WrittenLink(places[j], places[k], scaled, lag, diffusive, reading.path)
            self.links.append(link)
        self.links.sort(key=lambda link: link[:2])

    def link_name(self, stem: str, source: int, target: int) -> str:
        """A link's own symbol: `c_2_1` for the link from 2 to 1."""
        return f"{stem}_{self.tags[source]}_{self.tags[target]}"

    def names(self) -> dict[str, None]:
        """Every name outside [values], variables included, as an ordered set."""
        trees = dict.fromkeys(tree for tree in self._trees() if isinstance(tree, (str, Call)))
        names: dict[str, None] = {}
        for tree in trees:
            if isinstance(tree, str):
                names[tree] = None
            else:
                names.update(dict.fromkeys(names_of(tree)))
        if self.model:  # there, [oscillators] defines names
            written = {entry.tree for entries in self.oscillators.values() for entry in entries}
            for name in self.oscillators.keys() - {n for tree in written for n in names_of(tree)}:
                names.pop(name, None)
        return names

    def _trees(self) -> Iterator[Tree]:
        for table in (self.oscillators, self.model, self.initial):
            for entries in table.values():
                yield from (entry.tree for entry in entries)
        yield from (link.strength for link in self.links)
        yield from (link.lag for link in self.links)
        yield from (entry.tree for entry in self.coupling.values())
