"""Pack the numbers of a large result for its module; `runtime/packed.py` unpacks them."""

import base64
import zlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from symred.export.result.module_full import LinkWeight
from symred.results.expansion import Expansion
from symred.support.arrays import FloatArray, IntArray

#: Characters in a line of packed text, to fit the width of the module.
_LINE_LENGTH = 96


class PackedTerms(NamedTuple):
    """Terms as two blocks of text, and the type of the integers in the first."""

    modes: str
    coefficients: str
    dtype: str


def packed_series(
    expansion: Expansion, quantities: Collection[str], has_plain_links: bool
) -> dict[str, object]:
    """Return the variable `arrays` of the templates: each order of each quantity, packed apart."""
    columns = {quantity: expansion.columns(quantity) for quantity in quantities}
    harmonics = (int(abs(terms.indices).max(initial=0)) for terms in columns.values())
    dtype = _integer_type(max(len(expansion.nodes), *harmonics))
    tables = []
    for quantity, terms in columns.items():
        for order in np.flatnonzero(np.bincount(terms.order)).tolist():
            part = terms.select(order=order)
            width = np.count_nonzero(part.indices.any(axis=0))
            modes = np.vstack([part.node, part.axes.T[:width], part.indices.T[:width]])
            coefficients = np.array([part.cos, part.sin], dtype="<f8")
            tables.append((quantity, order, _packed(modes.astype(dtype)), _packed(coefficients)))
    # With these, the module gets its highest order from the lower ones; see `_Field`.
    is_linear = has_plain_links and columns.keys() == {"phase", "amplitude"}
    return {"whole": dtype, "tables": tables, "is_linear": is_linear}


def packed_links(links: Sequence[LinkWeight], node_count: int) -> PackedTerms:
    """Pack each link as a term of its target, whose mode is the source's phase."""
    targets, sources, weights = map(np.array, zip(*links, strict=True))
    dtype = _integer_type(node_count)
    modes = np.array([targets, sources, np.ones_like(sources)], dtype=dtype)
    coefficients = np.array([weights.real, -weights.imag], dtype="<f8")
    return PackedTerms(_packed(modes), _packed(coefficients), dtype)


def _integer_type(largest: int) -> str:
    return "<i2" if largest < 2**15 else "<i4"


def _packed(rows: IntArray | FloatArray) -> str:
    """Compress the first bytes of all numbers, then the second and so on, as that is smallest."""
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    planes = np.ascontiguousarray(rows).view(np.uint8).reshape(rows.size, -1).T.tobytes()
    text = base64.b64encode(compressor.compress(planes) + compressor.flush()).decode()
    starts = range(0, len(text), _LINE_LENGTH)
    return "\n".join([text[start : start + _LINE_LENGTH] for start in starts])
