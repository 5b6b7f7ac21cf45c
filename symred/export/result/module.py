"""Results as a Python module that needs only numpy. The code is in `templates/module.py.j2`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from symred._version import __version__
from symred.export.options import Options
from symred.export.plain import WIDTH, wrap
from symred.export.python_text import PythonWriter, docstring_line, packed, statement, string
from symred.export.result import selection
from symred.export.templates import render_template
from symred.expressions.names import node_tags
from symred.expressions.text import names_in, needed
from symred.results.expansion import Expansion, FourierTerm, Value

#: The names that the template's `_reduce` uses itself.
_TAKEN = ("np", "len", "NODES", "values", "oscillators", "phase", "amplitude", "_parts")
#: The docstring spells out the oscillators and the coupling of networks up to this size.
_DESCRIBED_NODES = 12
_DESCRIBED_LENGTH = 600


def write(expansion: Expansion, options: Options) -> list[str]:
    """The source of the module."""
    complete = len(expansion.model) == len(expansion.nodes)
    series = {"phase": expansion.phase}
    if complete and expansion.amplitude is not None:
        series["amplitude"] = expansion.amplitude
    models = [model for _, model in sorted(expansion.model.items())] if complete else []
    oscillators = [(model.omega, model.alpha, model.mu, model.scale) for model in models]
    numbers = expansion.form == "numbers" and not expansion.parameters
    numbers = numbers and all(_is_number(value) for row in oscillators for value in row)
    command = options.command
    defaults = (f"{string(name)}: {value}" for name, value in expansion.defaults.items())
    context = {
        "result": expansion,
        "version": __version__,
        "command": docstring_line(command, "    ") if command else None,
        "nodes": packed(map(string, expansion.nodes), "(", ")"),
        "parameters": packed(map(string, expansion.parameters), "(", ")"),
        "defaults": packed(defaults, "{", "}"),
        "description": list(_description(expansion)),
        "by_position": node_tags(expansion.nodes) != expansion.nodes,
        "dimensional": any(model.scale not in (1, "1") for model in expansion.model.values()),
        "complete": complete,
        "has_state": "amplitude" in series,
        "phasors": selection.has_phasors(expansion),
        "tables": _tables(oscillators, series) if numbers else None,
        "steps": None if numbers else _steps(expansion, oscillators, series),
    }
    return [render_template("module.py.j2", context, options.templates)]


def _is_number(value: Value) -> bool:
    return not isinstance(value, str) or not (names_in(value) or set(value) & set("*/( "))


def _description(expansion: Expansion) -> Iterator[str]:
    models = sorted(expansion.model.items())
    if len(models) > _DESCRIBED_NODES or any(
        len(m.coupling) > _DESCRIBED_LENGTH for _, m in models
    ):
        return
    tags = node_tags(expansion.nodes)
    for node, model in models:
        own = f"node {tags[node]}: omega = {model.omega}, alpha = {model.alpha}, mu = {model.mu}"
        yield docstring_line(own, " " * 4)
        for place, line in enumerate(wrap(f"G = {model.coupling}", WIDTH - 14)):
            yield docstring_line(line, " " * (12 if place else 8))


def _tables(
    oscillators: Sequence[Sequence[Value]], series: dict[str, tuple[FourierTerm, ...]]
) -> dict[str, str]:
    """Numbers go into text, which Python reads a hundred times as fast as it compiles them."""
    tables = {name: "\n".join(map(_row, terms)) for name, terms in series.items()}
    rows = (" ".join(str(float(value)) for value in row) for row in oscillators)
    return tables | {"oscillators": "\n".join(rows)}


def _row(term: FourierTerm) -> str:
    mode = "".join([f" {node}:{index}" for node, index in term.mode])
    row = f"{term.node} {term.order} {float(term.cos)} {float(term.sin)}{mode}"
    return row if len(row) <= WIDTH else docstring_line(row)


def _steps(
    expansion: Expansion,
    oscillators: Sequence[Sequence[Value]],
    series: dict[str, tuple[FourierTerm, ...]],
) -> dict[str, list[str]]:
    """The statements of `_reduce`, in groups. Nothing is assigned that is not used."""
    phasors = selection.has_phasors(expansion)
    formulas = [value for row in oscillators for value in row if isinstance(value, str)]
    for terms in series.values():
        formulas += selection.formulas_of(terms, phasors)
    definitions = needed(expansion.definitions, formulas)
    used = {
        name for formula in (*formulas, *dict(definitions).values()) for name in names_in(formula)
    }
    python = PythonWriter([*expansion.parameters, *dict(definitions)], _TAKEN)
    steps = {
        "parameters": [
            statement(f"{python.name(name)} = ", [f"values[{string(name)}]"])
            for name in expansion.parameters
            if name in used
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
        steps[name] = list(_assignments(name, terms, expansion, python))
    return steps


def _assignments(
    name: str, terms: Sequence[FourierTerm], expansion: Expansion, python: PythonWriter
) -> Iterator[str]:
    """The keys are positions, so a comment gives the label of each node."""
    phasors = selection.has_phasors(expansion)
    for (node, order), group in groupby(terms, attrgetter("node", "order")):
        yield ""
        yield f"    # Node {string(expansion.nodes[node])[: WIDTH - 30]}, order {order}."
        for term in group:
            mode = packed(map(str, term.mode), "(", ")", indent=4)
            values = [python.code(value) for value in selection.values_of(term, phasors)]
            yield statement(f"{name}[{node}, {order}, {mode}] = ", values)
