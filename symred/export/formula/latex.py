"""The formula as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from symred._version import __version__
from symred.export.formula import motifs
from symred.export.formula.names import has_resolvents, names_of
from symred.export.formula.short import Definitions, short_formula
from symred.export.formula.typesetter import Typesetter
from symred.export.latex import displays, names
from symred.export.latex.breaks import BEST, FAIR, FORCED, POOR, source_lines, unbroken
from symred.export.latex.displays import Equation
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.templates import check_knows, render_template
from symred.expressions.products import ONE, Product, product_of, product_text
from symred.expressions.sympy_text import to_text
from symred.results.formula.terms import GeneralFormula, MotifTerm, is_real
from symred.results.formula.variant import FormulaVariant
from symred.simplify.sums import common_factor
from symred.support.errors import InputError
from symred.support.spelling import option

_PACKAGES = (r"\usepackage{amsmath}",)

#: These four were measured on the standalone documents. Heights are in points.
_PAGE_HEIGHT = 680
_ROW_HEIGHT = 27
_LINE_HEIGHT = 19
_CHARACTERS_A_LINE = 230
#: How much room ragged lines and pictures take beyond the text itself.
_RAGGEDNESS = 1.2
_BESIDE_PICTURES = 1.25
#: Jupyter gets only this many terms, which already fill more lines than it shows.
NOTEBOOK_TERMS = 500


class _Row(NamedTuple):
    """The LaTeX of one term, in the pieces that a template sees."""

    sign: str
    coefficient: str
    motif: str


def write(formula: GeneralFormula, options: Options) -> list[str]:
    """Return the text of the fragment, of the document, or of the bare displays."""
    pictures, bare = option("motifs", True), option("bare", True)
    if options.motifs and formula.mean_field:
        raise InputError(
            f"{pictures} needs a coupling matrix: in the mean field, the trees collapse"
        )
    if options.motifs and options.bare:
        raise InputError(f"{pictures} draws pictures, and {bare} writes only mathematics")
    announce(_expected_pages(formula, options.motifs), f"a lower {option('order')}")
    formula, shear = short_formula(formula, options)
    typeset = Typesetter(names_of(formula, options, shear))
    if options.bare:
        equation = _equation(formula, typeset)
        if options.remainder:
            equation = equation._replace(right=f"{equation.right} {BEST}+ {_remainder(formula)}")
        return [bare_displays([equation], _definitions(formula, shear, typeset), options)]
    orders = [
        _order(formula, n, options.motifs, typeset) for n, terms in formula.phase.items() if terms
    ]
    return [document(formula, options, shear, typeset, orders=orders, stability=None)]


def bare_displays(equations: list[Equation], definitions: list[Equation], options: Options) -> str:
    """Return the file of `--bare`, with the equations, their definitions, or both."""
    groups = [definitions] if options.definitions == "only" else [equations, definitions]
    return displays.bare(displays.displays(groups, options), _PACKAGES, options)


def document(
    formula: FormulaVariant,
    options: Options,
    shear: Definitions,
    typeset: Typesetter,
    **content: object,
) -> str:
    """Return the fragment or the document, whose text explains the symbols."""
    shear_equations = typeset.definitions(shear)
    if formula.delay is not None:
        check_knows(options.templates, "formula.tex.j2", "a delay", "delay")
    if shear_equations:
        check_knows(options.templates, "formula.tex.j2", "the shear angle", "shear")
    typeset.names.check_template("formula.tex.j2")
    packages = [*_PACKAGES, r"\usepackage{tikz}"] if options.motifs else list(_PACKAGES)
    delay = formula.delay
    context = {
        "result": formula,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": packages,
        "two_column": options.two_column,
        "motifs": options.motifs,
        "symbol": typeset.names.latex,
        "defines": typeset.names.defines,
        "values": {name: typeset.constant(x) for name, x in formula.constants.given.items()},
        "delay": None if delay is None else typeset.as_factor(product_of(to_text(delay))),
        "shear": [f"{left} = {unbroken(right)}" for left, right, _ in shear_equations],
        "remainder": f" + {_remainder(formula)}" if options.remainder else "",
        "damping": typeset.constant(2 * formula.constants.mu),
    }
    template = "formula_document.tex.j2" if options.standalone else "formula.tex.j2"
    return render_template(template, context | content, options.templates)


def _expected_pages(formula: GeneralFormula, pictures: bool) -> float:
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
            more_lines = math.floor(rows * (_BESIDE_PICTURES if pictures else 1))
            height += first + _LINE_HEIGHT * more_lines
    return height / _PAGE_HEIGHT


def display(formula: GeneralFormula) -> str:
    """Return the first terms, for `_repr_latex_`."""
    formula, shear = short_formula(formula, Options())
    typeset = Typesetter(names_of(formula, Options(), shear))
    equation = _equation(formula, typeset, NOTEBOOK_TERMS)
    return displays.aligned([*_definitions(formula, shear, typeset), equation])


def _remainder(formula: FormulaVariant) -> str:
    """Typeset the order of the terms that a formula leaves out."""
    return rf"O(\varepsilon^{{{formula.order + 1}}})"


def _definitions(
    formula: FormulaVariant, shear: Definitions, typeset: Typesetter
) -> list[Equation]:
    """Return the definitions that a bare equation needs."""
    symbol, defines = typeset.names.latex, typeset.names.defines
    found = []
    if formula.mean_field and defines("R" if formula.is_real else "Z"):
        polar = rf"{symbol('R', 'm')} \mathrm{{e}}^{{\mathrm{{i}}{symbol('Theta', 'm')}}}"
        mean = r"\frac{1}{N} \sum_{j=1}^N \mathrm{e}^{\mathrm{i}m\varphi_j}"
        left = polar if formula.is_real else symbol("Z", "m")
        found.append(Equation(left, mean, "order-parameters"))
    if formula.has_self_links and defines("L"):
        found.append(Equation(*_self_link(formula, typeset), "self-link"))
    if has_resolvents(formula) and defines("rho"):
        damping = typeset.constant(2 * formula.constants.mu)
        detuning = rf"{symbol('omega', 'j')} + \dots - {symbol('omega', 'l')} - \dots"
        resolvent = rf"\frac{{1}}{{{damping} + \mathrm{{i}}({detuning})}}"
        found.append(Equation(symbol("rho", r"l\dots", r"j\dots"), resolvent, "resolvent"))
    return [*found, *typeset.definitions(shear)]


def _self_link(formula: FormulaVariant, typeset: Typesetter) -> tuple[str, str]:
    """Return both sides of the equation that turns diffusive coupling into self-links."""
    symbol = typeset.names.latex
    if formula.constants.beta is not None:
        own, other = symbol("c", "kk"), symbol("c", "lk")
    elif formula.is_real:
        own, other = (
            rf"{symbol('c', ends)} \mathrm{{e}}^{{\mathrm{{i}}{symbol('beta', ends)}}}"
            for ends in ("kk", "lk")
        )
    else:
        return symbol("L", "jk"), rf"{symbol('K', 'jk')} - \delta_{{jk}} \sum_l {symbol('K', 'lk')}"
    return own, rf"-\sum_{{l \ne k}} {other}"


def _equation(formula: GeneralFormula, typeset: Typesetter, most: float = math.inf) -> Equation:
    """Return dφ_k/dt with at most so many terms. Each order has its common factors in front."""
    omega = formula.constants.omega
    tex = typeset.constant(omega) if formula.identical else typeset.names.latex("omega", "k")
    for n, terms in formula.phase.items():
        if most <= 0 or not terms:
            continue
        shared = _shared(terms, with_number=True)
        rows = [_row(term, shared, typeset) for term in terms[: int(min(most, len(terms)))]]
        most -= len(rows)
        parts = (f"{sign} {_side_by_side(factors) or 1}" for sign, *factors in rows)
        inside = f" {FAIR}".join(parts).removeprefix("+ ")
        # Without brackets, Im would seem to act on the first factor alone.
        is_plain_product = formula.is_real and len(terms) == 1 and inside[0] != "-"
        body = inside if is_plain_product else rf"\Bigl[{inside}\Bigr]"
        front = typeset.with_epsilon(shared, n)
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


def _order(
    formula: GeneralFormula, n: int, pictures: bool, typeset: Typesetter
) -> dict[str, object]:
    """Return one order for the template: a head with the common factors, and a row per term."""
    terms = formula.terms(n)
    shared = _shared(terms, with_number=formula.is_real) if terms[1:] else ONE
    front = typeset.as_factor(shared) if shared != ONE else ""
    rows = [
        {key: source_lines(tex) for key, tex in _row(term, shared, typeset)._asdict().items()}
        | {"picture": source_lines(motifs.picture(term.links)) if pictures else ""}
        for term in terms
    ]
    return {
        "order": n,
        "head": rf"\Psi_k^{{({n})}} = {front} {_operator(formula, n)}",
        "indent": f"{max(motifs.width(term.links) for term in terms)}pt" if pictures else None,
        "rows": rows,
    }


def _row(term: MotifTerm, shared: Product, typeset: Typesetter) -> _Row:
    """Typeset the sign, the coefficient and the motif of a term, without the shared factors."""
    rest = term.coefficient.over(shared)
    fraction = Product(abs(rest.number), {f: e for f, e in rest.factors.items() if e < 0})
    factors = [typeset.factor(power) for power in rest.powers() if power[1] > 0]
    if fraction != ONE:
        factors.insert(0, typeset.product(fraction))
    motif = [*map(typeset.factor, term.motif[:-1]), *map(typeset.last_factor, term.motif[-1:])]
    return _Row("-" if rest.number < 0 else "+", _side_by_side(factors), _side_by_side(motif))


def _side_by_side(factors: Iterable[str]) -> str:
    return f" {POOR}".join(filter(None, factors))
