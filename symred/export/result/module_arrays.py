"""The numbers of a large result as the packed arrays of a module."""

import base64
import re
import zlib
from collections.abc import Mapping, Sequence

import numpy as np

from symred.results.columns import Array, TermColumns
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import StuartLandauNode

_LINE = 96
#: In a coupling, an amplitude that is conjugated, delayed, or followed by a power or by another.
_NOT_A_LINK = re.compile(r"\(A_|\bA_\w+\*")


def arrays(expansion: Expansion, series: Mapping[str, Sequence[FourierTerm]]) -> dict[str, object]:
    """What `module_arrays.py.j2` needs: each order of each series, apart from the others."""
    columns = {name: TermColumns.of(terms) for name, terms in series.items()}
    whole = "<i2" if len(expansion.nodes) < 2**15 else "<i4"
    tables = []
    for name, terms in columns.items():
        for order in np.flatnonzero(np.bincount(terms.order)).tolist():
            part = terms.select(order=order)
            width = np.count_nonzero(part.indices.any(axis=0))
            modes = np.vstack([part.node, part.axes.T[:width], part.indices.T[:width]])
            values = np.array([part.cos, part.sin], dtype="<f8")
            tables.append((name, order, _packed(modes.astype(whole)), _packed(values)))
    is_linear = columns.keys() == {"phase", "amplitude"} and _has_only_links(
        expansion, columns["phase"]
    )
    return {"whole": whole, "tables": tables, "is_linear": is_linear}


def _has_only_links(expansion: Expansion, phase: TermColumns) -> bool:
    """Whether G_k = Σ K_jk A_j. A constant in G shows as a mode whose indices do not sum to 0."""
    return not phase.select(order=1).indices.sum(axis=1).any() and all(
        isinstance(node, StuartLandauNode) and not _NOT_A_LINK.search(node.coupling)
        for node in expansion.model.values()
    )


def _packed(rows: Array) -> str:
    """The first bytes of all numbers, then the second and so on, as those compress best."""
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    planes = np.ascontiguousarray(rows).view(np.uint8).reshape(rows.size, -1).T.tobytes()
    text = base64.b64encode(compressor.compress(planes) + compressor.flush()).decode()
    return "\n".join([text[start : start + _LINE] for start in range(0, len(text), _LINE)])
