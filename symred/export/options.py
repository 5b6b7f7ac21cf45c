"""What can be asked of an output."""

from dataclasses import dataclass

from symred.export.templates import Folder

CONTENTS = ("coefficients", "equations", "amplitudes", "modes", "hypergraph")


@dataclass(frozen=True)
class Options:
    """The flags of the command line and the keywords of `render`, as each writer receives them."""

    content: str = "coefficients"
    classify: bool = False
    motifs: bool = False
    standalone: bool = False
    two_column: bool = False
    templates: Folder | None = None
    #: The command that made the record, to be noted in LaTeX and in modules.
    command: str | None = None
