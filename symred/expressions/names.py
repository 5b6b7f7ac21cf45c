"""The names of functions and constants, and the rules for naming parameters and nodes."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

#: The functions that the exact derivation and its results may contain.
FUNCTIONS = ("sqrt", "exp", "sin", "cos", "re", "im", "conj")
#: Further smooth functions, for [model] and [radial] only.
REAL_FUNCTIONS = ("tan", "sinh", "cosh", "tanh", "log", "asin", "acos", "atan")
#: Functions with a corner or a jump; see `switches`.
SWITCHES = ("abs", "min", "max", "heav", "if")
#: Other spellings of functions, most of them SymPy's.
SPELLINGS = {"conjugate": "conj", "Abs": "abs", "Re": "re", "Im": "im", "ln": "log"}
#: Every function that a network file can call without defining it.
ALL_FUNCTIONS = (*FUNCTIONS, *SWITCHES, *REAL_FUNCTIONS, *SPELLINGS)
#: Functions that delays bring into results; see `means`.
MEANS = ("meancos", "meansin")
CONSTANTS = ("I", "pi")
#: The internal name of the R of a radial law, chosen so that no parameter can have it.
RADIUS_NAME = "|Z|"
_DIGITS = re.compile("([0-9]+)")
#: Names that mean something else in a result or in a generated module.
_TAKEN = frozenset((*keyword.kwlist, *FUNCTIONS, "I", "epsilon", "order", "phi", "__debug__"))


def check_name(name: str, i_is_name: bool = False) -> str:
    """Return the name unchanged, or raise InputError if a parameter or variable cannot have it.

    `i_is_name` frees the name I, which is otherwise the imaginary unit.
    """
    limits.check_count(len(name), limits.NAME, "characters in a name")
    if name in ("pi", "π") or (name == "I" and not i_is_name):
        raise InputError(f"{name} is a constant, so nothing else can have that name")
    if name.casefold() in ("nan", "inf", "infinity"):
        raise InputError(f"{quoted(name)} is not a finite number")
    if not name.isidentifier():
        raise InputError(f"{quoted(name)} is not a name: use letters, digits and underscores")
    # Python would read both spellings as one name in generated code.
    plain = unicodedata.normalize("NFKC", name)
    if plain != name:
        raise InputError(f"{quoted(name)} contains a look-alike letter; write {quoted(plain)}")
    return name


def python_name(name: str) -> str:
    """Return a name as results and generated code spell it: `lambda` becomes `lambda_`."""
    return f"{name}_" if name in _TAKEN else name


def node_tags(labels: Sequence[str]) -> tuple[str, ...]:
    """Return each node's tag, the k that stands for it in names such as `omega_k` and `A_k`.

    The tags are the labels if all of those are letters and digits, and otherwise 1 to N.
    """
    if all(label.isascii() and label.isalnum() for label in labels):
        return tuple(labels)
    return tuple(str(position) for position in range(1, len(labels) + 1))


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort names so that `omega_2` comes before `omega_10`."""

    def key(name: str) -> tuple[list[str | int], str]:
        parts: list[str | int] = _DIGITS.split(name)
        parts[1::2] = map(int, parts[1::2])
        return parts, name

    return tuple(sorted(names, key=key))
