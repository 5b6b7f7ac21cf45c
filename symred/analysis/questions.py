"""Prepare the questions that vary a parameter: choose their slow angles, and derive their family.

The slow angles must be the same at every value, so they are chosen at one *typical* point. That is
moved slightly off the user's round numbers, so that it meets no resonance by chance.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy

from symred.analysis.array_formulas import ArrayFormulas
from symred.analysis.equations import NormalForms, SlowEquations, given_normal_form
from symred.analysis.families import Family, FormulaFamily, family_of, network_at
from symred.analysis.patterns import StateLike
from symred.analysis.ranges import Ranges
from symred.analysis.records import Axis, Findings
from symred.analysis.rotating import why_no_waves
from symred.analysis.search import check_searchable
from symred.analysis.sweeps import sweep
from symred.expressions.names import python_name
from symred.expressions.sympy_text import to_text
from symred.network.model import AnyNetwork, Network
from symred.results.expansion import Expansion, Mode
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import held_notes
from symred.support.spelling import option

#: The typical point is off a round number by this fraction, which is irrational and small.
_NUDGE = math.pi / 1e4
#: The most derivations in a sweep without `force`. Those of a [model] take an hour or more.
_MAX_DERIVATIONS = 2_500
#: The most points that are solved in the full equations without `force`: about ten minutes.
_MAX_FULL_POINTS = 200_000


@dataclass(frozen=True)
class Question:
    """What all questions of `symred states` have in common."""

    #: The network, or a normal form that the user derived.
    subject: AnyNetwork | Expansion
    order: int
    epsilons: tuple[float, ...]
    state: StateLike | None
    #: The slow angles besides the exact resonances, or None to have them chosen.
    slow: Sequence[Mode] | None
    force: bool
    executor: Executor | None

    @property
    def strongest(self) -> float:
        """The largest |ε|, or 0 if none is given."""
        return max(map(abs, self.epsilons), default=0)

    def equations(self) -> SlowEquations:
        """Return the normal form, for a question that varies no parameter."""
        if isinstance(self.subject, Expansion):
            return given_normal_form(self.subject)
        forms = NormalForms(self.subject, self.force)
        return forms.final(self.order, self._slow_at(forms))

    def ranges(
        self, name: str, own_value: float | None, within: tuple[float, float] | None
    ) -> tuple[Findings, Ranges]:
        """Return the ranges of a parameter, searched from its own value, or else from 1."""
        own = 1.0 if own_value is None else own_value
        if within and not within[0] <= own <= within[1]:
            own, own_value = sum(within) / 2, None
        start = (own or (1 if within is None else within[1] - within[0])) * (1 + _NUDGE)
        network = self.subject
        if isinstance(network, Expansion):
            family: Family = FormulaFamily(given_normal_form(network), [name])
            ranges = Ranges(family, start, self.epsilons, self.state, within)
            return ranges.at(self.epsilons, family.equations), ranges

        def forms_at(value: float) -> NormalForms:
            return NormalForms(network_at(network, [name], [value]), self.force)

        _refuse_damping(network, [name], np.array([[start]]), option("range"))
        typical, slow = forms_at(start), self.slow
        if slow is None:
            with suppress(InputError):  # the network may refuse its own value
                slow = forms_at(own).resonance_lost_in(typical, self.order)
            slow = slow or self._slow_at(typical)
        family = family_of(network, [name], typical, self.order, slow, self.force, self.executor)
        ranges = Ranges(family, start, self.epsilons, self.state, within)
        # These derivations serve only their notes on small divisors. If the user's own value is far
        # from the ranges, such a note may point to the resonance that was meant.
        noted = [ranges.resonances[0] if ranges.resonances else own]
        if self.slow is None and own_value is not None and not ranges.low <= own <= ranges.high:
            noted.append(own)
        for value in noted:
            with suppress(InputError):
                forms_at(value).final(self.order, slow)
        return ranges.at(self.epsilons, family.equations._replace(network=typical.network)), ranges

    def sweep(self, axes: Sequence[Axis], seed: int, with_full: bool) -> Findings:
        """Return the states on the grid of these parameters, and of ε if it has several values."""
        network, names = self.subject, [axis.name for axis in axes]
        count = math.prod(len(axis.values) for axis in axes)
        if with_full:
            points = count * len(self.epsilons)
            self._check_work(points, _MAX_FULL_POINTS, "solutions of the full equations")
        if isinstance(network, Expansion):
            family: Family = FormulaFamily(given_normal_form(network), names)
            typical = family.equations
        else:
            if network.is_general:
                self._check_work(count, _MAX_DERIVATIONS, "derivations")
                if with_full:
                    raise InputError(f"{option('full', True)}: a [model] has no rotating waves")
            corners = np.array([[axis.values.min(), axis.values.max()] for axis in axes]).T
            _refuse_damping(network, names, corners, option("sweep"))
            family, typical = self._family_on_grid(network, axes)
            if not family.is_cheap:
                self._check_work(count, _MAX_DERIVATIONS, "derivations")
        if with_full and (reason := why_no_waves(typical)):
            raise InputError(
                f"{option('full', True)}: no comparison with the full equations: {reason}"
            )
        return sweep(family, axes, self.epsilons, self.state, seed, with_full, self.executor)

    def _slow_at(self, forms: NormalForms) -> Sequence[Mode]:
        slow = forms.default_slow(self.order, self.strongest) if self.slow is None else self.slow
        if self.state is None:
            check_searchable(forms.fewest_angles(slow))
        return slow

    def _family_on_grid(
        self, network: AnyNetwork, axes: Sequence[Axis]
    ) -> tuple[Family, SlowEquations]:
        """Return the family, and its equations with the network at the first typical point."""
        names, failures = [axis.name for axis in axes], []
        for point in _typical_points(network, axes):
            try:
                with held_notes() as notes:
                    forms = NormalForms(network_at(network, names, point), self.force)
                    slow = self._slow_at(forms)
                    family = family_of(
                        network, names, forms, self.order, slow, self.force, self.executor
                    )
            except InputError as error:
                failures.append(error)
            else:
                notes.show()
                return family, family.equations._replace(network=forms.network)
        raise failures[0]

    def _check_work(self, count: int, limit: int, what: str) -> None:
        if count > limit and not self.force:
            raise InputError(
                f"this sweep needs {count:,} {what}, and the limit is {limit:,}; take fewer "
                f"values, or use {option('force', True)}"
            )


def _typical_points(network: AnyNetwork, axes: Sequence[Axis]) -> Iterator[FloatArray]:
    """Yield points to try in turn: where the frequencies are closest, and then along a diagonal."""
    low = np.array([axis.values.min() for axis in axes])
    span = np.array([np.ptp(axis.values) for axis in axes])
    steps = np.where(span > 0, span / [len(axis.values) for axis in axes], np.where(low, low, 1))
    nudge = _NUDGE * steps * np.sqrt(1 + np.arange(len(axes)))
    frequencies = network.exact_frequencies or ()
    own = {omega for k, omega in enumerate(frequencies) if k not in network.damped_nodes}
    if any(omega.free_symbols for omega in own):
        grid = np.meshgrid(*(axis.values for axis in axes))
        values = {
            python_name(axis.name): each.ravel() for axis, each in zip(axes, grid, strict=True)
        }
        spread = np.ptp(abs(ArrayFormulas(list(map(to_text, own)))(values)), axis=1)
        closest = np.where(np.isfinite(spread), spread, np.inf).argmin()
        yield np.array([each[closest] for each in values.values()]) + nudge
    for fraction in (0.5, 0.25, 0.75, 0, 1):
        yield low + fraction * span + nudge


def _refuse_damping(
    network: AnyNetwork, names: Sequence[str], points: FloatArray, keyword: str
) -> None:
    """Refuse to vary the μ of a damped node. Only a number makes a node a damped one."""
    for mu in set(network.mu) if isinstance(network, Network) else ():
        if mu.free_symbols and all(
            mu.subs(list(zip(map(sympy.Symbol, names), point, strict=True))).is_negative
            for point in points.tolist()
        ):
            varied = ", ".join(sorted(map(str, mu.free_symbols)))
            raise InputError(
                f"{keyword.rstrip('=')} {varied}: the mu of a damped node must stay a number"
            )
