"""Sentences that say where a state is stable, and how the full equations compare."""

from collections.abc import Iterator

from symred.analysis.records import (
    Critical,
    Findings,
    NoWave,
    StateSeries,
    WaveBranch,
    is_settled,
)
from symred.export.states.layout import is_informative, value_and_error


def series_verdicts(series: StateSeries, no_waves: str | None) -> Iterator[str]:
    """Yield the stability of a state near ε = 0, and where it changes.

    Negative ε is mentioned only if the series suggests a change there.
    """
    leading_terms = [
        next(((float(c), n) for n, c in enumerate(value.re) if c), (0.0, 0))
        for value in series.eigenvalues
    ]
    not_unstable = "stable" if all(c for c, _ in leading_terms) else "neutral"
    if not series.eigenvalues:  # a single oscillator, whose only question is its amplitude
        for each in series.branches:
            yield from _in_full_equations(each)
        return
    for side, sign in ((1, ">"), (-1, "<")):
        critical = next((c for c in series.critical or () if c.epsilon * side > 0), None)
        branch = next((b for b in series.branches if b.end * side > 0), None)
        if side < 0 and not critical:
            continue
        grows = any(c * side**n > 0 for c, n in leading_terms)
        before, after = ("unstable", not_unstable) if grows else (not_unstable, "unstable")
        caveat = " to this order" if before == "neutral" else ""
        yield f"For small ε {sign} 0 the state is {before}{caveat}."
        if branch and branch.contradicted:
            claimed = branch.contradicted.epsilon
            yield f"The series alone would make it {after} at ε = {claimed:.3g}."
        elif critical and is_settled(critical):
            yield f"It becomes {after} at {_estimate(critical)}."
        elif critical and is_informative(critical):
            yield f"It may become {after} at {_estimate(critical)}; try a higher order."
        elif critical:
            yield "This order cannot tell whether that changes, or where."
        else:
            yield f"To this order, no change of stability shows at ε {sign} 0."
        if branch:
            yield from _in_full_equations(branch)
    if no_waves:
        yield f"No comparison with the full equations: {no_waves}."


def range_verdicts(found: Findings) -> Iterator[str]:
    """Yield the interval that was searched, and where the full equations disagree."""
    name, (low, high) = found.parameter, found.searched
    yield f"{name} was searched from {low:.6g} to {high:.6g}."
    if any(None in locking_range for locking_range in found.ranges):
        yield "An open range goes on as far as the search went."
    for (epsilon, start, end), part in found.full_ranges.items():
        start, end = low if start is None else start, high if end is None else end
        claim = f"At ε = {epsilon:g} the range from {start:.5g} to {end:.5g}"
        if part is None:
            yield f"{claim} is in doubt: no stable wave of the full equations was found in it."
        else:
            yield (
                f"{claim} is too wide: the full equations have a stable wave only from "
                f"{part[0]:.5g} to {part[1]:.5g}."
            )


def _estimate(critical: Critical) -> str:
    value, error = value_and_error(critical)
    return f"ε = {value} ± {error}"


def _in_full_equations(branch: WaveBranch) -> Iterator[str]:
    before, after = "neutral" if branch.is_neutral else "stable", "unstable"
    if branch.starts_unstable:
        before, after = after, before
    start = "But in the full equations" if branch.contradicted else "In the full equations"
    if branch.change is not None:
        yield f"{start} it becomes {after} at ε = {branch.change:.6g}."
    elif branch.obstacle in (NoWave.DEATH, NoWave.FADED):
        yield f"{start} it stays {before} until its amplitude vanishes, near ε = {branch.end:.3g}."
    else:
        limit = "it is lost" if branch.obstacle else "the search ended"
        yield f"{start} it stays {before} as far as ε = {branch.end:.3g}, where {limit}."
    if branch.contradicted and branch.growth is not None and branch.growth > 0:
        yield (
            f"At ε = {branch.contradicted.epsilon:.3g} they have Re λ = {branch.growth:+.3g}. "
            "Phase equations cannot show an instability of the amplitudes."
        )
