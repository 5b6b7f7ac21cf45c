"""The coupling functions as a LaTeX fragment, as a document, as bare displays, and for Jupyter."""

from collections.abc import Iterator

from symred.algebra.modes import Mode
from symred.export.coupling_functions.listing import listing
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
    phase, *functions = equations(formula, options)
    blocks = displays.displays([[phase], functions], options)
    if options.bare:
        return [displays.bare(blocks, _PACKAGES, options)]
    context = {
        "result": formula,
        "header": displays.header(options, _PACKAGES),
        "standalone": options.standalone,
        "two_column": options.two_column,
        "omega": _number(formula.omega, options.round or _DIGITS),
        "equation": blocks[0],
        "functions": blocks[1],
    }
    return [render_template("coupling_functions.tex.j2", context, options.templates)]


def equations(formula: ModelFormula, options: Options) -> Iterator[Equation]:
    """Yield the phase equation, and then the Fourier series of each function in it."""
    tex = r"\omega"
    for function in formula.functions:
        power = r"\varepsilon" + (f"^{{{function.order}}}" if function.order > 1 else "")
        weights = " ".join(f"K_{{{link.source}{link.target}}}" for link in function.links)
        total = rf"\sum_{{{','.join(function.indices[1:])}}}"
        tex += f" {BEST if function.order == 1 else FORCED}+ {power} {total} {weights}"
        tex += f" {POOR}{_with_arguments(function)}"
    if options.remainder:
        tex += rf" {BEST}+ O(\varepsilon^{{{formula.order + 1}}})"
    yield Equation(r"\dot\theta_k", tex, "phase-k")
    for function in formula.functions:
        series = _series(formula, function, options.round or _DIGITS)
        yield Equation(_symbol(function), series, function.name.replace("_", "-"))


def _symbol(function: MotifFunction) -> str:
    """Typeset a function's name: H stays, and F3_2 is the second function of order 3."""
    _, _, number = function.name.partition("_")
    return f"F^{{({function.order})}}_{{{number}}}" if number else function.name


def _with_arguments(function: MotifFunction) -> str:
    phases = ", ".join(rf"\theta_{index}" for index in function.indices)
    return f"{_symbol(function)}({phases})"


def _series(formula: ModelFormula, function: MotifFunction, digits: int) -> str:
    terms, omitted, _ = listing(formula, function)
    parts = [
        f"{'-' if value < 0 else '+'} {_number(abs(value), digits)}{_wave(name, mode, function)}"
        for mode, cos, sin in terms
        for name, value in (("cos", cos), ("sin", sin))
        if value
    ]
    if omitted:
        parts.append(r"+ \dots")
    return f" {BEST}".join(parts).removeprefix("+ ") or "0"


def _wave(name: str, mode: Mode, function: MotifFunction) -> str:
    phases = [rf"\theta_{index}" for index in function.indices]
    return rf" {POOR}\{name}({angle(mode, phases)})" if mode else ""


def _number(value: float, digits: int) -> str:
    return formulas.number(f"{value:.{digits}g}")
