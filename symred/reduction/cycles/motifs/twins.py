"""Find the nodes whose surroundings are alike, so that only one of each kind need be derived.

To order n, a node's equation depends only on the nodes up to n links upstream. Two nodes are twins
if those parts of the network are the same but for the numbering: the same cycles, and the same
couplings with the same strengths. All nodes of a ring are twins, and so are the leaves of a star.

A breadth-first search from each node writes its surroundings down, and equal descriptions prove
that two nodes are twins. The search breaks ties by the distance along the list of nodes, which
suits rings and lattices. Elsewhere it may miss a twin, which costs only time.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from sympy import Expr, Symbol

from symred.reduction.cycles.motifs.placing import MotifTerms
from symred.reduction.cycles.neighbourhood import Node
from symred.results.columns import TermColumns


class Part(NamedTuple):
    """One part of a node's coupling, in symbols that do not say which nodes it connects."""

    #: The position of the variable to whose equation it is added.
    variable: int
    #: In the symbols of `generic_symbols`. Role 0 is the node itself, and 1, 2, … its `sources`.
    expression: Expr
    #: The other nodes, in the order of their roles.
    sources: tuple[int, ...]


class Twins:
    """The wanted nodes, in groups whose equations are equal to this order but for the numbering."""

    def __init__(self, nodes: Mapping[int, Node], wanted: Sequence[int], order: int) -> None:
        self._nodes, self._order, self._count = nodes, order, max(nodes) + 1
        self._parts: dict[int, list[Part]] = {}
        self._form_numbers: dict[tuple[int, Expr], int] = {}
        groups: dict[Hashable, list[list[int]]] = {}
        for k in wanted:
            description, surroundings = self._search(k)
            groups.setdefault(description, []).append(surroundings)
        #: For each group, the surroundings of each member, as lists of corresponding nodes.
        self._groups = list(groups.values())
        #: The first member of each group.
        self.representatives = tuple(group[0][0] for group in self._groups)
        self.has_twins = len(self._groups) < len(wanted)

    def parts(self, k: int) -> list[Part]:
        """Return the parts of a node's coupling."""
        if k not in self._parts:
            self._parts[k] = self._new_parts(k)
        return self._parts[k]

    def originals(self) -> Iterator[tuple[int, tuple[int, dict[int, int]]]]:
        """Yield (node, (representative, pairing)) for each node that is not a representative.

        The pairing maps each node around the representative to its counterpart around the node.
        """
        for first, *others in self._groups:
            for surroundings in others:
                yield surroundings[0], (first[0], dict(zip(first, surroundings, strict=True)))

    def count_copies(self, terms: TermColumns) -> int:
        """Return how many terms `copied` would give."""
        return sum(len(group) * len(terms.select(group[0][0])) for group in self._groups)

    def copied(self, terms: TermColumns) -> TermColumns:
        """Return the terms of all wanted nodes, from those of the representatives."""
        by_node = {}
        for first, *others in self._groups:
            by_node[first[0]] = terms.select(first[0])
            motif = MotifTerms(by_node[first[0]], first)
            by_node |= {surroundings[0]: motif.placed(surroundings) for surroundings in others}
        return TermColumns.joined(by_node[k] for k in sorted(by_node))

    def _search(self, root: int) -> tuple[Hashable, list[int]]:
        """Describe a node's surroundings, and list their nodes in the order of the description."""
        numbers, inputs = {root: 0}, []

        def rank(j: int) -> tuple[int, int]:
            """Put the nodes that have a number first, and others by their offset from the root."""
            return numbers.get(j, self._count), (j - root) % self._count

        frontier = [root]
        for _ in range(self._order):
            known = len(numbers)
            for k in frontier:
                parts = [(self._form_number(part), part.sources) for part in self.parts(k)]
                parts.sort(key=lambda part: (part[0], *map(rank, part[1])))
                numbered = [
                    (form, *(numbers.setdefault(j, len(numbers)) for j in sources))
                    for form, sources in parts
                ]
                inputs.append(tuple(numbered))
            frontier = list(numbers)[known:]
        cycles = tuple(self._nodes[j].cycle for j in numbers)
        return (cycles, tuple(inputs)), list(numbers)

    def _form_number(self, part: Part) -> int:
        """Return a number that equal parts share, and that is quicker to compare than they are."""
        form = part.variable, part.expression
        return self._form_numbers.setdefault(form, len(self._form_numbers))

    def _new_parts(self, k: int) -> list[Part]:
        found = []
        for variable, by_support in enumerate(self._nodes[k].inputs):
            for support, expression in by_support.items():
                sources = sorted(set(support) - {k}, key=lambda j: (j - k) % self._count)
                renaming: dict[Expr, Expr] = {}
                for role, j in enumerate([k, *sources]):
                    symbols = self._nodes[j].symbols
                    renaming |= zip(symbols, generic_symbols(role, len(symbols)), strict=True)
                found.append(Part(variable, expression.xreplace(renaming), tuple(sources)))
        return found


@cache
def generic_symbols(role: int, count: int) -> tuple[Symbol, ...]:
    """Return symbols for the variables of one node. No name in a network file can equal them."""
    return tuple(Symbol(f"variable {i} of node {role}") for i in range(count))
