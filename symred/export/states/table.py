"""Write locked states and locking ranges as text for the terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from textwrap import wrap

from symred.analysis.records import Coefficients, Findings, LockedState, StateSeries
from symred.export.formula_lines import definition_lines, product_lines
from symred.export.options import Options
from symred.export.orders import as_written
from symred.export.plain import WIDTH, angle, chunks, columns, hanging, phase_names, superscript
from symred.export.states import layout
from symred.export.states.series import WrittenSeries, written_series
from symred.export.states.sweep import sweep_lines
from symred.export.states.verdicts import range_verdicts, series_verdicts
from symred.export.style import TEXT_DIGITS, Style
from symred.support.messages import listed, printable


def write(found: Findings, options: Options) -> Iterator[str]:
    """Return the text, in chunks."""
    return chunks(_lines(found, options))


def _lines(found: Findings, options: Options) -> Iterator[str]:
    if found.parameter:
        subject = f"Locking range of {found.parameter}"
    else:
        subject = "Locked state" if found.series else "Locked states"
    yield f"{subject} to order {found.expansion.order}"
    names = phase_names(found.nodes, "θ")
    angles = listed(angle(mode, names) for mode in found.angles)
    if found.angles:
        yield from hanging("Slow angles: " if len(found.angles) > 1 else "Slow angle: ", angles)
    if found.named_state:
        yield from hanging("State near: ", listed(map(layout.phase, found.named_state), 12))
    if found.sweep:
        yield from sweep_lines(found, found.sweep, options.round)
    elif found.series:
        yield from _series(found, found.series, options)
        if found.series.critical is not None:
            yield from _paragraph(series_verdicts(found.series, found.no_waves))
    elif found.parameter:
        yield from _ranges(found, options.round)
    else:
        yield from _states(found, options.round)


def _series(found: Findings, series: StateSeries, options: Options) -> Iterator[str]:
    written = written_series(found, series, options)
    style = written.style(found, options, TEXT_DIGITS)
    phases = ", ".join(layout.phase(phase, options.round) for phase in series.phases)
    yield from wrap(phases, WIDTH, initial_indent="Phases: ", subsequent_indent=" " * 8)
    yield from definition_lines(written.definitions, style)
    for nodes, frequency in layout.frequency_groups(series):
        labels = listed([printable(found.nodes[k]) for k in nodes], 12)
        noun = "nodes" if len(nodes) > 1 else "node"
        yield f"\nFrequency of {noun} {labels}" if nodes else "\nFrequency"
        yield from _coefficients({"": frequency}, written, style)
    for indices, value in layout.eigenvalue_groups(series):
        which = listed(indices, 12) if len(series.eigenvalues) > 1 else ""
        plural = "s" if len(indices) > 1 or "±" in which else ""
        eigenmodes = "" if value.wavenumber is None else f"of the eigenmode{plural} q = "
        yield f"\nEigenvalue{plural} {eigenmodes}{which}".rstrip()
        parts = {"re ": value.re, "im ": value.im} if any(value.im) else {"": value.re}
        yield from _coefficients(parts, written, style)


def _coefficients(
    parts: Mapping[str, Coefficients], written: WrittenSeries, style: Style
) -> Iterator[str]:
    """Yield a row for each power of ε and each named part that does not vanish."""
    rows = [(0, name, as_written(part[0], style.digits)) for name, part in parts.items() if part[0]]
    for name, part in parts.items():
        rows += ((order.power, name, order.coefficient()) for order in written.orders[part])
    are_numbers = not any(isinstance(value, str) for part in parts.values() for value in part)
    for n, name, value in sorted(rows, key=lambda row: row[0]):
        room_for_sign = " " if are_numbers and value.number > 0 else ""
        yield from product_lines(
            f"  ε{superscript(n):3} {name}{room_for_sign}", value, "", style.text
        )
    if not rows:
        yield "  0"


def _states(found: Findings, digits: int | None) -> Iterator[str]:
    shown: list[LockedState] = []
    for epsilon in found.epsilons:
        yield f"\nε = {epsilon:g}"
        states, remark = layout.shown_states(found, epsilon)
        shown += states
        if states:
            yield from _state_rows(found, states, digits)
        if remark:
            yield f"  {remark}"
    if not found.states:
        return
    legend = ["λ is the leading eigenvalue."]
    if found.no_waves:
        legend.append(f"No comparison with the full equations: {found.no_waves}.")
    reasons = dict.fromkeys(filter(None, map(found.missing_waves.get, shown)))
    legend += (f"{reason.value.capitalize()}: {reason.explanation}." for reason in reasons)
    yield from _paragraph(legend)


def _state_rows(
    found: Findings, states: Sequence[LockedState], digits: int | None
) -> Iterator[str]:
    full_headings = [] if found.no_waves else ["full: frequency", " λ"]
    rows = [["", "frequency", " λ", *full_headings]]
    for state in states:
        frequencies = listed(layout.frequencies(state, digits), 3)
        row = [layout.stability(state), frequencies, _eigenvalue(state.eigenvalues[0], digits)]
        if full := state.full:
            row += [
                layout.frequency(full.frequency, state, digits),
                _eigenvalue(full.eigenvalue, digits),
            ]
        elif reason := found.missing_waves.get(state):
            row += [reason.value, ""]
        elif full_headings:
            row += ["", ""]
        rows.append(row)
    phases = ["phases"]
    phases += (", ".join(layout.phase(x, digits) for x in state.phases) for state in states)
    lines = list(columns(rows, "<" * 5))
    width = max(map(len, lines)) + 2
    for line, text in zip(lines, phases, strict=True):
        if width + max(map(len, phases)) <= WIDTH:
            yield f"{line:{width}}{text}"
        else:
            yield line
            if text != "phases":
                yield from wrap(text, WIDTH, initial_indent="    at ", subsequent_indent=" " * 7)


def _ranges(found: Findings, digits: int | None) -> Iterator[str]:
    yield ""
    yield from columns([("ε", "from", "to"), *layout.range_rows(found, digits)], "<>>")
    yield from _paragraph(range_verdicts(found))


def _paragraph(sentences: Iterable[str]) -> Iterator[str]:
    """Yield a blank line, and then each sentence on lines of its own."""
    yield ""
    for sentence in sentences:
        yield from wrap(sentence, WIDTH, subsequent_indent="  ")


def _eigenvalue(z: complex, digits: int | None) -> str:
    imaginary = f" ± {abs(z.imag):.{digits or 4}g}i" if z.imag else ""
    return f"{z.real: .{digits or 6}g}{imaginary}"
