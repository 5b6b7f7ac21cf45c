"""Make the named families: nodes 1 to N, and links both ways, each with symbols of its own."""

import re
from collections.abc import Callable, Collection, Iterable
from itertools import combinations

from symred.expressions.syntax import Tree
from symred.graphs.graph import numbered
from symred.network.specification import LinkEntry, Specification
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at, unknown
from symred.support.spelling import option

#: For each family, the pairs of linked nodes among n.
_EDGES: dict[str, Callable[[int], Iterable[tuple[int, int]]]] = {
    "chain": lambda n: ((k, k + 1) for k in range(n - 1)),
    "ring": lambda n: ((k, (k + 1) % n) for k in range(n if n > 2 else n - 1)),
    "star": lambda n: ((0, k) for k in range(1, n)),
    "complete": lambda n: combinations(range(n), 2),
}


def is_family(text: str) -> bool:
    """Return whether text was meant as a family. One letter and a colon start a Windows path."""
    return text in _EDGES or re.fullmatch(r"[A-Za-z]{2,}:[^/\\]*", text) is not None


def family(
    text: str, diffusive: bool, delay: Tree, given_names: Collection[object] = ()
) -> Specification:
    """Return the network that text such as "chain:3" stands for."""
    name, _, size = text.lower().partition(":")
    with at(text):
        if name not in _EDGES:
            raise unknown("family", name, _EDGES)
        if not re.fullmatch("[0-9]{1,18}", size.strip()) or int(size) < 1:
            raise InputError(f"give the number of nodes, 1 or more, as in {name}:3")
        count = int(size)
        _check_size(name, count, given_names)
        spec = Specification(numbered(count))
    spec.use_default_oscillators(text)
    pairs = sorted(pair for j, k in _EDGES[name](count) for pair in ((j, k), (k, j)))
    own = spec.link_name
    spec.links = [
        LinkEntry(j, k, own("c", j, k), own("beta", j, k), diffusive, text, delay) for j, k in pairs
    ]
    return spec


def _check_size(name: str, count: int, given_names: Collection[object]) -> None:
    """Refuse too many nodes, links or symbols before any of them is made."""
    limits.check_count(count, limits.NODES, "nodes")
    links = count * (count - 1) if name == "complete" else 2 * (count - 1)
    limits.check_count(links, limits.LINKS, "links")
    # Each link has two symbols of its own. A stem sets one of them for all links.
    unset = [stem for stem in ("c", "beta") if stem not in given_names]
    if links * len(unset) - len(given_names) > limits.PARAMETERS:
        raise InputError(
            f"over {limits.PARAMETERS:,} parameters without a value are too many; "
            f"give {' and '.join(unset)} a value with {option('values')}"
        )
