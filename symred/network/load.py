"""The one way in."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symred.network.binding import Binding
from symred.network.build import build
from symred.network.document import parse_toml, read_document
from symred.network.families import family, is_family
from symred.network.messages import at
from symred.network.model import GeneralNetwork, Network
from symred.network.values import read_layer
from symred.support.errors import InputError


def load_network(
    source: Any,
    values: Mapping[Any, Any] | None = None,
    *,
    symbolic: bool = False,
    diffusive: bool = False,
) -> Network | GeneralNetwork:
    """Read a network."""
    if isinstance(source, Mapping):
        draft = read_document(source)
    elif isinstance(source, str) and is_family(source) and not os.path.isfile(source):
        draft = family(source, diffusive)
    else:
        with at(str(source)):
            if not os.path.isfile(source):
                raise InputError("no such file")
            document = parse_toml(Path(source).read_text(encoding="utf-8"))
        draft = read_document(document, str(source))
    given = read_layer(values or {}, draft.tags, "--set")
    return build(Binding(draft, [given], [draft.values]), symbolic)
