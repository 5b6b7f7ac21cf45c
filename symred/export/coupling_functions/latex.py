"""The coupling functions as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

from collections.abc import Iterator

from symred.algebra.modes import Mode
from symred.export.coupling_functions.listing import listing
from symred.export.coupling_functions.names import names_of, number_of, stem_of
from symred.export.formula.names import SymbolNames
from symred.export.latex import displays, formulas
from symred.export.latex.breaks import BEST, FORCED, POOR
from symred.export.latex.displays import Equation
from symred.export.options import Options
from symred.export.plain import angle
from symred.export.templates import render_template
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction

_PACKAGES = (r"\usepackage{amsmath}",)
#: Significant digits, unless the user rounds. More would not fit two terms on a line.
_DIGITS = 4


def write(formula: ModelFormula, options: Options) -> list[str]:
    """Return the text of the fragment, of the document, or of the bare displays."""
    names = names_of(formula, options)
    phase, *functions = _equations(formula, options, names)
    if options.bare:
        groups = [functions] if options.definitions == "only" else [[phase], functions]
        return [displays.bare(displays.displays(groups, options), _PACKAGES, options)]
    names.check_template("coupling_functions.tex.j2")
    context = {
        "result": formula,
        "header": displays.header(options, _PACKAGES),
        "standalone": options.standalone,
        "two_column": options.two_column,
        "omega": _number(formula.omega, options.round or _DIGITS),
        "symbol": names.latex,
        "equation": displays.display([phase], options),
        "functions": displays.display(functions, options),
    }
    return [render_template("coupling_functions.tex.j2", context, options.templates)]


def display(formula: ModelFormula) -> str:
    """Return the equations for `_repr_latex_`."""
    return displays.aligned(_equations(formula, Options(), names_of(formula, Options())))


def _equations(formula: ModelFormula, options: Options, names: SymbolNames) -> Iterator[Equation]:
    """Yield the phase equation, and then the Fourier series of each function in it."""
    tex = names.latex("omega")
    for function in formula.functions:
        power = r"\varepsilon" + (f"^{{{function.order}}}" if function.order > 1 else "")
        weights = " ".join(names.latex("K", link.source + link.target) for link in function.links)
        total = rf"\sum_{{{','.join(function.indices[1:])}}}"
        tex += f" {BEST if function.order == 1 else FORCED}+ {power} {total} {weights}"
        tex += f" {POOR}{_with_arguments(function, names)}"
    if options.remainder:
        tex += rf" {BEST}+ O(\varepsilon^{{{formula.order + 1}}})"
    yield Equation(r"\dot\theta_k", tex, "phase-k")
    for function in formula.functions:
        if names.defines(stem_of(function)):
            series = _series(formula, function, options.round or _DIGITS)
            yield Equation(_symbol(function, names), series, function.name.replace("_", "-"))


def _symbol(function: MotifFunction, names: SymbolNames) -> str:
    """Typeset a function's name: H stays, and F3_2 is the second function of order 3."""
    number = number_of(function)
    return names.latex(stem_of(function), number, f"({function.order})" if number else "")


def _with_arguments(function: MotifFunction, names: SymbolNames) -> str:
    phases = ", ".join(rf"\theta_{index}" for index in function.indices)
    return f"{_symbol(function, names)}({phases})"


def _series(formula: ModelFormula, function: MotifFunction, digits: int) -> str:
    terms, omitted, _ = listing(formula, function)
    parts = [
        f"{'-' if value < 0 else '+'} {_number(abs(value), digits)}"
        + _sine_or_cosine(name, mode, function)
        for mode, cos, sin in terms
        for name, value in (("cos", cos), ("sin", sin))
        if value
    ]
    if omitted:
        parts.append(r"+ \dots")
    return f" {BEST}".join(parts).removeprefix("+ ") or "0"


def _sine_or_cosine(name: str, mode: Mode, function: MotifFunction) -> str:
    phases = [rf"\theta_{index}" for index in function.indices]
    return rf" {POOR}\{name}({angle(mode, phases)})" if mode else ""


def _number(value: float, digits: int) -> str:
    return formulas.number(f"{value:.{digits}g}")
