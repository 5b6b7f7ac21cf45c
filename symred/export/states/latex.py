"""Locked states as LaTeX: series as numbered displays, and numbers as tables."""

from collections.abc import Iterator, Mapping

from symred.analysis.records import Coefficients, Findings, StateSeries
from symred.export.latex import displays, names
from symred.export.latex.breaks import BEST, FAIR
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import factor, formula
from symred.export.options import Options
from symred.export.states import layout
from symred.export.templates import render_template


def write(found: Findings, options: Options) -> list[str]:
    """The text of a fragment, of a document, or of the bare mathematics."""
    packages = names.PACKAGES if found.series else names.TABLE_PACKAGES
    if found.series:
        symbols = _symbols(found)
        defined = [Equation(symbols[n], formula(text, symbols)) for n, text in found.definitions]
        blocks = [displays.display(_equations(found, found.series), options)]
        blocks += [displays.display(defined, options)] * bool(defined)
    else:
        blocks = [displays.tabular(*(_ranges if found.parameter else _states)(found), options)]
    if options.bare:
        return [displays.bare(blocks, packages, options)]
    context = {
        "header": displays.header(options, packages),
        "packages": packages,
        "standalone": options.standalone,
        "two_column": options.two_column,
        "order": found.expansion.order,
        "phases": found.series and _phases(found.series.phases),
        "waves": bool(found.series and found.series.eigenvalues[0].wavenumber is not None),
        "critical": bool(found.series and found.series.critical),
        "parameter": found.parameter and names.symbol(found.parameter),
        "full": any(state.full for state in found.states),
        "blocks": blocks,
    }
    return [render_template("states.tex.j2", context, options.templates)]


def notebook(found: Findings) -> str | None:
    """The series, for Jupyter."""
    if found.series is None or found.definitions:
        return None
    return displays.aligned(_equations(found, found.series))


def _symbols(found: Findings) -> dict[str, str]:
    return names.symbols([*found.expansion.parameters, *(name for name, _ in found.definitions)])


def _equations(found: Findings, series: StateSeries) -> Iterator[Equation]:
    symbols, tags = _symbols(found), found.tags
    for nodes, frequency in layout.frequency_groups(series):
        index = _subscript([names.index(tags[k]) for k in nodes])
        label = f"frequency-{nodes[0] + 1}" if nodes else "frequency"
        yield Equation(rf"\Omega{index}", _sum(frequency, symbols), label)
    for indices, value in layout.eigenvalue_groups(series):
        name = r"\lambda" + _subscript(indices).replace("±", r"\pm") * (len(series.eigenvalues) > 1)
        label = f"eigenvalue-{indices[0].lstrip('±')}"
        if not any(value.im):
            yield Equation(name, _sum(value.re, symbols), label)
            continue
        yield Equation(rf"\operatorname{{Re}}{name}", _sum(value.re, symbols), label)
        sign = r"\pm" * ("±" in indices[0])
        yield Equation(rf"{sign}\operatorname{{Im}}{name}", _sum(value.im, symbols), f"{label}-im")
    for critical in series.critical or ():
        value_text, error = map(formula, layout.with_error(critical))
        doubt = "" if layout.is_settled(critical) else rf"{BEST}\ {names.words('(not settled)')}"
        side = "negative" if critical.epsilon < 0 else "positive"
        right = rf"{value_text} {BEST}\pm {error}{doubt}"
        yield Equation(r"\varepsilon_{\mathrm{c}}", right, f"critical-{side}")


def _subscript(indices: list[str]) -> str:
    shown = indices if len(indices) < 4 else [indices[0], indices[1], r"\dots", indices[-1]]
    return f"_{{{','.join(shown)}}}" if indices else ""


def _sum(coefficients: Coefficients, symbols: Mapping[str, str]) -> str:
    def power(n: int) -> str:
        return r"\varepsilon" + f"^{{{n}}}" * (n > 1)

    tex = formula(coefficients[0], symbols) if coefficients[0] else ""
    for n, value in enumerate(coefficients):
        if n and value:
            negative, rest = factor(value, symbols)
            if isinstance(value, float):
                term = power(n) if rest == "1" else rf"{rest}\,{power(n)}"
            else:
                term = rf"{rest.replace(BEST, FAIR)}\,{power(n)}"
            tex += (f" {BEST}{'+-'[negative]} " if tex else "-" * negative) + term
    return f"{tex} {BEST}+ " * bool(tex) + f"O({power(len(coefficients))})"


def _phases(phases: tuple[float, ...]) -> str:
    return "(" + rf",\, {BEST}".join(formula(layout.phase(phase)) for phase in phases) + ")"


def _states(found: Findings) -> tuple[list[str], list[list[list[str]]]]:
    has_waves = any(state.full for state in found.states)
    full = [r"\Omega_{\mathrm{full}}", r"\operatorname{Re}\lambda_{\mathrm{full}}"] * has_waves
    head = [r"\theta", r"\Omega", r"\operatorname{Re}\lambda", *full]
    groups = []
    for epsilon in found.epsilons:
        rows = [[rf"\varepsilon = {formula(epsilon)}"]]
        states, rest = layout.shown(found, epsilon)
        for state in states:
            cells = [
                _phases(tuple(map(_short, state.phases))),
                rf",\, {BEST}".join(map(formula, layout.frequencies(state, 4))),
                formula(f"{state.eigenvalues[0].real:.4g}"),
            ]
            if wave := state.full:
                cells.append(formula(layout.frequency(wave.frequency, state, 4)))
                cells.append(formula(f"{wave.eigenvalue.real:.4g}"))
            rows.append(cells + [""] * (len(head) - len(cells)))
        groups.append(rows + [[names.words(rest)]] * bool(rest))
    return head, groups


def _short(phase: float) -> float:
    return phase if "pi" in layout.phase(phase) else round(phase, 3)


def _ranges(found: Findings) -> tuple[list[str], list[list[list[str]]]]:
    name = names.symbol(str(found.parameter))
    rows = [
        [names.words(cell) if cell.isalpha() else formula(cell) for cell in row]
        for row in layout.range_rows(found)
    ]
    return [r"\varepsilon", rf"\min {name}", rf"\max {name}"], [rows]
