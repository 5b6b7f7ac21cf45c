"""The constants of a formula, and the values that `--set` gives them."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from sympy import Expr, I, S, Symbol, cos, sin

from symred.expressions.exact import positive
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Call
from symred.network.binding.values import Values
from symred.network.specification import Entry
from symred.support.errors import InputError
from symred.support.messages import at, quoted, unknown

ALPHA, BETA, STRENGTH = map(Symbol, ("alpha", "beta", "c"))
_SYNONYMS = {"lag": "beta", "strength": "c"}
_OWN_NAME = re.compile(r"(K|L|Z|R|Theta|rho|phi|omega)(_.*)?|(c|beta)_[a-z]{2}|epsilon|N|i|Re|Im")


class Constants(NamedTuple):
    """What all nodes or all links share. None leaves each link its own."""

    alpha: Expr = ALPHA
    mu: Expr = S.One
    beta: Expr | None = None
    #: Of the mean field only, whose K is c · exp(iβ).
    c: Expr | None = None
    K: Expr | None = None

    @property
    def given(self) -> dict[str, Expr]:
        """Those that differ from their defaults."""
        return {k: v for k, v in self._asdict().items() if v != self._field_defaults[k]}

    @property
    def symbols(self) -> set[Symbol]:
        """The parameters in them."""
        return {symbol for value in self if value is not None for symbol in value.free_symbols}

    @property
    def is_polar(self) -> bool:
        """Whether a value calls for c and β in the place of K."""
        return self.beta is not None or self.c is not None

    @property
    def polar(self) -> tuple[Expr, Expr]:
        """The mean field's c and β."""
        return STRENGTH if self.c is None else self.c, BETA if self.beta is None else self.beta

    @property
    def cartesian(self) -> Expr:
        """The mean field's K as x + iy."""
        if not self.is_polar:
            return Symbol("K_r") + I * Symbol("K_i") if self.K is None else self.K
        c, beta = self.polar
        return c * cos(beta) + I * c * sin(beta)


def constants(values: Mapping[str, Any] | None, mean_field: bool, indices: str) -> Constants:
    """The constants with these values, which may name each other but none of the `indices`."""
    if not isinstance(values, Mapping | None):
        raise InputError(f"values: expected a dictionary, not {quoted(values)}")
    written: dict[str, Entry] = {}
    for key, value in (values or {}).items():
        name, place = _SYNONYMS.get(key, key), f"--set {key}"
        if name in ("c", "K") and not mean_field:
            raise InputError(f"{place} needs --mean-field; a coupling matrix has one for each link")
        if name not in Constants._fields:
            raise unknown("constant", str(key), Constants._fields[: 5 if mean_field else 3])
        if name in written:
            raise InputError(f"{place}: {name} has a value already")
        with at(place):
            written[name] = Entry(as_tree(value), place)
    if K := written.pop("K", None):
        if written.keys() & {"c", "beta"}:
            raise InputError("--set K: K is c*exp(I*beta), so set either K or these two")
        written |= {f"{f}(K)": Entry(Call(f, (K.tree,)), K.place) for f in ("re", "im")}
    taken = {*indices} if mean_field else {*indices, "c", *["beta"] * ("beta" not in written)}
    value_of = Values([written], {}, model=False)
    found = {name: value_of(name) for name in written}
    for name, value in found.items():
        with at(written[name].place):
            for symbol in sorted(map(str, value.free_symbols)):
                if _OWN_NAME.fullmatch(symbol) or symbol in taken:
                    raise InputError(f"the formula needs the name {symbol} itself; choose another")
            found[name] = positive(value) if name == "mu" else value
    if K:
        found["K"] = found.pop("re(K)") + I * found.pop("im(K)")
    return Constants(**found)
