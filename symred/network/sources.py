"""The types of what the public functions accept as a network, and as values for it."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from sympy import Expr

from symred.network.model import AnyNetwork


class GraphLike(Protocol):
    """A networkx graph. It is described by its methods, since networkx need not be installed."""

    @property
    def nodes(self) -> Iterable[object]:
        """The labels of the nodes."""

    def is_directed(self) -> bool:
        """Return whether an edge acts in one direction only."""


class Shaped(Protocol):
    """A numpy array, a SciPy sparse matrix, or a pandas table or column."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""


#: A number, or an expression as text or from SymPy.
Value: TypeAlias = float | complex | str | Expr
#: Values by name. A stem such as "omega" takes one value, a list in node order, or a
#: dictionary by label.
ParameterValues: TypeAlias = Mapping[Any, Value | Sequence[Value] | Mapping[Any, Value] | Shaped]
#: Whatever `load_network` reads: a family such as "ring:5", a path, a dictionary shaped like a
#: network file, a graph, or a matrix indexed by [source, target].
NetworkSource: TypeAlias = (
    str | os.PathLike[str] | Mapping[str, object] | GraphLike | Shaped | Sequence[Sequence[Value]]
)
#: What a public function accepts as its `network`: a loaded network, or its source.
NetworkLike: TypeAlias = AnyNetwork | NetworkSource
