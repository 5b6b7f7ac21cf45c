"""Parse an expression in the names that its file declares."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from symred.expressions.definitions import Definitions
from symred.expressions.names import check_name
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Call, Tree
from symred.support.errors import InputError
from symred.support.messages import at


class Entry(NamedTuple):
    """A parsed expression, and where it was written."""

    tree: Tree
    #: For messages, such as "pair.toml: [coupling] 1".
    place: str


@dataclass(frozen=True)
class Spellings:
    """The names that an XPPAUT file declares, which match in any letter case."""

    #: The declared spelling of each name, by the name in lower case.
    declared: Mapping[str, str] = field(default_factory=dict)
    variables: Collection[str] = ()
    #: The message for each declared name that cannot be used.
    unusable: Mapping[str, str] = field(default_factory=dict)

    def of(self, name: str) -> str:
        """Return a name as it was declared, also within `V_2` or `V_from`; others stay as given."""
        stem, suffix = name, ""
        if name.lower() not in self.declared:
            stem, underscore, tag = name.rpartition("_")
            is_variable = self.declared.get(stem.lower()) in self.variables
            if not (is_variable or tag.isdecimal() or tag == "from"):
                return name
            suffix = underscore + tag
        stem = self.declared.get(stem.lower(), stem)
        if stem in self.unusable:
            raise InputError(f"{stem} cannot be used: {self.unusable[stem]}")
        return stem + suffix

    def in_tree(self, tree: Tree) -> Tree:
        """Return the tree with its names and functions as they were declared."""
        if not self.declared:
            return tree
        if isinstance(tree, Call):
            return Call(self.of(tree.head), tuple(map(self.in_tree, tree.arguments)))
        return self.of(tree) if isinstance(tree, str) else tree


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a file mean before any has a value."""

    definitions: Definitions = field(default_factory=lambda: Definitions({}, {}))
    #: Whether I is a name, as in a [model], and not the imaginary unit.
    i_is_name: bool = False
    spellings: Spellings = field(default_factory=Spellings)

    def tree(self, value: object) -> Tree:
        """Return the tree of a number or an expression, with the definitions put in."""
        return self.definitions.expand(self.spellings.in_tree(as_tree(value, self.i_is_name)))

    def entry(self, value: object, place: str) -> Entry:
        """Parse the value that stands at a place.

        A value that is an `Entry` already, from a file in another format, keeps its own place.
        """
        if isinstance(value, Entry):
            with at(value.place):
                return Entry(self.definitions.expand(value.tree), value.place)
        with at(place):
            return Entry(self.tree(value), place)

    def name(self, key: object) -> str:
        """Return a key as a name, or raise InputError if it cannot be one."""
        return self.spellings.of(check_name(str(key), self.i_is_name))
