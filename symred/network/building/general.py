"""Build a `GeneralNetwork` from a [model], which can describe any oscillator.

Nodes with equal parameters share their equations, and links between such nodes share their
interaction. So the work grows with the number of different nodes, not with the size of the graph.
"""

from collections.abc import Callable, Iterable
from functools import cache

from sympy import Abs, Expr, S, Symbol, cos, sin

from symred.expressions.arithmetic import add, checked
from symred.expressions.exact import Evaluator, real
from symred.expressions.syntax import Tree
from symred.network.building.constants import constant_evaluator
from symred.network.building.forcing import Forcing
from symred.network.building.small_parameter import with_epsilon_in_general_coupling
from symred.network.model import SOURCE_SUFFIX, GeneralLink, GeneralNetwork
from symred.network.model.general import Row
from symred.network.specification import Specification, names_of_entries
from symred.network.value_table import ValueTable
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.messages import at, located

_ZERO = Entry(S.Zero, "")


def build_general(spec: Specification, values: ValueTable) -> GeneralNetwork:
    """Return the network, with each node's own parameters put in."""
    builder = _Builder(spec, values)
    nodes = range(len(spec.nodes))
    flow, initial = map(list, zip(*map(builder.oscillator, nodes), strict=True))
    coupling = [builder.written_coupling(k) for k in nodes]
    interaction, links = builder.links() if spec.interaction else (None, ())
    forcing = builder.forcing
    for frequency in forcing.frequencies:
        drive_flow, start = _drive(frequency, spec)
        flow.append(drive_flow)
        initial.append(start)
        coupling.append((S.Zero,) * len(spec.variables))
    network = GeneralNetwork(
        nodes=(*spec.nodes, *forcing.labels),
        variables=spec.variables,
        flow=tuple(flow),
        written_coupling=tuple(coupling),
        initial=tuple(initial) if spec.initial else None,
        angles=spec.angles,
        links=links,
        has_interaction=bool(spec.interaction),
        interaction=interaction,
        drive_frequencies=tuple(forcing.frequencies),
        drives=len(forcing.labels),
        epsilon=None if spec.epsilon is None else Symbol(spec.epsilon),
    )
    return with_epsilon_in_general_coupling(network)


class _Builder:
    """Evaluates the tables of a model, each with its own rule for what a name means."""

    def __init__(self, spec: Specification, values: ValueTable) -> None:
        self.spec, self.values = spec, values
        self.forcing = Forcing(spec, values, self._circle_of_drive)
        self.constant = constant_evaluator(spec, values, real)
        self.in_flow = Evaluator(self._name_in_flow, dialect=spec.dialect)
        self.in_coupling = Evaluator(self._name_in_coupling, dialect=spec.dialect)
        self.in_interaction = Evaluator(self._name_in_interaction, dialect=spec.dialect)
        #: The values of the keys of [oscillators], for each node.
        self.constants = [
            _row((column[k] for column in spec.oscillators.values()), self.constant)
            for k in range(len(spec.nodes))
        ]
        self._oscillators: dict[object, tuple[Row, Row]] = {}

    def oscillator(self, k: int) -> tuple[Row, Row]:
        """Return the right-hand sides of node k, and the point at which to seek its cycle."""
        spec = self.spec
        rates = tuple(column[k] for column in spec.model.values())
        starts = tuple(spec.initial[v][k] if v in spec.initial else _ZERO for v in spec.model)
        kind = (self.constants[k], *(entry.tree for entry in (*rates, *starts)))
        if kind not in self._oscillators:
            self._oscillators[kind] = (
                _row(rates, lambda tree: self.in_flow(spec.at_node(tree, k))),
                _row(starts, lambda tree: self.constant(spec.at_node(tree, k))),
            )
        return self._oscillators[kind]

    def written_coupling(self, k: int) -> Row:
        """Return what [coupling] adds to each variable of node k."""
        spec = self.spec
        terms = (spec.coupling.get((k, variable), _ZERO) for variable in spec.model)
        return _row(
            terms, lambda tree: self.in_coupling(self.forcing.autonomous(spec.at_node(tree, k)))
        )

    def links(self) -> tuple[Row | None, tuple[GeneralLink, ...]]:
        """Return the interaction, if it is the same between all nodes, and the links."""
        spec = self.spec
        representative = self._representatives()
        is_uniform = not any(representative)  # node 0 represents every node
        interaction = cache(self._interaction)
        links = []
        for source, target, strength, _, diffusive, place, _ in spec.links:
            try:
                value = self.constant(spec.at_node(strength, target))
            except InputError as error:
                raise located(f"{place}: strength of {spec.arrow(source, target)}", error) from None
            terms = interaction(representative[source], representative[target], diffusive)
            links.append(GeneralLink(source, target, value, terms))
        if links and not is_uniform:
            return None, tuple(links)
        common = interaction(0, 0, False)  # which also checks an interaction that no link uses
        return common if is_uniform else None, tuple(links)

    def _representatives(self) -> list[int]:
        """Return, for each node, the first one with the same parameters in the interaction."""
        used = names_of_entries(self.spec.interaction.values())
        places = [i for i, key in enumerate(self.spec.oscillators) if key in used]
        first: dict[Row, int] = {}
        kinds = (tuple(row[i] for i in places) for row in self.constants)
        return [first.setdefault(kind, k) for k, kind in enumerate(kinds)]

    def _interaction(self, source: int, target: int, diffusive: bool) -> Row:
        spec = self.spec
        to_target = {Symbol(v + SOURCE_SUFFIX): Symbol(v) for v in spec.model}

        def compute(tree: Tree) -> Expr:
            term = self.in_interaction(self.forcing.autonomous(spec.at_node(tree, target, source)))
            # A diffusive link subtracts what it would add if both ends were in the same state.
            return add([term, -checked(term.xreplace(to_target))]) if diffusive else term

        return _row((spec.interaction.get(variable, _ZERO) for variable in spec.model), compute)

    def _name_in_flow(self, name: str) -> Expr:
        spec = self.spec
        if name in spec.model:
            return Symbol(name)
        if name == spec.time:
            raise InputError(f"{spec.misplaced(name)}; an oscillator itself must be autonomous")
        if spec.is_variable(name):
            raise InputError(f"{name} belongs in [coupling]; here, variables have no node's tag")
        return self._parameter(name)

    def _name_in_coupling(self, name: str) -> Expr:
        spec = self.spec
        if name in spec.model:
            raise InputError(f"say whose {name} is meant, as in {name}_{spec.tags[0]}")
        if spec.is_variable(name):
            return Symbol(name)
        head, _, tag = name.rpartition("_")
        if head in spec.model and tag.isdecimal() and not self.values.has(name):
            raise spec.unknown_variable(name)
        return self._parameter(name)

    def _name_in_interaction(self, name: str) -> Expr:
        if name.removesuffix(SOURCE_SUFFIX) in self.spec.model:
            return Symbol(name)
        if self.spec.is_variable(name):
            variable = name.rpartition("_")[0]
            raise InputError(
                f"{name} belongs in [coupling]; here, write {variable} for the target of a link "
                f"and {variable}{SOURCE_SUFFIX} for its source"
            )
        return self.values(name)

    def _parameter(self, name: str) -> Expr:
        """Return a parameter outside [interaction]."""
        if self.spec.interaction and name.removesuffix(SOURCE_SUFFIX) in self.spec.model:
            raise InputError(f"{name} belongs in [interaction], since only a link has a source")
        return self.values(name)

    def _circle_of_drive(self, tag: str, _: int) -> tuple[Expr, Expr]:
        """Return cos νt and sin νt in the variables of the drive with this tag."""
        if self.spec.angles:
            angle = Symbol(f"{self.spec.angles[0]}_{tag}")
            return cos(angle), sin(angle)
        if len(self.spec.variables) < 2:
            raise InputError("a limit cycle needs two variables or more, or one in 'angles'")
        first, second, *_others = (Symbol(f"{v}_{tag}") for v in self.spec.variables)
        return first, second


def _row(entries: Iterable[Entry], compute: Callable[[Tree], Expr]) -> Row:
    """Compute some entries, each of which must be real."""
    row = []
    for tree, place in entries:
        with at(place):
            row.append(real(compute(tree)))
    return tuple(row)


def _drive(frequency: Expr, spec: Specification) -> tuple[Row, Row]:
    """Return the right-hand sides of a drive, and its starting point.

    A drive is an oscillator in the model's variables: the rotation of its first angle, or else a
    cycle on the unit circle in its first two variables. All other variables follow cos νt, so
    that none of them is constant on the cycle.
    """
    rate = abs(frequency) if frequency.is_number else Abs(frequency, evaluate=False)
    variables = [Symbol(name) for name in spec.variables]
    if spec.angles:
        angle = Symbol(spec.angles[0])
        flow = tuple(frequency if x == angle else rate * (cos(angle) - x) for x in variables)
        return flow, (S.Zero,) * len(variables)
    x, y, *others = variables
    growth = rate * (1 - x**2 - y**2)
    circle = growth * x - frequency * y, growth * y + frequency * x
    start = (S.One,) + (S.Zero,) * (len(variables) - 1)
    return (*circle, *(rate * (x - other) for other in others)), start
