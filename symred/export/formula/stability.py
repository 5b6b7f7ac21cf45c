"""The stability of synchrony and of incoherence as a table, JSON, CSV and LaTeX."""

from collections.abc import Iterator

from symred.export.csv_file import csv_chunks, formula_cell
from symred.export.formula.latex import bare_displays, document
from symred.export.formula.names import SymbolNames, names_of
from symred.export.formula.notation import header, subject
from symred.export.formula.short import Definitions, short_stability
from symred.export.formula.table import model_lines, pretty
from symred.export.formula.typesetter import Typesetter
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
_TRAILING = ("+", "cos", "sin")
_COLUMNS = ("state", "quantity", "order", "coefficient")
_ABOUT = {
    "synchrony": "Synchrony: all phases are equal, and the eigenvalue λ is N - 1 fold",
    "incoherence": "Incoherence: every {Z}_m is 0, and λ is that of {Z}_1 in the rotating frame",
}


def table(stability: FieldStability, options: Options) -> Iterator[str]:
    """Yield the table, with one power of ε on each line."""
    stability, shear, names = _as_printed(stability, options)
    return chunks(_lines(stability, shear, options, names))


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
    stability, shear, names = _as_printed(stability, options)
    typeset = Typesetter(names)
    equations = _equations(stability, typeset)
    if options.bare:
        return [bare_displays(equations, typeset.definitions(shear), options)]
    block = displays.display(equations, options)
    return [document(stability.variant, options, shear, typeset, orders=[], stability=block)]


def display(stability: FieldStability) -> str:
    """Return the eigenvalues for `_repr_latex_`."""
    stability, shear, names = _as_printed(stability, Options())
    typeset = Typesetter(names)
    return displays.aligned([*typeset.definitions(shear), *_equations(stability, typeset)])


def _as_printed(
    stability: FieldStability, options: Options
) -> tuple[FieldStability, Definitions, SymbolNames]:
    """Return the series in the notation asked for, their definitions, and their symbols' names."""
    stability, shear = short_stability(stability, options)
    return stability, shear, names_of(stability.variant, options, shear, is_stability=True)


def _equations(stability: FieldStability, typeset: Typesetter) -> list[Equation]:
    """Return the series of the eigenvalues as equations."""
    synchrony, incoherence = stability.states
    parts = {
        "synchrony": (r"\lambda_{\mathrm{s}}", synchrony.re),
        "incoherence": (r"\operatorname{Re}\lambda_{\mathrm{i}}", incoherence.re),
        "incoherence-im": (r"\operatorname{Im}\lambda_{\mathrm{i}}", incoherence.im),
    }
    return [
        Equation(left, _series(orders, typeset), label) for label, (left, orders) in parts.items()
    ]


def _coefficients(stability: FieldStability) -> Iterator[tuple[str, str, int, str]]:
    for state in stability.states:
        for quantity in ("frequency", "re", "im"):
            for n, value in enumerate(getattr(state, quantity), start=1):
                if value:
                    yield state.name, quantity, n, str(value)


def _texts(orders: Orders) -> list[str | int]:
    return [0 if value is None else str(value) for value in orders]


def _lines(
    stability: FieldStability, shear: Definitions, options: Options, names: SymbolNames
) -> Iterator[str]:
    variant = stability.variant
    yield f"Stability of {subject(variant)}, to order {variant.order}\n"
    yield from model_lines(variant, shear, options, names, "K_r" in stability.parameters)
    yield "  A state is stable where Re λ < 0. Ω is the frequency of its oscillators."
    for name, frequency, re, im in stability.states:
        yield f"\n{_ABOUT[name].format(Z=pretty('Z', names))}"
        yield from _rows("Ω", frequency, names, start=pretty("omega", names))
        yield from _rows("Re λ" if any(im) else "λ", re, names)
        yield from _rows("Im λ", im, names) if any(im) else ()


def _rows(name: str, orders: Orders, names: SymbolNames, start: str = "") -> Iterator[str]:
    """Yield the lines of one series, whose term of order 0 is `start`."""
    head = f"  {name:>4} = "
    if start or not any(orders):
        yield head + (start or "0")
        head = " " * len(head)
    for n, value in enumerate(orders, start=1):
        if value:
            sign, power = "-" if value.number < 0 else "+", superscript(n) if n > 1 else " "
            text = pretty(str(value).removeprefix("-"), names)
            yield from hanging(f"{head}{sign} ε{power} ", text)
            head = " " * len(head)


def _series(orders: Orders, typeset: Typesetter) -> str:
    """Typeset a series. Each term is a fraction with its power of ε, and then its brackets."""
    terms = []
    for n, value in enumerate(orders, start=1):
        if value:
            trailing = {f: e for f, e in value.factors.items() if f[1].head in _TRAILING and e > 0}
            factors = map(typeset.factor, Product(value.number, trailing).powers())
            fraction = value.over(Product(value.number / abs(value.number), trailing))
            tex = f" {POOR}".join([typeset.with_epsilon(fraction, n), *factors])
            terms.append(("- " if value.number < 0 else "+ ") + tex)
    rest = rf"+ O(\varepsilon^{{{len(orders) + 1}}})"
    return f" {BEST}".join([*terms, rest]).removeprefix("+ ")
