"""The normal form of a network as a function of the parameters that it has left.

There are two ways to get it. `FormulaFamily` derives once with the parameters as symbols, which
costs about two derivations in numbers, and then only evaluates. `DerivedFamily` derives anew at
each point, as a [model] needs, and as does a network whose formulas would be too large.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from symred.analysis.angles import SlowAngles
from symred.analysis.array_formulas import ArrayFormulas
from symred.analysis.equations import NormalForms, SlowEquations, normal_form
from symred.analysis.flow import ROUND_OFF, SlowFlow, TermLayout
from symred.expressions.names import python_name
from symred.expressions.sympy_text import to_text
from symred.network.model import AnyNetwork
from symred.network.substitute import with_values
from symred.reduction.cycles.resonances import RESONANT
from symred.results.columns import TermColumns
from symred.results.conditions import conditions, divisors
from symred.results.expansion import Expansion, Mode, Value
from symred.results.terms import TermList
from symred.support.arrays import BoolArray, ComplexArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import held_notes
from symred.support.parallel import spread

_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "!=": operator.ne}
#: A value counts as real if its imaginary part is below this fraction of it.
_REAL_TOLERANCE = 1e-12


class Family(ABC):
    """Phase equations that depend on parameters. A *point* is a row with a value for each."""

    #: The names of the parameters, in the order of the columns of points.
    names: tuple[str, ...]
    #: The equations at a typical point or with symbols. Their slow angles hold at every point.
    equations: SlowEquations
    #: The network with its symbols, unless the user gave a derived normal form.
    network: AnyNetwork | None
    #: Whether thousands of points take no longer than a few derivations.
    is_cheap: bool
    #: The averaged angles whose frequency varies with the parameters, as far as they are known.
    divisors: Sequence[Mode] = ()
    #: Why the first point that had no equations had none.
    failure: str | None = None

    @abstractmethod
    def flow(self, points: FloatArray) -> SlowFlow:
        """Return the equations at these points. Points that the network refuses stay empty."""

    def frequencies(self, points: FloatArray) -> FloatArray:
        """Return the uncoupled frequency of every node, damped ones too, or NaN if it has none."""
        return self.flow(points).omega

    def network_at(self, point: Sequence[float] | FloatArray) -> AnyNetwork:
        """Return the network with these values put in."""
        assert self.network is not None
        return network_at(self.network, self.names, point)


class FormulaFamily(Family):
    """A normal form whose coefficients are formulas."""

    is_cheap = True

    def __init__(self, equations: SlowEquations, names: Sequence[str]) -> None:
        self.equations = equations
        angles, expansion, self.network = equations
        self.names = tuple(names)
        terms = TermColumns.of(expansion.phase.with_formulas_replaced(lambda _: 0.0))
        self._layout, self._orders = TermLayout(angles, terms), terms.order
        self._conditions, self.divisors = conditions(expansion), divisors(expansion)
        # Where the result has a phasor, its parts `cos` and `sin` would evaluate it twice.
        first = [term.phasor or term.cos for term in expansion.phase]
        second = [0.0 if term.phasor else term.sin for term in expansion.phase]
        self._coefficients = ArrayFormulas([*first, *second], expansion.definitions)
        self._detunings = ArrayFormulas(list(map(to_text, angles.detunings)))
        self._bounds = ArrayFormulas([c.formula for c in self._conditions], expansion.definitions)

    def flow(self, points: FloatArray) -> SlowFlow:
        """Return the equations at these points. Points that the network refuses stay empty."""
        layout, values = self._layout, self._values(points)
        cos, sin = np.hsplit(self._coefficients(values), 2)
        omega = self.frequencies(points)
        is_finite = np.asarray(np.isfinite(cos + sin).all(axis=1) & np.isfinite(omega).all(axis=1))
        exists = self._is_allowed(points, omega) & self._holds(is_finite, "a term is not finite")
        phasors = np.zeros((len(points), self.equations.expansion.order + 1, len(layout)), complex)
        phasors[:, self._orders, layout.slots] = np.where(exists[:, None], cos, 0)
        phasors[:, self._orders, layout.slots] -= 1j * np.where(exists[:, None], sin, 0)
        detuning = np.where(exists[:, None], self._detunings(values).real, np.nan)
        noise = ROUND_OFF * layout.sizes(phasors)
        return SlowFlow(layout, phasors, omega[:, layout.angles.nodes], detuning, noise)

    def frequencies(self, points: FloatArray) -> FloatArray:
        """Return the uncoupled frequency of every node, damped ones too, or NaN if it has none."""
        return _real(self._frequencies(self._values(points)))

    @cached_property
    def _frequencies(self) -> ArrayFormulas:
        expansion = self.equations.expansion
        nodes = [expansion.model[k] for k in range(len(expansion.nodes))]
        formulas: list[Value] = [getattr(node, "omega", getattr(node, "nu", 0.0)) for node in nodes]
        return ArrayFormulas(formulas, expansion.definitions)

    def _values(self, points: FloatArray) -> dict[str, FloatArray]:
        return dict(zip(map(python_name, self.names), points.T, strict=True))

    def _is_allowed(self, points: FloatArray, omega: FloatArray) -> BoolArray:
        """Return where the formulas hold: a delay is not negative, no divisor is 0, and so on."""
        is_allowed = np.ones(len(points), dtype=bool)
        bounds = _real(self._bounds(self._values(points)))
        for (_, sign, message), value in zip(self._conditions, bounds.T, strict=True):
            is_allowed &= self._holds(np.isfinite(value) & _COMPARISONS[sign](value, 0), message)
        for mode in self.divisors:
            parts = np.array([index * omega[:, j] for j, index in mode])
            is_resonant = abs(parts.sum(axis=0)) <= RESONANT * abs(parts).sum(axis=0)
            angle = self.equations.expansion.angle(mode)
            is_allowed &= self._holds(~is_resonant, f"{angle} is exactly resonant there")
        return is_allowed

    def _holds(self, condition: BoolArray, message: str) -> BoolArray:
        """Return the condition, and keep the message as `failure` if it is the first to fail."""
        if self.failure is None and not condition.all():
            self.failure = message
        return condition


class DerivedFamily(Family):
    """A normal form that is derived in numbers at each point, perhaps in parallel."""

    is_cheap = False

    def __init__(
        self,
        network: AnyNetwork,
        names: Sequence[str],
        typical: SlowEquations,
        force: bool,
        executor: Executor | None,
    ) -> None:
        self.network, self.names, self.equations = network, tuple(names), typical
        order, slow = typical.expansion.order, typical.angles.network_modes
        self._derive = partial(_derived, network, self.names, order, slow, force)
        self._executor = executor
        self._known: dict[tuple[float, ...], Expansion | None] = {}

    def flow(self, points: FloatArray) -> SlowFlow:
        """Return the equations at these points. Points that the network refuses stay empty."""
        angles, typical, _ = self.equations
        keys = list(map(tuple, points.tolist()))
        new = [key for key in dict.fromkeys(keys) if key not in self._known]
        outcomes = spread(self._derive, new, self._executor, "deriving at each value")
        for key, outcome in zip(new, outcomes, strict=True):
            if isinstance(outcome, Expansion) and not _fits(angles, outcome):
                outcome = "another angle is exactly resonant there"
            if isinstance(outcome, str):
                self.failure = self.failure or outcome
            self._known[key] = None if isinstance(outcome, str) else outcome
        return SlowFlow.stacked(angles, [self._known[key] for key in keys], typical.order)


def family_of(
    network: AnyNetwork,
    names: Sequence[str],
    typical: NormalForms,
    order: int,
    slow: Sequence[Mode],
    force: bool,
    executor: Executor | None,
) -> Family:
    """Return the cheapest family of this network. `typical` is the network at a generic point."""
    if not network.is_general:
        # Not forced: formulas that exceed the limits are slower than many derivations in numbers.
        with suppress(InputError):
            return FormulaFamily(NormalForms(network, False, "staged").probe(order, slow), names)
    return DerivedFamily(network, names, typical.probe(order, slow), force, executor)


def network_at(
    network: AnyNetwork, names: Sequence[str], point: Sequence[float] | FloatArray
) -> AnyNetwork:
    """Return the network with a value put in for each of these parameters."""
    return with_values(network, dict(zip(names, map(float, point), strict=True)))


def _derived(
    network: AnyNetwork,
    names: Sequence[str],
    order: int,
    slow: Sequence[Mode],
    force: bool,
    point: Sequence[float],
) -> Expansion | str:
    """Return the normal form at one point, or the reason why there is none."""
    try:
        with held_notes():
            expansion = normal_form(network_at(network, names, point), order, slow, force)
    except InputError as error:
        return str(error)
    return replace(expansion, shift=TermList())  # ξ is the larger part, and is not needed


def _fits(angles: SlowAngles, expansion: Expansion) -> bool:
    return angles.spans(angles.mode_matrix(TermColumns.of(expansion.phase)))


def _real(values: ComplexArray) -> FloatArray:
    """Return the real parts, with NaN for the values that are not real."""
    return np.where(abs(values.imag) <= _REAL_TOLERANCE * abs(values), values.real, np.nan)
