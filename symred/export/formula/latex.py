"""The formula as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from symred._version import __version__
from symred.export.formula import motifs
from symred.export.formula.notation import enclosed_if_sum
from symred.export.latex import displays, formulas, names
from symred.export.latex.breaks import BEST, FAIR, FORCED, POOR, source_lines
from symred.export.latex.displays import Equation
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.templates import check_knows, render_template
from symred.expressions.products import ONE, Product, Rank, product_text
from symred.expressions.text import names_in, to_text
from symred.results.formula.terms import GeneralFormula, MotifTerm, is_real
from symred.results.formula.variant import FormulaVariant
from symred.simplify.sums import common_factor
from symred.support.errors import InputError
from symred.support.spelling import option

PACKAGES = (r"\usepackage{amsmath}",)

#: These four were measured on the standalone documents. Heights are in points.
_PAGE_HEIGHT = 680
_ROW_HEIGHT = 27
_LINE_HEIGHT = 19
_CHARACTERS_A_LINE = 230
#: More terms than fit the lines that Jupyter shows.
NOTEBOOK_TERMS = 500
#: How much room ragged lines and pictures take beyond the text itself.
_RAGGEDNESS = 1.2
_BESIDE_PICTURES = 1.25


def write(formula: GeneralFormula, options: Options) -> list[str]:
    """Return the text of the fragment, of the document, or of the bare displays."""
    pictures, bare = option("motifs", True), option("bare", True)
    if options.motifs and formula.mean_field:
        raise InputError(
            f"{pictures} needs a coupling matrix: in the mean field, the trees collapse"
        )
    if options.motifs and options.bare:
        raise InputError(f"{pictures} draws pictures, and {bare} writes only mathematics")
    announce(expected_pages(formula, options.motifs), f"a lower {option('order')}")
    if options.bare:
        blocks = [[_equation(formula)], list(_definitions(formula))]
        return [
            displays.bare((displays.display(b, options) for b in blocks if b), PACKAGES, options)
        ]
    orders = [_order(formula, n, options.motifs) for n, terms in formula.phase.items() if terms]
    return [document(formula, options, orders=orders, stability=None)]


def document(formula: FormulaVariant, options: Options, **content: object) -> str:
    """Return the fragment or the document, whose text explains the symbols."""
    if formula.delay is not None:
        check_knows(options.templates, "formula.tex.j2", "a delay", "delay")
    packages = [*PACKAGES, r"\usepackage{tikz}"] if options.motifs else list(PACKAGES)
    context = {
        "result": formula,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": packages,
        "two_column": options.two_column,
        "motifs": options.motifs,
        "values": {k: _formula(to_text(v)) for k, v in formula.constants.given.items()},
        "delay": None if formula.delay is None else factor((enclosed_if_sum(formula.delay), 1)),
        "damping": _formula(to_text(2 * formula.constants.mu)),
    }
    template = "formula_document.tex.j2" if options.standalone else "formula.tex.j2"
    return render_template(template, context | content, options.templates)


def expected_pages(formula: GeneralFormula, pictures: bool) -> float:
    """Estimate the length of the document without typesetting it."""
    height = 0.0
    for terms in formula.phase.values():
        for term in terms:
            length = len(str(term.coefficient)) + len(product_text(term.motif))
            rows = length / _CHARACTERS_A_LINE
            if formula.identical and not pictures:  # several terms to a line, ragged
                height += _ROW_HEIGHT * rows * _RAGGEDNESS
                continue
            first = max(_ROW_HEIGHT, motifs.height(term.links) if pictures else 0)
            height += first + _LINE_HEIGHT * math.floor(
                rows * (_BESIDE_PICTURES if pictures else 1)
            )
    return height / _PAGE_HEIGHT


def display(formula: GeneralFormula) -> str:
    """Return the first terms, for `_repr_latex_`."""
    return displays.aligned([*_definitions(formula), _equation(formula, NOTEBOOK_TERMS)])


def with_epsilon(product: Product, n: int) -> str:
    """Typeset εⁿ times a short product as one fraction."""
    power = Product(ONE.number, {(Rank.UNIT, "epsilon"): n})
    return _formula(product.times(power).text())


@lru_cache(maxsize=65536)
def factor(power: tuple[str, int]) -> str:
    """Typeset one factor of a coefficient or of a motif."""
    text = re.sub(r"conj\((\w+)\)", r"\1_bar", product_text([power]))
    return formulas.factor(text, _symbols(text))[1]


def _last(power: tuple[str, int]) -> str:
    """Typeset the factor that ends a term, where a sine may lose its brackets."""
    return _formula(power[0]) if power[0].startswith(("sin(", "cos(")) else factor(power)


@lru_cache(maxsize=65536)
def _formula(text: str) -> str:
    return formulas.formula(text, _symbols(text))


def _symbols(text: str) -> dict[str, str]:
    """Return the LaTeX of the names with node indices, which stand side by side without commas."""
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


def _definitions(formula: GeneralFormula) -> Iterator[Equation]:
    """Yield the definitions that a bare equation needs."""
    mu, beta = formula.constants.mu, formula.constants.beta
    if formula.mean_field:
        field = r"R_m \mathrm{e}^{\mathrm{i}\Theta_m}" if formula.is_real else "Z_m"
        mean = r"\frac{1}{N} \sum_{j=1}^N \mathrm{e}^{\mathrm{i}m\varphi_j}"
        yield Equation(field, mean, "order-parameters")
    elif formula.has_self_links and beta is not None:
        yield Equation("c_{kk}", r"-\sum_{l \ne k} c_{lk}", "self-link")
    elif formula.has_self_links and formula.is_real:
        link = r"c_{%s} \mathrm{e}^{\mathrm{i}\beta_{%s}}"
        yield Equation(link % ("kk", "kk"), r"-\sum_{l \ne k} " + link % ("lk", "lk"), "self-link")
    elif formula.has_self_links:
        yield Equation("L_{jk}", r"K_{jk} - \delta_{jk} \sum_l K_{lk}", "self-link")
    if not formula.identical and formula.order > 1:
        detuning = r"\mathrm{i}(\omega_j + \dots - \omega_l - \dots)"
        resolvent = rf"\frac{{1}}{{{_formula(to_text(2 * mu))} + {detuning}}}"
        yield Equation(r"\rho^{j\dots}_{l\dots}", resolvent, "resolvent")


def _equation(formula: GeneralFormula, most: float = math.inf) -> Equation:
    """Return dφ_k/dt with at most so many terms. Each order has its common factors in front."""
    tex = _formula(to_text(formula.constants.omega)) if formula.identical else r"\omega_k"
    for n, terms in formula.phase.items():
        if most <= 0 or not terms:
            continue
        shared = _shared(terms, with_number=True)
        rows = [_row(term, shared) for term in terms[: int(min(most, len(terms)))]]
        most -= len(rows)
        parts = (f"{r['sign']} {_side_by_side([r['coefficient'], r['motif']]) or 1}" for r in rows)
        inside = f" {FAIR}".join(parts).removeprefix("+ ")
        # Without brackets, Im would seem to act on the first factor alone.
        is_plain_product = formula.is_real and len(terms) == 1 and inside[0] != "-"
        body = inside if is_plain_product else rf"\Bigl[{inside}\Bigr]"
        front = with_epsilon(shared, n)
        tex += f" {FORCED if n > 1 else BEST}+ {front} {_operator(formula, n)} {body}"
    return Equation(r"\dot\varphi_k", tex, "phase-k")


def _shared(terms: tuple[MotifTerm, ...], with_number: bool) -> Product:
    """Return the real factors of all terms, with their common number unless that is unwieldy."""
    scale, factors = common_factor([term.coefficient for term in terms])
    is_short = with_number and scale.q == max(term.coefficient.number.q for term in terms)
    real = {factor: e for factor, e in factors.items() if is_real(factor[1])}
    return Product(abs(scale) if is_short else ONE.number, real)


def _operator(formula: GeneralFormula, n: int) -> str:
    """Return what acts on the terms of order n: Im, and the sum over nodes."""
    indices = ",".join(formula.summed_indices(n))
    operators = [] if formula.is_real else [r"\operatorname{Im}"]
    if indices:
        operators.append(rf"\sum_{{{indices}}}")
    return " ".join(operators)


def _order(formula: GeneralFormula, n: int, pictures: bool) -> dict[str, Any]:
    """Return one order for the template: a head with the common factors, and a row per term."""
    terms = formula.terms(n)
    shared = _shared(terms, with_number=formula.is_real) if terms[1:] else ONE
    front = formulas.factor(shared.text())[1] if shared != ONE else ""
    rows = [
        {key: source_lines(tex) for key, tex in _row(term, shared).items()}
        | {"picture": source_lines(motifs.picture(term.links)) if pictures else ""}
        for term in terms
    ]
    return {
        "order": n,
        "head": rf"\Psi_k^{{({n})}} = {front} {_operator(formula, n)}",
        "indent": f"{max(motifs.width(term.links) for term in terms)}pt" if pictures else None,
        "rows": rows,
    }


def _row(term: MotifTerm, shared: Product) -> dict[str, str]:
    """Typeset the sign, the coefficient and the motif of a term, without the shared factors."""
    rest = term.coefficient.over(shared)
    fraction = Product(abs(rest.number), {f: e for f, e in rest.factors.items() if e < 0})
    factors = [factor(power) for power in rest.powers() if power[1] > 0]
    if fraction != ONE:
        factors.insert(0, _formula(fraction.text()))
    return {
        "sign": "-" if rest.number < 0 else "+",
        "coefficient": _side_by_side(factors),
        "motif": _side_by_side([*map(factor, term.motif[:-1]), *map(_last, term.motif[-1:])]),
    }


def _side_by_side(factors: Iterable[str]) -> str:
    return f" {POOR}".join(filter(None, factors))
