"""Write the formulas of a result as the statements of the function `_reduce` in its module."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from symred.export.plain import WIDTH, wrap
from symred.export.python_text import PythonWriter, packed, statement, string
from symred.export.result import selection
from symred.expressions.text import needed
from symred.results.conditions import conditions, divisors, resonance_message
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.sums import multiple
from symred.support.spelling import spelled_as_flags

#: The functions of `runtime/formulas.py` that the statements may call.
_CALLS = ("_require", "_apart", "_mean_exp")
#: The other names that the template's `_reduce` uses itself.
_TAKEN = ("np", "len", "NODES", "ALL_NODES", "values", "oscillators", "amplitude", "_parts")


def steps(
    expansion: Expansion,
    oscillators: Sequence[Sequence[Value]],
    series: Mapping[str, Sequence[FourierTerm]],
) -> dict[str, list[str]]:
    """Return the statements of `_reduce` in named groups, without any that nothing uses."""
    formulas = [value for row in oscillators for value in row if isinstance(value, str)]
    for terms in series.values():
        formulas += selection.formulas_of(terms, expansion.has_phasors)
    limits = conditions(expansion)
    formulas += (limit.formula for limit in limits)
    definitions = needed(expansion.definitions, formulas)
    python = PythonWriter([*expansion.parameters, *dict(definitions)], (*_TAKEN, *_CALLS, *series))
    groups = {
        "conditions": [
            *(_requirement(f"{python.code(text)} {sign} 0", why) for text, sign, why in limits),
            *_divisors(expansion, python),
        ],
        "definitions": [
            statement(f"{python.name(name)} = ", [python.code(text)]) for name, text in definitions
        ],
        "oscillators": [
            statement(f"oscillators[{node}] = ", [python.code(value) for value in row])
            for node, row in enumerate(oscillators)
        ],
    }
    for name, terms in series.items():
        groups[name] = list(_assignments(name, terms, expansion, python))
    groups["parameters"] = python.unpacked(expansion.parameters)
    code = "".join(line for lines in groups.values() for line in lines)
    return groups | {"calls": [name for name in _CALLS if f"{name}(" in code]}


def _divisors(expansion: Expansion, python: PythonWriter) -> Iterator[str]:
    """Yield a statement for each divisor of a normal form, which refuses an exact resonance."""
    for mode in divisors(expansion):
        with spelled_as_flags():  # a module is the same file, whoever asked for it
            why = resonance_message(expansion.angle(mode))
        parts = (python.code(multiple(index, str(expansion.omega(j)))) for j, index in mode)
        yield _requirement(f"_apart({', '.join(parts)})", why)


def _requirement(test: str, message: str) -> str:
    """Return the statement that raises this message unless the test is true."""
    line = f"    _require({test}, {string(message)})"
    if len(line) <= WIDTH:
        return line
    words = textwrap.wrap(message, 70, drop_whitespace=False)
    parts = [*wrap(f"{test},", WIDTH - 8), *map(string, words)]
    return "\n        ".join(["    _require(", *parts]) + ",\n    )"


def _assignments(
    name: str, terms: Sequence[FourierTerm], expansion: Expansion, python: PythonWriter
) -> Iterator[str]:
    """Yield a statement for each term. Keys are positions, so comments give the labels."""
    for (node, order), group in groupby(terms, attrgetter("node", "order")):
        yield ""
        yield f"    # Node {string(expansion.nodes[node])[: WIDTH - 30]}, order {order}."
        for term in group:
            mode = packed(map(str, term.mode), "(", ")", indent=4)
            values = [
                python.code(value) for value in selection.values_of(term, expansion.has_phasors)
            ]
            yield statement(f"{name}[{node}, {order}, {mode}] = ", values)
