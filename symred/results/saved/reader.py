"""Read a saved result. Nothing in it is trusted, since it may end up in generated code."""

import json
import os
import re
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, get_args

from symred.algebra.modes import is_listed
from symred.expressions.syntax import NUMERAL
from symred.results.expansion import Definition, Delay, Expansion, Form, FourierTerm
from symred.results.nodes import DampedNode, RadialNode
from symred.results.saved.fields import (
    Scope,
    by_variable,
    each,
    field,
    formula,
    is_number,
    variable_name,
)
from symred.results.saved.models import ModelReader
from symred.results.terms import TermList
from symred.support.errors import InputError
from symred.support.files import read_bytes
from symred.support.messages import at, suggestion

_NEWEST_FORMAT = 3
_DECIMAL = re.compile(f"[-+]?{NUMERAL}")


def load(path: str | os.PathLike[str]) -> Expansion:
    """Return the result in a JSON file that `symred derive` wrote."""
    with at(str(path)):
        content = read_bytes(path, limited=False)
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: not JSON") from None
    with at(str(path)):
        return _Reader(document).expansion()


class _Reader(Scope):
    """Reads one parsed document, from the labels and names to the terms that use them."""

    def __init__(self, document: Any) -> None:
        super().__init__()
        self.version = field(document, "format", int)
        if self.version > _NEWEST_FORMAT:
            raise InputError(
                f"format {self.version} is newer than this symred reads; upgrade symred"
            )
        if self.version < 1:
            raise InputError(f"there is no format {self.version}")
        if "phase" not in document:
            raise InputError("these are not the coefficients that 'symred derive' writes")
        self.document = document
        self.order = field(document, "order", int)
        if self.order < 0:
            raise InputError("'order' is negative")

    def expansion(self) -> Expansion:
        document = self.document
        nodes = each(document, "nodes", self.new_label)
        if not nodes:
            raise InputError("'nodes' is missing or empty")
        parameters = each(document, "parameters", self.new_name)
        defaults = field(document, "defaults", dict, {})
        for key, value in defaults.items():
            if key not in self.known or not is_number(value):
                raise InputError(f"defaults: {key!r} must be a parameter, with a number")
        variables = each(document, "variables", variable_name) if self.version > 1 else ()
        model = dict(each(document, "model", ModelReader(self, self.version, variables)))
        delays = each(document, "delays", self._delay) if self.version > 1 else ()
        definitions = each(document, "definitions", self._definition)
        phase, amplitude = self._terms(document, "phase"), self._terms(document, "amplitude")
        has_amplitude = field(document, "has_amplitude", bool, False) or bool(amplitude)
        digits = document.get("digits")
        if digits is not None and field(document, "digits", int) < 1:
            raise InputError("'digits' must be positive")
        result = Expansion(
            nodes,
            self.order,
            parameters,
            definitions,
            phase,
            amplitude if has_amplitude else None,
            form="real",  # provisional, until all terms have been read
            model=model,
            defaults=defaults,
            digits=digits,
            delays=delays,
            **self._additions(variables),
        )
        result = replace(result, form=self._form(list(chain(*result.series().values()))))
        _check_nodes(result)
        return result

    def _additions(self, variables: tuple[str, ...]) -> dict[str, Any]:
        """Return the fields of an `Expansion` that format 1 lacks."""
        if self.version == 1:
            return {}
        document = self.document
        names = variables or ("re", "im")
        state = by_variable(document, "state", names) if "state" in document else {}
        drives = field(document, "drives", int, 0)
        slow, errors = each(document, "slow", self.mode), field(document, "errors", list, [])
        if not 0 <= drives < len(self.positions):
            raise InputError("'drives' must count some of the last nodes")
        if not all(slow) or (slow and "shift" not in document):
            raise InputError("'slow' must list angles, and needs 'shift'")
        if len(errors) not in (0, self.order) or not all(is_number(e) and e >= 0 for e in errors):
            raise InputError("'errors' must have a size for each order")
        return {
            "shift": self._terms(document, "shift") if "shift" in document else None,
            "slow": slow,
            "state": {key: self._terms(state, key, lowest=0) for key in state},
            "errors": tuple(errors),
            "drives": drives,
            "damped": tuple(sorted(set(each(document, "damped", self.node)))),
        }

    def _definition(self, entry: Any) -> Definition:
        if not (isinstance(entry, list) and len(entry) == 2 and isinstance(entry[1], str)):
            raise InputError("expected [name, formula]")
        text = formula(entry[1], self.known)
        return Definition(self.new_name(entry[0]), text)

    def _delay(self, entry: Any) -> Delay:
        source, target = (self.node(field(entry, key, str)) for key in ("from", "to"))
        delay = self.value(entry.get("delay"), "delay")
        if not isinstance(delay, str) and delay < 0:
            raise InputError("'delay' is negative")
        return Delay(source, target, delay)

    def _terms(self, holder: Any, key: str, lowest: int = 1) -> TermList:
        terms = each(holder, key, partial(self._term, lowest))
        seen = set()
        for place, term in enumerate(terms, start=1):
            if term[:3] in seen:
                raise InputError(f"entry {place} of {key!r}: this term appears twice")
            seen.add(term[:3])
        return TermList(sorted(terms, key=lambda term: (term.node, term.order)))

    def _term(self, lowest: int, entry: Any) -> FourierTerm:
        node = self.node(field(entry, "node", str))
        order = field(entry, "order", int)
        if not lowest <= order <= self.order:
            raise InputError(f"order {order} is not between {lowest} and {self.order}")
        mode = self.mode(field(entry, "mode", dict))
        if not is_listed(mode, node):
            raise InputError("'mode' has the wrong sign; negate its indices, and 'sin'")
        phasor = formula(field(entry, "phasor", str), self.known) if "phasor" in entry else None
        cos, sin = self.value(entry.get("cos"), "cos"), self.value(entry.get("sin"), "sin")
        return FourierTerm(node, order, mode, cos, sin, phasor)

    def _form(self, terms: list[FourierTerm]) -> Form:
        """Return the form that the file states, after checking that the terms have it."""
        texts = [part for term in terms for part in (term.cos, term.sin) if isinstance(part, str)]
        numbers = all(_DECIMAL.fullmatch(part) for part in texts)
        form: Form = field(self.document, "form", str, "numbers" if numbers else "real")
        if form not in get_args(Form):
            raise InputError(f"unknown form {form!r}{suggestion(form, get_args(Form))}")
        if form in ("complex", "staged") and any(term.phasor is None for term in terms):
            raise InputError(f"in the {form} form, every term needs a 'phasor'")
        return "real" if form == "numbers" and not numbers else form


def _check_nodes(result: Expansion) -> None:
    """Refuse a result in which a node has terms that its kind cannot have."""
    damped, labels = set(result.damped), result.nodes
    if result.errors and not result.has_floats:
        raise InputError("with 'errors', the coefficients must be floats")
    if not all(term.mode for term in result.shift or ()):
        raise InputError("'shift' can have no constant")
    for k, node in result.model.items():
        if isinstance(node, DampedNode) != (k in damped):
            raise InputError(f"'damped' and 'model' disagree on node {labels[k]!r}")
        if isinstance(node, RadialNode) and len(node.isochron) < result.order:
            raise InputError(f"node {labels[k]!r} needs an entry of 'isochron' for each order")
    if result.state and not result.model:
        raise InputError("'state' needs 'model'")
    for quantity, terms in result.series().items():
        nodes = {term.node for term in terms}
        if result.model and not nodes <= result.model.keys():
            raise InputError("'model' lacks a node that has terms")
        if strangers := nodes - set(result.nodes_with(quantity)):
            raise InputError(f"node {labels[min(strangers)]!r} can have no terms in {quantity!r}")
        if damped and any(j in damped for term in terms for j, _ in term.mode):
            raise InputError(f"a mode of {quantity!r} contains a damped node, which has no phase")
