"""A network of any limit-cycle oscillators, which a file describes with [model]."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import ClassVar, NamedTuple, overload

from sympy import Add, Expr, S, Symbol

from symred.expressions.arithmetic import symbols_of
from symred.expressions.names import natural_order
from symred.network.model.base import BaseNetwork, Cell, Table, symbol_names

#: Marks what belongs to the source of a link, as in `v_from`.
SOURCE_SUFFIX = "_from"

#: One expression for each variable of an oscillator.
Row = tuple[Expr, ...]


class GeneralLink(NamedTuple):
    """Adds `strength * interaction` to the coupling of its target."""

    source: int
    target: int
    strength: Expr
    #: In the symbols `v` of the target and `v_from` of the source. Equal ones are the same object.
    interaction: Row


@dataclass(frozen=True, repr=False)
class GeneralNetwork(BaseNetwork):
    """The network dy_k/dt = f_k(y_k) + ε g_k(y_1, ..., y_N), where each y_k is a real vector.

    Attributes
    ----------
    nodes : tuple of str
        The labels of the N nodes.
    parameters : tuple of str
        The names that have no value.
    variables : tuple of str
        The names of one oscillator's variables.
    links : tuple
        Each has a ``source`` and a ``target``, which are positions in `nodes`, and a ``strength``.

    Examples
    --------
    >>> import symred
    >>> network = symred.load_network({"nodes": 2, "model": {"x": "v", "v": "mu*(1 - x^2)*v - x"}})
    >>> network.nodes, network.variables, network.parameters
    (('1', '2'), ('x', 'v'), ('mu',))
    """

    is_general: ClassVar[bool] = True

    nodes: tuple[str, ...]
    #: The names of one oscillator's variables, such as ("x", "v").
    variables: tuple[str, ...]
    #: f_k for each node, in the symbols `x` and `v`. Equal ones are the same object.
    flow: tuple[Row, ...]
    #: The part of g_k that is not from links, in the symbols `x_<tag>` and `v_<tag>`.
    written_coupling: tuple[Row, ...]
    #: For each node, where to start looking for its cycle.
    initial: tuple[Row, ...] | None = None
    #: The variables that are taken modulo 2π.
    angles: tuple[str, ...] = ()
    links: tuple[GeneralLink, ...] = ()
    has_interaction: bool = False
    #: The [interaction], as in a link. None if there is none, or if it differs from node to node.
    interaction: Row | None = None
    #: The frequency ν of each drive. A drive's first two variables are cos νt and sin νt, unless
    #: the model has angles: then its first angle is νt.
    drive_frequencies: tuple[Expr, ...] = ()
    drives: int = 0
    #: The symbol of ε, if the file declares one. Each g_k is a polynomial in it, and no f_k has it.
    epsilon: Symbol | None = None
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    bound: Mapping[str, Expr] = field(default_factory=dict, compare=False)

    @cached_property
    def symbols(self) -> tuple[tuple[Symbol, ...], ...]:
        """For each node, the symbols by which couplings name its variables."""
        return tuple(self._symbols_with(f"_{tag}") for tag in self.tags)

    @cached_property
    def coupling(self) -> Sequence[Row]:
        """The whole g_k for each node, links included, in the symbols `x_<tag>` and `v_<tag>`.

        Links are written out only for the nodes that are looked up.
        """
        return _Couplings(self) if self.links else self.written_coupling

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that have no value, in natural order."""
        rows = (*self.flow, *self.written_coupling, *(self.initial or ()), self.interaction or ())
        in_links = (*self._interactions.values(), (link.strength for link in self.links))
        names = symbol_names(chain(*rows, *in_links)) - set(self.variables)
        if self.has_interaction:
            names -= {variable + SOURCE_SUFFIX for variable in self.variables}
        if self.epsilon is not None:
            names.discard(self.epsilon.name)
        return natural_order(name for name in names if Symbol(name) not in self._owners)

    @cached_property
    def inputs(self) -> tuple[frozenset[int], ...]:
        """For each node, the nodes whose variables occur in its coupling."""
        found = [self._nodes_in(_symbols_in(row)) for row in self.written_coupling]
        of_target, of_source = set(self._symbols_with("")), set(self._symbols_with(SOURCE_SUFFIX))
        # For each interaction: whether it uses the source, whether the target, and which drives.
        uses = {}
        for key, interaction in self._interactions.items():
            symbols = _symbols_in(interaction)
            drives = self._nodes_in(symbols - of_source)
            uses[key] = bool(symbols & of_source), bool(symbols & of_target), drives
        for source, target, strength, interaction in self.links:
            if strength is not S.Zero:
                uses_source, uses_target, drives = uses[id(interaction)]
                found[target].update(drives)
                if uses_source:
                    found[target].add(source)
                if uses_target:
                    found[target].add(target)
        return tuple(map(frozenset, found))

    @property
    def state_shape(self) -> tuple[int, ...]:
        """The shape of one state: a row of real variables for each node."""
        return len(self.nodes), len(self.variables)

    def link_terms(self, link: GeneralLink) -> Row:
        """Return what a link adds to g of its target, in the symbols `x_<tag>` and `v_<tag>`."""
        written = (*self._symbols_with(""), *self._symbols_with(SOURCE_SUFFIX))
        tagged = (*self.symbols[link.target], *self.symbols[link.source])
        renamed = dict(zip(written, tagged, strict=True))
        return tuple(link.strength * term.xreplace(renamed) for term in link.interaction)

    def _symbols_with(self, suffix: str) -> tuple[Symbol, ...]:
        return tuple(Symbol(variable + suffix) for variable in self.variables)

    @cached_property
    def _owners(self) -> dict[Symbol, int]:
        return {symbol: k for k, own in enumerate(self.symbols) for symbol in own}

    def _nodes_in(self, symbols: set[Symbol]) -> set[int]:
        return {self._owners[symbol] for symbol in symbols if symbol in self._owners}

    @property
    def _interactions(self) -> dict[int, Row]:
        """The distinct interactions by their `id`, which is far quicker to hash than they are."""
        return {id(link.interaction): link.interaction for link in self.links}

    def _node_table(self) -> Table:
        written = [
            i for i in range(len(self.variables)) if any(g[i] != 0 for g in self.written_coupling)
        ]
        headings = [
            "node",
            *(f"d{variable}/dt" for variable in self.variables),
            *(f"coupling of {self.variables[i]}" for i in written),
        ]
        rows: Iterator[list[Cell]] = (
            [label, *flow, *(coupling[i] for i in written)]
            for label, flow, coupling in zip(
                self.nodes, self.flow, self.written_coupling, strict=True
            )
        )
        return Table(headings, rows, len(self.nodes))

    def _link_table(self) -> Table:
        forms = self._interactions.values()
        driven = [i for i in range(len(self.variables)) if any(form[i] != 0 for form in forms)]

        def rows() -> Iterator[Sequence[Cell]]:
            for source, target, strength, interaction in self.links:
                terms = (interaction[i] for i in driven)
                yield self.nodes[source], self.nodes[target], strength, *terms

        headings = [f"interaction in {self.variables[i]}" for i in driven]
        return Table(["source", "target", "strength", *headings], rows(), len(self.links))


class _Couplings(Sequence[Row]):
    """The g_k of a network with links. Writing out all of a dense graph's would take minutes."""

    def __init__(self, network: GeneralNetwork) -> None:
        self._network = network
        self._links_into: list[list[GeneralLink]] = [[] for _ in network.nodes]
        for link in network.links:
            self._links_into[link.target].append(link)
        self._known: dict[int, Row] = {}

    def __len__(self) -> int:
        return len(self._links_into)

    @overload
    def __getitem__(self, k: int) -> Row: ...

    @overload
    def __getitem__(self, k: slice) -> Sequence[Row]: ...

    def __getitem__(self, k: int | slice) -> Row | Sequence[Row]:
        if isinstance(k, slice):
            return tuple(self[j] for j in range(len(self))[k])
        if k not in self._known:
            from_links = map(self._network.link_terms, self._links_into[k])
            by_variable = zip(self._network.written_coupling[k], *from_links, strict=True)
            self._known[k] = tuple(Add(*terms) for terms in by_variable)
        return self._known[k]


def _symbols_in(row: Row) -> set[Symbol]:
    return {symbol for value in row for symbol in symbols_of(value)}
