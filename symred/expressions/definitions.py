"""Named quantities and functions, which are put into an expression as soon as it is parsed.

After that step no other code needs to know about definitions. Each definition is expanded once,
in an order in which it follows those that it uses, and a use shares the expanded tree instead of
copying it. The size of every expansion is counted on the way, so a chain of definitions that
doubles at each step is refused after a few steps instead of filling the memory.
"""

import graphlib
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from symred.expressions.names import ALL_FUNCTIONS, check_name
from symred.expressions.syntax import Call, Tree, names_of, parse
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at, listed, located, quoted, unknown

#: Levels of an expanded tree. Each bracket takes up to three, and far more would overflow
#: Python's stack in the functions that walk a tree.
_MAX_DEPTH = 3 * limits.NESTING


class Definition(NamedTuple):
    """A quantity or a function, as it was written."""

    #: The names of a function's arguments; empty for a quantity.
    arguments: tuple[str, ...]
    body: Tree
    #: Where it stands, for messages.
    place: str


class _Expanded(NamedTuple):
    """A tree without defined names, with its number of parts and of levels."""

    tree: Tree
    size: int = 1
    depth: int = 0


def parse_signature(text: str, i_is_name: bool) -> tuple[str, tuple[str, ...]]:
    """Return the name and the arguments in a key such as `m_inf` or `logistic(x, width)`."""
    tree = parse(text)
    name, arguments = tree if isinstance(tree, Call) else (tree, ())
    words = [word for word in (name, *arguments) if isinstance(word, str) and word.isidentifier()]
    if len(words) <= len(arguments):
        raise InputError('expected a name, or a function with its arguments such as "f(x, y)"')
    name, *names = (check_name(word, i_is_name) for word in words)
    if len(set(names)) < len(names):
        raise InputError("two arguments have the same name")
    return name, tuple(names)


class Definitions:
    """The quantities and functions of one file.

    A quantity is used by its bare name and a function by a call, so the two have separate names.
    A defined function takes the place of a built-in one with the same name.
    """

    def __init__(
        self, quantities: Mapping[str, Definition], functions: Mapping[str, Definition]
    ) -> None:
        self.quantities, self.functions = quantities, functions
        #: Both kinds in one table, where the key of a function ends in "()".
        self._written = {**quantities, **{f"{name}()": f for name, f in functions.items()}}
        #: The names in all definitions, other than arguments, as an ordered set.
        self.names = dict.fromkeys(
            name
            for arguments, body, _ in self._written.values()
            for name in names_of(body)
            if name not in arguments
        )
        self._expanded: dict[str, _Expanded] = {}
        for key in self._in_order_of_use():
            arguments, body, place = self._written[key]
            # No user's name starts with "#", so an argument cannot capture a name in a quantity.
            slots = {name: _Expanded(f"#{k}") for k, name in enumerate(arguments)}
            with at(place):
                self._expanded[key] = self._expand(body, slots)

    def expand(self, tree: Tree) -> Tree:
        """Return the tree with every defined quantity and function written out."""
        return self._expand(tree, {}).tree if self._written else tree

    def _in_order_of_use(self) -> list[str]:
        """Return the keys so that each follows those that it uses, or refuse a cycle."""
        uses = {
            key: [used for used in _keys_in(body) if used in self._written and used not in own]
            for key, (own, body, _) in self._written.items()
        }
        try:
            return list(graphlib.TopologicalSorter(uses).static_order())
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            arrows = listed(key.removesuffix("()") for key in cycle).replace(", ", " -> ")
            place = self._written[cycle[0]].place
            raise located(place, f"circular definitions: {arrows}") from None

    def _expand(self, tree: Tree, slots: Mapping[str, _Expanded]) -> _Expanded:
        if isinstance(tree, str):
            return slots.get(tree) or self._expanded.get(tree) or _Expanded(tree)
        if not isinstance(tree, Call):
            return _Expanded(tree)
        arguments = [self._expand(argument, slots) for argument in tree.arguments]
        if tree.head in self.functions:
            return self._call(tree.head, arguments)
        if tree.head.isidentifier() and tree.head not in ALL_FUNCTIONS:
            if tree.head in self.quantities:
                raise InputError(f"{tree.head} is defined without arguments, so it takes none")
            raise unknown("function", tree.head, (*self.functions, *ALL_FUNCTIONS))
        return _joined(tree.head, arguments)

    def _call(self, name: str, arguments: list[_Expanded]) -> _Expanded:
        expected = self.functions[name].arguments
        if len(arguments) != len(expected):
            signature = quoted(f"{name}({', '.join(expected)})")
            raise InputError(f"{signature} is called with {len(arguments)} argument(s)")
        slots = {f"#{k}": argument for k, argument in enumerate(arguments)}
        body = self._expanded[f"{name}()"].tree
        return _filled(body, lambda leaf: slots.get(leaf) or _Expanded(leaf), {})


def _keys_in(tree: Tree) -> Iterator[str]:
    """Yield every name in a tree, with "()" after those that are called."""
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, Call):
        yield f"{tree.head}()"
        for argument in tree.arguments:
            yield from _keys_in(argument)


def _filled(tree: Tree, leaf: Callable[[str], _Expanded], done: dict[int, _Expanded]) -> _Expanded:
    """Return a function's body with its arguments put in, visiting a shared part only once."""
    if not isinstance(tree, Call):
        return leaf(tree) if isinstance(tree, str) else _Expanded(tree)
    if id(tree) not in done:
        done[id(tree)] = _joined(tree.head, [_filled(part, leaf, done) for part in tree.arguments])
    return done[id(tree)]


def _joined(head: str, arguments: list[_Expanded]) -> _Expanded:
    size = 1 + sum(argument.size for argument in arguments)
    depth = 1 + max(argument.depth for argument in arguments)
    if size > limits.SIZE:
        raise InputError(f"with its definitions put in, this has more than {limits.SIZE:,} parts")
    if depth > _MAX_DEPTH:
        raise InputError(f"with its definitions put in, this is nested more than {_MAX_DEPTH} deep")
    return _Expanded(Call(head, tuple(argument.tree for argument in arguments)), size, depth)
