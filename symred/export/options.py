"""The options of an output, which are the same on the command line and in Python."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral

from symred.export.templates import Folder, check_folder
from symred.expressions.names import check_name
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown
from symred.support.spelling import option

CONTENTS = ("coefficients", "equations", "amplitudes", "modes", "hypergraph", "differences")
NOTATIONS = ("short", "plain")
DEFINITIONS = ("all", "none", "only")
ENDS = (",", ".")
#: The options of every subject that comes as LaTeX.
LATEX = ("standalone", "two_column", "one_column", "bare", "label_prefix", "templates")
#: The options that say how symbols are named and where they are defined.
SYMBOLS = ("rename", "symbol_tag", "defined", "definitions")
#: The options that say how formulas and numbers are written, for each subject that has some.
STATES_STYLE = ("notation", "round", "end", *SYMBOLS)
RESULT_STYLE = (*STATES_STYLE, "no_shift", "remainder")
FORMULA_STYLE = ("notation", "end", "remainder", *SYMBOLS)

#: The contents that are written as equations, and not as lists.
_EQUATIONS = ("equations", "differences")
_LABEL = re.compile("[A-Za-z0-9:._-]*")
_TAG = re.compile("[A-Za-z0-9]*")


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
    #: One of `NOTATIONS`, or None for the subject's default.
    notation: str | None = None
    no_shift: bool = False
    #: The significant digits of floats, or None for the format's default.
    round: int | None = None
    #: The punctuation that closes the last display.
    end: str | None = None
    #: Whether an equation ends with O(εⁿ⁺¹).
    remainder: bool = False
    #: New names for symbols or for their stems, as a mapping or as entries "OLD=NEW".
    rename: Mapping[str, str] | Iterable[str] | None = None
    #: An extra index for every symbol that this output defines.
    symbol_tag: str | None = None
    #: Symbols or stems that the reader knows already. They get no definition and no tag.
    defined: Iterable[str] | None = None
    definitions: str = "all"
    #: The command that made the record, to be noted in LaTeX and in modules.
    command: str | None = None

    def new_names(self) -> dict[str, str]:
        """Return `rename` as a mapping from old names to new ones."""
        if isinstance(self.rename, Mapping):
            entries = [f"{old}={new}" for old, new in self.rename.items()]
        else:
            entries = _entries("rename", self.rename)
        names = {}
        for entry in entries:
            old, equals, new = (part.strip() for part in entry.partition("="))
            if not (old and equals):
                raise InputError(f"{option('rename')} {quoted(entry)}: write OLD=NEW, as in rho=g")
            try:
                names[old] = check_name(new)
            except InputError as error:
                raise InputError(f"{option('rename')} {quoted(entry)}: {error}") from None
        return names

    def known_names(self) -> list[str]:
        """Return the names in `defined`."""
        return _entries("defined", self.defined)

    def check(self, subject: str = "result") -> None:
        """Refuse values that are not offered, and options that contradict each other."""
        self._check_page()
        self._check_style()
        if self.classify and self.content in ("amplitudes", *_EQUATIONS):
            raise InputError(
                f"{option('classify', True)} is for lists of phase coefficients and of modes"
            )
        if subject == "result" and self.content not in _EQUATIONS:
            equations = f"{option('content', 'equations')} and {option('content', 'differences')}"
            if self.notation == "short":
                raise InputError(
                    f"{option('notation', 'short')} is for {equations}; "
                    "a table of coefficients keeps one row for each mode"
                )
            if self.remainder:
                raise InputError(f"{option('remainder', True)} is for {equations}")
        if self.templates is not None:
            check_folder(self.templates)

    def _check_page(self) -> None:
        bare, standalone, one_column, two_column = (
            option(name, True) for name in ("bare", "standalone", "one_column", "two_column")
        )
        if self.bare and self.standalone:
            raise InputError(f"{bare} is for your own document, and {standalone} makes one")
        if self.two_column and not (self.standalone or self.bare):
            raise InputError(
                f"{two_column} needs {standalone}; a fragment fits any column as it is"
            )
        if self.one_column and (self.standalone or self.two_column):
            raise InputError(f"{one_column} goes with neither {standalone} nor {two_column}")
        if self.label_prefix != Options.label_prefix and not self.bare:
            raise InputError(f"{option('label_prefix')} needs {bare}")
        if not (isinstance(self.label_prefix, str) and _LABEL.fullmatch(self.label_prefix)):
            raise InputError(f"{option('label_prefix')} takes only letters, digits and : . _ -")
        if self.end is not None and not self.bare:
            raise InputError(f"{option('end')} needs {bare}")
        if self.definitions == "only" and not self.bare:
            raise InputError(f"{option('definitions', 'only')} needs {bare}")

    def _check_style(self) -> None:
        if self.notation is not None and self.notation not in NOTATIONS:
            raise unknown("notation", str(self.notation), NOTATIONS)
        if self.definitions not in DEFINITIONS:
            raise InputError(f"{option('definitions')} takes all, none or only")
        if self.end is not None and self.end not in ENDS:
            raise InputError(f"{option('end')} takes a comma or a full stop")
        is_count = isinstance(self.round, Integral) and not isinstance(self.round, bool)
        if self.round is not None and not (is_count and self.round >= 1):
            raise InputError(f"{option('round')} takes a number of digits, from 1 on")
        tag = self.symbol_tag
        if tag is not None and not (isinstance(tag, str) and _TAG.fullmatch(tag)):
            raise InputError(f"{option('symbol_tag')} takes only letters and digits")
        self.new_names()
        self.known_names()


def _entries(keyword: str, given: object) -> list[str]:
    """Split an option that takes one text or several, each a list with commas."""
    texts = [given] if isinstance(given, str) else given or []
    if not isinstance(texts, list | tuple | set) or not all(isinstance(t, str) for t in texts):
        raise InputError(f"{option(keyword)} takes text, or a list of texts")
    return [entry.strip() for text in texts for entry in text.split(",") if entry.strip()]
