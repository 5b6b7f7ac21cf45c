"""Locked states as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from symred.analysis.records import Findings, LockedState, StateSeries
from symred.export.options import Options
from symred.support.json_text import json_chunks


def json(found: Findings, options: Options) -> Iterator[str]:
    """The text of the file, in chunks."""
    header = {"format": 2, "nodes": found.nodes, "order": found.expansion.order}
    body: dict[str, Any] = {
        "angles": [{found.nodes[k]: index for k, index in mode} for mode in found.angles],
        "definitions": iter(found.definitions),
        "states": iter([_series(found.series)]) if found.series else map(_state, found.states),
    }
    if found.parameter is not None:
        keys = ("epsilon", "from", "to")
        body["parameter"] = found.parameter
        body["ranges"] = (dict(zip(keys, each, strict=True)) for each in found.ranges)
    return json_chunks(header, body)


def _series(series: StateSeries) -> dict[str, Any]:
    entry = {
        "phases": series.phases,
        **_frequencies(series.frequencies),
        "eigenvalues": [{"re": re, "im": im} for re, im, _ in series.eigenvalues],
    }
    if series.critical is not None:
        entry["critical"] = [{"epsilon": c.epsilon, "error": c.error} for c in series.critical]
    return entry


def _state(state: LockedState) -> dict[str, Any]:
    full = state.full
    return {
        "epsilon": state.epsilon,
        "phases": state.phases,
        **_frequencies(state.frequencies),
        "eigenvalues": list(map(_complex, state.eigenvalues)),
        "stable": state.stable,
        "full": full and {"frequency": full.frequency, "eigenvalue": _complex(full.eigenvalue)},
    }


def _frequencies(by_node: Sequence[object]) -> dict[str, object]:
    return {"frequency": by_node[0]} | ({"frequencies": by_node} if len(set(by_node)) > 1 else {})


def _complex(z: complex) -> dict[str, float]:
    return {"re": z.real, "im": z.imag}
