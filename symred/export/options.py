"""What can be asked of each format. The command line reads this, so it imports nothing heavy."""

from dataclasses import dataclass

from symred.export.templates import Folder, check_folder
from symred.support.errors import InputError, suggestion

CONTENTS = ("coefficients", "equations", "amplitudes", "modes", "hypergraph")

#: The contents that each format offers.
FORMATS = {
    "table": CONTENTS,
    "json": ("coefficients", "modes", "hypergraph"),
    "csv": ("coefficients", "amplitudes", "modes", "hypergraph"),
    "latex": CONTENTS,
    "numpy": ("coefficients",),
}


@dataclass(frozen=True)
class Options:
    """The keywords of `render`, as each writer receives them."""

    content: str = "coefficients"
    classify: bool = False
    standalone: bool = False
    two_column: bool = False
    templates: Folder | None = None
    command: str | None = None

    def check(self, format: str) -> None:
        """Refuse whatever this format would have to ignore."""
        for what, word, valid in (("format", format, FORMATS), ("content", self.content, CONTENTS)):
            if not isinstance(word, str) or word not in valid:
                hint = suggestion(str(word), valid) or f"; choose from {', '.join(valid)}"
                raise InputError(f"unknown {what} {word!r}{hint}")
        if self.content not in FORMATS[format]:
            offered = ", ".join(name for name in FORMATS if self.content in FORMATS[name])
            raise InputError(f"--content {self.content} comes as {offered}, but not as {format}")
        if self.standalone and format != "latex":
            raise InputError(f"--standalone is for the latex format, not for {format}")
        if self.two_column and not self.standalone:
            raise InputError("--two-column needs --standalone; a fragment fits any column as it is")
        if self.classify and (format == "numpy" or self.content in ("equations", "amplitudes")):
            raise InputError("--classify is for lists of phase coefficients and of modes")
        if self.templates is not None:
            if format not in ("latex", "numpy"):
                raise InputError(f"--templates is for latex and numpy, not for {format}")
            check_folder(self.templates)
