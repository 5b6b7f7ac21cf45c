"""The formula as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from sympy import Expr

from symred._version import __version__
from symred.export.formula import motifs
from symred.export.formula.short import Definitions, short_formula
from symred.export.latex import displays, formulas, names
from symred.export.latex.breaks import BEST, FAIR, FORCED, POOR, source_lines, unbroken
from symred.export.latex.displays import Equation
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.templates import check_knows, render_template
from symred.expressions.products import ONE, Atom, Product, Rank, product_of, product_text
from symred.expressions.sympy_text import to_text
from symred.results.formula.terms import GeneralFormula, MotifTerm, is_real
from symred.results.formula.variant import FormulaVariant
from symred.simplify.sums import common_factor
from symred.support.errors import InputError
from symred.support.spelling import option

PACKAGES = (r"\usepackage{amsmath}",)

#: The label of the definition of each symbol, other than η and δ.
_LABELS = {"Z": "order-parameters", "R": "order-parameters", "L": "self-link", "rho": "resolvent"}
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
    formula, shear = short_formula(formula, options)
    if options.bare:
        equation = _equation(formula)
        if options.remainder:
            equation = equation._replace(right=f"{equation.right} {BEST}+ {remainder(formula)}")
        return [
            bare_displays([equation], [*_definitions(formula), *shear_equations(shear)], options)
        ]
    orders = [_order(formula, n, options.motifs) for n, terms in formula.phase.items() if terms]
    return [document(formula, options, shear, orders=orders, stability=None)]


def bare_displays(equations: list[Equation], definitions: list[Equation], options: Options) -> str:
    """Return the file of `--bare`, with the equations, their definitions, or both."""
    known = {_LABELS.get(word) for word in options.known_names()}
    definitions = [each for each in definitions if each.label not in known]
    groups = {"all": [equations, definitions], "none": [equations], "only": [definitions]}
    return displays.bare(displays.displays(groups[options.definitions], options), PACKAGES, options)


def remainder(formula: FormulaVariant) -> str:
    """Typeset the order of the terms that a formula leaves out."""
    return rf"O(\varepsilon^{{{formula.order + 1}}})"


def document(
    formula: FormulaVariant, options: Options, shear: Definitions, **content: object
) -> str:
    """Return the fragment or the document, whose text explains the symbols."""
    if formula.delay is not None:
        check_knows(options.templates, "formula.tex.j2", "a delay", "delay")
    if shear:
        check_knows(options.templates, "formula.tex.j2", "the shear angle", "shear")
    shear = shear if options.definitions == "all" else {}
    packages = [*PACKAGES, r"\usepackage{tikz}"] if options.motifs else list(PACKAGES)
    context = {
        "result": formula,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": packages,
        "two_column": options.two_column,
        "motifs": options.motifs,
        "values": {k: _constant(v) for k, v in formula.constants.given.items()},
        "delay": None if formula.delay is None else _as_factor(product_of(to_text(formula.delay))),
        "shear": [f"{left} = {unbroken(right)}" for left, right, _ in shear_equations(shear)],
        "remainder": f" + {remainder(formula)}" if options.remainder else "",
        "damping": _constant(2 * formula.constants.mu),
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
    formula, shear = short_formula(formula, Options())
    definitions = [*_definitions(formula), *shear_equations(shear)]
    return displays.aligned([*definitions, _equation(formula, NOTEBOOK_TERMS)])


def with_epsilon(product: Product, n: int) -> str:
    """Typeset εⁿ times a short product as one fraction."""
    return _typeset(product.times(Product.of(Rank.UNIT, "epsilon", n)))


@lru_cache(maxsize=65536)
def factor(power: tuple[Atom, int]) -> str:
    """Typeset one factor of a coefficient or of a motif."""
    atom, exponent = power
    if atom.head == "conj":  # the bar goes over the letter, and not over its indices too
        atom = Atom(f"{atom.parts[0]}_bar")
    return _as_factor(Product.of(Rank.LISTED, atom, exponent))


def shear_equations(definitions: Definitions) -> list[Equation]:
    """Return the definitions of η and δ."""
    return [Equation(names.symbol(word), _typeset(x), word) for word, x in definitions.items()]


@lru_cache(maxsize=65536)
def _last(power: tuple[Atom, int]) -> str:
    """Typeset the factor that ends a term, where a sine may lose its brackets."""
    atom, _ = power
    return _typeset(Product.of(Rank.WAVE, atom)) if atom.head in ("sin", "cos") else factor(power)


def _typeset(product: Product) -> str:
    return formulas.formula(product.tree(), _symbols(product))


def _as_factor(product: Product) -> str:
    """Typeset a positive product so that another factor can follow it."""
    return formulas.factor(product.tree(), _symbols(product))[1]


def _constant(value: Expr) -> str:
    return _typeset(product_of(to_text(value)))


def _symbols(product: Product) -> dict[str, str]:
    """Return the LaTeX of the names with node indices, which stand side by side without commas."""
    found = {"epsilon": r"\varepsilon"}
    for name in product.names():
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
        resolvent = rf"\frac{{1}}{{{_constant(2 * mu)} + {detuning}}}"
        yield Equation(r"\rho^{j\dots}_{l\dots}", resolvent, "resolvent")


def _equation(formula: GeneralFormula, most: float = math.inf) -> Equation:
    """Return dφ_k/dt with at most so many terms. Each order has its common factors in front."""
    tex = _constant(formula.constants.omega) if formula.identical else r"\omega_k"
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
    front = _as_factor(shared) if shared != ONE else ""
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
        factors.insert(0, _typeset(fraction))
    return {
        "sign": "-" if rest.number < 0 else "+",
        "coefficient": _side_by_side(factors),
        "motif": _side_by_side([*map(factor, term.motif[:-1]), *map(_last, term.motif[-1:])]),
    }


def _side_by_side(factors: Iterable[str]) -> str:
    return f" {POOR}".join(filter(None, factors))
