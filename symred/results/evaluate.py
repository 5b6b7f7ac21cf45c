"""Putting numbers into a result."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real

from symred.expressions.names import python_name
from symred.expressions.text import interpret
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.support.errors import InputError, first_few, suggestion

_FUNCTIONS: dict[str, Callable[[complex], complex]] = {
    "sqrt": cmath.sqrt,
    "exp": cmath.exp,
    "sin": cmath.sin,
    "cos": cmath.cos,
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "conj": lambda z: z.conjugate(),
}


def evaluate(expansion: Expansion, values: Mapping[str, float]) -> Expansion:
    """The same terms as floats. Parameters that are not given take their defaults."""
    names: dict[str, complex] = {"I": 1j, "pi": math.pi, **_parameters(expansion, values)}

    def compute(text: str) -> complex:
        try:
            value = interpret(text, names, _FUNCTIONS, float)
        except (ArithmeticError, ValueError):
            value = math.nan
        if not cmath.isfinite(value):
            raise InputError(f"{text[:60]!r} has no finite value at these parameters")
        return value

    def number(value: Value) -> float:
        return compute(value).real if isinstance(value, str) else value

    def evaluated(terms: tuple[FourierTerm, ...]) -> tuple[FourierTerm, ...]:
        return tuple(
            FourierTerm(t.node, t.order, t.mode, number(t.cos), number(t.sin)) for t in terms
        )

    for name, text in expansion.definitions:
        names[name] = compute(text)
    model = {
        k: node._replace(
            omega=number(node.omega),
            alpha=number(node.alpha),
            mu=number(node.mu),
            scale=number(node.scale),
        )
        for k, node in expansion.model.items()
    }
    phase = evaluated(expansion.phase)
    amplitude = None if expansion.amplitude is None else evaluated(expansion.amplitude)
    return replace(
        expansion,
        parameters=(),
        definitions=(),
        phase=phase,
        amplitude=amplitude,
        form="numbers",
        model=model,
        defaults={},
        digits=None,
    )


def _parameters(expansion: Expansion, values: Mapping[str, float]) -> dict[str, float]:
    known, given = set(expansion.parameters), dict(expansion.defaults)
    for name, value in values.items():
        if python_name(str(name)) not in known:
            raise InputError(f"unknown parameter {name!r}{suggestion(str(name), known)}")
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"parameter {name}: {value!r} is not a finite real number")
        given[python_name(str(name))] = float(value)
    if missing := [name for name in expansion.parameters if name not in given]:
        raise InputError(f"no value for {first_few(missing, 8)}")
    return given
