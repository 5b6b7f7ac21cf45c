"""Select, group and round what both the text table and LaTeX show of locked states."""

from collections.abc import Iterator
from fractions import Fraction
from math import log10, pi

from symred.analysis.records import (
    Coefficients,
    Critical,
    Eigenvalue,
    Findings,
    LockedState,
    StateSeries,
)

#: A search can find hundreds of unstable states. Tables show the least unstable, and JSON all.
_MAX_UNSTABLE_SHOWN = 8
#: A phase is written as a fraction of π only if the denominator is at most this.
_MAX_DENOMINATOR = 1000


def is_informative(critical: Critical) -> bool:
    """Return whether a critical ε is worth printing: its error bar must exclude 0."""
    return critical.error < abs(critical.epsilon)


def value_and_error(critical: Critical) -> tuple[str, str]:
    """Return a critical ε and its error as text, with only the digits that the error allows."""
    error = max(critical.error, abs(critical.epsilon) / 1e12)
    exponents = [int(f"{x:.1e}".partition("e")[2]) for x in (critical.epsilon, error)]
    digits = max(3, exponents[0] - exponents[1] + 2)
    return f"{critical.epsilon:.{digits}g}", f"{error:.2g}"


def stability(state: LockedState) -> str:
    """Return "stable", "unstable" or "neutral"."""
    if state.stable:
        return "stable"
    return "unstable" if state.eigenvalues[0].real else "neutral"


def _with_enough_digits(value: float, scale: float, digits: int) -> str:
    """Format a value with these digits, and more if it is so large that they would hide `scale`."""
    hidden = log10(abs(value / scale)) - 2 if value and scale else 0
    return f"{value:.{min(16, digits + max(0, int(hidden)))}g}"


def frequencies(state: LockedState, digits: int | None, usual: int = 8) -> list[str]:
    """Return the distinct frequencies of a state's nodes, as text."""
    return list(dict.fromkeys(frequency(x, state, digits, usual) for x in state.frequencies))


def frequency(value: float, state: LockedState, digits: int | None, usual: int = 8) -> str:
    """Format a frequency with these digits, or else with enough to show the coupling's effect."""
    return (
        f"{value:.{digits}g}"
        if digits
        else _with_enough_digits(value, abs(state.eigenvalues[-1]), usual)
    )


def range_rows(found: Findings, digits: int | None = None) -> Iterator[tuple[str, str, str]]:
    """Yield ε and both ends of each range, as numbers or as the words "open" and "none"."""
    usual = 7 if found.expansion.is_of_model else 10
    for epsilon in found.epsilons:
        spans = [(low, high) for e, low, high in found.ranges if e == epsilon]
        for low, high in spans:
            width = 0 if low is None or high is None or digits else high - low
            start, end = (
                "open" if x is None else _with_enough_digits(x, width, digits or usual)
                for x in (low, high)
            )
            yield f"{epsilon:g}", start, end
        if not spans:
            yield f"{epsilon:g}", "none", "none"


def shown_states(found: Findings, epsilon: float) -> tuple[list[LockedState], str]:
    """Return the states that a table shows at this ε, and a remark about the rest, if any."""
    states = [state for state in found.states if state.epsilon == epsilon]
    if not states:
        return [], "none found"
    count = sum(state.stable for state in states) + _MAX_UNSTABLE_SHOWN
    rest = len(states[count:])
    return states[:count], f"{rest} more, not stable" if rest else ""


def phase(value: float, digits: int | None = None) -> str:
    """Format a phase as a formula, in multiples of pi if it is a simple one."""
    fraction = Fraction(value / pi).limit_denominator(_MAX_DENOMINATOR)
    if not fraction or abs(float(fraction) * pi - value) > 1e-12:
        return f"{value:.{digits or 6}g}"
    top = {1: "pi", -1: "-pi"}.get(fraction.numerator, f"{fraction.numerator}*pi")
    return top if fraction.denominator == 1 else f"{top}/{fraction.denominator}"


def frequency_groups(series: StateSeries) -> Iterator[tuple[list[int], Coefficients]]:
    """Yield each distinct frequency with its nodes. If all nodes share it, none is listed."""
    groups: dict[Coefficients, list[int]] = {}
    for k, coefficients in enumerate(series.frequencies):
        groups.setdefault(coefficients, []).append(k)
    for coefficients, nodes in groups.items():
        yield nodes if len(groups) > 1 else [], coefficients


def eigenvalue_groups(series: StateSeries) -> Iterator[tuple[list[str], Eigenvalue]]:
    """Yield each distinct eigenvalue with its indices: its wavenumbers q, or else its positions.

    The index ±q says that the eigenmode −q has the conjugate eigenvalue.
    """
    groups: dict[str, tuple[list[str], Eigenvalue]] = {}
    wavenumbers = {value.wavenumber for value in series.eigenvalues}
    for place, value in enumerate(series.eigenvalues, start=1):
        q = value.wavenumber
        if q is None:
            index = str(place)
        elif q >= 0:
            index = f"±{q}" if q and -q in wavenumbers else str(q)
        else:
            continue
        key = repr(_rounded(value.re + value.im))
        groups.setdefault(key, ([], value))[0].append(index)
    return iter(groups.values())


def _rounded(coefficients: Coefficients) -> list[str]:
    return [c if isinstance(c, str) else f"{c:.10g}" for c in coefficients]
