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
    for key, value in body.items():
        yield f',\n "{key}": '
        if not isinstance(value, Iterator):
            yield dumps(value)
            continue
        yield "["
        separator = "\n  "
        while batch := list(islice(value, 1000)):
            yield separator + ",\n  ".join([e if isinstance(e, str) else dumps(e) for e in batch])
            separator = ",\n  "
        yield "]"
    yield "}\n"
