"""The one way from a formula to text. The command line reads this, so it imports nothing heavy."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from symred.export.options import Options
from symred.support.errors import InputError

if TYPE_CHECKING:
    from symred.reduction.formula.derivation import FormulaDerivation

#: Each is a module of this package with `write(derivation, options) -> Iterable[str]`.
WRITERS = {
    "table": "table",
    "json": "json_file",
    "csv": "csv_file",
    "latex": "latex",
    "numpy": "module",
}


@dataclass(frozen=True)
class FormulaOptions(Options):
    """What can be asked of each format."""

    motifs: bool = False


def render(derivation: "FormulaDerivation", format: str, options: FormulaOptions) -> Iterable[str]:
    """The formula as text, in chunks. Every refusal is raised before the work starts."""
    options.check(format)
    if options.motifs and format != "latex":
        raise InputError(f"--motifs is for the latex format, not for {format}")
    if options.motifs and derivation.mean_field:
        raise InputError("--motifs needs a coupling matrix: in the mean field, the trees collapse")
    writer = import_module(f"symred.export.formula.{WRITERS[format]}")
    chunks: Iterable[str] = writer.write(derivation, options)
    return chunks
