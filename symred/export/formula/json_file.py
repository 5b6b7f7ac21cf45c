"""The formula as JSON, one term a line."""

import json
from collections.abc import Iterator

from symred.export.formula.notation import resolvents, summed
from symred.export.formula.render import FormulaOptions
from symred.reduction.formula.coefficients import product_text
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import MotifTerm
from symred.results.saved import FORMAT


def write(derivation: FormulaDerivation, _: FormulaOptions) -> Iterator[str]:
    """The text of the file, in chunks."""
    lists: dict[str, list[object]] = {
        "definitions": list(resolvents(derivation).items()),
        "phase": [_entry(t, derivation) for terms in derivation.phase.values() for t in terms],
    }
    variant = {key: getattr(derivation, key) for key in ("identical", "mean_field", "diffusive")}
    meaning = "a term is epsilon**order * im(coefficient * motif), summed over the nodes in 'sum'"
    header = json.dumps({"format": FORMAT, "order": derivation.order, **variant})
    yield f'{header[:-1]},\n "meaning": "{meaning}"'
    for key, entries in lists.items():
        yield f',\n "{key}": [' + ",".join([f"\n  {json.dumps(entry)}" for entry in entries]) + "]"
    yield "}\n"


def _entry(term: MotifTerm, derivation: FormulaDerivation) -> dict[str, object]:
    return {
        "order": term.order,
        "sum": summed(derivation, term.order),
        "coefficient": str(term.coefficient),
        "motif": product_text(term.motif),
        "mode": dict(term.mode),
        "links": [{"from": j, "to": k, "conjugated": bar} for j, k, bar in term.links],
    }
