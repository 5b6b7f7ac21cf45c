"""The formula as a Python module that needs only numpy.

The templates `formula*.py.j2` lay the module out, and paste in code from `export.runtime.formula`.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

from symred._version import __version__
from symred.export.formula.notation import subject
from symred.export.options import Options
from symred.export.pasting import render_module
from symred.export.python_text import docstring_line
from symred.export.templates import check_knows
from symred.results.formula.terms import GeneralFormula, TableRow


def write(formula: GeneralFormula, options: Options) -> list[str]:
    """Return the source of the module, from a record that has its tables."""
    assert formula.tables is not None
    velocity, state, past, state_order = formula.tables
    delay_keyword = "delay"
    if formula.delay is not None:
        parts = ["mean_field"] if formula.mean_field else ["network", "identical"]
        for name in ["formula.py.j2", *(f"formula_{part}.py.j2" for part in parts)]:
            check_knows(options.templates, name, "a delay", "delay")
        if formula.delay.is_number:
            delay_keyword = f"delay={float(formula.delay)!r}"
    context = {
        "result": formula,
        "version": __version__,
        "command": docstring_line(options.command, "    ") if options.command else None,
        "subject": subject(replace(formula, delay=None)),  # a longer title would not fit its line
        "omega": "omega" if formula.identical else "omega_k",
        "table": _table(velocity).removesuffix("\n"),
        "state_order": state_order,
        "state_table": _table(state),
        "past_table": _table(past),
        "delay_keyword": delay_keyword,
    }
    return [render_module("formula.py.j2", context, options.templates)]


def _table(rows: Iterable[TableRow]) -> str:
    return "".join(f"{docstring_line(_line(row))}\n" for row in rows)


def _line(row: TableRow) -> str:
    """Write a row as "words | numerators | denominator", with ";" between the powers of a delay."""
    denominator = math.lcm(*(int(polynomial.denom()) for polynomial in row.polynomials))
    numerators = (" ".join(map(str, (denominator * p).coeffs())) for p in row.polynomials)
    return f"{' '.join(row.words)} | {' ; '.join(numerators)} | {denominator}"
