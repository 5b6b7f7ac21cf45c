"""The stability of synchrony and of incoherence as a table, JSON, CSV and LaTeX."""

from collections.abc import Iterator

from symred.export.csv_file import csv_chunks, formula_cell
from symred.export.formula import latex as typeset
from symred.export.formula.notation import header, subject
from symred.export.formula.short import Definitions, short_stability
from symred.export.formula.table import model_lines, pretty
from symred.export.latex import displays
from symred.export.latex.breaks import BEST, POOR
from symred.export.latex.displays import Equation
from symred.export.options import Options
from symred.export.plain import chunks, hanging, superscript
from symred.expressions.products import Product
from symred.expressions.sympy_text import to_text
from symred.results.formula.terms import FieldStability, Orders
from symred.support.json_text import json_chunks

_MEANING = "coefficients of the powers 0, 1, ... of epsilon; a state is stable where re < 0"
#: The kinds of factor that stand after the fraction of a term, and not in it.
_BEHIND = ("+", "cos", "sin")
_COLUMNS = ("state", "quantity", "order", "coefficient")
_ABOUT = {
    "synchrony": "Synchrony: all phases are equal, and the eigenvalue λ is N - 1 fold",
    "incoherence": "Incoherence: every Z_m is 0, and λ is that of Z_1 in the rotating frame",
}


def table(stability: FieldStability, options: Options) -> Iterator[str]:
    """Yield the table, with one power of ε on each line."""
    return chunks(_lines(*short_stability(stability, options), options))


def json(stability: FieldStability, _: Options) -> Iterator[str]:
    """Yield JSON in the shape of that of `symred states`."""
    states = (
        {
            "name": name,
            "frequency": [to_text(stability.variant.constants.omega), *_texts(frequency)],
            "eigenvalues": [{"re": [0, *_texts(re)], "im": [0, *_texts(im)]}],
        }
        for name, frequency, re, im in stability.states
    )
    body = {"meaning": _MEANING, "parameters": stability.parameters, "definitions": []}
    keys = {key: value for key, value in header(stability.variant).items() if key != "form"}
    return json_chunks(
        keys | {"format": 2 if stability.variant.delay is None else 3}, body | {"states": states}
    )


def csv(stability: FieldStability, _: Options) -> Iterator[str]:
    """Yield the CSV, with one coefficient in each row."""
    rows = (
        (state, quantity, str(n), formula_cell(value))
        for state, quantity, n, value in _coefficients(stability)
    )
    return csv_chunks(",".join(_COLUMNS), rows)


def columns(stability: FieldStability) -> dict[str, list[object]]:
    """Return the columns of the CSV, by name."""
    rows = list(_coefficients(stability))
    return {name: [row[place] for row in rows] for place, name in enumerate(_COLUMNS)}


def latex(stability: FieldStability, options: Options) -> list[str]:
    """Return the eigenvalues as one display: bare, or in a fragment or document."""
    stability, shear = short_stability(stability, options)
    if options.bare:
        return [
            typeset.bare_displays(_equations(stability), typeset.shear_equations(shear), options)
        ]
    block = displays.display(_equations(stability), options)
    return [typeset.document(stability.variant, options, shear, orders=[], stability=block)]


def display(stability: FieldStability) -> str:
    """Return the eigenvalues for `_repr_latex_`."""
    stability, shear = short_stability(stability, Options())
    return displays.aligned([*typeset.shear_equations(shear), *_equations(stability)])


def _equations(stability: FieldStability) -> list[Equation]:
    """Return the series of the eigenvalues as equations."""
    synchrony, incoherence = stability.states
    parts = {
        "synchrony": (r"\lambda_{\mathrm{s}}", synchrony.re),
        "incoherence": (r"\operatorname{Re}\lambda_{\mathrm{i}}", incoherence.re),
        "incoherence-im": (r"\operatorname{Im}\lambda_{\mathrm{i}}", incoherence.im),
    }
    return [Equation(left, _series(orders), label) for label, (left, orders) in parts.items()]


def _coefficients(stability: FieldStability) -> Iterator[tuple[str, str, int, str]]:
    for state in stability.states:
        for quantity in ("frequency", "re", "im"):
            for n, value in enumerate(getattr(state, quantity), start=1):
                if value:
                    yield state.name, quantity, n, str(value)


def _texts(orders: Orders) -> list[str | int]:
    return [0 if value is None else str(value) for value in orders]


def _lines(stability: FieldStability, shear: Definitions, options: Options) -> Iterator[str]:
    variant = stability.variant
    yield f"Stability of {subject(variant)}, to order {variant.order}\n"
    K = "K_r + i K_i" if "K_r" in stability.parameters else None
    yield from model_lines(variant, shear, options, K)
    yield "  A state is stable where Re λ < 0. Ω is the frequency of its oscillators."
    for name, frequency, re, im in stability.states:
        yield f"\n{_ABOUT[name]}"
        yield from _rows("Ω", frequency, "ω")
        yield from _rows("Re λ" if any(im) else "λ", re)
        yield from _rows("Im λ", im) if any(im) else ()


def _rows(name: str, orders: Orders, start: str = "") -> Iterator[str]:
    """Yield the lines of one series, whose term of order 0 is `start`."""
    head = f"  {name:>4} = "
    if start or not any(orders):
        yield head + (start or "0")
        head = " " * len(head)
    for n, value in enumerate(orders, start=1):
        if value:
            sign, power = "-" if value.number < 0 else "+", superscript(n) if n > 1 else " "
            text = pretty(str(value).removeprefix("-"))
            yield from hanging(f"{head}{sign} ε{power} ", text)
            head = " " * len(head)


def _series(orders: Orders) -> str:
    """Typeset a series. Each term is a fraction with its power of ε, and then its brackets."""
    terms = []
    for n, value in enumerate(orders, start=1):
        if value:
            sums = {f: e for f, e in value.factors.items() if f[1].head in _BEHIND and e > 0}
            behind = map(typeset.factor, Product(value.number, sums).powers())
            outer = value.over(Product(value.number / abs(value.number), sums))
            tex = f" {POOR}".join([typeset.with_epsilon(outer, n), *behind])
            terms.append(("- " if value.number < 0 else "+ ") + tex)
    rest = rf"+ O(\varepsilon^{{{len(orders) + 1}}})"
    return f" {BEST}".join([*terms, rest]).removeprefix("+ ")
