"""What can be asked of an output."""

import re
from dataclasses import dataclass

from symred.export.templates import Folder, check_folder
from symred.support.errors import InputError

CONTENTS = ("coefficients", "equations", "amplitudes", "modes", "hypergraph", "differences")
#: The options of every subject that comes as LaTeX.
LATEX = ("standalone", "two_column", "one_column", "bare", "label_prefix", "templates")
_LABEL = re.compile("[A-Za-z0-9:._-]*")


@dataclass(frozen=True)
class Options:
    """The flags of the command line and the keywords of `render`, as each writer receives them."""

    content: str = "coefficients"
    classify: bool = False
    motifs: bool = False
    standalone: bool = False
    two_column: bool = False
    one_column: bool = False
    bare: bool = False
    label_prefix: str = "eq:"
    templates: Folder | None = None
    #: The command that made the record, to be noted in LaTeX and in modules.
    command: str | None = None

    def check(self) -> None:
        """Refuse options that contradict each other."""
        if self.bare and self.standalone:
            raise InputError("--bare is for your own document, and --standalone makes one")
        if self.two_column and not (self.standalone or self.bare):
            raise InputError("--two-column needs --standalone; a fragment fits any column as it is")
        if self.one_column and (self.standalone or self.two_column):
            raise InputError("--one-column goes with neither --standalone nor --two-column")
        if self.label_prefix != Options.label_prefix and not self.bare:
            raise InputError("--label-prefix needs --bare")
        if not (isinstance(self.label_prefix, str) and _LABEL.fullmatch(self.label_prefix)):
            raise InputError("--label-prefix may hold only letters, digits and : . _ -")
        if self.classify and self.content in ("equations", "amplitudes", "differences"):
            raise InputError("--classify is for lists of phase coefficients and of modes")
        if self.templates is not None:
            check_folder(self.templates)
