"""Reading a saved result. Nothing in it is trusted, since it may end up in generated code."""

import json
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Container
from pathlib import Path
from typing import Any, TypeVar, get_args

from symred.algebra.modes import is_listed
from symred.expressions import text
from symred.expressions.names import CONSTANTS, node_tags, python_name
from symred.results.expansion import Definition, Expansion, Form, FourierTerm, NodeModel, Value
from symred.support.errors import InputError, suggestion

FORMAT = 1

T = TypeVar("T")

_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_KINDS = {
    list: "a list",
    dict: "an object",
    str: "text",
    int: "a whole number",
    bool: "true or false",
}


def load(path: str | os.PathLike[str]) -> Expansion:
    """The result in a JSON file that `symred derive` wrote."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: not JSON") from None
    try:
        return _Reader(document).expansion()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class _Reader:
    """Holds the labels and names that later parts of the file may use."""

    def __init__(self, document: Any) -> None:
        version = _field(document, "format", int)
        if version > FORMAT:
            raise InputError(f"format {version} is newer than this symred reads; upgrade symred")
        if version != FORMAT:
            raise InputError(f"there is no format {version}")
        if "phase" not in document:
            raise InputError("these are not the coefficients that 'symred derive' writes")
        self.document = document
        self.positions: dict[str, int] = {}
        self.known: set[str] = set()
        self.order = _field(document, "order", int)
        if self.order < 0:
            raise InputError("'order' is negative")

    def expansion(self) -> Expansion:
        nodes = self._each("nodes", self._label)
        if not nodes:
            raise InputError("'nodes' is missing or empty")
        parameters = self._each("parameters", self._new_name)
        defaults = _field(self.document, "defaults", dict, {})
        for name, value in defaults.items():
            if name not in self.known or not _is_number(value):
                raise InputError(f"defaults: {name!r} must be a parameter, with a number")
        in_coupling = self.known | {f"{x}_{tag}" for x in "AZ" for tag in node_tags(nodes)}
        model = dict(self._each("model", lambda entry: self._oscillator(entry, in_coupling)))
        definitions = self._each("definitions", self._definition)
        phase, amplitude = self._terms("phase"), self._terms("amplitude")
        if model and any(term.node not in model for term in phase + amplitude):
            raise InputError("'model' lacks a node that has terms")
        has_amplitude = _field(self.document, "has_amplitude", bool, False) or amplitude
        digits = self.document.get("digits")
        if digits is not None and _field(self.document, "digits", int) < 1:
            raise InputError("'digits' must be positive")
        form = self._form(phase + amplitude)
        wanted = amplitude if has_amplitude else None
        return Expansion(
            nodes, self.order, parameters, definitions, phase, wanted, form, model, defaults, digits
        )

    def _each(self, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
        results = []
        for place, entry in enumerate(_field(self.document, key, list, []), start=1):
            try:
                results.append(read(entry))
            except InputError as error:
                raise InputError(f"entry {place} of {key!r}: {error}") from None
        return tuple(results)

    def _label(self, label: Any) -> str:
        if not isinstance(label, str) or re.search("[\ud800-\udfff]", label):
            raise InputError("a label must be text")
        if label in self.positions:
            raise InputError(f"the label {label!r} appears twice")
        self.positions[label] = len(self.positions)
        return label

    def _node(self, label: Any) -> int:
        if not isinstance(label, str):
            raise InputError("a label must be text")
        if label not in self.positions:
            raise InputError(f"unknown node {label!r}{suggestion(label, self.positions)}")
        return self.positions[label]

    def _new_name(self, name: Any) -> str:
        # Python reads some distinct letters as one, so only their normal form is a safe name.
        if not (
            isinstance(name, str)
            and name.isidentifier()
            and text.names_in(name) == [name] == [unicodedata.normalize("NFKC", name)]
            and python_name(name) == name
            and name not in CONSTANTS
        ):
            raise InputError(f"{name!r:.60} cannot be a name")
        if name in self.known:
            raise InputError(f"the name {name!r} appears twice")
        self.known.add(name)
        return name

    def _definition(self, entry: Any) -> Definition:
        if not (isinstance(entry, list) and len(entry) == 2 and isinstance(entry[1], str)):
            raise InputError("expected [name, formula]")
        formula = _formula(entry[1], self.known)
        return Definition(self._new_name(entry[0]), formula)

    def _value(self, entry: dict[str, Any], key: str) -> Value:
        value = entry.get(key)
        if isinstance(value, str):
            return _formula(value, self.known)
        if not _is_number(value):
            raise InputError(f"{key!r} must be a finite number or a formula")
        return value  # type: ignore[return-value]

    def _oscillator(self, entry: Any, in_coupling: Container[str]) -> tuple[int, NodeModel]:
        node = self._node(_field(entry, "node", str))
        omega, alpha, mu, scale = (self._value(entry, key) for key in NodeModel._fields[:4])
        coupling = _formula(_field(entry, "coupling", str), in_coupling)
        sources = tuple(map(self._node, _field(entry, "sources", list)))
        return node, NodeModel(omega, alpha, mu, scale, coupling, sources)

    def _terms(self, key: str) -> tuple[FourierTerm, ...]:
        terms = self._each(key, self._term)
        seen = set()
        for place, term in enumerate(terms, start=1):
            if term[:3] in seen:
                raise InputError(f"entry {place} of {key!r}: this term appears twice")
            seen.add(term[:3])
        return tuple(sorted(terms, key=lambda term: (term.node, term.order)))

    def _term(self, entry: Any) -> FourierTerm:
        node = self._node(_field(entry, "node", str))
        order = _field(entry, "order", int)
        if not 1 <= order <= self.order:
            raise InputError(f"order {order} is not between 1 and {self.order}")
        indices = _field(entry, "mode", dict)
        if not all(type(index) is int and 0 < abs(index) < 2**31 for index in indices.values()):
            raise InputError("the indices of 'mode' must be whole numbers other than 0")
        mode = tuple(sorted((self._node(label), index) for label, index in indices.items()))
        if not is_listed(mode, node):
            raise InputError("'mode' has the wrong sign; negate its indices, and 'sin'")
        phasor = _formula(_field(entry, "phasor", str), self.known) if "phasor" in entry else None
        return FourierTerm(
            node, order, mode, self._value(entry, "cos"), self._value(entry, "sin"), phasor
        )

    def _form(self, terms: tuple[FourierTerm, ...]) -> Form:
        texts = [part for term in terms for part in (term.cos, term.sin) if isinstance(part, str)]
        numbers = all(_DECIMAL.fullmatch(part) for part in texts)
        form: Form = _field(self.document, "form", str, "numbers" if numbers else "real")
        if form not in get_args(Form):
            raise InputError(f"unknown form {form!r}{suggestion(form, get_args(Form))}")
        if form in ("complex", "staged") and any(term.phasor is None for term in terms):
            raise InputError(f"in the {form} form, every term needs a 'phasor'")
        return "real" if form == "numbers" and not numbers else form


def _field(entry: Any, key: str, kind: type, default: Any = None) -> Any:
    if not isinstance(entry, dict):
        raise InputError("expected an object, {...}")
    value = entry.get(key, default)
    if type(value) is not kind:
        raise InputError(f"{key!r} must be {_KINDS[kind]}" if key in entry else f"no {key!r}")
    return value


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max


def _formula(formula: str, known: Container[str]) -> str:
    text.check(formula, known)
    return formula
