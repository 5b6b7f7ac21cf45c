"""A result written out as equations, in the structure that both the text and LaTeX print.

In short notation each Fourier term goes through the simplifier, terms that repeat are gathered
under sums over nodes, and what an order's terms share stands in front. In plain notation each
mode has its cosine and its sine, with the coefficients of the table.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.options import Options
from symred.export.orders import Order, as_written
from symred.export.result import selection
from symred.export.result.selection import Section
from symred.expressions.names import node_tags
from symred.expressions.products import ONE, Product, Rank, product_of
from symred.results.differences import Differences
from symred.results.expansion import Expansion, FourierTerm
from symred.results.vocabulary import vocabulary_of
from symred.simplify.node_sums import NodeSet, NodeSums, oriented, phase_terms
from symred.simplify.simplifier import Simplifier, Wave, plain_waves, shortest
from symred.simplify.sums import worthwhile_factor

#: The most characters under a sum that leave room for a sine in a column. A longer set gets a name.
_LONGEST_RANGE = 20
#: From this many consecutive labels on, dots stand for the inner ones.
_SHORTEST_RUN = 4
#: With more equations than this, writing all of them in each notation would take seconds.
_MOST_COMPARED_EQUATIONS = 32
#: About this many then decide on the notation.
_SAMPLED_EQUATIONS = 8


class Series(NamedTuple):
    """The orders in the equation of one section."""

    section: Section
    orders: list[Order]


class ListedSet(NamedTuple):
    """The nodes of a sum as they are printed."""

    indices: tuple[str, ...]
    #: For two indices that run over all pairs of the members, "<" or "≠".
    relation: str
    #: The nodes of each member, or None for dots that stand for consecutive labels.
    members: list[tuple[int, ...] | None]
    #: The set's name, if it is too long to stand under the sum.
    name: str | None
    #: For a named set of all tuples of distinct nodes, the inequalities that they obey, such as
    #: "l<m". The members are then those nodes.
    inequalities: list[str] | None = None


class Equations(NamedTuple):
    """All the equations of an output, and what their symbols stand for."""

    series: list[Series]
    definitions: dict[str, Product | str]
    #: By the placeholder that stands under the sum.
    sets: dict[str, ListedSet]

    @property
    def own_names(self) -> list[str]:
        """The names that the equations define."""
        return [*self.definitions, *self.named_sets]

    @property
    def named_sets(self) -> dict[str, ListedSet]:
        """The sets that need a definition, by their names."""
        return {nodes.name: nodes for nodes in self.sets.values() if nodes.name}


def equations_of(expansion: Expansion, options: Options) -> Equations:
    """Group the terms of each equation, in the notation that was asked for."""
    sections = list(selection.sections(expansion, options))
    writer = _Writer(expansion, options, sections)
    definitions: dict[str, Product | str]
    if options.notation != "plain" and expansion.form == "real":
        network = expansion.origin if isinstance(expansion, Differences) else expansion
        sample = None
        if len(sections) > _MOST_COMPARED_EQUATIONS:
            step = len(sections) // _SAMPLED_EQUATIONS
            sample = _Writer(expansion, options, sections[::step]).simplified
        vocabulary = vocabulary_of(network)
        (series, sets), _, found = shortest(vocabulary, writer.simplified, write_sample=sample)
        definitions = dict(found)
    else:
        series, sets = writer.written(None)
        definitions = dict(selection.shown_definitions(expansion, options))
    return Equations(series, definitions, _listed_sets(sets, expansion, definitions))


class _Writer:
    """Groups the terms of every section, once for each simplifier that is tried."""

    def __init__(self, expansion: Expansion, options: Options, sections: list[Section]) -> None:
        self._expansion, self._options, self._sections = expansion, options, sections

    def simplified(
        self, simplifier: Simplifier
    ) -> tuple[tuple[list[Series], dict[str, NodeSet]], list[Product]]:
        """Return the equations and every formula in them, as `shortest` wants."""
        series, sets = self.written(simplifier)
        return (series, sets), [order.coefficient() for _, orders in series for order in orders]

    def written(self, simplifier: Simplifier | None) -> tuple[list[Series], dict[str, NodeSet]]:
        """Return the equations, and the sets over which their sums run."""
        expansion = self._expansion
        taken = {*expansion.parameters, *expansion.nodes, *self._options.new_names().values()}
        sums = NodeSums(taken)
        series = []
        for section in self._sections:
            orders = (
                self._order(n, section.node, terms, sums, simplifier)
                for n, terms in selection.by_order(section.terms)
            )
            kept = [o._replace(is_cut=o.power in section.left_out) for o in orders if o.terms]
            series.append(Series(section, kept))
        return series, sums.sets

    def _order(
        self,
        n: int,
        node: int,
        terms: Sequence[FourierTerm],
        sums: NodeSums,
        simplifier: Simplifier | None,
    ) -> Order:
        constants = [part for t in terms if not t.mode for part in self._constant(t, simplifier)]
        waves = [(t.mode, wave) for t in terms if t.mode for wave in self._waves(t, simplifier)]
        if self._options.notation == "plain":
            return Order(n, ONE, constants + [_term(*oriented(*pair)) for pair in waves])
        products = sums.terms(node, constants, waves, simplifier)
        if simplifier is not None:
            return Order.factored(n, products)
        head = self._real_factor(products) if self._expansion.has_phasors and products[1:] else ONE
        return Order(n, head, [product.over(head) for product in products])

    def _constant(self, term: FourierTerm, simplifier: Simplifier | None) -> list[Product]:
        if simplifier is not None:
            return simplifier.terms(product_of(term.cos))
        value = self._values(term)[0]
        return [value] if value.number else []

    def _waves(self, term: FourierTerm, simplifier: Simplifier | None) -> list[Wave]:
        if simplifier is not None:
            return simplifier.waves(product_of(term.cos), product_of(term.sin))
        if self._expansion.has_phasors:
            return [Wave(value, "exp") for value in self._values(term) if value.number]
        return plain_waves(*self._values(term))

    def _values(self, term: FourierTerm) -> list[Product]:
        values = selection.values_of(term, self._expansion.has_phasors)
        return [as_written(value, self._options.round) for value in values]

    def _real_factor(self, products: Sequence[Product]) -> Product:
        """Return the shared factors that may stand outside of Re[...]."""
        number, factors = worthwhile_factor(products)
        real = {*self._expansion.parameters, "pi"}
        kept = {f: e for f, e in factors.items() if f[0] != Rank.WAVE and {*f[1].names()} <= real}
        return Product(abs(number), kept)


def _term(mode: Mode, wave: Wave) -> Product:
    return wave.at(phase_terms(mode))


def _listed_sets(
    sets: dict[str, NodeSet], expansion: Expansion, definitions: dict[str, Product | str]
) -> dict[str, ListedSet]:
    """Shorten each set with dots, and name those that are still long."""
    if not sets:
        return {}
    labels = expansion.nodes
    has_plain_labels = node_tags(labels) == labels
    stem = "J"
    while any(word.partition("_")[0] == stem for word in (*expansion.parameters, *definitions)):
        stem += "x"
    names: dict[tuple[tuple[int, ...], ...], str] = {}
    listed = {}
    for key, (indices, members, relation) in sets.items():
        shown = list(_with_dots(members, labels) if has_plain_labels else members)
        size = sum(_characters(member, labels) + 1 for member in shown) + len(as_tuple(indices))
        word = (
            names.setdefault(members, f"{stem}_{len(names) + 1}") if size > _LONGEST_RANGE else None
        )
        inequalities = _inequalities(indices, members) if word and len(indices) > 2 else None
        if inequalities is not None:
            singles = sorted({(node,) for member in members for node in member})
            shown = list(_with_dots(singles, labels) if has_plain_labels else singles)
        listed[key] = ListedSet(indices, relation, shown, word, inequalities)
    return listed


def _inequalities(indices: Sequence[str], members: Sequence[tuple[int, ...]]) -> list[str] | None:
    """Describe the members as all tuples of distinct nodes that obey some inequalities.

    That is how the sums of a complete graph look. Return None for any other set.
    """
    chains = [[indices[0]]]
    for place, index in enumerate(indices[1:], start=1):
        if all(member[place - 1] < member[place] for member in members):
            chains[-1].append(index)
        else:
            chains.append([index])
    nodes = {node for member in members for node in member}
    orderings = math.prod(math.factorial(len(chain)) for chain in chains)
    if len(members) * orderings != math.perm(len(nodes), len(indices)):
        return None
    return ["<".join(chain) for chain in chains if len(chain) > 1]


def _with_dots(
    members: Sequence[tuple[int, ...]], labels: Sequence[str]
) -> Iterator[tuple[int, ...] | None]:
    """Replace the inside of each long run of consecutive integer labels by None."""

    def run(item: tuple[int, tuple[int, ...]]) -> object:
        """Return a key that stays the same along a run."""
        place, (node, *others) = item
        is_integer = labels[node].isdigit() and labels[node] == str(int(labels[node]))
        # LaTeX may number the nodes by their positions, so those must be consecutive too.
        return (int(labels[node]) - place, node - place) if is_integer and not others else item

    for _, group in groupby(enumerate(members), run):
        nodes = [member for _, member in group]
        yield from [nodes[0], None, nodes[-1]] if len(nodes) >= _SHORTEST_RUN else nodes


def _characters(member: tuple[int, ...] | None, labels: Sequence[str]) -> int:
    if member is None:
        return len("...")
    text = ",".join(labels[node] for node in member)
    return len(text) + (len("()") if len(member) > 1 else 0)


def member_list(nodes: ListedSet, labels: Sequence[str], dots: str, comma: str = ",") -> str:
    """Write the members of a set, such as ``2,...,6`` or ``(2,3),(8,7)``."""
    members = (
        dots if member is None else as_tuple([labels[node] for node in member])
        for member in nodes.members
    )
    return comma.join(members)


def as_tuple(entries: Sequence[str]) -> str:
    """Write several entries in brackets, and one without."""
    return f"({','.join(entries)})" if len(entries) > 1 else entries[0]
