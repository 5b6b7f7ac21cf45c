"""Rooted trees of links, and the operations that the recursion needs on them.

A tree stands for a sum over all ways to lay it on the network with its root at node k. Each summand
is the product of the tree's links. The link j→k is K_jk exp(i(φ_j − φ_k)), or the conjugate of
that. So the product of two trees joins them at their roots, and a time derivative grafts the trees
of the phase velocity onto each vertex in turn.

With unequal frequencies a tree also has resolvents, 1/(2 + i l·ω). Each belongs to the links that
the tree had when it was solved for, and not to those grafted on later. So every link carries the
tags of its resolvents. The *shape* of a tree is what is left without those tags.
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
#: Most branches recur in many trees. This many serve order 8 without crowding the memory.
_CACHED_BRANCHES = 32768


class Branch(NamedTuple):
    """A link into a vertex, and the tree at the link's source."""

    conjugated: bool
    tree: "LinkTree"
    resolvents: tuple[Tag, ...] = ()
    #: Whether the link is K_jk alone, with no phases and no delay. It then comes from the term
    #: −A_k of a delayed diffusive link, and its tree is always empty.
    is_loss: bool = False

    @property
    def winding(self) -> int:
        """The integer m for which the link contains exp(im(φ_source − φ_target))."""
        return 0 if self.is_loss else -1 if self.conjugated else 1


#: The branches at the root, sorted. The bare root is the number 1.
LinkTree = tuple[Branch, ...]
#: Some links of a tree, by their positions in `branches(shape(tree))`.
Subtree = tuple[int, ...]
#: A tree's coefficient: a polynomial in iα for each product of resolvents, named by their links.
ByResolvents = dict[tuple[Subtree, ...], fmpq_poly]


def branches(tree: LinkTree) -> list[Branch]:
    """List every link of a tree, each before those that lead to its source."""
    found = []
    for branch in tree:
        found.append(branch)
        if branch.tree:
            found += branches(branch.tree)
    return found


def conjugate(tree: LinkTree) -> LinkTree:
    """Return the tree with every link conjugated."""
    return tuple(sorted(map(_conjugate_branch, tree)))


def shape(tree: LinkTree) -> LinkTree:
    """Return the tree without its resolvents."""
    return tuple(sorted(map(_branch_shape, tree)))


def without_conjugate_loss(tree: LinkTree) -> LinkTree:
    """Return the tree with no link conjugated that is a loss. With real weights, it is equal."""
    plain = [
        Branch(conjugated and not is_loss, without_conjugate_loss(source), tags, is_loss)
        for conjugated, source, tags, is_loss in tree
    ]
    return tuple(sorted(plain))


def outline(tree: LinkTree) -> tuple[int, tuple[object, ...]]:
    """Return a sort key that ignores conjugation, and puts paths before stars."""
    return len(tree), tuple(sorted([outline(branch.tree) for branch in tree]))


def resolvents_of(tree: LinkTree) -> tuple[Subtree, ...]:
    """List the links of each resolvent, from the smallest resolvent on."""
    found: dict[Tag, list[int]] = {}
    for place, branch in enumerate(_in_order_of_shape(tree)):
        for size, number in branch.resolvents:
            found.setdefault((size, number if size > 1 else place), []).append(place)
    return tuple(sorted(map(tuple, found.values()), key=lambda links: (len(links), links)))


def join(first: LinkTree, second: LinkTree) -> LinkTree:
    """Join two trees at their roots, which gives their product."""
    return tuple(sorted(first + second))


def grafts(tree: LinkTree, graft: LinkTree, winding: int) -> Iterator[tuple[LinkTree, int]]:
    """Join `graft` to each vertex in turn, and yield each result with that vertex's l_j.

    l_j is the multiple of the vertex's phase in the tree's Fourier mode, here called its index.
    The tree is taken to be multiplied by exp(i · winding · φ) of its root. Vertices whose index
    is zero are skipped, since the derivative by their phase vanishes.
    """
    if index := winding - sum([branch.winding for branch in tree]):
        yield join(tree, graft), index
    for place, branch in enumerate(tree):
        others = tree[:place] + tree[place + 1 :]
        for grafted, index in grafts(branch.tree, graft, branch.winding):
            yield join(others, (Branch(branch.conjugated, grafted, branch.resolvents),)), index


def with_resolvent(tree: LinkTree) -> LinkTree:
    """Return the tree with one more resolvent, that of all its links."""
    new_tag = (len(branches(tree)), 0)
    return _retagged(tree, lambda tags: (*tags, new_tag))


def numbered_after(tree: LinkTree, other: LinkTree) -> LinkTree:
    """Renumber the tree's resolvents so that none has a tag of the other tree."""
    taken = Counter(size for size, _ in _numbered_tags(other))
    if not taken:
        return tree
    return _retagged(tree, lambda tags: tuple([(size, n + taken[size]) for size, n in tags]))


def canonical(tree: LinkTree) -> LinkTree:
    """Return the least tree among all ways to number its resolvents. Mostly there is only one."""
    tags = _numbered_tags(tree)
    if not any(number for _, number in tags):
        return tree

    def renumbered(numbers: Iterable[int]) -> LinkTree:
        new = dict(zip(tags, numbers, strict=True))
        return _retagged(tree, lambda old: tuple([(tag[0], new.get(tag, 0)) for tag in old]))

    counts = Counter(size for size, _ in tags).values()
    choices = product(*(permutations(range(count)) for count in counts))
    return min(renumbered(chain(*choice)) for choice in choices)


def _in_order_of_shape(tree: LinkTree) -> Iterator[Branch]:
    """Yield the links in the order of `branches(shape(tree))`, but with their tags."""
    for branch in sorted(tree, key=_branch_shape):
        yield branch
        yield from _in_order_of_shape(branch.tree)


@lru_cache(maxsize=_CACHED_BRANCHES)
def _conjugate_branch(branch: Branch) -> Branch:
    return Branch(not branch.conjugated, conjugate(branch.tree), branch.resolvents, branch.is_loss)


@lru_cache(maxsize=_CACHED_BRANCHES)
def _branch_shape(branch: Branch) -> Branch:
    return Branch(branch.conjugated, shape(branch.tree), (), branch.is_loss)


def _retagged(tree: LinkTree, change: Callable[[tuple[Tag, ...]], tuple[Tag, ...]]) -> LinkTree:
    """Apply `change` to the tags of every link."""
    changed = [
        Branch(conjugated, source and _retagged(source, change), change(tags), is_loss)
        for conjugated, source, tags, is_loss in tree
    ]
    return tuple(sorted(changed))


def _numbered_tags(tree: LinkTree) -> list[Tag]:
    """List the resolvents of more than one link."""
    return sorted({tag for branch in branches(tree) for tag in branch.resolvents if tag[0] > 1})
