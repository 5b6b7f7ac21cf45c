"""Functions of many phases, as sums of functions of a few, each on a grid of its own.

Under pairwise coupling, a term of order n depends on at most n + 1 phases. A block is such a term:
an array of values with one axis for each of its phases. So no array ever spans the whole network.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from symred.support.arrays import FloatArray, IntArray

#: The nodes whose phases are the axes of a block, in increasing order.
Support: TypeAlias = tuple[int, ...]


class Blocks:
    """A sum of blocks. A block whose phases are all among those of another is added into that."""

    def __init__(self, parts: Iterable[tuple[Support, FloatArray]] = ()) -> None:
        summed: dict[Support, FloatArray] = {}
        for support, values in parts:
            summed[support] = summed[support] + values if support in summed else values
        self.blocks: dict[Support, FloatArray] = {}
        for support in sorted(summed, key=len, reverse=True):
            if wider := self._containing(support):
                self.blocks[wider] = self.blocks[wider] + widened(summed[support], support, wider)
            else:
                self.blocks[support] = summed[support]

    @classmethod
    def of(cls, support: Support, values: ArrayLike) -> "Blocks":
        """Return one block. Axes of length 1 are phases that it does not depend on."""
        array = np.asarray(values, dtype=float)
        if not array.any():
            return cls()
        varying = tuple(j for j, size in zip(support, array.shape, strict=False) if size > 1)
        return cls([(varying, array.squeeze())])

    def __iter__(self) -> Iterator[tuple[Support, FloatArray]]:
        """Yield the support and the values of each block."""
        return iter(self.blocks.items())

    def __bool__(self) -> bool:
        """Return whether there is any block."""
        return bool(self.blocks)

    def __add__(self, other: "Blocks") -> "Blocks":
        """Return the sum."""
        return Blocks([*self, *other])

    def __sub__(self, other: "Blocks") -> "Blocks":
        """Return the difference."""
        return Blocks([*self, *((support, -values) for support, values in other)])

    def __mul__(self, other: "Blocks") -> "Blocks":
        """Return the product."""
        return dot([(self, other)])

    def derivative(self, j: int) -> "Blocks":
        """Return the derivative with respect to the phase of node j."""
        return Blocks((s, _derivative(values, s.index(j))) for s, values in self if j in s)

    def phases(self) -> list[int]:
        """Return the nodes on whose phases the function depends."""
        return sorted({j for support in self.blocks for j in support})

    def renumbered(self, numbers: Mapping[int, int]) -> "Blocks":
        """Return a view of the same function of other nodes' phases."""
        view = Blocks()
        for support, values in self:
            nodes = [numbers[j] for j in support]
            view.blocks[tuple(sorted(nodes))] = values.transpose(np.argsort(nodes))
        return view

    def slab(self, j: int, rows: slice) -> "Blocks":
        """Return a view of the function on some of the grid points of the phase of node j."""
        view = Blocks()
        for support, values in self:
            place = (*[slice(None)] * support.index(j), rows) if j in support else ...
            view.blocks[support] = values[place]
        return view

    def _containing(self, support: Support) -> Support | None:
        """Return the first block that has all these phases. Longer supports come first."""
        phases = frozenset(support)
        for other in self.blocks:
            if len(other) <= len(support):
                break
            if phases.issubset(other):
                return other
        return None


def dot(pairs: Iterable[tuple[Blocks, Blocks]]) -> Blocks:
    """Return the sum of the products of the pairs."""
    sums: dict[Support, FloatArray] = {}
    for left, right in pairs:
        for (first, a), (second, b) in product(left, right):
            support = first if first == second else tuple(sorted({*first, *second}))
            term = widened(a, first, support) * widened(b, second, support)
            if support in sums:
                sums[support] += term
            else:
                sums[support] = term
    return Blocks(sums.items())


def widened(values: FloatArray, support: Support, wider: Support) -> FloatArray:
    """Return a view of a block with an axis of length 1 for each further phase."""
    if support == wider:
        return values
    sizes = dict(zip(support, values.shape, strict=True))
    return values.reshape([sizes.get(j, 1) for j in wider])


def mode_indices(shape: tuple[int, ...]) -> tuple[IntArray, ...]:
    """Return the index l_j along each axis of a block's `rfftn`, shaped to broadcast."""
    both_signs = [np.rint(fft.fftfreq(size, 1 / size)).astype(int) for size in shape[:-1]]
    return np.ix_(*both_signs, *(np.arange(size // 2 + 1) for size in shape[-1:]))


def _derivative(values: FloatArray, axis: int) -> FloatArray:
    harmonics = fft.rfft(values, axis=axis)
    count = harmonics.shape[axis]
    harmonics *= 1j * np.arange(count).reshape(count, *[1] * (values.ndim - axis - 1))
    return np.asarray(fft.irfft(harmonics, axis=axis, overwrite_x=True))
