"""Labels for nodes and parameters, safe with matplotlib's own mathematics and with text.usetex."""

import re
from collections.abc import Sequence

import matplotlib

from symred.algebra.modes import Mode
from symred.export.latex.names import symbol
from symred.export.plain import angle
from symred.support.messages import printable

EPSILON = r"$\varepsilon$"
#: Longer names of nodes are cut, so that a legend still fits in one column.
_MAX_NAME_LENGTH = 12
_TEX_COMMANDS = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
} | {character: "\\" + character for character in "#$%&_{}"}


def node_name(label: str) -> str:
    """Return a user's label as text in which no character has a special meaning."""
    text = printable(label)
    if len(text) > _MAX_NAME_LENGTH:
        text = text[: _MAX_NAME_LENGTH - 3] + "..."
    if matplotlib.rcParams["text.usetex"]:
        ascii_text = text.encode("ascii", "replace").decode()
        return "".join(_TEX_COMMANDS.get(character, character) for character in ascii_text)
    return text.replace("$", r"\$")


def axis_label(name: str) -> str:
    """Return the label of a parameter's axis, as mathematics if matplotlib can set it."""
    if name == "epsilon":
        return EPSILON
    if "text" not in (tex := symbol(name)):  # matplotlib's own mathematics lacks those commands
        return f"${tex}$"
    return node_name(name)


def phase_symbol(label: str, letter: str = r"\varphi") -> str:
    """Return a node's phase, such as φ₁, as a piece of a label that is otherwise mathematics."""
    if re.fullmatch(r"[A-Za-z0-9]+", label) and len(label) <= _MAX_NAME_LENGTH:
        return rf"{letter}_{{\mathrm{{{label}}}}}"
    return f"{letter}[${node_name(label)}$]"  # leaves the mathematics for the name


def mode_label(mode: Mode, labels: Sequence[str]) -> str:
    """Return the angle l·φ of a mode, such as 2φ₂ − φ₁ − φ₃."""
    return f"${angle(mode, [phase_symbol(label) for label in labels])}$"
