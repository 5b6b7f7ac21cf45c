"""The formula as CSV, in which no cell opens as a formula in a spreadsheet."""

from collections.abc import Iterator

from symred.export.formula.notation import resolvents, summed
from symred.export.formula.render import FormulaOptions
from symred.export.plain import chunks
from symred.reduction.formula.coefficients import product_text
from symred.reduction.formula.derivation import FormulaDerivation


def write(derivation: FormulaDerivation, _: FormulaOptions) -> Iterator[str]:
    """The text of the file, in chunks."""
    return chunks(_lines(derivation))


def _lines(derivation: FormulaDerivation) -> Iterator[str]:
    definitions = resolvents(derivation)
    yield "quantity,order,sum,coefficient,motif" + ",name,formula" * bool(definitions)
    for name, formula in definitions.items():
        yield f"definition,,,,,{name},{_guarded(formula)}"
    for n, terms in derivation.phase.items():
        indices = " ".join(summed(derivation, n))
        for term in terms:
            cells = f"{_guarded(str(term.coefficient))},{product_text(term.motif)}"
            yield f"phase,{n},{indices},{cells}" + ",," * bool(definitions)


def _guarded(formula: str) -> str:
    """Brackets hide a leading sign from spreadsheets, and keep 3/8 from being a date."""
    return f"({formula})" if formula[0] in "+-0123456789" else formula
