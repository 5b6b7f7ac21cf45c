"""The formula as a LaTeX fragment, as a document, and for Jupyter."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import islice
from operator import and_
from typing import Any

from symred._version import __version__
from symred.export.formula import motifs
from symred.export.formula.notation import summed
from symred.export.latex import formulas, names
from symred.export.latex.breaks import FAIR, POOR, lines, source_lines
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.templates import render_template
from symred.expressions.text import names_in
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import MotifTerm
from symred.reduction.symbolic.products import product_text
from symred.support.errors import InputError

#: Measured on the standalone documents; heights are in points.
_PAGE_HEIGHT = 680
_ROW_HEIGHT = 27
_LINE_HEIGHT = 19
_CHARACTERS_A_LINE = 230

_DISPLAY_WIDTH = 90
_DISPLAY_LINES = 80


def write(derivation: FormulaDerivation, options: Options) -> list[str]:
    """The text of the fragment, or of the document."""
    if options.motifs and derivation.mean_field:
        raise InputError("--motifs needs a coupling matrix: in the mean field, the trees collapse")
    announce(expected_pages(derivation, options.motifs), "a lower --order")
    context = {
        "result": derivation,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": [r"\usepackage{amsmath}", *[r"\usepackage{tikz}"] * options.motifs],
        "two_column": options.two_column,
        "motifs": options.motifs,
        "orders": [_order(derivation, n, options.motifs) for n in derivation.phase],
    }
    template = "formula_document.tex.j2" if options.standalone else "formula.tex.j2"
    return [render_template(template, context, options.templates)]


def expected_pages(derivation: FormulaDerivation, pictures: bool) -> float:
    """Roughly how long the document is, without typesetting it."""
    height = 0.0
    for terms in derivation.phase.values():
        for term in terms:
            length = len(str(term.coefficient)) + len(product_text(term.motif))
            rows = length / _CHARACTERS_A_LINE
            if derivation.identical and not pictures:  # several terms to a line, ragged
                height += _ROW_HEIGHT * rows * 1.2
                continue
            first = max(_ROW_HEIGHT, motifs.height(term.links) if pictures else 0)
            height += first + _LINE_HEIGHT * math.floor(rows * (1.25 if pictures else 1))
    return height / _PAGE_HEIGHT


def display(derivation: FormulaDerivation) -> str:
    """The first terms, for `_repr_latex_`."""
    rows = list(islice(_display_rows(derivation), _DISPLAY_LINES + 1))
    if len(rows) > _DISPLAY_LINES:
        rows[-1] = r"&\quad\vdots\quad\text{shortened}"
    return "$\\displaystyle\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$"


def _display_rows(derivation: FormulaDerivation) -> Iterator[str]:
    omega = r"\omega" if derivation.identical else r"\omega_k"
    yield rf"\dot\varphi_k &= {omega} + \sum_n \varepsilon^n \Psi_k^{{(n)}}"
    if derivation.mean_field:
        yield r"Z_m &= N^{-1} \sum_j \mathrm{e}^{\mathrm{i}m\varphi_j}"
    elif derivation.diffusive:
        yield r"L_{jk} &= K_{jk} - \delta_{jk} \sum_l K_{lk}"
    if not derivation.identical and derivation.order > 1:
        yield r"\rho^{j\dots}_{l\dots} &= 1/[2 + \mathrm{i}(\omega_j + \dots - \omega_l - \dots)]"
    for n in range(1, derivation.order + 1):
        order = _order(derivation, n, pictures=False)
        start = order["head"].replace(" = ", " &= ") + r" \Bigl["
        for place, row in enumerate(order["rows"], start=1):
            sign = "" if place == 1 and row["sign"] == "+" else row["sign"]
            end = r" \Bigr]" * (place == len(order["rows"]))
            tex = re.sub(r"\s+", " ", rf"{row['coefficient']}\,{FAIR}{row['motif']}")
            for line in lines(f"{sign} {tex}{end}", _DISPLAY_WIDTH):
                yield f"{start} {line}"
                start = r"&\qquad"


def _order(derivation: FormulaDerivation, n: int, pictures: bool) -> dict[str, Any]:
    """One order: a head with the factors in α that all its terms share, and the rest as rows."""
    terms = derivation.terms(n)
    shared = Counter[str]()
    if len(terms) > 1:
        shared = reduce(and_, (Counter(dict(term.coefficient.powers())) for term in terms))
        shared &= Counter({"(1 + alpha**2)": 1})
    indices = ",".join(summed(derivation, n))
    head = [rf"\Psi_k^{{({n})}} =", *map(_factor, shared.items()), r"\operatorname{Im}"]
    return {
        "order": n,
        "head": " ".join([*head, rf"\sum_{{{indices}}}"] if indices else head),
        "indent": f"{max(motifs.width(term.links) for term in terms)}pt" if pictures else None,
        "rows": [_row(term, shared, pictures) for term in terms],
    }


def _row(term: MotifTerm, shared: Counter[str], pictures: bool) -> dict[str, str]:
    scale = term.coefficient.number
    rest = (Counter(dict(term.coefficient.powers())) - shared).items()
    coefficient = [_number(str(abs(scale)))] * (abs(scale) != 1) + list(map(_factor, rest))
    return {
        "sign": "-" if scale < 0 else "+",
        "coefficient": source_lines(POOR.join(coefficient)),
        "motif": source_lines(POOR.join(map(_motif_factor, term.motif))),
        "picture": source_lines(motifs.picture(term.links)) if pictures else "",
    }


_number = lru_cache(maxsize=4096)(formulas.formula)


@lru_cache(maxsize=65536)
def _factor(power: tuple[str, int]) -> str:
    text = product_text([power])
    resolvents = {name: _resolvent(name) for name in names_in(text) if name.startswith("rho_")}
    return formulas.factor(text, resolvents)[1] + " "


def _resolvent(name: str) -> str:
    _, added, subtracted = name.split("_")
    return rf"\rho^{{{added}}}_{{{subtracted}}}"


@lru_cache(maxsize=4096)
def _motif_factor(power: tuple[str, int]) -> str:
    text, n = power
    if text.startswith("exp("):
        exponent = text[4:-1].replace("I*", r"\mathrm{i}").replace("phi", r"\varphi")
        return rf"\mathrm{{e}}^{{{re.sub('[* ]', '', exponent)}}}"
    letter, _, indices = text.removeprefix("conj(").removesuffix(")").partition("_")
    head = rf"\bar{{{letter}}}" if text.startswith("conj(") else letter
    return head + f"_{{{indices}}}" * bool(indices) + f"^{{{n}}}" * (n > 1) + " "
