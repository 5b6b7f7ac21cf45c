"""Write locked states as LaTeX: series as numbered displays, and numbers as tables."""

from collections.abc import Iterator, Mapping

from symred.analysis.records import Coefficients, Findings, StateSeries, is_settled
from symred.export.latex import displays, names
from symred.export.latex.breaks import BEST, FAIR
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import factor, formula
from symred.export.options import Options
from symred.export.states import layout
from symred.export.templates import render_template
from symred.support.errors import InputError


def write(found: Findings, options: Options) -> list[str]:
    """Return the text of a fragment, of a document, or of the bare mathematics."""
    if found.sweep is not None:
        raise InputError("a sweep has no LaTeX table; write it as JSON or CSV, or plot it")
    packages = names.PACKAGES if found.series else names.TABLE_PACKAGES
    if found.series:
        symbols = _symbols(found)
        defined = [Equation(symbols[n], formula(text, symbols)) for n, text in found.definitions]
        blocks = [displays.display(_equations(found, found.series), options)]
        if defined:
            blocks.append(displays.display(defined, options))
    else:
        head, groups = _ranges(found) if found.parameter else _states(found)
        blocks = [displays.tabular(head, groups, options)]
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
        "critical": bool(
            found.series and any(map(layout.is_informative, found.series.critical or ()))
        ),
        "parameter": found.parameter and names.symbol(found.parameter),
        "full_critical": bool(found.series and any(b.change for b in found.series.branches)),
        "full": any(state.full for state in found.states),
        "blocks": blocks,
    }
    return [render_template("states.tex.j2", context, options.templates)]


def notebook(found: Findings) -> str | None:
    """Return the series as one display for Jupyter, or None if there is none to show."""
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
    yield from _critical_equations(series)


def _critical_equations(series: StateSeries) -> Iterator[Equation]:
    """Yield the critical ε of the series, and then those of the full equations."""
    for critical in filter(layout.is_informative, series.critical or ()):
        value, error = map(formula, layout.with_error(critical))
        caveat = "" if is_settled(critical) else rf"{BEST}\ {names.words('(not settled)')}"
        side = "negative" if critical.epsilon < 0 else "positive"
        right = rf"{value} {BEST}\pm {error}{caveat}"
        yield Equation(r"\varepsilon_{\mathrm{c}}", right, f"critical-{side}")
    for change in filter(None, (branch.change for branch in series.branches)):
        side = "negative" if change < 0 else "positive"
        left = r"\varepsilon_{\mathrm{c}}^{\mathrm{full}}"
        yield Equation(left, formula(f"{change:.6g}"), f"critical-{side}-full")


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
    head = [r"\theta", r"\Omega", r"\operatorname{Re}\lambda"]
    if found.missing_waves or any(state.full for state in found.states):
        head += [r"\Omega_{\mathrm{full}}", r"\operatorname{Re}\lambda_{\mathrm{full}}"]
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
            elif reason := found.missing_waves.get(state):
                cells.append(names.words(reason.value))
            rows.append(cells + [""] * (len(head) - len(cells)))
        if rest:
            rows.append([names.words(rest)])
        groups.append(rows)
    return head, groups


def _short(phase: float) -> float:
    return phase if "pi" in layout.phase(phase) else round(phase, 3)


def _ranges(found: Findings) -> tuple[list[str], list[list[list[str]]]]:
    name = names.symbol(str(found.parameter))
    rows = [
        [names.words(cell) if cell.isalpha() else formula(cell) for cell in row]
        for row in layout.range_rows(found)
    ]
    groups = [rows]
    if found.full_ranges:
        narrower = [[names.words("full equations")]]
        for (epsilon, _, _), part in found.full_ranges.items():
            ends = [formula(f"{x:.5g}") for x in part] if part else [names.words("none")] * 2
            narrower.append([formula(f"{epsilon:g}"), *ends])
        groups.append(narrower)
    low, high = (formula(f"{x:.4g}") for x in found.searched)
    groups.append([[names.words("searched"), low, high]])
    return [r"\varepsilon", rf"\min {name}", rf"\max {name}"], groups
