"""What the table and LaTeX both show of locked states, and in which words."""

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

_MOST_UNSTABLE = 8


def is_settled(critical: Critical) -> bool:
    """Whether the orders agree on it."""
    return critical.error < abs(critical.epsilon) / 4


def change(critical: Critical) -> str:
    """What happens there, as ε moves away from 0."""
    return "loses stability" if critical.stable_before else "becomes stable"


def with_error(critical: Critical) -> tuple[str, str]:
    """The value with the digits that its error leaves it, and the error."""
    error = max(critical.error, abs(critical.epsilon) / 1e12)
    exponents = [int(f"{x:.1e}".partition("e")[2]) for x in (critical.epsilon, error)]
    return f"{critical.epsilon:.{max(3, exponents[0] - exponents[1] + 2)}g}", f"{error:.2g}"


def stability(state: LockedState) -> str:
    """In a word."""
    return "stable" if state.stable else "unstable" if state.eigenvalues[0].real else "neutral"


def first_stability(series: StateSeries) -> str:
    """That for small ε > 0, of a series in numbers."""
    leading = [next((float(c) for c in value.re if c), 0) for value in series.eigenvalues]
    if max(leading):
        return "stable" if max(leading) < 0 else "unstable"
    return "neutral to this order" + ", and else stable" * any(leading)


def resolved(value: float, scale: float, digits: int) -> str:
    """With these digits, and more where a large common frequency would hide the `scale`."""
    hidden = log10(abs(value / scale)) - 2 if value and scale else 0
    return f"{value:.{min(16, digits + max(0, int(hidden)))}g}"


def range_rows(found: Findings) -> Iterator[tuple[str, str, str]]:
    """ε and both ends, as numbers or as the words "open" and "none"."""
    digits = 7 if found.expansion.errors else 10
    for epsilon in found.epsilons:
        spans = [(low, high) for e, low, high in found.ranges if e == epsilon]
        for low, high in spans:
            width = 0 if low is None or high is None else high - low
            start, end = ("open" if x is None else resolved(x, width, digits) for x in (low, high))
            yield f"{epsilon:g}", start, end
        if not spans:
            yield f"{epsilon:g}", "none", "none"


def listed(found: Findings, epsilon: float) -> tuple[list[LockedState], str]:
    """The states that a table shows at this ε, and what it says of the rest."""
    states = [state for state in found.states if state.epsilon == epsilon]
    shown = states[: sum(state.stable for state in states) + _MOST_UNSTABLE]
    rest = len(states) - len(shown)
    return shown, f"{rest} more, not stable" if rest else "none found" * (not states)


def phase(value: float) -> str:
    """As a formula, in multiples of pi where it is a simple one."""
    share = Fraction(value / pi).limit_denominator(1000)
    if not share or abs(float(share) * pi - value) > 1e-12:
        return f"{value:.6g}"
    top = {1: "pi", -1: "-pi"}.get(share.numerator, f"{share.numerator}*pi")
    return top if share.denominator == 1 else f"{top}/{share.denominator}"


def frequency_groups(series: StateSeries) -> Iterator[tuple[list[int], Coefficients]]:
    """Each frequency after its nodes, which are not listed if there is one for all."""
    groups: dict[Coefficients, list[int]] = {}
    for k, frequency in enumerate(series.frequencies):
        groups.setdefault(frequency, []).append(k)
    return ((nodes * (len(groups) > 1), frequency) for frequency, nodes in groups.items())


def eigenvalue_groups(series: StateSeries) -> Iterator[tuple[list[str], Eigenvalue]]:
    """Each distinct eigenvalue after its indices: the q of its waves, or its places in the list.

    The index ±q says that the wave −q has the conjugate.
    """
    groups: dict[str, tuple[list[str], Eigenvalue]] = {}
    waves = {value.wave for value in series.eigenvalues}
    for place, value in enumerate(series.eigenvalues, start=1):
        if (q := value.wave) is None or q >= 0:
            index = str(place) if q is None else f"±{q}" if q and -q in waves else str(q)
            groups.setdefault(repr(_rounded(value.re + value.im)), ([], value))[0].append(index)
    return iter(groups.values())


def _rounded(coefficients: Coefficients) -> list[str]:
    return [c if isinstance(c, str) else f"{c:.10g}" for c in coefficients]
