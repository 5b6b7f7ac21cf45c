"""Functions of many phases, as sums of functions of a few, each on a grid of its own."""

from collections.abc import Iterable, Iterator
from itertools import product, takewhile
from typing import Any

import numpy as np
from scipy import fft

from symred.results.columns import Array

#: The nodes whose phases are the axes of a block, in order.
Support = tuple[int, ...]


class Blocks:
    """A sum of blocks. No block's phases are all among those of another."""

    def __init__(self, parts: Iterable[tuple[Support, Any]] = ()) -> None:
        summed: dict[Support, Array] = {}
        for support, values in parts:
            summed[support] = summed[support] + values if support in summed else values
        self.blocks: dict[Support, Array] = {}
        for support in sorted(summed, key=len, reverse=True):
            longer = takewhile(lambda s: len(s) > len(support), self.blocks)  # noqa: B023
            if wider := next(filter(frozenset(support).issubset, longer), None):
                self.blocks[wider] = self.blocks[wider] + widened(summed[support], support, wider)
            else:
                self.blocks[support] = summed[support]

    @classmethod
    def of(cls, support: Support, values: Any) -> "Blocks":
        """One block. Axes of length 1 are phases that it does not depend on."""
        if not np.any(values):
            return cls()
        varying = tuple(j for j, size in zip(support, np.shape(values), strict=False) if size > 1)
        return cls([(varying, np.squeeze(values))])

    def __iter__(self) -> Iterator[tuple[Support, Array]]:
        return iter(self.blocks.items())

    def __bool__(self) -> bool:
        return bool(self.blocks)

    def __add__(self, other: "Blocks") -> "Blocks":
        return Blocks([*self, *other])

    def __sub__(self, other: "Blocks") -> "Blocks":
        return Blocks([*self, *((support, -values) for support, values in other)])

    def __mul__(self, other: "Blocks") -> "Blocks":
        return dot([(self, other)])

    def slope(self, j: int) -> "Blocks":
        """∂/∂φ_j"""
        return Blocks((s, _slope(values, s.index(j))) for s, values in self if j in s)

    def phases(self) -> list[int]:
        """The nodes on whose phases it depends."""
        return sorted({j for support in self.blocks for j in support})


def dot(pairs: Iterable[tuple[Blocks, Blocks]]) -> Blocks:
    """The sum of the products."""
    sums: dict[Support, Array] = {}
    for left, right in pairs:
        for (first, a), (second, b) in product(left, right):
            support = tuple(sorted({*first, *second}))
            term = widened(a, first, support) * widened(b, second, support)
            if support in sums:
                sums[support] += term
            else:
                sums[support] = term
    return Blocks(sums.items())


def widened(values: Array, support: Support, wider: Support) -> Array:
    """The block with an axis of length 1 for each further phase."""
    if support == wider:
        return values
    sizes = dict(zip(support, np.shape(values), strict=True))
    return np.reshape(values, [sizes.get(j, 1) for j in wider])


def indices(shape: tuple[int, ...]) -> tuple[Array, ...]:
    """The index l_j along each axis of a block's `rfftn`, shaped to broadcast."""
    whole = [np.rint(fft.fftfreq(size, 1 / size)).astype(int) for size in shape[:-1]]
    return np.ix_(*whole, *(np.arange(size // 2 + 1) for size in shape[-1:]))


def _slope(values: Array, axis: int) -> Array:
    harmonics = fft.rfft(values, axis=axis)
    count = harmonics.shape[axis]
    harmonics *= 1j * np.arange(count).reshape(count, *[1] * (values.ndim - axis - 1))
    return np.asarray(fft.irfft(harmonics, axis=axis, overwrite_x=True))
