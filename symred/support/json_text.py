"""The one JSON writer. Long lists have an entry a line, and are never held whole."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice

dumps = json.JSONEncoder(ensure_ascii=False).encode


def json_chunks(header: Mapping[str, object], body: Mapping[str, object]) -> Iterator[str]:
    """An object with `header` on its first line, and then a line for each key of `body`.

    An iterator in `body` becomes a list. Those of its entries that are text are JSON already.
    """
    yield dumps(header)[:-1]
    yield from _members(body, ",")
    yield "}\n"


def _members(body: Mapping[str, object], comma: str) -> Iterator[str]:
    for key, value in body.items():
        yield f"{comma}\n {dumps(key)}: "
        comma = ","
        if isinstance(value, Iterator):
            yield from _entries(value)
        elif isinstance(value, dict) and any(isinstance(v, Iterator) for v in value.values()):
            yield "{"
            yield from _members(value, "")
            yield "}"
        else:
            yield dumps(value)


def _entries(entries: Iterator[object]) -> Iterator[str]:
    yield "["
    separator = "\n  "
    while batch := list(islice(entries, 1000)):
        yield separator + ",\n  ".join([e if isinstance(e, str) else dumps(e) for e in batch])
        separator = ",\n  "
    yield "]"
