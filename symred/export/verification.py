"""Write the report of a verification as text or JSON."""

import math
from collections.abc import Iterator

from symred.export.options import Options
from symred.export.plain import angle, chunks
from symred.support.json_text import json_chunks
from symred.support.messages import printable
from symred.support.spelling import option
from symred.validation.report import Mismatch, Report

#: Wrong terms that the text lists. The first few show the fault, and JSON has them all.
_MAX_SHOWN_MISMATCHES = 5


def table(report: Report, _: Options) -> Iterator[str]:
    """Write the report for people to read."""
    return chunks(_text(report))


def _text(report: Report) -> Iterator[str]:
    allowed = report.allowed_residual
    yield f"Relative residual of the original equations (at most {allowed:.0e} passes)"
    for order, size in enumerate(report.residuals, start=1):
        yield f"  order {order:<3} {size:7.1e}  {'ok' if size <= allowed else 'too large'}"
    if report.mismatches:
        yield ""
        yield f"Terms that differ from a fresh derivation: {len(report.mismatches):,}"
        for mismatch in report.mismatches[:_MAX_SHOWN_MISMATCHES]:
            yield from _mismatch(mismatch)
    yield ""
    yield from _fits(report)
    yield ""
    if report.drawn:
        yield "What follows is for the seeded values that were drawn for the symbols."
    yield report.verdict
    if report.passed:
        yield from _validity(report)


def _mismatch(mismatch: Mismatch) -> Iterator[str]:
    quantity, node, order, mode, found, expected = mismatch
    phases = [f"φ_{printable(label)}" for label, _ in mode]
    combination = angle(tuple((j, index) for j, (_, index) in enumerate(mode)), phases)
    yield f"  {quantity} of node {printable(node)}, order {order}, l·φ = {combination}"
    for name, (cos, sin) in (("found", found), ("expected", expected)):
        yield f"    {name:8}  cos {cos:< 20.12g} sin {sin: .12g}"


def _fits(report: Report) -> Iterator[str]:
    if report.why_not_fitted is not None:
        yield f"No coefficients were fitted: {report.why_not_fitted}."
        return
    yield "Coefficients fitted to simulations, against the series"
    yield f"  {'ε':<9} {'largest difference':>18}  {'noise':>7}"
    for epsilon, difference, noise in report.differences:
        yield f"  {epsilon:<9g} {difference:18.1e}  {noise:7.0e}"
    if report.power is None:
        yield "  The difference is too near the noise to show a power of ε."
    else:
        expected = f"ε^{report.order + 1} or faster is expected"
        yield f"  The difference falls as ε^{report.power:.1f}; {expected}."


def _validity(report: Report) -> Iterator[str]:
    validity = report.validity
    how = "simulation and the omitted terms" if validity.is_simulated else "the omitted terms alone"
    yield f"dφ/dt is good to {report.tolerance:g}, judged by {how}:"
    for order, limit in report.limits.items():
        extent = f"up to ε = {limit:.2g}" if limit < math.inf else "at every ε that was tried"
        yield f"  order {order:<3} {'not known' if math.isnan(limit) else extent}"
    if math.isnan(report.limits[report.order]):
        yield f"The terms of order {report.order + 1} vanish, so only a higher order can tell."
    elif validity.folds:
        remedy = f"{option('slow')} avoids a small divisor"
        yield f"Beyond that, the change of variables may fold; {remedy}."
    elif validity.radius == math.inf:
        yield f"Order {report.order + 1} adds nothing: its terms vanish."
    elif report.higher_orders_help:
        yield f"Higher orders still help: terms shrink up to about ε = {validity.radius:.2g}."
    else:
        yield "Higher orders will hardly help: this is about as far as the series holds."


def json(report: Report, _: Options) -> Iterator[str]:
    """Write the report as JSON."""
    body = {
        "passed": report.passed,
        "verdict": report.verdict,
        "nodes": report.nodes,
        "order": report.order,
        "drawn": report.drawn,
        "residuals": [_finite(size) for size in report.residuals],
        "allowed": report.allowed_residual,
        "mismatches": [m._asdict() | {"mode": dict(m.mode)} for m in report.mismatches],
        "skipped": report.why_not_fitted,
        "fits": [
            {"epsilon": epsilon, "difference": _finite(difference), "noise": _finite(noise)}
            for epsilon, difference, noise in report.differences
        ],
        "power": _finite(report.power),
        "tolerance": report.tolerance,
        "simulated": report.validity.is_simulated,
        "limits": [_finite(limit) for limit in report.limits.values()],
        "higher_orders_help": report.higher_orders_help,
    }
    return json_chunks({"format": 1}, body)


def _finite(value: float | None) -> float | None:
    """Return None in the place of an infinity or NaN, which JSON lacks."""
    return value if value is not None and math.isfinite(value) else None
