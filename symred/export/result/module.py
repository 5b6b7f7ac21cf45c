"""Results as a Python module that needs only numpy. The code is in `templates/module.py.j2`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from symred._version import __version__
from symred.export.options import Options
from symred.export.plain import WIDTH, wrap
from symred.export.python_text import docstring_line, packed, string
from symred.export.result import selection
from symred.export.result.module_steps import steps
from symred.export.templates import Folder, check_knows, render_template
from symred.expressions.names import node_tags
from symred.expressions.text import names_in
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.nodes import (
    DampedNode,
    RadialNode,
    StuartLandauNode,
    constants,
    equations,
    kind_of,
)

#: The docstring spells out the oscillators and the coupling of networks up to this size.
_DESCRIBED_NODES = 12
_DESCRIBED_LENGTH = 600
#: More terms than this are packed, as nobody reads them and text would be slow.
_TEXT_TERMS = 50_000


def write(expansion: Expansion, options: Options) -> list[str]:
    """The source of the module."""
    _check_templates(expansion, options.templates)
    # Exact numbers may cancel beyond the digits of a float, so they are not left to the module.
    exact = expansion.form != "numbers" and not expansion.parameters
    source = evaluate(expansion, {}) if exact else expansion
    complete = len(expansion.model) == len(expansion.nodes)
    series = selection.quantities(source, "coefficients") if complete else {}
    series = series or {"phase": source.phase}
    oscillators = _oscillators(source) if complete else []
    numbers = source.form == "numbers" and not expansion.parameters
    numbers = numbers and all(_is_number(value) for row in oscillators for value in row)
    kinds = sorted({kind_of(node) for node in expansion.model.values()}) or ["stuart-landau"]
    scales = (constants(node).get("scale", 1) for node in expansion.model.values())
    packed_arrays = None
    if numbers and sum(map(len, series.values())) > _TEXT_TERMS and not _is_replaced(options):
        from symred.export.result.module_arrays import arrays  # needs numpy

        packed_arrays = arrays(source, series)
    command = options.command
    defaults = (f"{string(name)}: {value}" for name, value in expansion.defaults.items())
    context = {
        "result": expansion,
        "version": __version__,
        "command": docstring_line(command, "    ") if command else None,
        "nodes": _tuple(expansion.nodes[k] for k in expansion.phase_nodes),
        "all_nodes": _tuple(expansion.nodes),
        "damped": packed(map(str, expansion.damped), "(", ")"),
        "variables": _tuple(expansion.state) if "cycle" in kinds and expansion.state else None,
        "errors": packed((f"{error:.1e}" for error in expansion.errors), "(", ")"),
        "kinds": kinds,
        "normal_form": expansion.shift is not None,
        "parameters": _tuple(expansion.parameters),
        "defaults": packed(defaults, "{", "}"),
        "description": _description(expansion),
        "by_position": node_tags(expansion.nodes) != expansion.nodes,
        "dimensional": any(scale not in (1, "1") for scale in scales),
        "complete": complete,
        "has_state": not series.keys() <= {"phase", "shift"},
        "series": {name: _meaning(name, expansion) for name in series},
        "width": len(oscillators[0]) if complete else 0,
        "phasors": source.has_phasors,
        "arrays": packed_arrays,
        "tables": _tables(oscillators, {} if packed_arrays else series) if numbers else None,
        "steps": None if numbers else steps(source, oscillators, series),
    }
    return [render_template("module.py.j2", context, options.templates)]


def _check_templates(expansion: Expansion, folder: Folder | None) -> None:
    """A template that never asks for `kinds` knows only the true phases of Stuart-Landau nodes."""
    kinds = sorted({kind_of(node) for node in expansion.model.values()} - {"stuart-landau"})
    features = ["a normal form"] * (expansion.shift is not None) + [f"{k} nodes" for k in kinds]
    features += ["symbolic delays"] * any(not _is_number(d.value) for d in expansion.delays)
    for name in ("module.py.j2", "module_dynamics.py.j2") if features else ():
        check_knows(folder, name, features[0], "kinds")


def _is_replaced(options: Options) -> bool:
    """Whether a user's template takes part, which may count on the tables of text."""
    return options.templates is not None and any(Path(options.templates).glob("module*.j2"))


def _tuple(texts: Iterable[str]) -> str:
    return packed(map(string, texts), "(", ")")


def _meaning(quantity: str, expansion: Expansion) -> str:
    known = {
        "phase": f"d{expansion.letter}_k/dt - omega_k",
        "shift": "phi_k - theta_k",
        "amplitude": "|A_k| - 1",
    }
    if expansion.damped:
        known |= {f"state_{part.lower()}": f"{part} Z_k of damped nodes" for part in ("Re", "Im")}
    return known.get(quantity, quantity.removeprefix("state_"))


def _oscillators(expansion: Expansion) -> list[list[Value]]:
    """The frequency of each node, and what `state` needs to know of its cycle."""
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
    return not isinstance(value, str) or not (names_in(value) or set(value) & set("*/( "))


def _description(expansion: Expansion) -> list[str]:
    if len(expansion.model) > _DESCRIBED_NODES:
        return []
    tags, lines = node_tags(expansion.nodes), []
    for k, node in sorted(expansion.model.items()):
        values = constants(node)
        if isinstance(node, StuartLandauNode):
            del values["scale"]  # the docstring gives its formula
        listed = ", ".join(f"{name} = {value}" for name, value in values.items())
        lines.append(docstring_line(f"node {tags[k]}: {listed}", " " * 4))
        for name, text in equations(node).items():
            if len(text) > _DESCRIBED_LENGTH:
                return []
            for place, line in enumerate(wrap(f"{name} = {text}", WIDTH - 14)):
                lines.append(docstring_line(line, " " * (12 if place else 8)))
    return lines


def _tables(
    oscillators: Sequence[Sequence[Value]], series: dict[str, Sequence[FourierTerm]]
) -> dict[str, str]:
    """Numbers go into text, which Python reads a hundred times as fast as it compiles them."""
    tables = {name: "\n".join(map(_row, terms)) for name, terms in series.items()}
    rows = (" ".join(str(float(value)) for value in row) for row in oscillators)
    return tables | {"oscillators": "\n".join(rows)}


def _row(term: FourierTerm) -> str:
    mode = "".join([f" {node}:{index}" for node, index in term.mode])
    row = f"{term.node} {term.order} {float(term.cos)} {float(term.sin)}{mode}"
    return row if len(row) <= WIDTH else docstring_line(row)
