"""The table of one oscillator alone: its period, Floquet exponents and phase response."""

import math
from collections.abc import Iterator

import numpy as np

from symred.export.plain import WIDTH, columns, hanging
from symred.results.curves import responses_at, states_at
from symred.results.nodes import CycleNode
from symred.support.arrays import FloatArray
from symred.support.messages import printable

#: Rows of the two curves: enough to see their shape. JSON has all their harmonics.
_PHASES = 20
#: Significant digits of the period, of an exponent, and of a value of a curve.
_PERIOD_DIGITS = 12
_EXPONENT_DIGITS = 7
_CURVE_DIGITS = 6
#: The curves omit harmonics below 10⁻¹⁰ of the largest, so a value below this fraction is 0.
_NEGLIGIBLE = 1e-8
#: The characters of one column of a curve, with the gap before it.
_COLUMN_WIDTH = 14


def oscillator_lines(label: str, node: CycleNode, digits: int | None = None) -> Iterator[str]:
    """Yield the lines of the table. `digits` rounds every number."""
    period_digits = digits or _PERIOD_DIGITS
    yield "One oscillator, without coupling"
    yield ""
    yield from hanging("Node ", f"{printable(label)}, ω = {node.omega:.{period_digits}g}")
    yield f"  period: {2 * math.pi / node.omega:.{period_digits}g}"
    exponents = [_complex_text(*pair, digits or _EXPONENT_DIGITS) for pair in node.floquet]
    if missing := len(node.cycle) - len(exponents):
        exponents.append(f"and {missing} more that decay too fast to resolve")
    yield from hanging("  Floquet exponents: ", ", ".join(exponents))
    turns = np.arange(_PHASES) / _PHASES
    names = list(node.cycle)
    yield from _curves("The cycle", names, turns, states_at(node, 2 * np.pi * turns), digits)
    headings = [f"∂φ/∂{name}" for name in names]
    responses = responses_at(node, 2 * np.pi * turns)
    yield from _curves("Its phase response", headings, turns, responses, digits)


def _complex_text(real: float, imaginary: float, digits: int) -> str:
    if not imaginary:
        return f"{real:.{digits}g}"
    return f"{real:.{digits}g} {'-' if imaginary < 0 else '+'} {abs(imaginary):.{digits}g}i"


def _curves(
    title: str, headings: list[str], turns: FloatArray, values: FloatArray, digits: int | None
) -> Iterator[str]:
    """Yield a table with a column for each variable, in as many parts as the width needs."""
    values = np.where(abs(values) > _NEGLIGIBLE * abs(values).max(axis=1)[:, None], values, 0.0)
    step = WIDTH // max(_COLUMN_WIDTH, 2 + max(map(len, headings))) - 1 or 1
    for start in range(0, len(headings), step):
        part = slice(start, start + step)
        rows = [["φ/2π", *headings[part]]]
        for turn, row in zip(turns, values[part].T, strict=True):
            rows.append([f"{turn:.2f}", *(f"{x:.{digits or _CURVE_DIGITS}g}" for x in row)])
        yield ""
        yield f"{title}, continued" if start else title
        yield from columns(rows, ">" * len(rows[0]))
