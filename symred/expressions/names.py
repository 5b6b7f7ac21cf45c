"""How parameters and nodes are named in formulas."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

FUNCTIONS = ("sqrt", "exp", "sin", "cos", "re", "im", "conj")
#: Only in [model] and [radial]. Like the `MEANS`, they leave their names free for parameters.
REAL_FUNCTIONS = ("tan", "sinh", "cosh", "tanh", "log", "asin", "acos", "atan")
#: Of cos and sin of t₁x₁ + t₂x₂ + ..., over t ≥ 0 with Σ t ≤ 1. Delays bring them into results.
MEANS = ("meancos", "meansin")
CONSTANTS = ("I", "pi")
#: The symbol that is printed as the R of a radial law. No parameter can have this name.
RADIUS_NAME = "|Z|"
_DIGITS = re.compile("([0-9]+)")
_TAKEN = frozenset((*keyword.kwlist, *FUNCTIONS, "epsilon", "order", "phi", "__debug__"))


def check_name(name: str) -> str:
    """The name, if a parameter can have it."""
    limits.check_count(len(name), limits.NAME, "characters in a name")
    if name in (*CONSTANTS, "π"):
        raise InputError(f"{name} is a constant, so nothing else can have that name")
    if name.casefold() in ("nan", "inf", "infinity"):
        raise InputError(f"{quoted(name)} is not a finite number")
    if not name.isidentifier():
        raise InputError(f"{quoted(name)} is not a name: use letters, digits and underscores")
    # Python would read both spellings as one name in generated code.
    plain = unicodedata.normalize("NFKC", name)
    if plain != name:
        raise InputError(f"{quoted(name)} holds a look-alike letter; write {quoted(plain)}")
    return name


def python_name(name: str) -> str:
    """The name of a parameter in results and generated code: `lambda` becomes `lambda_`."""
    return f"{name}_" if name in _TAKEN else name


def node_tags(labels: Sequence[str]) -> tuple[str, ...]:
    """What stands for each node in `omega_k` and `A_k`: its label, or else its position."""
    if all(label.isascii() and label.isalnum() for label in labels):
        return tuple(labels)
    return tuple(str(position) for position in range(1, len(labels) + 1))


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sorted so that `omega_2` comes before `omega_10`."""

    def key(name: str) -> tuple[list[str | int], str]:
        parts: list[str | int] = _DIGITS.split(name)
        parts[1::2] = map(int, parts[1::2])
        return parts, name

    return tuple(sorted(names, key=key))
