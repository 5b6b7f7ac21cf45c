"""Write a numeric result as a `.npz` archive of arrays, with no pickles in it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symred.export.npz_file import npz_bytes
from symred.export.options import Options
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.results.saved.writer import format_number
from symred.support.errors import InputError
from symred.support.messages import listed


def check(parameters: Sequence[str], digits: int | None) -> None:
    """Refuse a result with these parameters or digits, unless its coefficients will be floats."""
    if parameters:
        names = listed(parameters)
        raise InputError(f"npz stores only numbers, but this result has the symbols {names}")
    if digits:
        raise InputError("npz stores only floats; keep the digits in JSON or CSV")


def write(expansion: Expansion, _: Options) -> list[bytes]:
    """Return the bytes of the archive."""
    check(expansion.parameters, expansion.digits)
    if expansion.form != "numbers":
        expansion = evaluate(expansion, {})
    return [npz_bytes(_arrays(expansion))]


def _arrays(expansion: Expansion) -> dict[str, Any]:
    """Return the members of the archive by name."""
    omega = map(expansion.omega, range(len(expansion.nodes)))
    arrays = {
        "format": np.int32(format_number(expansion)),
        "nodes": np.array(expansion.nodes),
        "order": np.int32(expansion.order),
        "omega": np.array([np.nan if w is None else float(w) for w in omega]),
    }
    if expansion.errors:
        arrays["errors"] = np.array(expansion.errors)
    for quantity in expansion.series():
        columns = expansion.columns(quantity)
        # The padding and the types must not depend on how the terms were derived.
        width = np.count_nonzero(columns.indices.any(axis=0))
        # Only a relaxation oscillator has harmonics beyond 16 bits.
        index_type = "<i2" if abs(columns.indices).max(initial=0) < 2**15 else "<i4"
        arrays |= {
            f"{quantity}_node": columns.node.astype("<i4"),
            f"{quantity}_order": columns.order.astype("<i2"),
            f"{quantity}_axes": columns.axes[:, :width].astype("<i4"),
            f"{quantity}_indices": columns.indices[:, :width].astype(index_type),
            f"{quantity}_cos": columns.cos,
            f"{quantity}_sin": columns.sin,
        }
    return arrays
