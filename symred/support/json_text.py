"""Write JSON in chunks. A long list gets one entry a line, and is never held in memory whole."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice

#: Entries that are joined into one chunk: enough to make the cost of a write negligible.
_ENTRIES_PER_CHUNK = 1000

#: Return a value as JSON on one line, with letters outside ASCII left as they are.
dumps = json.JSONEncoder(ensure_ascii=False).encode


def json_chunks(header: Mapping[str, object], body: Mapping[str, object]) -> Iterator[str]:
    """Yield a JSON object with `header` on its first line, and a line for each key of `body`.

    An iterator in `body` becomes a list. Any of its entries that is a string must be JSON already.
    """
    yield dumps(header).removesuffix("}")
    yield from _members(body, separator=",")
    yield "}\n"


def _members(body: Mapping[str, object], separator: str) -> Iterator[str]:
    """Yield the keys and values of an object. `separator` precedes the first of them."""
    for key, value in body.items():
        yield f"{separator}\n {dumps(key)}: "
        separator = ","
        if isinstance(value, Iterator):
            yield from _entries(value)
        elif isinstance(value, dict) and any(isinstance(v, Iterator) for v in value.values()):
            yield "{"
            yield from _members(value, separator="")
            yield "}"
        else:
            yield dumps(value)


def _entries(entries: Iterator[object]) -> Iterator[str]:
    """Yield a list with one entry a line."""
    yield "["
    separator = "\n  "
    while batch := list(islice(entries, _ENTRIES_PER_CHUNK)):
        yield separator + ",\n  ".join([e if isinstance(e, str) else dumps(e) for e in batch])
        separator = ",\n  "
    yield "]"
