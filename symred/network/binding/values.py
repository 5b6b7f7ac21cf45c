"""Evaluate the values of names, which may themselves name other values."""

from collections.abc import Iterable, Mapping

from sympy import Expr, Rational, Symbol

from symred.expressions.exact import Dialect, Evaluator, real
from symred.expressions.syntax import names_of
from symred.network.vocabulary import Entry
from symred.support.messages import at, listed, located

#: Values by name or by stem, from one source. Within a layer, a full name wins over its stem.
Layer = Mapping[str, Entry]


class Values:
    """Gives each name its real, exact value from the first layer that has one.

    `stems` has the stem of each name that a stem may set.
    """

    def __init__(
        self,
        layers: Iterable[Layer],
        stems: Mapping[str, str],
        dialect: Dialect = Dialect.STUART_LANDAU,
    ) -> None:
        self._layers = [layer for layer in layers if layer]
        self._stems = stems
        self._by_name: dict[str, Expr] = {}
        #: One entry for a stem may serve a million names, and is computed once.
        self._by_entry: dict[Entry, Expr] = {}
        self._evaluate = Evaluator(self._by_name.__getitem__, dialect=dialect)

    def __call__(self, name: str) -> Expr:
        """Return the value of a name; a name without a value stays a symbol."""
        if name not in self._by_name:
            entry = self.entry(name)
            if entry is None:
                self._by_name[name] = Symbol(name)
            elif isinstance(entry.tree, Rational):
                number: Expr = entry.tree
                return number
            elif entry in self._by_entry:
                return self._by_entry[entry]
            else:
                self._resolve(name)
        return self._by_name[name]

    def entry(self, name: str) -> Entry | None:
        """Return what was written for a name or for its stem; None if it has no value."""
        stem = self._stems.get(name, name)
        for layer in self._layers:
            if name in layer:
                return layer[name]
            if stem in layer and layer[stem].tree != name:  # `omega=omega_1` skips omega_1
                return layer[stem]
        return None

    def _resolve(self, start: str) -> None:
        """Compute a name, after the names that its value uses."""
        # Depth first with a stack of our own, since a chain of values can be long.
        path = {start: None}
        while path:
            name = next(reversed(path))
            entry = self.entry(name)
            if entry is None or entry.tree == name:  # `--set alpha=alpha` keeps the symbol
                self._by_name[name] = Symbol(name)
            elif entry in self._by_entry:
                self._by_name[name] = self._by_entry[entry]
            elif needed := next((n for n in names_of(entry.tree) if n not in self._by_name), None):
                if needed in path:
                    names = list(path)
                    cycle = [*names[names.index(needed) :], needed]
                    arrows = listed(cycle).replace(", ", " -> ")
                    raise located(entry.place, f"circular values: {arrows}")
                path[needed] = None
                continue
            else:
                with at(entry.place):
                    self._by_name[name] = self._by_entry[entry] = real(self._evaluate(entry.tree))
            del path[name]
