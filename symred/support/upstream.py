"""The search for upstream nodes: those that act on given nodes, directly or through others."""

from collections.abc import Callable, Iterable, Iterator


def upstream_shells(
    sources_of: Callable[[set[int]], Iterable[int]], nodes: Iterable[int], links: int | None = None
) -> Iterator[set[int]]:
    """Yield the given nodes, then those one link upstream of them, then two links, and so on.

    Each node appears once, at its shortest distance. The search is lazy, so it never visits the
    far parts of a large network.

    Parameters
    ----------
    sources_of : callable
        Gives the nodes that act directly on any node of a set.
    nodes : iterable of int
        Where the search starts.
    links : int, optional
        The greatest distance. By default the search goes on until it finds no new node.
    """
    shell = set(nodes)
    found, distance = set(shell), 0
    while shell:
        yield shell
        if distance == links:
            return
        shell = set(sources_of(shell)) - found
        found |= shell
        distance += 1


def upstream_distances(
    sources: Callable[[int], Iterable[int]], nodes: Iterable[int], links: int | None = None
) -> dict[int, int]:
    """Return the distance of each node that is at most `links` links upstream, sorted by node.

    `sources(k)` gives the nodes that act directly on node k. The given nodes have the distance 0.
    """
    shells = upstream_shells(lambda shell: (j for k in shell for j in sources(k)), nodes, links)
    return dict(sorted((k, distance) for distance, shell in enumerate(shells) for k in shell))
