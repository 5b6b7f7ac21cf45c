"""Check the options of `states`, and load a network in which the varied parameters stay symbols."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from sympy import Expr

from symred.analysis.records import Axis
from symred.expressions.exact import Evaluator, real
from symred.expressions.names import python_name
from symred.expressions.python_values import as_tree
from symred.network.model import AnyNetwork
from symred.network.sources import ParameterValues
from symred.numeric.checks import checked_array
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import held_notes, note
from symred.support.limits import fewer_nodes
from symred.support.messages import at, listed, quoted
from symred.support.spelling import option, option_name

#: Loads the network with these values. Its second argument keeps the file's own values as symbols.
Loader: TypeAlias = Callable[[ParameterValues, bool], AnyNetwork]

#: Without a symmetry, the matrices of the analysis are dense, and this size takes a minute.
_MAX_NODES = 2_000
#: Each value of ε is a search of its own, and a block in the table. A sweep takes more.
_MAX_EPSILONS = 1_000
#: Points in a sweep. This is 1,000 × 1,000, which is finer than any figure shows.
_MAX_SWEPT_POINTS = 1_000_000
#: Powers of ε must lie within these many decades of 1, so that their products fit in floats.
_MAX_DECADES = 100


def check_size(nodes: int, force: bool) -> None:
    """Refuse a network that is too large for `states`."""
    if nodes > _MAX_NODES and not force:
        raise InputError(
            f"states takes up to {_MAX_NODES:,} nodes; {option('force', True)} lifts the limit"
        )


def load_varying(
    load: Loader,
    values: ParameterValues,
    names: Sequence[str],
    keyword: str,
    force: bool,
    symbolic: bool = False,
) -> AnyNetwork:
    """Load a network in which these names, given to the option `keyword`, stay symbols."""
    others = {name: value for name, value in values.items() if name not in names}
    try:
        with fewer_nodes(lambda count: check_size(count, force)):
            return load(others | {name: name for name in names}, symbolic)
    except InputError as error:
        message = str(error)
        for name in names:
            message = message.replace(
                f"{option('values')} {name}:", f"{option_name(keyword)} {name}:"
            )
        raise InputError(message) from None


def own_value(load: Loader, values: ParameterValues, name: str) -> float | None:
    """Return the number that the user or the network file gives to a parameter, if there is one."""
    if name in values:
        return number_or_none(values[name])
    with held_notes(), suppress(InputError):
        return number_or_none(load(values, True).defaults.get(name))
    return None


def number_or_none(value: object) -> float | None:
    """Return the value as a float, or None if it is missing or has symbols."""
    with suppress(InputError):
        return None if value is None else _number(value)
    return None


def check_varied(parameters: Sequence[str], names: Sequence[str], keyword: str) -> None:
    """Refuse unless the parameters that are left are exactly those that are to be varied."""
    left, varied = set(map(python_name, parameters)), set(map(python_name, names))
    for name in names:
        if python_name(name) not in left:
            raise InputError(
                f"{option_name(keyword)} {quoted(name)}: the network has no such parameter left"
            )
    if rest := [name for name in parameters if python_name(name) not in varied]:
        remedy = f"use {option('values')} for {listed(rest)}"
        raise InputError(f"{option_name(keyword)} needs numbers for all else; {remedy}")


def spaced(text: str) -> FloatArray:
    """Return the N evenly spaced values from A to B that the text "A:B:N" stands for."""
    *ends, count = text.split(":")
    if len(ends) != 2 or not count.strip().isdecimal() or not count.isascii():
        raise InputError(f"{quoted(text)} is not like 0:2:101, which is 101 values from 0 to 2")
    if len(count) > 9 or not 1 <= int(count) <= _MAX_SWEPT_POINTS:
        raise InputError(f"{quoted(text)}: the number of values must be 1 to {_MAX_SWEPT_POINTS:,}")
    first, last = map(_number, ends)
    if int(count) == 1 and first != last:
        raise InputError(f"{quoted(text)}: one value cannot span two ends")
    values = np.linspace(first, last, int(count))
    # Rounding gives the decimals that were meant, such as 0.3 and not 0.30000000000000004.
    decimals = 14 - math.floor(math.log10(max(abs(first), abs(last)) or 1))
    return np.array([round(value, decimals) + 0.0 for value in values.tolist()])


def interval(ends: Sequence[float | str]) -> tuple[float, float]:
    """Return the ends of the interval in which ranges are searched."""
    with at(option_name("within", flag="--range")):
        if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise InputError("expected the two ends of an interval")
        low, high = map(_number, ends)
        if not low < high:
            raise InputError(f"the interval from {low:g} to {high:g} is empty")
    return low, high


def checked_epsilons(
    epsilon: ArrayLike | str, order: int, is_axis: bool, force: bool
) -> tuple[float, ...]:
    """Return the values of ε. On the axis of a sweep they stay as given, 0 included."""
    values = _values("epsilon", epsilon)
    if not values.any():
        raise InputError("epsilon must be one or more numbers, and not 0: nothing locks there")
    if order * np.log10(abs(values).max()) > _MAX_DECADES:
        raise InputError(f"epsilon is too large for a series of order {order}")
    if np.log10(abs(values[values != 0]).min()) < -_MAX_DECADES:
        raise InputError(f"epsilon is too small for floats; {option('at')} alone gives the series")
    if is_axis:
        return tuple(values.tolist())
    if len(values) > _MAX_EPSILONS and not force:
        raise InputError(
            f"{len(values):,} values of epsilon are too many, as each is a search of its own; the "
            f"limit is {_MAX_EPSILONS:,}. A plot fills in the values between by itself, and "
            f"{option('force', True)} lifts the limit"
        )
    if not values.all():
        note("ε = 0 is left out: nothing locks there")
    return tuple(dict.fromkeys(values[values != 0].tolist()))


def checked_axes(sweep: Mapping[str, ArrayLike | str], epsilons: int) -> list[Axis]:
    """Return the axes of a sweep. `epsilons` is the number of values of ε."""
    if not isinstance(sweep, Mapping) or not sweep:
        raise InputError("sweep: expected values by name, such as {'tau': np.linspace(0, 3, 61)}")
    if len(sweep) + (epsilons > 1) > 2:
        raise InputError("at most two quantities can vary in a sweep, and epsilon counts as one")
    if "epsilon" in sweep:
        raise InputError(
            f"{option_name('sweep')} epsilon: give those values to {option('epsilon')} instead"
        )
    axes = [
        Axis(str(name), _values(f"{option_name('sweep')} {name}", v)) for name, v in sweep.items()
    ]
    points = epsilons * math.prod(len(axis.values) for axis in axes)
    if not 0 < points <= _MAX_SWEPT_POINTS:
        raise InputError(f"a sweep takes 1 to {_MAX_SWEPT_POINTS:,} points, not {points:,}")
    return axes


def _values(name: str, given: ArrayLike | str) -> FloatArray:
    if isinstance(given, str) and ":" in given:
        with at(name):
            return spaced(given)
    return np.array(checked_array(name, given), dtype=float).ravel()


def _number(word: object) -> float:
    """Return the value of a number, or of a formula without symbols such as "2*pi"."""

    def refuse(name: str) -> Expr:
        raise InputError(f"{quoted(name)} is not a number")

    if not math.isfinite(value := float(real(Evaluator(refuse)(as_tree(word))))):
        raise InputError(f"{quoted(word)} is too large")
    return value
