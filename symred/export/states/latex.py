"""Write locked states as LaTeX: series as numbered displays, and numbers as tables."""

from collections.abc import Iterable, Iterator

from symred.analysis.records import Coefficients, Findings, LockedState, StateSeries, is_settled
from symred.export.latex import displays, names
from symred.export.latex.breaks import BEST
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import formula
from symred.export.latex.notation import mean_definitions
from symred.export.latex.series import bracket_of, series
from symred.export.options import Options
from symred.export.states import layout
from symred.export.states.series import written_series
from symred.export.style import LATEX_DIGITS
from symred.export.templates import render_template
from symred.support.errors import InputError

#: The digits in a table of states. With more, its five columns would not fit half a page.
_TABLE_DIGITS = 4


def write(found: Findings, options: Options) -> list[str]:
    """Return the text of a fragment, of a document, or of the bare mathematics."""
    if found.sweep is not None:
        raise InputError("a sweep has no LaTeX table; write it as JSON or CSV, or plot it")
    packages = names.PACKAGES if found.series else names.TABLE_PACKAGES
    if found.series:
        equations, definitions = _series(found, found.series, options)
        shown = [] if options.definitions == "only" else equations
        blocks = displays.displays([shown, definitions], options)
    else:
        table = _ranges(found, options.round) if found.parameter else _states(found, options)
        blocks = [displays.tabular(*table, options)]
    if options.bare:
        return [displays.bare(blocks, packages, options)]
    context = {
        "header": displays.header(options, packages),
        "packages": packages,
        "standalone": options.standalone,
        "two_column": options.two_column,
        "order": found.expansion.order,
        "phases": found.series and _phases(found.series.phases, options.round),
        "waves": any(q is not None for *_, q in (found.series.eigenvalues if found.series else ())),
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
    if found.series is None:
        return None
    equations, definitions = _series(found, found.series, Options())
    return displays.aligned([*equations, *definitions])


def _series(
    found: Findings, state: StateSeries, options: Options
) -> tuple[list[Equation], list[Equation]]:
    """Return the equations of the frequencies, eigenvalues and critical ε, and the definitions."""
    written = written_series(found, state, options)
    style = written.style(found, options, LATEX_DIGITS)
    shown_names = map(style.name, [*found.expansion.parameters, *written.definitions])
    sides = list(_left_sides(found, state))
    symbols = names.symbols(shown_names, reserved={left for left, _, _ in sides})

    def right(coefficients: Coefficients) -> str:
        start = formula(style.tree(coefficients[0]), symbols)
        brackets = (bracket_of(o, style, symbols, True) for o in written.orders[coefficients])
        return series(start, brackets, remainder=len(coefficients))

    equations = [Equation(left, right(coefficients), label) for left, coefficients, label in sides]
    definitions = [
        Equation(symbols[style.name(word)], formula(style.tree(value), symbols))
        for word, value in written.definitions.items()
        if style.defines(word)
    ]
    formulas = [order.coefficient() for orders in written.orders.values() for order in orders]
    definitions += mean_definitions([*formulas, *written.definitions.values()], style)
    labelled = [
        each._replace(label=f"state-definition-{n}") for n, each in enumerate(definitions, 1)
    ]
    return [*equations, *_critical_equations(state)], labelled


def _left_sides(found: Findings, state: StateSeries) -> Iterator[tuple[str, Coefficients, str]]:
    """Yield the symbol, the series and the label of each frequency and each eigenvalue."""
    tags = found.tags
    for nodes, frequency in layout.frequency_groups(state):
        index = _subscript([names.index(tags[k]) for k in nodes])
        yield rf"\Omega{index}", frequency, f"frequency-{nodes[0] + 1}" if nodes else "frequency"
    for indices, value in layout.eigenvalue_groups(state):
        index = _subscript(indices).replace("±", r"\pm") if len(state.eigenvalues) > 1 else ""
        symbol, label = rf"\lambda{index}", f"eigenvalue-{indices[0].lstrip('±')}"
        if any(value.im):
            sign = r"\pm" if "±" in indices[0] else ""
            yield rf"\operatorname{{Re}}{symbol}", value.re, label
            yield rf"{sign}\operatorname{{Im}}{symbol}", value.im, f"{label}-im"
        else:
            yield symbol, value.re, label


def _critical_equations(series: StateSeries) -> Iterator[Equation]:
    """Yield the critical ε of the series, and then those of the full equations."""
    for critical in filter(layout.is_informative, series.critical or ()):
        value, error = map(formula, layout.value_and_error(critical))
        caveat = "" if is_settled(critical) else rf"{BEST}\ {names.words('(not settled)')}"
        side = "negative" if critical.epsilon < 0 else "positive"
        right = rf"{value} {BEST}\pm {error}{caveat}"
        yield Equation(r"\varepsilon_{\mathrm{c}}", right, f"critical-{side}")
    for change in filter(None, (branch.change for branch in series.branches)):
        side = "negative" if change < 0 else "positive"
        left = r"\varepsilon_{\mathrm{c}}^{\mathrm{full}}"
        yield Equation(left, formula(f"{change:.6g}"), f"critical-{side}-full")


def _subscript(indices: list[str]) -> str:
    shown = indices if len(indices) <= 4 else [indices[0], indices[1], r"\dots", indices[-1]]
    return f"_{{{','.join(shown)}}}" if indices else ""


def _phases(phases: Iterable[float], digits: int | None = None) -> str:
    return "(" + rf",\, {BEST}".join(formula(layout.phase(x, digits)) for x in phases) + ")"


def _states(found: Findings, options: Options) -> tuple[list[str], list[list[list[str]]]]:
    """Give each state one row, or two if the column has no room for its phases beside the rest."""
    head = [r"\theta", r"\Omega", r"\operatorname{Re}\lambda"]
    if found.missing_waves or any(state.full for state in found.states):
        head += [r"\Omega_{\mathrm{full}}", r"\operatorname{Re}\lambda_{\mathrm{full}}"]
    groups = []
    for epsilon in found.epsilons:
        rows = [[rf"\varepsilon = {formula(epsilon)}"]]
        states, rest = layout.shown_states(found, epsilon)
        for state in states:
            cells = _state_cells(found, state, options.round)
            rows.append(cells + [""] * (len(head) - len(cells)))
        if rest:
            rows.append([names.words(rest)])
        groups.append(rows)
    if displays.fits_table([head, *(row for rows in groups for row in rows)], options):
        return head, groups
    # Rules between the states show which phases belong to which numbers.
    return head[1:], [_phases_above(row) for rows in groups for row in rows]


def _phases_above(row: list[str]) -> list[list[str]]:
    """Split a state's row into one with its phases, and one with its numbers."""
    return [row] if len(row) == 1 else [[rf"\theta = {row[0]}"], row[1:]]


def _state_cells(found: Findings, state: LockedState, digits: int | None) -> list[str]:
    shown = digits or _TABLE_DIGITS
    cells = [
        _phases(state.phases if digits else map(_to_three_places, state.phases), digits),
        rf",\, {BEST}".join(map(formula, layout.frequencies(state, digits, _TABLE_DIGITS))),
        formula(f"{state.eigenvalues[0].real:.{shown}g}"),
    ]
    if wave := state.full:
        cells.append(formula(layout.frequency(wave.frequency, state, digits, _TABLE_DIGITS)))
        cells.append(formula(f"{wave.eigenvalue.real:.{shown}g}"))
    elif reason := found.missing_waves.get(state):
        cells.append(names.words(reason.value))
    return cells


def _to_three_places(phase: float) -> float:
    """Round a phase to three decimals, unless it is written as a multiple of π."""
    return phase if "pi" in layout.phase(phase) else round(phase, 3)


def _ranges(found: Findings, digits: int | None) -> tuple[list[str], list[list[list[str]]]]:
    name = names.symbol(str(found.parameter))
    rows = [
        [names.words(cell) if cell.isalpha() else formula(cell) for cell in row]
        for row in layout.range_rows(found, digits)
    ]
    groups = [rows]
    if found.full_ranges:
        narrower = [[names.words("full equations")]]
        for (epsilon, _, _), part in found.full_ranges.items():
            ends = (
                [formula(f"{x:.{digits or 5}g}") for x in part]
                if part
                else [names.words("none")] * 2
            )
            narrower.append([formula(f"{epsilon:g}"), *ends])
        groups.append(narrower)
    low, high = (formula(f"{x:.4g}") for x in found.searched)
    groups.append([[names.words("searched"), low, high]])
    return [r"\varepsilon", rf"\min {name}", rf"\max {name}"], groups
