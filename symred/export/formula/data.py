"""The formula for other programs: JSON and CSV."""

from collections.abc import Iterator

from symred.export.csv_file import csv_chunks, formula_cell
from symred.export.formula.notation import header, resolvents, summed
from symred.export.options import Options
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.symbolic.products import product_text
from symred.support.json_text import json_chunks

_MEANING = "a term is epsilon**order * {}, summed over the nodes in 'sum'"


def json(derivation: FormulaDerivation, _: Options) -> Iterator[str]:
    """One term a line."""
    phase = (
        {
            "order": n,
            "sum": summed(derivation, n),
            "coefficient": str(term.coefficient),
            "motif": product_text(term.motif),
            "mode": dict(term.mode),
            "links": [{"from": j, "to": k, "conjugated": bar} for j, k, bar in term.links],
        }
        for n, terms in derivation.phase.items()
        for term in terms
    )
    meaning = _MEANING.format(
        "coefficient * motif" if derivation.is_real else "im(coefficient * motif)"
    )
    definitions = iter(resolvents(derivation).items())
    return json_chunks(
        header(derivation), {"meaning": meaning, "definitions": definitions, "phase": phase}
    )


def csv(derivation: FormulaDerivation, _: Options) -> Iterator[str]:
    """One term a row."""
    rows = (
        ("phase", str(n), " ".join(summed(derivation, n)), *map(formula_cell, formulas))
        for n, terms in derivation.phase.items()
        for formulas in ((str(term.coefficient), product_text(term.motif)) for term in terms)
    )
    definitions = list(resolvents(derivation).items())
    return csv_chunks("quantity,order,sum,coefficient,motif", rows, definitions)
