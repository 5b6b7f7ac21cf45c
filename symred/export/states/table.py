"""Write locked states and locking ranges as text for the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from symred.analysis.records import Coefficients, Findings, LockedState, StateSeries
from symred.export.options import Options
from symred.export.plain import WIDTH, angle, chunks, columns, hanging, phase_names, superscript
from symred.export.states import layout
from symred.export.states.verdicts import range_verdicts, series_verdicts
from symred.support.messages import listed, printable


def write(found: Findings, options: Options) -> Iterator[str]:
    """Return the text, in chunks."""
    return chunks(_lines(found))


def _lines(found: Findings) -> Iterator[str]:
    if found.parameter:
        subject = f"Locking range of {found.parameter}"
    else:
        subject = "Locked state" if found.series else "Locked states"
    yield f"{subject} to order {found.expansion.order}"
    names = phase_names(found.nodes, "θ")
    angles = listed(angle(mode, names) for mode in found.angles)
    yield from hanging("Slow angles: " if len(found.angles) > 1 else "Slow angle: ", angles)
    if found.named_state:
        yield from hanging("State near: ", listed(map(layout.phase, found.named_state), 12))
    if found.series:
        yield from _series(found, found.series)
        if found.series.critical is not None:
            yield from _paragraph(series_verdicts(found.series, found.no_waves))
    elif found.parameter:
        yield from _ranges(found)
    else:
        yield from _states(found)


def _series(found: Findings, series: StateSeries) -> Iterator[str]:
    phases = ", ".join(map(layout.phase, series.phases))
    yield from wrap(phases, WIDTH, initial_indent="Phases: ", subsequent_indent=" " * 8)
    if found.definitions:
        yield "\nAbbreviations"
        for name, text in found.definitions:
            yield from hanging(f"  {name} = ", text)
    for nodes, frequency in layout.frequency_groups(series):
        labels = listed([printable(found.nodes[k]) for k in nodes], 12)
        yield "\nFrequency" + f" of node{'s' * (len(nodes) > 1)} {labels}" * bool(nodes)
        yield from _coefficients(frequency)
    for indices, value in layout.eigenvalue_groups(series):
        which = listed(indices, 12) if len(series.eigenvalues) > 1 else ""
        s = "s" * (len(indices) > 1 or "±" in which)
        waves = "" if value.wavenumber is None else f"of the wave{s} q = "
        yield f"\nEigenvalue{s} {waves}{which}".rstrip()
        yield from _coefficients(value.re, value.im)


def _coefficients(re: Coefficients, im: Coefficients = ()) -> Iterator[str]:
    parts = {"re ": re, "im ": im} if any(im) else {"": re}
    style = ".12g" if any(isinstance(value, str) for value in re + im) else " .12g"
    rows = [
        (f"  ε{superscript(n):3} {name}", value if isinstance(value, str) else f"{value:{style}}")
        for n in range(len(re))
        for name, part in parts.items()
        if (value := part[n])
    ]
    for head, text in rows:
        yield from hanging(head, text)
    if not rows:
        yield "  0"


def _states(found: Findings) -> Iterator[str]:
    shown: list[LockedState] = []
    for epsilon in found.epsilons:
        yield f"\nε = {epsilon:g}"
        states, remark = layout.shown(found, epsilon)
        shown += states
        if states:
            yield from _state_rows(found, states)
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


def _state_rows(found: Findings, states: Sequence[LockedState]) -> Iterator[str]:
    full_headings = [] if found.no_waves else ["full: frequency", " λ"]
    rows = [["", "frequency", " λ", *full_headings]]
    for state in states:
        frequencies = listed(layout.frequencies(state, 8), 3)
        row = [layout.stability(state), frequencies, _eigenvalue(state.eigenvalues[0])]
        if full := state.full:
            row += [layout.frequency(full.frequency, state, 8), _eigenvalue(full.eigenvalue)]
        elif reason := found.missing_waves.get(state):
            row += [reason.value, ""]
        elif full_headings:
            row += ["", ""]
        rows.append(row)
    phases = ["phases", *(", ".join(map(layout.phase, state.phases)) for state in states)]
    lines = list(columns(rows, "<" * 5))
    width = max(map(len, lines)) + 2
    for line, text in zip(lines, phases, strict=True):
        if width + max(map(len, phases)) <= WIDTH:
            yield f"{line:{width}}{text}"
        else:
            yield line
            if text != "phases":
                yield from wrap(text, WIDTH, initial_indent="    at ", subsequent_indent=" " * 7)


def _ranges(found: Findings) -> Iterator[str]:
    yield ""
    yield from columns([("ε", "from", "to"), *layout.range_rows(found)], "<>>")
    yield from _paragraph(range_verdicts(found))


def _paragraph(sentences: Iterable[str]) -> Iterator[str]:
    """Yield a blank line, and then each sentence on lines of its own."""
    yield ""
    for sentence in sentences:
        yield from wrap(sentence, WIDTH, subsequent_indent="  ")


def _eigenvalue(z: complex) -> str:
    imaginary = f" ± {abs(z.imag):.4g}i" if z.imag else ""
    return f"{z.real: .6g}{imaginary}"
