"""Read [define], the table of named quantities and functions."""

from collections.abc import Iterator, Mapping

from symred.expressions.definitions import Definition, Definitions, parse_signature
from symred.network.reading.entries import as_table
from symred.network.specification import Specification
from symred.network.vocabulary import Spellings, Vocabulary
from symred.support.errors import InputError
from symred.support.messages import at, located


def read_vocabulary(
    table: object,
    heading: str,
    i_is_name: bool,
    spellings: Spellings,
    inherited: Mapping[str, Definition],
) -> Vocabulary:
    """Return the vocabulary in which all other expressions of the file are parsed.

    The `spellings` and the `inherited` definitions are those of an XPPAUT file, if there is one.
    """
    quantities = {name: written for name, written in inherited.items() if not written.arguments}
    functions = {name: written for name, written in inherited.items() if written.arguments}
    plain = Vocabulary(i_is_name=i_is_name, spellings=spellings)
    with at(heading):
        items = as_table(table).items()
    for key, value in items:
        body, place = plain.entry(value, f"{heading} {key}")
        with at(place):
            name, arguments = parse_signature(str(key), i_is_name)
            name, arguments = plain.name(name), tuple(map(plain.name, arguments))
            of_its_kind = functions if arguments else quantities
            if name in of_its_kind:
                raise InputError(f"{name} is defined twice")
        of_its_kind[name] = Definition(arguments, body, place)
    return Vocabulary(Definitions(quantities, functions), i_is_name, spellings)


def check_defined_names(spec: Specification) -> None:
    """Refuse a defined quantity whose name also means something else in the file."""
    for name, definition in spec.vocabulary.definitions.quantities.items():
        for meaning in _other_meanings(name, spec):
            raise located(definition.place, f"{name} is also {meaning}; rename one of the two")


def _other_meanings(name: str, spec: Specification) -> Iterator[str]:
    if spec.is_variable(name):
        yield spec.meaning_of(name)
    if spec.equations and name in spec.oscillators:
        yield "a parameter in [oscillators]"
    if name in spec.values:
        yield "a parameter in [values]"
