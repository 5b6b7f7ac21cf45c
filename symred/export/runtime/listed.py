"""A result whose terms are listed one by one, as formulas or in tables of text.

The function `_reduce` of a module returns them as {quantity: {(node, order, mode): (cos, sin)}},
where a mode is a tuple of (node, index) pairs. Under the key "oscillators" it has one row for each
node: omega, alpha, mu, the radius of the cycle, and for a radial law the rest of its isochron.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from symred.export.runtime.series import _Series, _TermArrays
from symred.support.arrays import FloatArray

_Mode: TypeAlias = tuple[tuple[int, int], ...]
_Listing: TypeAlias = dict[tuple[int, int, _Mode], tuple[Any, Any]]


class _ListedResult:
    """The output of `_reduce` at one set of parameters."""

    def __init__(self, reduced: Mapping[str, Any]) -> None:
        self.reduced = reduced
        self.oscillators: FloatArray = np.real(reduced["oscillators"]).astype(float)

    def terms(self, quantity: str, order: int) -> _TermArrays:
        """Return the terms of one order, as `_Series` takes them."""
        listing = self.reduced[quantity].items()
        return _term_arrays({(k, mode): _phasor(c) for (k, n, mode), c in listing if n == order})

    def series(self, quantity: str, epsilon: float, order: int) -> _Series:
        """Return one quantity up to this order, with the orders of each mode added up."""
        constants = _uncoupled(quantity, self.oscillators).tolist()
        phasors: dict[tuple[int, _Mode], complex] = {(k, ()): c for k, c in enumerate(constants)}
        for (k, n, mode), parts in self.reduced[quantity].items():
            if n <= order:
                phasors[k, mode] = phasors.get((k, mode), 0) + epsilon**n * _phasor(parts)
        return _Series(len(constants), *_term_arrays(phasors))

    def velocity(self, epsilon: float, order: int) -> _Series:
        """Return the function that gives dphi/dt."""
        return self.series("phase", epsilon, order)


def _uncoupled(quantity: str, oscillators: FloatArray) -> FloatArray:
    """Return what each node's quantity has besides its terms: omega, the radius 1, or 0."""
    if quantity == "phase":
        return oscillators[:, 0]
    return np.full(len(oscillators), 1.0 if quantity == "amplitude" else 0.0)


def _phasor(parts: tuple[Any, Any]) -> complex:
    """Return z = cos - i sin."""
    return complex(parts[0].real, -parts[1].real)


def _term_arrays(phasors: Mapping[tuple[int, _Mode], complex]) -> _TermArrays:
    """Convert {(node, mode): z} to the arrays that `_Series` takes."""
    keys = sorted(phasors)
    width = max((len(mode) for _, mode in keys), default=0)
    padded = [mode + ((0, 0),) * (width - len(mode)) for _, mode in keys]
    axis, index = np.array(padded, dtype=np.intp).reshape(len(keys), width, 2).T
    node = np.array([k for k, _ in keys], dtype=np.intp)
    return node, axis, index, np.array([phasors[key] for key in keys], dtype=complex)


def _labelled(listing: _Listing, labels: Sequence[str], values: Mapping[str, FloatArray]) -> Any:
    """Return the terms with labels for positions, in the broadcast shape of the values."""
    zero = np.zeros(np.broadcast_shapes(*{value.shape for value in values.values()}))[()]
    terms = {}
    for (k, n, mode), (cos, sin) in listing.items():
        labelled_mode = tuple((labels[j], index) for j, index in mode)
        terms[labels[k], n, labelled_mode] = (zero + np.real(cos), zero + np.real(sin))
    return terms


def _read_terms(table: str) -> _Listing:
    """Read lines of the form "node order cos sin node:index node:index ..."."""
    listing = {}
    for line in table.splitlines():
        k, n, cos, sin, *pairs = line.replace(":", " ").split()
        mode = tuple(zip(map(int, pairs[::2]), map(int, pairs[1::2]), strict=True))
        listing[int(k), int(n), mode] = float(cos), float(sin)
    return listing


def _read_rows(table: str, width: int) -> FloatArray:
    """Read a table of numbers."""
    return np.array(table.split(), dtype=float).reshape(-1, width)
