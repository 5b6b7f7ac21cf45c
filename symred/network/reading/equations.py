"""Read the tables in which users write their own equations.

These are [model] and [radial], with the parameters that [oscillators] gives them, and a model's
[initial], `angles` and [interaction].
"""

import dataclasses
from collections.abc import Callable, Container, Mapping
from functools import cache

from sympy import I, Integer, Symbol

from symred.expressions.exact import Dialect, Evaluator, real
from symred.expressions.python_values import as_list, described
from symred.expressions.syntax import Call, Tree, names_of, replace, with_leaves
from symred.network.model import SOURCE_SUFFIX
from symred.network.reading.entries import as_table, read_column, require, with_known_keys
from symred.network.specification import AT_NODE, AT_SOURCE, Specification, names_of_entries
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.messages import at, located, unknown


def read_equations(spec: Specification, tables: Mapping[str, object], prefix: str) -> None:
    """Read [model] or [radial] and what goes with it. `prefix` names the file in messages."""
    columns = {
        "model": spec.model,
        "radial": spec.radial,
        "oscillators": spec.oscillators,
        "initial": spec.initial,
    }
    for name in filter(tables.__contains__, columns):
        with at(place := f"{prefix}[{name}]"):
            if name == "radial":
                table = with_known_keys(tables[name], ("growth", "frequency", "radius"))
                require(table, "growth", "frequency")
            else:
                table = {spec.vocabulary.name(k): v for k, v in as_table(tables[name]).items()}
        for key, value in table.items():
            columns[name][key] = read_column(value, spec, f"{place} {key}")
    if not spec.equations:
        raise located(f"{prefix}[model]", "give one equation for each variable")
    for variable in spec.model:
        head, _, tag = variable.rpartition("_")
        if head in spec.model and tag in spec.tag_positions:
            raise located(f"{prefix}[model]", f"{variable} also means {head} of a node; rename it")
    for variable in spec.initial:
        if variable not in spec.model:
            raise located(f"{prefix}[initial]", unknown("variable", variable, spec.model))
    with at(f"{prefix}angles"):
        spec.angles = _read_angles(tables.get("angles", ()), spec)
    spec.settable = tuple(spec.oscillators)


def _read_angles(value: object, spec: Specification) -> tuple[str, ...]:
    """Return the variables that are angles, in the order of the model."""
    names = [value] if isinstance(value, str) else as_list(value)
    if names is None or not all(isinstance(name, str) for name in names):
        raise InputError(
            f'expected the names of variables, as in ["theta"], not {described(value)}'
        )
    for name in names:
        if name not in spec.model:
            raise unknown("variable", name, spec.model)
    return tuple(variable for variable in spec.model if variable in names)


def read_interaction(spec: Specification, table: object, heading: str) -> None:
    """Read [interaction]: what a link adds to each variable of its target."""
    with at(heading):
        terms = {str(variable): term for variable, term in as_table(table).items()}
        if not terms:
            example = f'{spec.variables[0]} = "{spec.variables[0]}_from - {spec.variables[0]}"'
            raise InputError(f"give what a link adds to a variable, as in {example}")
        for variable in terms:
            if variable not in spec.model:
                raise unknown("variable", variable, spec.model)
        for name in (*spec.model, *spec.oscillators):
            if name.endswith(SOURCE_SUFFIX):
                raise InputError(f"{SOURCE_SUFFIX} marks a link's source here, so rename {name}")

    def at_source(name: str) -> Tree:
        own = name.removesuffix(SOURCE_SUFFIX)
        return Call(AT_SOURCE, (own,)) if own and own != name else name

    for variable, term in terms.items():
        entry = _marked(spec.vocabulary.entry(term, f"{heading} {variable}"), at_source, spec)
        spec.interaction[variable] = entry


def with_node_quantities(entry: Entry, spec: Specification, declared: Container[str]) -> Entry:
    """Return a term of [coupling] with quantities of given nodes, such as `m_inf_2`, put in.

    A name that is `declared` as a parameter stays one.
    """
    quantities = spec.vocabulary.definitions.quantities

    def at_node(name: str) -> Tree:
        head, _, tag = name.rpartition("_")
        if head in quantities and tag in spec.tag_positions and name not in declared:
            return Call(AT_NODE, (Integer(spec.tag_positions[tag]), head))
        return name

    return _marked(entry, at_node, spec) if quantities else entry


def _marked(entry: Entry, mark: Callable[[str], Tree], spec: Specification) -> Entry:
    """Mark the names that belong to another node, and write out the quantities among them.

    `mark` wraps such a name in a call of AT_SOURCE or AT_NODE, and returns any other unchanged.
    """
    with at(entry.place):
        tree = spec.vocabulary.definitions.expand(with_leaves(entry.tree, mark))
        for name in names_of(tree):
            if mark(name) != name:
                raise InputError(f"a quantity of another node cannot itself use {name}")
    return Entry(tree, entry.place)


def finish_equations(spec: Specification) -> None:
    """Take the steps for [model] or [radial] that need all tables to have been read."""
    _check_oscillator_keys(spec)
    if spec.model:
        _keep_imaginary_unit(spec)
        _let_nodes_differ(spec)


def _check_oscillator_keys(spec: Specification) -> None:
    """Refuse a key of [oscillators] that is a variable, or that nothing uses and so is misspelt."""
    used = (
        names_of_entries(spec.entries(with_oscillators=False)) | spec.vocabulary.definitions.names
    )
    for key, column in spec.oscillators.items():
        if spec.is_variable(key):
            raise located(column[0].place, spec.not_a_parameter(key))
        if key not in used:
            parameters = (name for name in used if not spec.is_variable(name))
            raise located(column[0].place, unknown("parameter", key, parameters))


def _keep_imaginary_unit(spec: Specification) -> None:
    """Make I the imaginary unit again in a model that uses it so, as in re(exp(I*x)).

    That is the case if the file does not declare I, and if every expression with it is then real.
    """
    tables = (spec.model, spec.oscillators, spec.values, spec.cell_values)
    if any("I" in table for table in tables):
        return
    entries = (*spec.entries(), *spec.values.values())
    trees = [tree for tree in dict.fromkeys(tree for tree, _ in entries) if "I" in names_of(tree)]
    evaluate = Evaluator(Symbol, dialect=Dialect.MODEL)
    try:
        for tree in trees:
            real(evaluate(replace(spec.at_node(tree, 0, source=0), {"I": I})))
    except InputError:
        return
    if trees and "I" not in names_of_entries((link.strength, "") for link in spec.links):
        spec.change_trees(cache(lambda tree: replace(tree, {"I": I})))
        spec.vocabulary = dataclasses.replace(spec.vocabulary, i_is_name=False)


def _let_nodes_differ(spec: Specification) -> None:
    """Give each parameter that is read at a link's end, or at a named node, an entry per node.

    The entry is the parameter itself, and binding replaces it where a node has its own value.
    """
    marked = [
        Entry(part, place) for tree, place in spec.coupling.values() for part in _at_nodes(tree)
    ]
    for tree, place in (*spec.interaction.values(), *marked):
        for name in names_of(tree):
            is_parameter = not spec.is_variable(name) and name != spec.epsilon
            if is_parameter and name not in spec.oscillators:
                spec.oscillators[name] = [Entry(name, place)] * len(spec.nodes)


def _at_nodes(tree: Tree) -> list[Tree]:
    """Return the subtrees that belong to a named node."""
    if not isinstance(tree, Call):
        return []
    if tree.head == AT_NODE:
        return [tree]
    return [part for argument in tree.arguments for part in _at_nodes(argument)]
