"""Old names, until their users have moved."""

from collections.abc import Iterable
from typing import Any

from symred.export import formats
from symred.export.options import Options


def render(expansion: object, format: str = "table", **options: Any) -> Iterable[str]:
    return formats.render("result", expansion, format, Options(**options))
