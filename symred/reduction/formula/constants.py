"""Check the values that a user gives the constants and the delay of a formula."""

import re
from collections.abc import Collection, Mapping

from sympy import Expr, I

from symred.expressions.exact import nonnegative, positive
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Call
from symred.network.binding.values import Values
from symred.network.vocabulary import Entry
from symred.results.formula.variant import Constants
from symred.support.errors import InputError
from symred.support.messages import at, quoted, unknown
from symred.support.spelling import option

_SYNONYMS = {"lag": "beta", "strength": "c"}
#: The names that a printed formula uses for something else.
_RESERVED = re.compile(r"(K|L|Z|R|Theta|rho|phi|omega)(_.*)?|(c|beta)_[a-z]{2}|epsilon|N|i|Re|Im")
#: The constants that must have a sign.
_SIGN_RULES = {"mu": positive, "delay": nonnegative}


def checked_constants(
    values: Mapping[str, object] | None, delay: object, mean_field: bool, indices: str
) -> tuple[Constants, Expr | None]:
    """Return the constants and the delay. Values may name each other, but none of the `indices`."""
    entries = _entries(values, mean_field, has_delay=delay is not None)
    taken = set(indices)
    if not mean_field:  # the terms use these stems for each link's own c_jk and β_jk
        taken |= {"c"} if "beta" in entries else {"c", "beta"}
    if delay is not None:
        with at(option("delay")):
            entries["delay"] = Entry(as_tree(delay), option("delay"))
    value_of = Values([entries], {})
    found = {name: value_of(name) for name in entries}
    for name, value in found.items():
        with at(entries[name].place):
            # A delay may well be given in periods, as in pi/(2*omega).
            _check_names(value, taken, allowed=["omega"] if name in ("delay", "omega") else [])
            found[name] = _SIGN_RULES[name](value) if name in _SIGN_RULES else value
    if "re(K)" in found:
        found["K"] = found.pop("re(K)") + I * found.pop("im(K)")
    checked_delay = found.pop("delay", None)
    return Constants(**found), checked_delay


def _entries(
    values: Mapping[str, object] | None, mean_field: bool, has_delay: bool
) -> dict[str, Entry]:
    """Parse the values. K is split into two, since every value must be real."""
    if not isinstance(values, Mapping | None):
        raise InputError(f"values: expected a dictionary, not {quoted(values)}")
    names = ["alpha", "mu", "beta"]
    names += ["c", "K"] if mean_field else []
    names += ["omega"] if has_delay else []
    entries: dict[str, Entry] = {}
    for key, value in (values or {}).items():
        name, place = _SYNONYMS.get(key, key), _place_of(key)
        if name in ("c", "K") and not mean_field:
            needed = option("mean_field", True)
            raise InputError(f"{place} needs {needed}; a coupling matrix has one for each link")
        if name not in names:
            raise unknown("constant", str(key), names)
        if name in entries:
            raise InputError(f"{place}: {name} has a value already")
        with at(place):
            entries[name] = Entry(as_tree(value), place)
    if K := entries.pop("K", None):
        if entries.keys() & {"c", "beta"}:
            raise InputError(f"{K.place}: K is c*exp(I*beta), so set either K or these two")
        entries |= {f"{part}(K)": Entry(Call(part, (K.tree,)), K.place) for part in ("re", "im")}
    return entries


def _place_of(key: str) -> str:
    """Name one of the values as the user gave it: as `--set alpha`, or as `values['alpha']`."""
    place = option("values", flag=f"--set {key}")
    return f"values[{key!r}]" if place == option("values") else place


def _check_names(value: Expr, taken: Collection[str], allowed: Collection[str]) -> None:
    """Refuse a value that has a symbol which the formula uses for something else."""
    for symbol in sorted(map(str, value.free_symbols)):
        if symbol not in allowed and (_RESERVED.fullmatch(symbol) or symbol in taken):
            raise InputError(f"the formula needs the name {symbol} itself; choose another")
