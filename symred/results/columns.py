"""Numeric terms held in arrays. A million of them cost no million Python objects."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, overload

import numpy as np
import orjson
from numpy.typing import NDArray

from symred.results.expansion import FourierTerm

Array = NDArray[Any]
_BLOCK = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class TermColumns(Sequence[FourierTerm]):
    """Stands for a tuple of terms, sorted by node, and makes each when it is asked for."""

    node: Array
    order: Array
    #: Both (terms, width). A mode is the pairs (axis, index) of its row, and then pairs (0, 0).
    axes: Array
    indices: Array
    cos: Array
    sin: Array

    @classmethod
    def of(cls, terms: Sequence[FourierTerm]) -> "TermColumns":
        """Any terms whose coefficients are numbers. Columns are returned as they are."""
        if isinstance(terms, TermColumns):
            return terms
        width = max((len(term.mode) for term in terms), default=0)
        modes = [term.mode + ((0, 0),) * (width - len(term.mode)) for term in terms]
        pairs = np.array(modes, dtype=np.int32).reshape(len(terms), width, 2)
        return cls(
            np.array([term.node for term in terms], dtype=np.int32),
            np.array([term.order for term in terms], dtype=np.int16),
            pairs[..., 0],
            pairs[..., 1].astype(np.int16),
            np.array([float(term.cos) for term in terms]),
            np.array([float(term.sin) for term in terms]),
        )

    @classmethod
    def joined(cls, parts: Iterable["TermColumns"]) -> "TermColumns":
        """The terms of all parts, by node. Those of one node keep their order."""
        parts = list(parts) or [cls.of(())]
        width = max(part.axes.shape[1] for part in parts)
        columns = zip(*(part._columns(width) for part in parts), strict=True)
        whole = cls(*map(np.concatenate, columns))
        is_sorted = (whole.node[:-1] <= whole.node[1:]).all()
        return whole if is_sorted else whole.take(np.argsort(whole.node, kind="stable"))

    def take(self, rows: slice | Array) -> "TermColumns":
        """The terms of a slice, a mask or an array of places."""
        return TermColumns(*(column[rows] for column in self._columns()))

    def select(self, node: int | None = None, order: int | None = None) -> "TermColumns":
        """The terms of one node, of one order, or of both."""
        terms = self
        if node is not None:
            ends = np.array([node, node + 1], dtype=self.node.dtype)
            terms = self.take(slice(*self.node.searchsorted(ends)))
        return terms if order is None else terms.take(terms.order == order)

    def moduli(self) -> Array:
        """The size of each term, √(cos² + sin²)."""
        return np.asarray(np.hypot(self.cos, self.sin))

    def blocks(self) -> Iterator["TermColumns"]:
        """The terms in runs that are short enough to turn into objects or text."""
        return (self.take(slice(start, start + _BLOCK)) for start in range(0, len(self), _BLOCK))

    def spelled(self, keys: Sequence[str]) -> Iterator[tuple[int, int, str, str, str, None]]:
        """The terms as text, a mode being `key: index, key: index`. No key has two lines."""
        low, high = int(self.indices.min(initial=0)), int(self.indices.max(initial=0))
        pairs = np.full((len(keys), high + 1 - low), "", dtype=object)
        for axis in np.flatnonzero(np.bincount(self.axes.ravel("K"))).tolist():
            pairs[axis] = [f", {keys[axis]}: {i}" * bool(i) for i in range(low, high + 1)]
        for block in self.blocks():
            parts = np.full((len(block), 1 + block.axes.shape[1]), "\n", dtype=object)
            parts[:, 1:] = pairs[block.axes, block.indices - low]
            modes = "".join(parts.ravel().tolist()).replace("\n, ", "\n").split("\n")[1:]
            columns = block.node.tolist(), block.order.tolist(), modes
            yield from zip(*columns, _texts(block.cos), _texts(block.sin), repeat(None))

    def __len__(self) -> int:
        return len(self.node)

    def __iter__(self) -> Iterator[FourierTerm]:
        for block in self.blocks():
            lengths = np.count_nonzero(block.indices, axis=1).tolist()
            axes, indices = block.axes.T.tolist(), block.indices.T.tolist()
            padded = zip(*map(zip, axes, indices), strict=True) if axes else [()] * len(block)
            modes = [pairs[:length] for pairs, length in zip(padded, lengths, strict=True)]
            places = block.node.tolist(), block.order.tolist(), modes
            yield from map(FourierTerm, *places, block.cos.tolist(), block.sin.tolist())

    @overload
    def __getitem__(self, place: int) -> FourierTerm: ...

    @overload
    def __getitem__(self, place: slice) -> "TermColumns": ...

    def __getitem__(self, place: int | slice) -> "FourierTerm | TermColumns":
        if isinstance(place, slice):
            return self.take(place)
        (term,) = self.take(np.array([place]))
        return term

    def __eq__(self, other: object) -> bool:
        if isinstance(other, TermColumns):
            width = max(self.axes.shape[1], other.axes.shape[1])
            return all(map(np.array_equal, self._columns(width), other._columns(width)))
        if isinstance(other, tuple):
            return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))
        return NotImplemented

    def __repr__(self) -> str:
        return f"<{len(self):,} terms in columns>"

    def _columns(self, width: int = 0) -> tuple[Array, ...]:
        axes, indices = self.axes, self.indices
        if (missing := width - axes.shape[1]) > 0:
            axes, indices = (np.pad(column, ((0, 0), (0, missing))) for column in (axes, indices))
        return self.node, self.order, axes, indices, self.cos, self.sin


def _texts(values: Array) -> list[str]:
    """As `repr` gives them, but ten times as fast. Only exponents does orjson write otherwise."""
    texts = orjson.dumps(values.tolist()).decode()[1:-1].split(",")
    is_plain = (values == 0) | ((np.abs(values) >= 1e-4) & (np.abs(values) < 1e15))
    for place in np.flatnonzero(~is_plain).tolist():
        texts[place] = repr(values.item(place))
    return texts
