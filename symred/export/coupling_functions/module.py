"""The coupling functions as a Python module that takes the coupling matrix as an argument."""

from symred._version import __version__
from symred.export.options import Options
from symred.export.pasting import render_module
from symred.export.python_text import docstring_line
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction


def write(formula: ModelFormula, options: Options) -> list[str]:
    """Return the source of the module."""
    equations = (
        f"d{name}/dt = {rate}"
        + ("" if (added := formula.interaction[name]) == "0" else f" + epsilon * sum({added})")
        for name, rate in formula.flow.items()
    )
    context = {
        "result": formula,
        "version": __version__,
        "command": docstring_line(options.command, "    ") if options.command else None,
        "equations": [docstring_line(equation, "    ") for equation in equations],
        "tables": {function.name: _table(function) for function in formula.functions},
    }
    return [render_module("coupling_functions.py.j2", context, options.templates)]


def _table(function: MotifFunction) -> str:
    """Write a line for each term: its mode without the root's index, then cos and sin."""
    modes = function.modes[:, 1:].tolist()
    terms = zip(modes, function.cos.tolist(), function.sin.tolist(), strict=True)
    return "".join(f"{' '.join(map(str, mode))} {cos!r} {sin!r}\n" for mode, cos, sin in terms)
