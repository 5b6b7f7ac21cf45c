"""Numeric terms stored in arrays, so that a million terms need not be a million Python objects."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, overload

import numpy as np
import orjson
from numpy.typing import NDArray

from symred.results.nodes import Value
from symred.results.terms import FourierTerm, Terms, TermText
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray

#: How many terms become Python objects or text at once; a few megabytes of them.
_TERMS_PER_BLOCK = 20_000
#: Between these two sizes, neither orjson nor `repr` writes a float with an exponent.
_MIN_PLAIN_FLOAT = 1e-4
_MAX_PLAIN_FLOAT = 1e15


@dataclass(frozen=True, eq=False, repr=False)
class TermColumns(Terms):
    """Terms with float coefficients, as one array for each field.

    A `FourierTerm` is made only when one is asked for.
    """

    node: IntArray
    order: IntArray
    #: The modes, in two arrays of shape (terms, width). The angle of term t is the sum over i of
    #: indices[t, i] · φ[axes[t, i]]. Short modes are padded with zeros.
    axes: IntArray
    indices: IntArray
    cos: FloatArray
    sin: FloatArray

    @classmethod
    def of(cls, terms: Sequence[FourierTerm]) -> "TermColumns":
        """Convert terms whose coefficients are numbers. Columns are returned as they are."""
        if isinstance(terms, TermColumns):
            return terms
        width = max((len(term.mode) for term in terms), default=0)
        modes = [term.mode + ((0, 0),) * (width - len(term.mode)) for term in terms]
        pairs = np.array(modes, dtype=np.int32).reshape(len(terms), width, 2)
        return cls(
            np.array([term.node for term in terms], dtype=np.int32),
            np.array([term.order for term in terms], dtype=np.int16),
            pairs[..., 0],
            pairs[..., 1],
            np.array([float(term.cos) for term in terms]),
            np.array([float(term.sin) for term in terms]),
        )

    @classmethod
    def joined(cls, parts: Iterable["TermColumns"]) -> "TermColumns":
        """Concatenate the parts and sort by node. The terms of one node keep their sequence."""
        parts = list(parts) or [cls.of(())]
        width = max(part.axes.shape[1] for part in parts)
        columns = zip(*(part._fields(width) for part in parts), strict=True)
        terms = cls(*map(np.concatenate, columns))
        is_sorted = (terms.node[:-1] <= terms.node[1:]).all()
        return terms if is_sorted else terms.take(np.argsort(terms.node, kind="stable"))

    def take(self, rows: slice | IntArray | BoolArray) -> "TermColumns":
        """Return the terms chosen by a slice, a mask or an array of positions."""
        return TermColumns(*(column[rows] for column in self._fields()))

    def select(self, node: int | None = None, order: int | None = None) -> "TermColumns":
        """Return the terms of one node, of one order, or both."""
        terms = self
        if node is not None:
            ends = np.array([node, node + 1], dtype=self.node.dtype)
            terms = self.take(slice(*self.node.searchsorted(ends)))
        return terms if order is None else terms.take(terms.order == order)

    def up_to(self, order: int) -> "TermColumns":
        """Return the terms of this order and below."""
        return self.take(self.order <= order)

    def formulas(self) -> Iterator[str]:
        """Yield nothing, since every coefficient is a float."""
        return iter(())

    def with_formulas_replaced(self, convert: Callable[[str], Value]) -> "TermColumns":
        """Return these terms, since every coefficient is a float."""
        return self

    def first_overflow(self) -> FourierTerm | None:
        """Return the first term with an infinite or undefined float, if there is one."""
        is_finite = np.isfinite(self.cos) & np.isfinite(self.sin)
        return None if is_finite.all() else self[int(is_finite.argmin())]

    def moduli(self) -> FloatArray:
        """Return the size √(cos² + sin²) of each term."""
        return np.hypot(self.cos, self.sin)

    def phasors(self) -> ComplexArray:
        """Return cos − i·sin for each term, so that the term is Re[phasor · exp(i l·φ)]."""
        return np.asarray(self.cos - 1j * self.sin)

    def dense_modes(self, nodes: Sequence[int]) -> IntArray:
        """Return the indices of these nodes in each mode, in the shape (terms, nodes)."""
        return np.stack([(self.indices * (self.axes == j)).sum(axis=1) for j in nodes], axis=1)

    def as_text(self, keys: Sequence[str], text: Callable[[Value], str]) -> Iterator[TermText]:
        """Yield the terms as text; see `Terms.as_text`."""
        # Write every pair that can occur once, and look the pairs of each mode up in that table.
        low, high = int(self.indices.min(initial=0)), int(self.indices.max(initial=0))
        pairs = np.full((len(keys), high + 1 - low), "", dtype=object)
        for axis in np.flatnonzero(np.bincount(self.axes.ravel("K"))).tolist():
            pairs[axis] = [f", {keys[axis]}: {i}" if i else "" for i in range(low, high + 1)]
        for block in self._blocks():
            # One join and one split for the block are much faster than a join for each term.
            parts = np.full((len(block), 1 + block.axes.shape[1]), "\n", dtype=object)
            parts[:, 1:] = pairs[block.axes, block.indices - low]
            lines = "".join(parts.ravel().tolist())
            modes = lines.replace("\n, ", "\n").split("\n")[1:]
            columns = block.node.tolist(), block.order.tolist(), modes
            yield from zip(*columns, _texts(block.cos), _texts(block.sin), repeat(None))

    def __len__(self) -> int:
        """Return the number of terms."""
        return len(self.node)

    def __iter__(self) -> Iterator[FourierTerm]:
        """Make the terms, one block at a time."""
        for block in self._blocks():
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
        """Return one term, or the columns of a slice."""
        if isinstance(place, slice):
            return self.take(place)
        (term,) = self.take(np.array([place]))
        return term

    def __eq__(self, other: object) -> bool:
        """Compare term by term, however the other terms are stored or padded."""
        if isinstance(other, TermColumns):
            width = max(self.axes.shape[1], other.axes.shape[1])
            return all(map(np.array_equal, self._fields(width), other._fields(width)))
        if isinstance(other, tuple):
            return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))
        return NotImplemented

    def __repr__(self) -> str:
        """Give only the number of terms."""
        return f"<{len(self):,} terms in columns>"

    def _blocks(self) -> Iterator["TermColumns"]:
        for start in range(0, len(self), _TERMS_PER_BLOCK):
            yield self.take(slice(start, start + _TERMS_PER_BLOCK))

    def _fields(self, width: int = 0) -> tuple[NDArray[Any], ...]:
        """Return the six arrays, with the modes padded to at least this width."""
        axes, indices = self.axes, self.indices
        if (missing := width - axes.shape[1]) > 0:
            axes, indices = (np.pad(column, ((0, 0), (0, missing))) for column in (axes, indices))
        return self.node, self.order, axes, indices, self.cos, self.sin


def _texts(values: FloatArray) -> list[str]:
    """Return the `repr` of each float.

    orjson writes the same digits, and saves a fifth of the whole command for a million terms. It
    differs only in its exponents, so those few numbers go through `repr`.
    """
    texts = orjson.dumps(values.tolist()).decode()[1:-1].split(",")
    sizes = np.abs(values)
    is_plain = (sizes == 0) | ((sizes >= _MIN_PLAIN_FLOAT) & (sizes < _MAX_PLAIN_FLOAT))
    for place in np.flatnonzero(~is_plain).tolist():
        texts[place] = repr(values.item(place))
    return texts
