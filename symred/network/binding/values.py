"""What each name stands for: `--set`, then a table of nodes, then [values]; else itself."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache

from sympy import Expr, Rational, Symbol

from symred.expressions.exact import Dialect, Evaluator, real
from symred.expressions.syntax import Call, Tree, names_of
from symred.network.specification import Entry, Specification
from symred.support.messages import at, listed, located

#: Values by name or by stem. Within one layer, a full name wins over its stem.
Layer = Mapping[str, Entry]


def stem_of(name: str, tags: Collection[str]) -> str | None:
    """`c` for `c_2_1`: the name without the node tags at its end, if it has any."""
    stem = name
    while True:
        head, _, tail = stem.rpartition("_")
        if not head or tail not in tags:
            return stem if stem != name else None
        stem = head


class Values:
    """Gives each name its value, following values that name one another."""

    def __init__(
        self,
        layers: Iterable[Layer],
        stems: Mapping[str, str],
        dialect: Dialect = Dialect.STUART_LANDAU,
        model: bool = False,
    ) -> None:
        self.layers = [layer for layer in layers if layer]
        self.stems = stems
        self._known: dict[str, Expr] = {}
        self._computed: dict[Entry, Expr] = {}
        self._evaluate = Evaluator(self._known.__getitem__, dialect=dialect)

    def __call__(self, name: str) -> Expr:
        if name not in self._known:
            entry = self.entry(name)
            if entry is None:
                self._known[name] = Symbol(name)
            elif isinstance(entry.tree, Rational):
                return entry.tree
            elif entry in self._computed:
                return self._computed[entry]
            else:
                self._resolve(name)
        return self._known[name]

    def entry(self, name: str) -> Entry | None:
        """What was written for the name; None if it stays a symbol."""
        stem = self.stems.get(name, name)
        for layer in self.layers:
            if name in layer:
                return layer[name]
            if stem in layer and layer[stem].tree != name:  # `omega=omega_1` leaves omega_1 be
                return layer[stem]
        return None

    def _resolve(self, start: str) -> None:
        # Depth first with a stack of our own, since a chain of values can be long.
        path = {start: None}
        while path:
            name = next(reversed(path))
            entry = self.entry(name)
            if entry is None or entry.tree == name:  # `--set alpha=alpha` keeps the symbol
                self._known[name] = Symbol(name)
            elif entry in self._computed:
                self._known[name] = self._computed[entry]
            elif needed := next((n for n in names_of(entry.tree) if n not in self._known), None):
                if needed in path:
                    circle = [*list(path)[list(path).index(needed) :], needed]
                    arrows = listed(circle).replace(", ", " -> ")
                    raise located(entry.place, f"circular values: {arrows}")
                path[needed] = None
                continue
            else:
                with at(entry.place):
                    self._known[name] = self._computed[entry] = real(self._evaluate(entry.tree))
            del path[name]


def constant_evaluator(
    spec: Specification, values: Values, rule: Callable[[Expr], Expr] = real
) -> Callable[[Tree], Expr]:
    """Computes expressions in the parameters alone, each distinct one once, under a rule."""

    def parameter(name: str) -> Expr:
        if spec.is_variable(name):
            raise spec.misplaced(name)
        return values(name)

    evaluate = Evaluator(parameter, dialect=spec.dialect)
    compound = cache(lambda tree: rule(evaluate(tree)))

    def compute(tree: Tree) -> Expr:
        return compound(tree) if isinstance(tree, (str, Call)) else rule(tree)

    return compute
