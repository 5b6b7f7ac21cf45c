"""Make the named families: nodes 1 to N, and links both ways, each with symbols of its own."""

import re
from collections.abc import Callable, Iterable
from itertools import combinations

from symred.expressions.syntax import Tree
from symred.graphs.graph import numbered
from symred.network.specification import LinkEntry, Specification
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at, unknown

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


def family(text: str, diffusive: bool, delay: Tree) -> Specification:
    """Return the network that text such as "chain:3" stands for."""
    name, _, size = text.lower().partition(":")
    with at(text):
        if name not in _EDGES:
            raise unknown("family", name, _EDGES)
        if not re.fullmatch("[0-9]{1,18}", size.strip()) or int(size) < 1:
            raise InputError(f"give the number of nodes, 1 or more, as in {name}:3")
        count = int(size)
        if name == "complete":
            limits.check_count(count * (count - 1), limits.LINKS, "links")
        spec = Specification(numbered(count))
    spec.use_default_oscillators(text)
    pairs = sorted(pair for j, k in _EDGES[name](count) for pair in ((j, k), (k, j)))
    own = spec.link_name
    spec.links = [
        LinkEntry(j, k, own("c", j, k), own("beta", j, k), diffusive, text, delay) for j, k in pairs
    ]
    return spec
