"""What the two kinds of network have in common, including their tables for Jupyter and pandas."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from sympy import Expr

from symred.expressions.arithmetic import symbols_of
from symred.expressions.names import node_tags
from symred.expressions.sympy_text import to_text
from symred.support.messages import listed, unknown
from symred.support.tables import data_frame, html_table

if TYPE_CHECKING:
    from pandas import DataFrame

#: An entry of a table. None leaves it empty.
Cell = Expr | str | bool | None


class Table(NamedTuple):
    """A table whose rows are computed only as far as they are read."""

    headings: Sequence[str]
    rows: Iterator[Sequence[Cell]]
    length: int


class BaseNetwork(ABC):
    """The attributes that every kind of network has.

    Use these attributes instead of testing for `Network` or `GeneralNetwork`. Only code that
    reads the equations themselves needs to know which of the two it has.
    """

    #: Whether the oscillators are described by a [model], and so are reduced in floats.
    is_general: ClassVar[bool]
    #: The labels of the nodes. Everywhere else, a node is its position in this tuple.
    nodes: tuple[str, ...]
    #: How many nodes, at the end of `nodes`, stand for the frequencies of a periodic forcing.
    drives: int
    #: The file's values for the parameters that were kept as symbols.
    defaults: Mapping[str, Expr]
    #: The value that was put in for each name that had one.
    bound: Mapping[str, Expr]

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The suffix that stands for each node in names such as `omega_2` and `A_2`."""
        return node_tags(self.nodes)

    @property
    @abstractmethod
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that have no value, in natural order."""

    @property
    @abstractmethod
    def inputs(self) -> tuple[frozenset[int], ...]:
        """For each node, the nodes whose state occurs in its coupling. It may be one of them."""

    @property
    @abstractmethod
    def state_shape(self) -> tuple[int, ...]:
        """The shape of one state: (N,) complex amplitudes, or (N, variables) real numbers."""

    @property
    def damped_nodes(self) -> frozenset[int]:
        """The nodes that come to rest when uncoupled, and so have no phase."""
        return frozenset()

    @property
    def has_delays(self) -> bool:
        """Whether any link has a delay."""
        return False

    @property
    def exact_frequencies(self) -> tuple[Expr, ...] | None:
        """The frequency of each uncoupled node; None if it can only be found numerically."""
        return None

    def to_frame(self, table: Literal["nodes", "links"] = "nodes") -> "DataFrame":
        """Return the nodes or the links as a pandas `DataFrame`.

        Parameters
        ----------
        table : {"nodes", "links"}, optional
            "nodes", the default, gives a row for each node, indexed by its label. "links" gives
            a row for each link, with the labels of its source and its target.

        Returns
        -------
        pandas.DataFrame
            Numbers are floats, and expressions with symbols are text.

        Examples
        --------
        >>> import symred
        >>> symred.load_network("chain:2", {"c": 0.5, "beta": 0}).to_frame("links")
          source target  strength  lag  diffusive
        0      1      2       0.5  0.0      False
        1      2      1       0.5  0.0      False
        """
        if table not in ("nodes", "links"):
            raise unknown("table", str(table), ("nodes", "links"))
        headings, rows, _ = self._node_table() if table == "nodes" else self._link_table()
        columns: dict[str, list[object]] = {heading: [] for heading in headings}
        for row in rows:
            for column, cell in zip(columns.values(), row, strict=True):
                if isinstance(cell, Expr) and cell.is_number:
                    column.append(float(cell))
                else:
                    column.append(_as_text(cell))
        return data_frame(columns, index="node" if table == "nodes" else None)

    @abstractmethod
    def _node_table(self) -> Table:
        """Return a row for each node, with its label under the heading "node"."""

    @abstractmethod
    def _link_table(self) -> Table:
        """Return a row for each link."""

    def __repr__(self) -> str:
        """Return a summary on one line."""
        parameters = listed(self.parameters) or "none"
        return (
            f"<{type(self).__name__}: nodes {listed(self.nodes)}; "
            f"links: {self._link_table().length:,}; parameters: {parameters}>"
        )

    def _repr_html_(self) -> str:
        """Return the tables that Jupyter shows."""
        tables = {"Nodes": self._node_table(), "Links": self._link_table()}
        return "\n".join(
            html_table(headings, (list(map(_as_text, r)) for r in rows), caption=name, total=length)
            for name, (headings, rows, length) in tables.items()
            if length
        )


def symbol_names(values: Iterable[Expr]) -> set[str]:
    """Return the names of all symbols in these values, of which many may be equal."""
    distinct = {value for value in values if not value.is_Rational}
    return {symbol.name for value in distinct for symbol in symbols_of(value)}


def _as_text(cell: Cell) -> str | bool | None:
    return to_text(cell, decimals=True, python=False) if isinstance(cell, Expr) else cell
