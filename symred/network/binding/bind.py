"""The steps from a specification and its layers of values to a table of values."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from symred.expressions.names import python_name
from symred.network.binding.individual import individualised
from symred.network.binding.matching import Matching
from symred.network.binding.values import Layer, Values
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.network.vocabulary import Entry
from symred.support import limits


class Binding(NamedTuple):
    """A specification with the values of its parameters."""

    spec: Specification
    #: The values that are put in.
    values: ValueTable
    #: If the file's values are kept as defaults, the values that would be put in with them.
    with_defaults: ValueTable | None
    #: The parameters that the specification uses.
    parameters: Collection[str]
    #: The names without a value that occur only in other values, like `delta` in
    #: `omega_2 = 1 + delta`, each with the first value that uses it.
    new_parameters: Mapping[str, Entry]


def bind(
    spec: Specification, given: Sequence[Layer], stored: Sequence[Layer], symbolic: bool
) -> Binding:
    """Compute the values of a network's parameters.

    The `given` layers come from the caller, and win over the `stored` ones from the file. If
    `symbolic`, the stored values are not put in, but serve as defaults.
    """
    used = spec.names()
    given = [_in_file_spelling(layer, used) for layer in given]
    layers = [*given, *stored]
    individual = individualised(spec, used, {key for layer in layers for key in layer})
    if individual is not spec:
        spec, used = individual, individual.names()
    matching = Matching(spec, used, given, stored)
    values = _value_table(matching, given if symbolic else layers)
    with_defaults = _value_table(matching, layers) if symbolic and any(stored) else None
    new = {name: entry for name, entry in matching.auxiliary.items() if name not in matching.keys}
    return Binding(spec, values, with_defaults, matching.parameters, new)


def _value_table(matching: Matching, layers: Sequence[Layer]) -> ValueTable:
    values = Values(layers, matching.stems, matching.spec.dialect)
    if len(matching.parameters) > limits.PARAMETERS:
        free = sum(values.entry(name) is None for name in matching.parameters)
        limits.check_count(free, limits.PARAMETERS, "parameters without a value")
    names = (*matching.keys, *matching.parameters, *matching.auxiliary) if any(layers) else ()
    places = {name: entry.place for name in names if (entry := values.entry(name))}
    return ValueTable({name: values(name) for name in places}, places)


def _in_file_spelling(layer: Layer, used: Collection[str]) -> Layer:
    """Accept `lambda_`, which is how results spell it, as a key for the network's `lambda`."""

    def spelling(key: str) -> str:
        plain = key[:-1]
        is_respelt = python_name(plain) == key and plain in used
        return plain if is_respelt and key not in used and plain not in layer else key

    return {spelling(key): entry for key, entry in layer.items()}
