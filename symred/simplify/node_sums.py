"""Sums over nodes: terms that differ only in which nodes they contain are written once.

In the equation of node k, the pattern of a Fourier mode is its index of φ_k and its other indices,
sorted. Terms with the same pattern, the same coefficient and the same lags form one sum, over the
tuples of nodes that occur. No symmetry of the network is needed for this.

The formulas that come out have placeholders, which each printer spells in its own way: `phase`
for the phase of a node or of a summation index, and a `NodeSet`'s key under each sum.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

from symred.algebra.modes import Mode, negate
from symred.expressions.products import Product, Rank, call, name, total
from symred.simplify.grouping import head_and_terms
from symred.simplify.simplifier import Simplifier, Wave
from symred.simplify.sums import positive_first

#: The head of an atom whose parts are the key of a `NodeSet` and the summand.
SUM_OVER_NODES = "Σ"
#: The letters of summation indices. The k of "any node" and the n of the order are left out.
_INDICES = "jlmpqrsuvw"

_Nodes = tuple[int, ...]


class NodeSet(NamedTuple):
    """The nodes over which a sum runs."""

    indices: tuple[str, ...]
    #: A tuple of nodes for each term. With a `relation`, each node of the set alone.
    members: tuple[_Nodes, ...]
    #: For two indices that run over all pairs of a set, "<" or "≠".
    relation: str = ""


class _Family(NamedTuple):
    """Terms that are equal but for their nodes.

    In the equation of node 1, sin(2φ_2 − φ_3 − φ_1) and sin(2φ_8 − φ_7 − φ_1) have the fixed part
    −φ_1, the pattern (2, −1), and the members (2, 3) and (8, 7).
    """

    wave: Wave
    #: The part of the mode that all of them have, which includes the equation's own node.
    fixed: Mode
    #: The other indices of the mode, and for each term the nodes that have them.
    pattern: tuple[int, ...]
    members: list[_Nodes]


def phase(node: int | str) -> str:
    """Return the placeholder for the phase of a node, or of a summation index."""
    return f"@{node}"


def is_phase(word: str) -> bool:
    """Tell whether a name is the placeholder for a phase."""
    return word[0] == "@"


def phase_terms(mode: Iterable[tuple[int | str, int]]) -> list[Product]:
    """Return the terms of the angle l·φ, the positive ones first."""
    pairs = sorted(mode, key=lambda pair: pair[1] < 0)
    return [name(phase(node)).scaled(index) for node, index in pairs if index]


def oriented(mode: Mode, wave: Wave) -> tuple[Mode, Wave]:
    """Write sin(−φ_1 − φ_2) as −sin(φ_1 + φ_2), and leave other terms as they are."""
    if wave.function != "exp" and all(index < 0 for _, index in mode):
        return negate(mode), wave.reversed()
    return mode, wave


class NodeSums:
    """Writes sums over nodes, and keeps the `sets` that they use by their keys.

    `taken` are the parameters and labels, which a summation index must not look like.
    """

    def __init__(self, taken: Collection[str]) -> None:
        self.indices = [letter for letter in _INDICES if letter not in taken]
        self._keys: dict[NodeSet, str] = {}

    @property
    def sets(self) -> dict[str, NodeSet]:
        """Each set that a sum has used, by its key."""
        return {key: nodes for nodes, key in self._keys.items()}

    def terms(
        self,
        node: int,
        constants: Sequence[Product],
        waves: Iterable[tuple[Mode, Wave]],
        simplifier: Simplifier | None = None,
    ) -> list[Product]:
        """Return the terms of one order in the equation of a node, with sums where terms repeat.

        With a `simplifier`, a sum may take in the node itself, if that removes some `constants`.
        """
        constants = list(constants)
        # Families with the same members share a sum. One that gets no sum has its place as its key.
        sums: dict[Hashable, list[_Family]] = {}
        for place, family in enumerate(_families(node, waves)):
            is_sum = 0 < len(family.pattern) <= len(self.indices)
            sums.setdefault(tuple(family.members) if is_sum else place, []).append(family)
        terms: list[Product] = []
        for key, families in sums.items():
            members = families[0].members
            if isinstance(key, int):
                terms += (_term(families[0], nodes) for nodes in members)
                continue
            if simplifier and _absorb_constants(node, families, constants, simplifier):
                members = sorted([*members, (node,)])
            terms.append(self._sum(families, members))
        return constants + terms

    def _sum(self, families: list[_Family], members: list[_Nodes]) -> Product:
        indices = tuple(self.indices[: len(members[0])])
        key = self._keys.setdefault(_node_set(indices, members), f"#{len(self._keys)}")
        summands = [_term(family, indices) for family in families]
        if len(summands) == 1:
            head = families[0].wave.coefficient
            terms = [summands[0].over(head)]
        else:
            head, terms = head_and_terms(summands)
            if all(term.number < 0 for term in terms):
                head, terms = head.scaled(-1), [term.scaled(-1) for term in terms]
            terms = list(positive_first(terms).parts)
        return head.times(call(SUM_OVER_NODES, name(key), total(terms), rank=Rank.WAVE))


def _families(node: int, waves: Iterable[tuple[Mode, Wave]]) -> list[_Family]:
    alike: dict[Hashable, tuple[Wave, list[Mode]]] = {}
    for mode, wave in waves:
        if wave.function != "exp" and _is_backwards(node, mode, wave):
            mode, wave = negate(mode), wave.reversed()
        mode, wave = oriented(mode, wave)
        pattern = tuple(sorted([(other == node, index) for other, index in mode]))
        texts = tuple([product.text() for product in (wave.coefficient, *wave.lags)])
        alike.setdefault((wave.function, texts, pattern), (wave, []))[1].append(mode)
    return [_family(wave, modes) for wave, modes in alike.values()]


def _family(wave: Wave, modes: list[Mode]) -> _Family:
    fixed = set(modes[0]).intersection(*modes[1:])
    varying = [sorted(set(mode) - fixed, key=lambda pair: (-pair[1], pair[0])) for mode in modes]
    members = sorted(tuple([node for node, _ in pairs]) for pairs in varying)
    return _Family(wave, tuple(sorted(fixed)), tuple([index for _, index in varying[0]]), members)


def _is_backwards(node: int, mode: Mode, wave: Wave) -> bool:
    """Choose between l and −l by a rule that does not depend on how the nodes are numbered."""
    if own_index := dict(mode).get(node):
        return own_index > 0
    forwards = sorted((index for _, index in mode), reverse=True)
    backwards = [-index for index in reversed(forwards)]
    if forwards != backwards:
        return forwards < backwards
    if wave.lags:
        opposite = wave.reversed().lags
        if (wave.lags[0].number < 0) != (opposite[0].number < 0):
            return bool(wave.lags[0].number < 0)
        return opposite[0].text() < wave.lags[0].text()
    return wave.function == "sin" and bool(wave.coefficient.number < 0)


def _term(family: _Family, nodes: Sequence[int | str]) -> Product:
    """Return the family's term for these nodes, or for these summation indices."""
    mode: list[tuple[int | str, int]] = list(zip(nodes, family.pattern, strict=True))
    return family.wave.at(phase_terms([*mode, *family.fixed]))


def _absorb_constants(
    node: int, families: list[_Family], constants: list[Product], simplifier: Simplifier
) -> bool:
    """Try to extend a sum over j to j = k, the node itself, and return whether that succeeded.

    At j = k a term f(φ_j − φ_k + lags) is the constant f(lags). If all those are among the
    `constants`, they are removed from that list.
    """
    if any(
        family.fixed != ((node, -sum(family.pattern)),) or family.pattern[1:] for family in families
    ):
        return False
    waves = [family.wave for family in families]
    if not all(wave.lags or wave.function == "sin" for wave in waves):
        return False
    wanted = {term.text() for wave in waves if wave.lags for term in simplifier.terms(wave.at(()))}
    if len(wanted) != sum(bool(wave.lags) for wave in waves):
        return False
    if not wanted or not wanted <= {constant.text() for constant in constants}:
        return False
    constants[:] = [constant for constant in constants if constant.text() not in wanted]
    return True


def _node_set(indices: tuple[str, ...], members: list[_Nodes]) -> NodeSet:
    """Describe the members, as all pairs of a set of nodes if they are that."""
    nodes = sorted({node for member in members for node in member})
    if len(indices) == 2 and len(members) > 2:
        singles, pairs = tuple([(node,) for node in nodes]), len(nodes) * (len(nodes) - 1)
        if len(members) == pairs:
            return NodeSet(indices, singles, "≠")
        if 2 * len(members) == pairs and all(first < second for first, second in members):
            return NodeSet(indices, singles, "<")
    return NodeSet(indices, tuple(members))
