"""Run the recursion for the quantities that a request asks for."""

from collections.abc import Iterator

from sympy import I

from symred.reduction.recursion import Recursion
from symred.reduction.representation import S
from symred.reduction.request import Request
from symred.support.feedback import progress


def requested_series(
    request: Request, recursion: Recursion[S], what: str = "deriving"
) -> dict[str, dict[tuple[int, int], S]]:
    """Return each quantity's series, sorted by (node, order), under the keys of `Tables`.

    `what` names the work in reports of progress.
    """
    found: dict[str, dict[tuple[int, int], S]] = {}
    # Order by order, so that the call stack stays shallow.
    work = [(k, n) for n in range(1, request.order + 1) for k in request.nodes]
    costs = [n**4 for _, n in work]  # roughly how the time grows with the order
    for k, n in progress(work, what, len(work), costs=costs):
        for name, series in _quantities(request, recursion, k, n):
            found.setdefault(name, {})[k, n] = series
    return {name: dict(sorted(series.items())) for name, series in found.items()}


def _quantities(
    request: Request, recursion: Recursion[S], k: int, n: int
) -> Iterator[tuple[str, S]]:
    if not recursion.equations[k].is_damped:
        yield "phase", recursion.psi(k, n)
        if request.slow is not None:
            yield "shift", recursion.xi(k, n)
        if request.amplitudes:
            yield "amplitude", recursion.r(k, n)
    elif request.amplitudes:
        yield "re", recursion.Z(k, n).real()
        yield "im", (recursion.space.constant(-I) * recursion.Z(k, n)).real()
