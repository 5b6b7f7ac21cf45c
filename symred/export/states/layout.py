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


def with_error(critical: Critical) -> tuple[str, str]:
    """The value with the digits that its error leaves it, and the error."""
    error = max(critical.error, abs(critical.epsilon) / 1e12)
    exponents = [int(f"{x:.1e}".partition("e")[2]) for x in (critical.epsilon, error)]
    return f"{critical.epsilon:.{max(3, exponents[0] - exponents[1] + 2)}g}", f"{error:.2g}"


def stability(state: LockedState) -> str:
    """In a word."""
    return "stable" if state.stable else "unstable" if state.eigenvalues[0].real else "neutral"


def verdicts(series: StateSeries) -> Iterator[str]:
    """A series' stability near ε = 0 and where it changes. Only a change brings up ε < 0."""
    leading = [
        next(((float(c), n) for n, c in enumerate(value.re) if c), (0.0, 0))
        for value in series.eigenvalues
    ]
    otherwise = "stable" if all(c for c, _ in leading) else "neutral"
    for side, sign in ((1, ">"), (-1, "<")):
        critical = next((c for c in series.critical or () if c.epsilon * side > 0), None)
        grows = any(c * side**n > 0 for c, n in leading)
        before, after = ("unstable", otherwise) if grows else (otherwise, "unstable")
        if critical or side > 0:
            caveat = " to this order" * (before == "neutral")
            yield f"For small ε {sign} 0 the state is {before}{caveat}."
        if critical:
            change = "becomes {} at ε = {} ± {}".format(after, *with_error(critical))
            doubt = f"The orders have not settled on whether it {change}; raise --order."
            yield f"It {change}." if is_settled(critical) else doubt
        elif side > 0:
            yield "To this order, no change of stability shows at ε > 0."


def _resolved(value: float, scale: float, digits: int) -> str:
    """With these digits, and more where a large common frequency would hide the `scale`."""
    hidden = log10(abs(value / scale)) - 2 if value and scale else 0
    return f"{value:.{min(16, digits + max(0, int(hidden)))}g}"


def frequencies(state: LockedState, digits: int) -> list[str]:
    """The distinct ones of a state's nodes."""
    return list(dict.fromkeys(frequency(x, state, digits) for x in state.frequencies))


def frequency(value: float, state: LockedState, digits: int) -> str:
    """With enough digits to show what the coupling does to it."""
    return _resolved(value, abs(state.eigenvalues[-1]), digits)


def range_rows(found: Findings) -> Iterator[tuple[str, str, str]]:
    """ε and both ends, as numbers or as the words "open" and "none"."""
    digits = 7 if found.expansion.errors else 10
    for epsilon in found.epsilons:
        spans = [(low, high) for e, low, high in found.ranges if e == epsilon]
        for low, high in spans:
            width = 0 if low is None or high is None else high - low
            start, end = ("open" if x is None else _resolved(x, width, digits) for x in (low, high))
            yield f"{epsilon:g}", start, end
        if not spans:
            yield f"{epsilon:g}", "none", "none"


def shown(found: Findings, epsilon: float) -> tuple[list[LockedState], str]:
    """The states that a table shows at this ε, and what it says of the rest."""
    states = [state for state in found.states if state.epsilon == epsilon]
    count = sum(state.stable for state in states) + _MOST_UNSTABLE
    rest = len(states[count:])
    return states[:count], f"{rest} more, not stable" if rest else "none found" * (not states)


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
    for k, coefficients in enumerate(series.frequencies):
        groups.setdefault(coefficients, []).append(k)
    return ((nodes * (len(groups) > 1), coefficients) for coefficients, nodes in groups.items())


def eigenvalue_groups(series: StateSeries) -> Iterator[tuple[list[str], Eigenvalue]]:
    """Each distinct eigenvalue after its indices: the q of its waves, or its places in the list.

    The index ±q says that the wave −q has the conjugate.
    """
    groups: dict[str, tuple[list[str], Eigenvalue]] = {}
    waves = {value.wavenumber for value in series.eigenvalues}
    for place, value in enumerate(series.eigenvalues, start=1):
        if (q := value.wavenumber) is None or q >= 0:
            index = str(place) if q is None else f"±{q}" if q and -q in waves else str(q)
            groups.setdefault(repr(_rounded(value.re + value.im)), ([], value))[0].append(index)
    return iter(groups.values())


def _rounded(coefficients: Coefficients) -> list[str]:
    return [c if isinstance(c, str) else f"{c:.10g}" for c in coefficients]
