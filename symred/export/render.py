"""The one way from a result to text."""

import math
from collections.abc import Iterable
from importlib import import_module
from itertools import chain

from symred.export.options import Options
from symred.export.templates import Folder
from symred.results.expansion import Expansion
from symred.support.errors import InputError

#: Each is a module of this package with `write(expansion, options) -> Iterable[str]`.
_WRITERS = {
    "table": "table",
    "json": "json_file",
    "csv": "csv_file",
    "latex": "latex.document",
    "numpy": "module",
}


def render(
    expansion: Expansion,
    format: str = "table",
    *,
    content: str = "coefficients",
    classify: bool = False,
    standalone: bool = False,
    two_column: bool = False,
    templates: Folder | None = None,
    command: str | None = None,
) -> Iterable[str]:
    """The result as text, in chunks. Every refusal is raised here, before the first of them.

    format: "table", "json", "csv", "latex" or "numpy".
    content: "coefficients", "equations", "amplitudes", "modes" or "hypergraph".
    classify: name the kind of each phase term, such as "higher harmonic".
    standalone: a whole LaTeX document, with `two_column` in two columns.
    templates: a folder of Jinja2 templates that replace the built-in ones of their names.
    command: the command that made the result, to be recorded in LaTeX and in modules.
    """
    options = Options(content, classify, standalone, two_column, templates, command)
    options.check(format)
    _check_result(expansion, options)
    writer = import_module(f"symred.export.{_WRITERS[format]}")
    chunks: Iterable[str] = writer.write(expansion, options)
    return chunks


def _check_result(expansion: Expansion, options: Options) -> None:
    if options.content == "amplitudes" and expansion.amplitude is None:
        raise InputError("this result has no amplitudes; derive it with amplitudes=True")
    if not expansion.model and (options.classify or options.content in ("equations", "hypergraph")):
        raise InputError("this result does not describe its network; derive it again")
    for term in chain(expansion.phase, expansion.amplitude or ()):
        for part in (term.cos, term.sin):
            if isinstance(part, float) and not math.isfinite(part):
                raise InputError(f"order {term.order} overflows floats; use --digits")
