"""A network as it was written: parsed, but before any value is put in.

Every source is read into one `Specification`. A node's tag is the k that stands for it in names
such as `omega_k`, and the stem of such a name is `omega`.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from sympy import Integer, S

from symred.expressions.exact import Dialect
from symred.expressions.names import node_tags
from symred.expressions.syntax import Call, Tree, names_of
from symred.network.model import SOURCE_SUFFIX
from symred.network.vocabulary import Entry, Vocabulary
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown

#: Heads of calls that say whose variables and parameters a subtree means. `v_from` is read as
#: AT_SOURCE(v), and a defined quantity of node k, such as `m_inf_2`, as AT_NODE(position, m_inf).
AT_SOURCE, AT_NODE = "@source", "@node"

#: The variable in the keys of `Specification.coupling` when a node has only its amplitude.
AMPLITUDE = ""

#: For each key of a table, one entry per node.
Columns = dict[str, list[Entry]]


class Reserved(NamedTuple):
    """How messages describe a variable that belongs to no node, such as the time."""

    meaning: str
    #: Where it is allowed, as a clause that follows the meaning.
    use: str


class LinkEntry(NamedTuple):
    """A link whose strength, lag and delay are not yet computed."""

    source: int
    target: int
    strength: Tree
    lag: Tree
    diffusive: bool
    place: str
    delay: Tree = S.Zero


def stem_of(name: str, tags: Collection[str]) -> str | None:
    """Return a name without the tags at its end, such as `c` for `c_2_1`; None if it has none."""
    stem = name
    while True:
        head, _, tail = stem.rpartition("_")
        if not head or tail not in tags:
            return stem if stem != name else None
        stem = head


@dataclass
class Specification:
    """The tables of a network file, with nodes as positions and with defaults filled in."""

    nodes: tuple[str, ...]
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    #: [oscillators] or [dimensional]. With [model] or [radial], its keys are parameters of the
    #: user's choice, which stand for each node's own entry wherever they are used.
    oscillators: Columns = field(default_factory=dict)
    #: The keys of `oscillators` whose entries a value may replace, as in `--set mu=2`.
    settable: tuple[str, ...] = ()
    is_dimensional: bool = False
    #: [radial]: growth, frequency and perhaps radius.
    radial: Columns = field(default_factory=dict)
    #: [model] and [initial], by variable.
    model: Columns = field(default_factory=dict)
    initial: Columns = field(default_factory=dict)
    #: The variables of the model that are taken modulo 2π.
    angles: tuple[str, ...] = ()
    #: [interaction], by the variable that is driven.
    interaction: dict[str, Entry] = field(default_factory=dict)
    links: list[LinkEntry] = field(default_factory=list)
    #: [coupling], by target node and by variable. Without a model the variable is `AMPLITUDE`.
    coupling: dict[tuple[int, str], Entry] = field(default_factory=dict)
    #: The name of the time, if there is a forcing.
    time: str | None = None
    #: The name of the small parameter, if the network depends on it.
    epsilon: str | None = None
    #: [values], by name or by stem.
    values: dict[str, Entry] = field(default_factory=dict)
    #: The path of a table with more values.
    node_table: str | None = None
    #: The values of an XPPAUT file's parameters. Any other value overrides them.
    cell_values: dict[str, Entry] = field(default_factory=dict)
    #: Where that file uses the time, if it does.
    place_of_time: str = ""

    def __post_init__(self) -> None:
        """Check the labels of the nodes."""
        if not self.nodes:
            raise InputError("the network has no nodes")
        limits.check_nodes(len(self.nodes))
        if len(self._positions) < len(self.nodes):
            label, _ = Counter(self.nodes).most_common(1)[0]
            raise InputError(f"two nodes have the label {quoted(label)}")
        limits.check_count(max(map(len, self.nodes)), limits.NAME, "characters in a label")
        if "" in self._positions:
            raise InputError("a node has an empty label")

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The tag of each node."""
        return node_tags(self.nodes)

    @cached_property
    def tag_positions(self) -> dict[str, int]:
        """The node that each tag stands for."""
        return {tag: k for k, tag in enumerate(self.tags)}

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: k for k, label in enumerate(self.nodes)}

    def position(self, label: str) -> int:
        """Return the position of the node with this label."""
        if label not in self._positions:
            raise unknown("node", label, self.nodes)
        return self._positions[label]

    @property
    def equations(self) -> Columns:
        """[model] or [radial]; empty for Stuart-Landau oscillators."""
        return self.model or self.radial

    @property
    def dialect(self) -> Dialect:
        """What this network's expressions may contain."""
        if self.model:
            return Dialect.MODEL
        return Dialect.RADIAL if self.radial else Dialect.STUART_LANDAU

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The variables of one node: those of the model, or the letter of the amplitude."""
        return tuple(self.model) or ("Z" if self.is_dimensional or self.radial else "A",)

    @cached_property
    def reserved(self) -> dict[str, Reserved]:
        """The variables that belong to no node: the R of a radial law, and the time."""
        reserved = {}
        if self.radial:
            reserved["R"] = Reserved("the radius", "which only growth and frequency can use")
        if self.time:
            reserved[self.time] = Reserved(
                "the time", "which only [coupling] can use, in sin, cos or exp of a linear function"
            )
        return reserved

    def is_variable(self, name: str) -> bool:
        """Return whether a name is a variable such as `A_2`, `x` or `x_2`, or is reserved."""
        if not name.startswith(self.variables):  # the quick answer for most parameters
            return name in self.reserved
        head, _, tag = name.rpartition("_")
        is_tagged = head in self.variables and tag in self.tag_positions
        return is_tagged or name in self.model or name in self.reserved

    def at_node(self, tree: Tree, k: int, source: int | None = None) -> Tree:
        """Return a tree with node k's entries of [oscillators] in the place of their names.

        What the tree marks as belonging to another node, or to the `source` of a link, takes that
        node's entries, and its variables get that node's suffix.
        """

        def placed(part: Tree, node: int, suffix: str) -> Tree:
            if isinstance(part, str):
                if part in self.oscillators:
                    return self.oscillators[part][node].tree
                return part + suffix if part in self.model else part
            match part:
                case Call(head, (inner,)) if head == AT_SOURCE and source is not None:
                    return placed(inner, source, SOURCE_SUFFIX)
                case Call(head, (Integer() as position, inner)) if head == AT_NODE:
                    return placed(inner, int(position), f"_{self.tags[position]}")
                case Call(head, arguments):
                    return Call(head, tuple(placed(each, node, suffix) for each in arguments))
            return part

        return placed(tree, k, "") if self.equations and isinstance(tree, str | Call) else tree

    def use_default_oscillators(self, place: str) -> None:
        """Fill in omega_k, one shared alpha, and mu = 1, wherever nothing else was written."""
        count = len(self.nodes)
        if "mu" not in self.oscillators:
            self.settable = ("mu",)
        self.oscillators = {
            "omega": [Entry(f"omega_{tag}", place) for tag in self.tags],
            "alpha": [Entry("alpha", place)] * count,
            "mu": [Entry(S.One, place)] * count,
        } | self.oscillators

    def link_name(self, stem: str, source: int, target: int) -> str:
        """Return a link's own parameter, such as `c_2_1` for the link from 2 to 1."""
        return f"{stem}_{self.tags[source]}_{self.tags[target]}"

    def entries(self, *, with_oscillators: bool = True) -> Iterator[tuple[Tree, str]]:
        """Yield every expression outside [values] that is not a plain number, with its place."""
        tables = (self.oscillators if with_oscillators else {}, self.equations, self.initial)
        everything = chain(
            *(column for table in tables for column in table.values()),
            ((link.strength, link.place) for link in self.links),
            ((link.lag, link.place) for link in self.links),
            ((link.delay, link.place) for link in self.links),
            self.interaction.values(),
            self.coupling.values(),
        )
        return (entry for entry in everything if isinstance(entry[0], (str, Call)))

    def names(self) -> dict[str, None]:
        """Return every name outside [values], variables included, as an ordered set."""
        names = names_of_entries(self.entries())
        if self.equations:  # the keys of [oscillators] only stand for their entries
            in_entries = names_of_entries(chain(*self.oscillators.values()))
            for name in self.oscillators.keys() - in_entries.keys():
                names.pop(name, None)
        return names

    def change_trees(self, change: Callable[[Tree], Tree]) -> None:
        """Apply a function to every expression but those of the links."""

        def changed(entry: Entry) -> Entry:
            return Entry(change(entry.tree), entry.place)

        for table in (self.oscillators, self.equations, self.initial):
            table.update({key: list(map(changed, column)) for key, column in table.items()})
        self.interaction = {key: changed(entry) for key, entry in self.interaction.items()}
        self.coupling = {key: changed(entry) for key, entry in self.coupling.items()}
        self.values = {key: changed(entry) for key, entry in self.values.items()}

    def arrow(self, source: int, target: int) -> str:
        """Return a link as messages name it, such as "1 -> 2"."""
        return f"{self.nodes[source]} -> {self.nodes[target]}"

    def meaning_of(self, variable: str) -> str:
        """Return what a message calls a variable: "the radius", "the time" or "a variable"."""
        return self.reserved[variable].meaning if variable in self.reserved else "a variable"

    def misplaced(self, name: str) -> InputError:
        """Return the error for a variable in a place where only parameters may stand."""
        if name in self.reserved:
            meaning, use = self.reserved[name]
            return InputError(f"{name} is {meaning}, {use}")
        return InputError(f"{name} is a variable; here, only parameters can be used")

    def not_a_parameter(self, name: str) -> InputError:
        """Return the error for a variable that was given a value."""
        head, _, tag = name.rpartition("_")
        if head in self.model and tag in self.tag_positions:
            return InputError(
                f"{name} is the variable {head} of node {self.nodes[self.tag_positions[tag]]}, "
                f"not a parameter; give a parameter another name, such as {head}{tag}"
            )
        return InputError(f"{name} is {self.meaning_of(name)}, not a parameter")

    def unknown_variable(self, name: str) -> InputError:
        """Return the error for a variable such as `A_9` where there is no node 9."""
        valid = (f"{variable}_{tag}" for tag in self.tags for variable in self.variables)
        why = "" if self.tags == self.nodes else " (these labels are not plain, so use positions)"
        return InputError(f"{unknown('node in', name, valid)}{why}")


def names_of_entries(entries: Iterable[tuple[Tree, str]]) -> dict[str, None]:
    """Return the names in some entries, of which many may be equal, as an ordered set."""
    names: dict[str, None] = {}
    for tree in dict.fromkeys(tree for tree, _ in entries):
        if isinstance(tree, str):
            names[tree] = None
        else:
            names.update(dict.fromkeys(names_of(tree)))
    return names
