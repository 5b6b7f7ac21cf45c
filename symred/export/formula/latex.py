"""The formula as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from symred._version import __version__
from symred.export.formula import motifs
from symred.export.formula.notation import summed
from symred.export.latex import displays, formulas, names
from symred.export.latex.breaks import BEST, FAIR, FORCED, POOR, source_lines
from symred.export.latex.displays import Equation
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.templates import render_template
from symred.expressions.text import names_in, to_text
from symred.reduction.formula.coefficients import is_real
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import MotifTerm
from symred.reduction.symbolic.products import ONE, Product, Rank, product_text
from symred.reduction.symbolic.sums import common_factor
from symred.support.errors import InputError

PACKAGES = (r"\usepackage{amsmath}",)

#: Measured on the standalone documents; heights are in points.
_PAGE_HEIGHT = 680
_ROW_HEIGHT = 27
_LINE_HEIGHT = 19
_CHARACTERS_A_LINE = 230
#: More terms than fit the lines that Jupyter shows.
_SHOWN = 500


def write(derivation: FormulaDerivation, options: Options) -> list[str]:
    """The text of the fragment, of the document, or of the bare displays."""
    if options.motifs and derivation.mean_field:
        raise InputError("--motifs needs a coupling matrix: in the mean field, the trees collapse")
    if options.motifs and options.bare:
        raise InputError("--motifs draws pictures, and --bare writes only mathematics")
    announce(expected_pages(derivation, options.motifs), "a lower --order")
    if options.bare:
        blocks = [[_equation(derivation)], list(_definitions(derivation))]
        return [
            displays.bare((displays.display(b, options) for b in blocks if b), PACKAGES, options)
        ]
    orders = [
        _order(derivation, n, options.motifs) for n, terms in derivation.phase.items() if terms
    ]
    return [document(derivation, options, orders=orders, stability=None)]


def document(derivation: FormulaDerivation, options: Options, **content: object) -> str:
    """The fragment or the document, which say what the symbols in the content mean."""
    context = {
        "result": derivation,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": [*PACKAGES, *[r"\usepackage{tikz}"] * options.motifs],
        "two_column": options.two_column,
        "motifs": options.motifs,
        "values": {k: _formula(to_text(v)) for k, v in derivation.constants.given.items()},
        "damping": _formula(to_text(2 * derivation.constants.mu)),
    }
    template = "formula_document.tex.j2" if options.standalone else "formula.tex.j2"
    return render_template(template, context | content, options.templates)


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
    return displays.aligned([*_definitions(derivation), _equation(derivation, _SHOWN)])


def with_epsilon(product: Product, n: int) -> str:
    """εⁿ times a short product, as one fraction."""
    power = Product(ONE.number, {(Rank.UNIT, "epsilon"): n})
    return _formula(product.times(power).text())


@lru_cache(maxsize=65536)
def factor(power: tuple[str, int]) -> str:
    """One factor of a coefficient or of a motif."""
    text = re.sub(r"conj\((\w+)\)", r"\1_bar", product_text([power]))
    return formulas.factor(text, _symbols(text))[1]


def _last(power: tuple[str, int]) -> str:
    """A sine that ends its term may lose its brackets."""
    return _formula(power[0]) if power[0].startswith(("sin(", "cos(")) else factor(power)


@lru_cache(maxsize=65536)
def _formula(text: str) -> str:
    return formulas.formula(text, _symbols(text))


def _symbols(text: str) -> dict[str, str]:
    """Node indices stand side by side, without commas."""
    found = {"epsilon": r"\varepsilon"}
    for name in names_in(text):
        match name.split("_"):
            case ["rho", added, subtracted]:
                found[name] = rf"\rho^{{{added}}}_{{{subtracted}}}"
            case ["K" | "L" | "Z" as letter, *indices, "bar"]:
                found[name] = rf"\bar{{{letter}}}" + "".join(f"_{{{i}}}" for i in indices)
            case ["K" | "L" | "c" | "beta" as stem, indices] if indices.isalpha():
                found[name] = f"{names.symbol(stem)}_{{{indices}}}"
            case ["phi", index]:
                found[name] = rf"\varphi_{index}"
    return found


def _definitions(derivation: FormulaDerivation) -> Iterator[Equation]:
    _, mu, beta, *_ = derivation.constants
    if derivation.mean_field:
        field = r"R_m \mathrm{e}^{\mathrm{i}\Theta_m}" if derivation.is_real else "Z_m"
        mean = r"\frac{1}{N} \sum_{j=1}^N \mathrm{e}^{\mathrm{i}m\varphi_j}"
        yield Equation(field, mean, "order-parameters")
    elif derivation.diffusive and beta is not None:
        yield Equation("c_{kk}", r"-\sum_{l \ne k} c_{lk}", "self-link")
    elif derivation.diffusive and derivation.is_real:
        link = r"c_{%s} \mathrm{e}^{\mathrm{i}\beta_{%s}}"
        yield Equation(link % ("kk", "kk"), r"-\sum_{l \ne k} " + link % ("lk", "lk"), "self-link")
    elif derivation.diffusive:
        yield Equation("L_{jk}", r"K_{jk} - \delta_{jk} \sum_l K_{lk}", "self-link")
    if not derivation.identical and derivation.order > 1:
        detuning = r"\mathrm{i}(\omega_j + \dots - \omega_l - \dots)"
        resolvent = rf"\frac{{1}}{{{_formula(to_text(2 * mu))} + {detuning}}}"
        yield Equation(r"\rho^{j\dots}_{l\dots}", resolvent, "resolvent")


def _equation(derivation: FormulaDerivation, most: float = math.inf) -> Equation:
    """dφ_k/dt, with what the terms of an order share in front of them. It stops after `most`."""
    tex = r"\omega" if derivation.identical else r"\omega_k"
    for n in range(1, derivation.order + 1):
        if most <= 0 or not (terms := derivation.terms(n)):
            continue
        shared = _shared(terms, with_number=True)
        rows = [_row(term, shared) for term in terms[: int(min(most, len(terms)))]]
        most -= len(rows)
        parts = (f"{r['sign']} {_side_by_side([r['coefficient'], r['motif']]) or 1}" for r in rows)
        inside = f" {FAIR}".join(parts).removeprefix("+ ")
        # Without brackets, Im would seem to act on the first factor alone.
        is_plain_product = derivation.is_real and len(terms) == 1 and inside[0] != "-"
        body = inside if is_plain_product else rf"\Bigl[{inside}\Bigr]"
        front = with_epsilon(shared, n)
        tex += f" {FORCED if n > 1 else BEST}+ {front} {_operator(derivation, n)} {body}"
    return Equation(r"\dot\varphi_k", tex, "phase-k")


def _shared(terms: tuple[MotifTerm, ...], with_number: bool) -> Product:
    """The real factors of all terms, and their content unless it makes every number longer."""
    scale, factors = common_factor([term.coefficient for term in terms])
    is_short = with_number and scale.q == max(term.coefficient.number.q for term in terms)
    real = {factor: e for factor, e in factors.items() if is_real(factor[1])}
    return Product(abs(scale) if is_short else ONE.number, real)


def _operator(derivation: FormulaDerivation, n: int) -> str:
    indices = ",".join(summed(derivation, n))
    operators = [r"\operatorname{Im}"] * (not derivation.is_real)
    return " ".join(operators + [rf"\sum_{{{indices}}}"] * bool(indices))


def _order(derivation: FormulaDerivation, n: int, pictures: bool) -> dict[str, Any]:
    """One order: a head with the real factors that all its terms share, and the rest as rows."""
    terms = derivation.terms(n)
    shared = _shared(terms, with_number=derivation.is_real) if terms[1:] else ONE
    front = formulas.factor(shared.text())[1] if shared != ONE else ""
    rows = [
        {key: source_lines(tex) for key, tex in _row(term, shared).items()}
        | {"picture": source_lines(motifs.picture(term.links)) if pictures else ""}
        for term in terms
    ]
    return {
        "order": n,
        "head": rf"\Psi_k^{{({n})}} = {front} {_operator(derivation, n)}",
        "indent": f"{max(motifs.width(term.links) for term in terms)}pt" if pictures else None,
        "rows": rows,
    }


def _row(term: MotifTerm, shared: Product) -> dict[str, str]:
    rest = term.coefficient.over(shared)
    fraction = Product(abs(rest.number), {f: e for f, e in rest.factors.items() if e < 0})
    above = [factor(power) for power in rest.powers() if power[1] > 0]
    return {
        "sign": "-" if rest.number < 0 else "+",
        "coefficient": _side_by_side([_formula(fraction.text())] * (fraction != ONE) + above),
        "motif": _side_by_side([*map(factor, term.motif[:-1]), *map(_last, term.motif[-1:])]),
    }


def _side_by_side(factors: Iterable[str]) -> str:
    return f" {POOR}".join(filter(None, factors))
