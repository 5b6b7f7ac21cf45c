"""The formula for other programs: JSON and CSV."""

from collections.abc import Iterator

from symred.export.csv_file import csv_chunks, formula_cell
from symred.export.formula.notation import header
from symred.export.options import Options
from symred.expressions.products import product_text
from symred.results.formula.terms import GeneralFormula, MotifLink
from symred.support.json_text import json_chunks

_MEANING = "a term is epsilon**order * {}, summed over the nodes in 'sum'"


def json(formula: GeneralFormula, _: Options) -> Iterator[str]:
    """Yield the JSON, with one term on each line."""
    phase = (
        {
            "order": n,
            "sum": formula.summed_indices(n),
            "coefficient": str(term.coefficient),
            "motif": product_text(term.motif),
            "mode": dict(term.mode),
            "links": [_link(formula, link) for link in term.links],
        }
        for n, terms in formula.phase.items()
        for term in terms
    )
    meaning = _MEANING.format(
        "coefficient * motif" if formula.is_real else "im(coefficient * motif)"
    )
    definitions = iter(formula.resolvents().items())
    return json_chunks(
        header(formula), {"meaning": meaning, "definitions": definitions, "phase": phase}
    )


def csv(formula: GeneralFormula, _: Options) -> Iterator[str]:
    """Yield the CSV, with one term in each row."""
    rows = (
        ("phase", str(n), indices, formula_cell(coefficient), formula_cell(motif))
        for n, indices, coefficient, motif in _rows(formula)
    )
    definitions = list(formula.resolvents().items())
    return csv_chunks("quantity,order,sum,coefficient,motif", rows, definitions)


def columns(formula: GeneralFormula) -> dict[str, list[object]]:
    """Return the columns of the terms, by name."""
    rows = list(_rows(formula))
    names = ("order", "sum", "coefficient", "motif")
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}


def _rows(formula: GeneralFormula) -> Iterator[tuple[int, str, str, str]]:
    for n, terms in formula.phase.items():
        indices = " ".join(formula.summed_indices(n))
        for term in terms:
            yield n, indices, str(term.coefficient), product_text(term.motif)


def _link(formula: GeneralFormula, link: MotifLink) -> dict[str, object]:
    keys: dict[str, object] = {
        "from": link.source,
        "to": link.target,
        "conjugated": link.conjugated,
    }
    return keys if formula.delay is None else keys | {"delayed": not link.is_loss}
