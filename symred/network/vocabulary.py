"""Parse an expression in the names that its file declares."""

from dataclasses import dataclass, field
from typing import NamedTuple

from symred.expressions.definitions import Definitions
from symred.expressions.names import check_name
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Tree
from symred.support.messages import at


class Entry(NamedTuple):
    """A parsed expression, and where it was written."""

    tree: Tree
    #: For messages, such as "pair.toml: [coupling] 1".
    place: str


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a file mean before any has a value."""

    definitions: Definitions = field(default_factory=lambda: Definitions({}, {}))
    #: Whether I is a name, as in a [model], and not the imaginary unit.
    i_is_name: bool = False

    def tree(self, value: object) -> Tree:
        """Return the tree of a number or an expression, with the definitions put in."""
        return self.definitions.expand(as_tree(value, self.i_is_name))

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
        return check_name(str(key), self.i_is_name)
