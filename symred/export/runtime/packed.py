"""A large numeric result, whose terms are compressed arrays that are unpacked order by order.

`symred.export.result.module_arrays` does the packing.
"""

import base64
import functools
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from symred.export.runtime.listed import _uncoupled
from symred.export.runtime.series import _ProductSums, _Series, _TermArrays
from symred.support.arrays import ComplexArray, FloatArray

#: By quantity and order, the packed modes and the packed coefficients.
_Packed: TypeAlias = Mapping[tuple[str, int], tuple[bytes, bytes]]


class _PackedResult:
    """The packed terms of all quantities. `dtype` is that of the integers among them."""

    def __init__(self, oscillators: FloatArray, packed: _Packed, dtype: str) -> None:
        self.oscillators, self.packed, self.dtype = oscillators, packed, dtype
        self.one_order = functools.cache(self.unpacked_order)

    def terms(self, quantity: str, order: int) -> _TermArrays:
        """Return the terms of one order, as `_Series` takes them."""
        return _unpack_terms(*self.packed.get((quantity, order), (b"", b"")), self.dtype)

    def unpacked_order(self, quantity: str, order: int) -> _Series:
        """Return the series of one order. `one_order` is the same, with a cache."""
        return _Series(len(self.oscillators), *self.terms(quantity, order))

    def series(self, quantity: str, epsilon: float, order: int) -> "_WeightedSum":
        """Return one quantity up to this order."""
        orders = [n for name, n in self.packed if name == quantity and n <= order]
        parts = [(epsilon**n, self.one_order(quantity, n)) for n in orders]
        return _WeightedSum(_uncoupled(quantity, self.oscillators), parts)

    def velocity(self, epsilon: float, order: int) -> Callable[[FloatArray], FloatArray]:
        """Return the function that gives dphi/dt."""
        return self.series("phase", epsilon, order)


class _WeightedSum:
    """A constant for each node, plus weight * series for each pair in `parts`."""

    def __init__(self, constants: FloatArray, parts: Sequence[tuple[float, _Series]]) -> None:
        self.constants, self.parts = constants[:, None], parts

    def __call__(self, phi: FloatArray) -> FloatArray:
        total = self.constants + np.zeros(phi.shape)
        for weight, series in self.parts:
            total += weight * series(phi)
        return total

    def derivatives(self, phi: FloatArray) -> FloatArray:
        """Return the derivative of sum k by phi_j at [k, j], as `_Series` does."""
        matrix = np.zeros((len(phi), *phi.shape))
        for weight, series in self.parts:
            matrix += weight * series.derivatives(phi)
        return matrix


class _LinkedResult(_PackedResult):
    """A result for Stuart-Landau oscillators whose coupling consists of plain links."""

    def velocity(self, epsilon: float, order: int) -> Callable[[FloatArray], FloatArray]:
        """Return the function that gives dphi/dt, without unpacking the highest order."""
        return _Field(self, epsilon, order) if order > 1 else super().velocity(epsilon, order)


class _Field:
    """dphi/dt from the links and the amplitudes of lower orders, which have far fewer terms.

    dphi_k/dt = omega_k + epsilon Re sum_j z_jk A_j / A_k, with the z_jk of the first order and
    A = exp(i phi) |A|^(1 + i alpha). The product is expanded in epsilon and cut off at `order`.
    """

    def __init__(self, result: _PackedResult, epsilon: float, order: int) -> None:
        self.epsilon, self.order = epsilon, order
        node, axis, index, z = result.terms("phase", 1)
        is_link = index.any(axis=0)
        source = (axis * (index > 0)).sum(axis=0, keepdims=True)
        size = len(result.oscillators)
        self.links = _ProductSums(size, node[is_link], source[:, is_link], z[is_link])
        self.constants = result.oscillators[:, :1].copy()
        self.constants[node[~is_link], 0] += epsilon * z[~is_link].real
        self.exponent = 1 + 1j * result.oscillators[:, 1:2]
        self.radii = {n: result.one_order("amplitude", n) for n in range(1, order)}

    def __call__(self, phi: FloatArray) -> FloatArray:
        r = {n: self.epsilon**n * series(phi) for n, series in self.radii.items()}
        rotation = np.exp(1j * phi)
        A = _series_power(rotation, r, self.exponent)
        inverse = _series_power(rotation.conj(), r, -self.exponent)
        H: Any = sum(self.links(part) * sum(inverse[: self.order - n]) for n, part in enumerate(A))
        return np.asarray(self.constants + self.epsilon * H.real)


def _series_power(first: Any, r: Mapping[int, FloatArray], p: Any) -> list[ComplexArray]:
    """Return the orders of first * (1 + r[1] + r[2] + ...)**p, by Miller's recurrence."""
    orders = [first]
    for n in r:
        orders.append(sum((p * m + (m - n)) / n * r[m] * orders[n - m] for m in range(1, n + 1)))
    return orders


def _unpack_terms(modes: bytes, coefficients: bytes, dtype: str) -> _TermArrays:
    """Return the arrays that `_Series` takes. The rows of `modes` are node, axis and index."""
    cos, sin = _unpack(coefficients, "<f8").reshape(2, -1)
    integers = _unpack(modes, dtype).astype(np.intp)
    rows = integers.reshape(len(integers) // len(cos) if len(cos) else 1, -1)
    axis, index = np.split(rows[1:], 2)
    return rows[0], axis, index, cos - 1j * sin


def _unpack(text: bytes, dtype: str) -> Any:
    """Return a flat array from base64 text.

    The text has the first bytes of all numbers, then the second, and so on, which compresses well.
    """
    planes = np.frombuffer(text and zlib.decompress(base64.b64decode(text)), dtype=np.uint8)
    return np.frombuffer(planes.reshape(np.dtype(dtype).itemsize, -1).T.tobytes(), dtype=dtype)


def _labelled_packed(packed: _Packed, dtype: str, labels: Sequence[str]) -> Any:
    """Return the terms of the phase equations as {(label, order, mode): (cos, sin)}."""
    names = np.array(labels, dtype=object)
    terms: list[tuple[Any, ...]] = []
    for n in sorted(order for quantity, order in packed if quantity == "phase"):
        node, axis, index, z = _unpack_terms(*packed["phase", n], dtype)
        padded = map(zip, names[axis.T].tolist(), index.T.tolist())
        modes = (tuple([pair for pair in mode if pair[1]]) for mode in padded)
        terms += zip(node.tolist(), [n] * len(z), modes, z.real, 0 - z.imag, strict=True)
    terms.sort(key=lambda term: term[0])
    return {(labels[k], n, mode): (cos, sin) for k, n, mode, cos, sin in terms}
