"""Write a result as a Python module that needs only numpy.

This file gathers the variables of `templates/module.py.j2`, which users' own templates see too, so
their names must stay. The template pastes its numerical code from `symred.export.runtime`. The
coefficients take one of three forms: `steps` of Python code for formulas, `tables` of text for
numbers, and packed `arrays` for very many numbers.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from symred._version import __version__
from symred.export.options import Options
from symred.export.pasting import render_module
from symred.export.plain import WIDTH, wrap
from symred.export.python_text import docstring_line, packed, string
from symred.export.result import selection
from symred.export.result.module_full import LinkWeight, full_statements, plain_links
from symred.export.result.module_steps import steps
from symred.export.templates import Folder, check_knows
from symred.expressions.names import node_tags
from symred.expressions.text import names_in
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.nodes import (
    CycleNode,
    DampedNode,
    RadialNode,
    StuartLandauNode,
    constants,
    equations,
    kind_of,
)
from symred.results.small_divisors import EARLY_EPSILON, SMALL_FRACTION, small_divisor_of
from symred.results.terms import Terms

#: The docstring spells out the equations of at most this many nodes, about one screen.
_MAX_DESCRIBED_NODES = 12
#: It leaves them all out if one has more characters than this.
_MAX_DESCRIBED_LENGTH = 600
#: More terms than this are packed, as nobody reads them and text would be slow to load.
_MAX_TEXT_TERMS = 50_000
#: More links than this are packed, since `full_field` is then several times as fast with arrays.
_MAX_WRITTEN_LINKS = 50


def write(expansion: Expansion, options: Options) -> list[str]:
    """Return the source of the module."""
    _check_templates(expansion, options.templates)
    # Exact numbers may cancel beyond the digits of a float, so they are not left to the module.
    is_exact = expansion.form != "numbers" and not expansion.parameters
    source = evaluate(expansion, {}) if is_exact else expansion
    # Without every node's equation there is no vector field, only the terms of the phases.
    is_complete = len(expansion.model) == len(expansion.nodes)
    series = selection.quantities(source, "coefficients") if is_complete else {}
    series = series or {"phase": source.phase}
    oscillators = _oscillators(source) if is_complete else []
    is_numeric = (
        source.form == "numbers"
        and not expansion.parameters
        and all(_is_number(value) for row in oscillators for value in row)
    )
    links = plain_links(source) if is_complete and is_numeric else None
    arrays = None
    is_large = sum(map(len, series.values())) > _MAX_TEXT_TERMS
    if is_numeric and is_large and not _uses_own_template(options):
        from symred.export.result.module_arrays import packed_series  # needs numpy

        arrays = packed_series(source, series, has_plain_links=links is not None)
    has_state = not series.keys() <= {"phase", "shift"}
    context = _description_variables(expansion, options) | {
        "complete": is_complete,
        "has_state": has_state,
        "missing": list(_missing_functions(expansion, is_complete, has_state)),
        "series": {quantity: _meaning(quantity, expansion) for quantity in series},
        "width": len(oscillators[0]) if is_complete else 0,
        "phasors": source.has_phasors,
        "arrays": arrays,
        "tables": _tables(oscillators, {} if arrays else series) if is_numeric else None,
        "steps": None if is_numeric else steps(source, oscillators, series),
        "full": _full_equations(source, links) if is_complete and not source.delays else None,
        "small_divisor": _small_divisor(source, is_numeric) if "shift" in series else None,
    }
    return [render_module("module.py.j2", context, options.templates)]


def _description_variables(expansion: Expansion, options: Options) -> dict[str, object]:
    """Return the template's variables for the docstring and the public constants."""
    kinds = sorted({kind_of(node) for node in expansion.model.values()}) or ["stuart-landau"]
    scales = (constants(node).get("scale", 1) for node in expansion.model.values())
    defaults = (f"{string(name)}: {value}" for name, value in expansion.defaults.items())
    first = next(iter(expansion.model.values()), None)
    windings = [str(winding) for winding in _windings(expansion)]
    return {
        "result": expansion,
        "version": __version__,
        "command": docstring_line(options.command, "    ") if options.command else None,
        "nodes": _tuple(expansion.nodes[k] for k in expansion.phase_nodes),
        "all_nodes": _tuple(expansion.nodes),
        "damped": packed(map(str, expansion.damped), "(", ")"),
        "variables": _tuple(first.flow) if isinstance(first, CycleNode) else None,
        "windings": packed(windings, "(", ")") if windings else None,
        "errors": packed((f"{error:.1e}" for error in expansion.errors), "(", ")"),
        "kinds": kinds,
        "normal_form": expansion.shift is not None,
        "parameters": _tuple(expansion.parameters),
        "defaults": packed(defaults, "{", "}"),
        "description": _description(expansion),
        "by_position": node_tags(expansion.nodes) != expansion.nodes,
        "dimensional": any(scale not in (1, "1") for scale in scales),
    }


def _windings(expansion: Expansion) -> Iterator[tuple[int, int, int]]:
    """Yield (node, variable, turns in one period) for each angle of a [model] that rotates."""
    for k, node in sorted(expansion.model.items()):
        if isinstance(node, CycleNode):
            variables = list(node.flow)
            yield from ((k, variables.index(name), turns) for name, turns in node.winding.items())


def _full_equations(expansion: Expansion, links: list[LinkWeight] | None) -> dict[str, object]:
    """Return the template's variable `full`, from which it writes `full_field`."""
    if links is None or len(links) <= _MAX_WRITTEN_LINKS:
        return full_statements(expansion)
    from symred.export.result.module_arrays import packed_links  # needs numpy

    return {"links": packed_links(links, len(expansion.nodes))}


def _small_divisor(expansion: Expansion, is_numeric: bool) -> str | None:
    """Return the Python expression for a normal form's small divisor, if it may have one."""
    if expansion.parameters:
        tags = "ALL_NODES" if expansion.damped else "NODES"
        if node_tags(expansion.nodes) != expansion.nodes:
            tags = f"range(1, {len(expansion.nodes) + 1})"
        return f"_small_divisor(reduced, {tags}, {SMALL_FRACTION}, {EARLY_EPSILON})"
    found = small_divisor_of(expansion if is_numeric else evaluate(expansion, {}))
    if found is None:
        return None
    return f"{found.order}, {found.limit:.3g}, {string(found.angle)}, {found.speed:.3g}"


def _missing_functions(expansion: Expansion, is_complete: bool, has_state: bool) -> Iterator[str]:
    """Yield the lines of a dictionary that says why the module lacks each function."""
    reasons = {}
    if not has_state:
        reasons["state"] = (
            "the amplitudes were not derived; derive with amplitudes=True, or with --amplitudes "
            "on the command line"
        )
    if expansion.shift is None:
        reasons["phases"] = "it is not a normal form, so its angles are the phases already"
    if expansion.delays:
        reasons["full_field"] = (
            "the original equations have delays, and so are no function f(t, A); "
            "symred.simulate integrates them"
        )
    if not is_complete:
        functions = "vector_field", "jacobian", "arrays", "full_field", "state", "phases"
        reasons = dict.fromkeys(functions, "only some nodes were derived")
    for name, reason in reasons.items():
        message = f"this module has no {name}, because {reason}"
        first, *rest = map(string, textwrap.wrap(message, WIDTH - 24, drop_whitespace=False))
        yield "\n        ".join([f"    {string(name)}: {first}", *rest]) + ","


def _check_templates(expansion: Expansion, folder: Folder | None) -> None:
    """Refuse a user's template that predates a feature of this result.

    One that never mentions `kinds` knows only the true phases of Stuart-Landau nodes.
    """
    kinds = sorted({kind_of(node) for node in expansion.model.values()} - {"stuart-landau"})
    features = [f"{kind} nodes" for kind in kinds]
    if expansion.shift is not None:
        features.insert(0, "a normal form")
    if not all(_is_number(delay.value) for delay in expansion.delays):
        features.append("symbolic delays")
    for name in ("module.py.j2", "module_dynamics.py.j2") if features else ():
        check_knows(folder, name, features[0], "kinds")
    if expansion.state and any(_windings(expansion)):
        check_knows(folder, "module_dynamics.py.j2", "angles that rotate", "windings")


def _uses_own_template(options: Options) -> bool:
    """Return whether a user's template takes part, since that may rely on tables of text."""
    return options.templates is not None and any(Path(options.templates).glob("module*.j2"))


def _tuple(texts: Iterable[str]) -> str:
    return packed(map(string, texts), "(", ")")


def _meaning(quantity: str, expansion: Expansion) -> str:
    """Return what the terms of a quantity add up to, for a comment."""
    known = {
        "phase": f"d{expansion.letter}_k/dt - omega_k",
        "shift": "phi_k - theta_k",
        "amplitude": "|A_k| - 1",
    }
    if expansion.damped:
        known |= {f"state_{part.lower()}": f"{part} Z_k of damped nodes" for part in ("Re", "Im")}
    return known.get(quantity, quantity.removeprefix("state_"))


def _oscillators(expansion: Expansion) -> list[list[Value]]:
    """Return a row for each node: its frequency, and what `state` needs to know of its cycle."""
    rows: list[list[Value]] = []
    for _, node in sorted(expansion.model.items()):
        match node:
            case StuartLandauNode():
                rows.append([node.omega, node.alpha, node.mu, node.scale])
            case RadialNode(isochron=(alpha, *rest)):
                rows.append([node.omega, alpha, node.mu, node.scale, *rest])
            case DampedNode():
                rows.append([0, 0, node.mu, 0])
            case _:
                rows.append([node.omega])
    width = max(map(len, rows))
    return [row + [0] * (width - len(row)) for row in rows]


def _is_number(value: Value) -> bool:
    """Return whether `float` can read the value."""
    return not isinstance(value, str) or not (names_in(value) or set(value) & set("*/( "))


def _description(expansion: Expansion) -> list[str]:
    """Return the lines of the docstring that give each node's equations, unless they are long."""
    if len(expansion.model) > _MAX_DESCRIBED_NODES:
        return []
    tags, lines = node_tags(expansion.nodes), []
    for k, node in sorted(expansion.model.items()):
        values = constants(node)
        if isinstance(node, StuartLandauNode):
            del values["scale"]  # the docstring gives its formula
        listed = ", ".join(f"{name} = {value}" for name, value in values.items())
        lines.append(docstring_line(f"node {tags[k]}: {listed}", " " * 4))
        for name, text in equations(node).items():
            if len(text) > _MAX_DESCRIBED_LENGTH:
                return []
            for place, line in enumerate(wrap(f"{name} = {text}", WIDTH - 14)):
                lines.append(docstring_line(line, " " * (12 if place else 8)))
    return lines


def _tables(oscillators: Sequence[Sequence[Value]], series: Mapping[str, Terms]) -> dict[str, str]:
    """Return the numbers as text, which Python reads a hundred times as fast as it compiles."""
    tables = {name: "\n".join(map(_row, terms)) for name, terms in series.items()}
    rows = (" ".join(str(float(value)) for value in row) for row in oscillators)
    return tables | {"oscillators": "\n".join(rows)}


def _row(term: FourierTerm) -> str:
    mode = "".join([f" {node}:{index}" for node, index in term.mode])
    row = f"{term.node} {term.order} {float(term.cos)} {float(term.sin)}{mode}"
    return row if len(row) <= WIDTH else docstring_line(row)
