"""Rooted trees of links.

A tree stands for the sum, over all ways to lay it on the network with its root at node k, of the
product of its links. The link j→k is K_jk exp(i(φ_j − φ_k)), or the conjugate of that.

With unequal frequencies a tree also has resolvents. Each belongs to the links that were there
when it was solved for, and not to those grafted on later, so every link lists its resolvents.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, permutations, product
from typing import NamedTuple

from flint import fmpq_poly

#: Names a resolvent within a tree: how many links it has, and a number among those of that size.
#: A resolvent of one link needs no number to be told from others, and is always (1, 0).
Tag = tuple[int, int]


class Branch(NamedTuple):
    """A link into a vertex, and the tree at the link's source."""

    conjugated: bool
    tree: "LinkTree"
    resolvents: tuple[Tag, ...] = ()


#: The branches at the root, sorted. The bare root is the number 1.
LinkTree = tuple[Branch, ...]


#: The links of a tree by their positions in it.
Subtree = tuple[int, ...]
#: polynomial(iα) for each product of resolvents, each named by its links.
ByResolvents = dict[tuple[Subtree, ...], fmpq_poly]


def branches(tree: LinkTree) -> list[Branch]:
    """Every link of a tree, each before those that lead to its source."""
    found = []
    for branch in tree:
        found.append(branch)
        if branch.tree:
            found += branches(branch.tree)
    return found


def conjugate(tree: LinkTree) -> LinkTree:
    """The tree with every link conjugated."""
    return tuple(sorted(map(_conjugate_branch, tree)))


def shape(tree: LinkTree) -> LinkTree:
    """The tree without its resolvents."""
    return tuple(sorted(map(_bare_branch, tree)))


def outline(tree: LinkTree) -> tuple[int, tuple[object, ...]]:
    """Puts trees that differ only in conjugation side by side, and paths before stars."""
    return len(tree), tuple(sorted([outline(branch.tree) for branch in tree]))


def resolvents_of(tree: LinkTree) -> tuple[Subtree, ...]:
    """The links of each resolvent, by their positions in the tree's shape."""
    found: dict[Tag, list[int]] = {}
    for place, branch in enumerate(_in_order_of_shape(tree)):
        for size, number in branch.resolvents:
            found.setdefault((size, number if size > 1 else place), []).append(place)
    return tuple(sorted(map(tuple, found.values()), key=lambda links: (len(links), links)))


def _in_order_of_shape(tree: LinkTree) -> Iterator[Branch]:
    for branch in sorted(tree, key=lambda branch: shape((branch,))):
        yield branch
        yield from _in_order_of_shape(branch.tree)


# Most branches recur in many trees.
@lru_cache(maxsize=32768)
def _conjugate_branch(branch: Branch) -> Branch:
    return Branch(not branch.conjugated, conjugate(branch.tree), branch.resolvents)


@lru_cache(maxsize=32768)
def _bare_branch(branch: Branch) -> Branch:
    return Branch(branch.conjugated, shape(branch.tree))


def join(first: LinkTree, second: LinkTree) -> LinkTree:
    return tuple(sorted(first + second))


def grafts(tree: LinkTree, scion: LinkTree, outgoing: int) -> Iterator[tuple[LinkTree, int]]:
    """The scion joined to each vertex in turn, with the index of that vertex's phase."""
    if index := outgoing - sum(-1 if branch.conjugated else 1 for branch in tree):
        yield join(tree, scion), index
    for place, (conjugated, source, tags) in enumerate(tree):
        others = tree[:place] + tree[place + 1 :]
        for grafted, index in grafts(source, scion, -1 if conjugated else 1):
            yield join(others, (Branch(conjugated, grafted, tags),)), index


def _retagged(tree: LinkTree, change: Callable[[tuple[Tag, ...]], tuple[Tag, ...]]) -> LinkTree:
    return tuple(sorted([Branch(c, t and _retagged(t, change), change(r)) for c, t, r in tree]))


def solved(tree: LinkTree) -> LinkTree:
    """With one more resolvent, that of all its links."""
    whole = (len(branches(tree)), 0)
    return _retagged(tree, lambda tags: (*tags, whole))


def _numbered(tree: LinkTree) -> list[Tag]:
    """The resolvents of more than one link."""
    return sorted({tag for branch in branches(tree) for tag in branch.resolvents if tag[0] > 1})


def apart(tree: LinkTree, other: LinkTree) -> LinkTree:
    """The tree with its resolvents numbered after those of the other."""
    taken = Counter(size for size, _ in _numbered(other))
    if not taken:
        return tree
    return _retagged(tree, lambda tags: tuple([(size, n + taken[size]) for size, n in tags]))


def canonical(tree: LinkTree) -> LinkTree:
    """The least tree among all ways to number its resolvents, of which there is mostly one."""
    tags = _numbered(tree)
    if not any(number for _, number in tags):
        return tree

    def renumbered(numbers: Iterable[int]) -> LinkTree:
        new = dict(zip(tags, numbers, strict=True))
        return _retagged(tree, lambda old: tuple([(tag[0], new.get(tag, 0)) for tag in old]))

    counts = Counter(size for size, _ in tags).values()
    choices = product(*(permutations(range(count)) for count in counts))
    return min(renumbered(chain(*choice)) for choice in choices)
