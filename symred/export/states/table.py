"""Locked states for the terminal."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from symred.analysis.records import Coefficients, Findings, LockedState, StateSeries
from symred.export.options import Options
from symred.export.plain import WIDTH, angle, chunks, columns, hanging, phase_names, superscript
from symred.export.states import layout
from symred.support.messages import listed, printable


def write(found: Findings, options: Options) -> Iterator[str]:
    """The text, in chunks."""
    return chunks(_lines(found))


def _lines(found: Findings) -> Iterator[str]:
    names = phase_names(found.nodes, "θ")
    what = f"Locking range of {found.parameter}" if found.parameter else "Locked states"
    yield f"{'Locked state' if found.series else what} to order {found.expansion.order}"
    angles = listed([angle(mode, names) for mode in found.angles])
    yield from hanging(f"Slow angle{'s' * (len(found.angles) > 1)}: ", angles)
    if found.series:
        yield from _series(found, found.series)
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
    if series.critical is not None:
        yield ""
        yield from layout.verdicts(series)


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
        states, rest = layout.shown(found, epsilon)
        shown += states
        yield from _state_rows(states, not found.no_waves) if states else ()
        yield from [f"  {rest}"] * bool(rest)
    if found.states:
        yield "\nλ is the leading eigenvalue."
        if found.no_waves:
            yield f"No comparison with the full equations: {found.no_waves}."
        elif not all(state.full for state in shown):
            yield "A dash: no rotating wave of the full equations was resolved near that state."


def _state_rows(states: Sequence[LockedState], has_waves: bool) -> Iterator[str]:
    rows = [["", "frequency", " λ", *["full: frequency", " λ"] * has_waves]]
    for state in states:
        frequencies = listed(layout.frequencies(state, 8), 3)
        row = [layout.stability(state), frequencies, _text(state.eigenvalues[0])]
        if full := state.full:
            row += [layout.frequency(full.frequency, state, 8), _text(full.eigenvalue)]
        elif has_waves:
            row += ["-", " -"]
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
    if any(None in each for each in found.ranges):
        yield "\nAn open range goes on as far as the search went."


def _text(z: complex) -> str:
    return f"{z.real: .6g}" + f" ± {abs(z.imag):.4g}i" * bool(z.imag)
