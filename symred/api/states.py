"""The locked states of a network, as users receive them."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import Expr

from symred.analysis.equations import default_slow, quietly, resonance_at, slow_equations
from symred.analysis.records import Coefficients, Critical, Findings, LockedState, LockingRange
from symred.analysis.studies import Branches, Ranges, put_in, series_of
from symred.api.exportable import Exportable
from symred.export.options import LATEX
from symred.export.states.latex import notebook
from symred.expressions.names import python_name
from symred.network.load import as_network, load_network
from symred.network.model import GeneralNetwork, Network
from symred.numeric.checks import checked_array, checked_integer, checked_number
from symred.plots.figures import check_plot_path
from symred.reduction.request import checked_order
from symred.results.as_sympy import Expressions
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed, quoted

_PLOTTED = 41  # values of ε


class SympyState(NamedTuple):
    """A state that is locked at every ε. Its frequencies and eigenvalues are in `epsilon`."""

    phases: tuple[float, ...]
    #: That of the first node, and those of all.
    frequency: Expr
    frequencies: tuple[Expr, ...]
    eigenvalues: tuple[Expr, ...]
    #: None while there are symbols.
    critical: tuple[Critical, ...] | None


class States(Exportable):
    """What `states` found."""

    _SUBJECT = "states"
    _OPTIONS = (*LATEX, "command")

    def __init__(self, findings: Findings, study: Branches | Ranges | None = None) -> None:
        self._findings, self._study = findings, study

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of the nodes that have a phase."""
        return self._findings.nodes

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._findings.expansion.order

    @property
    def epsilon(self) -> Expr:
        """The symbol of the coupling strength."""
        return sympy.Symbol("epsilon")

    @cached_property
    def states(self) -> tuple[SympyState | LockedState, ...]:
        """The one state of `at` as SymPy series, or with `epsilon` the states in numbers."""
        if (series := self._findings.series) is None:
            return self._findings.states
        convert = Expressions(self._findings.expansion)

        def total(coefficients: Coefficients) -> Expr:
            return sympy.Add(*(convert(c) * self.epsilon**n for n, c in enumerate(coefficients)))

        frequencies = tuple(map(total, series.frequencies))
        eigenvalues = tuple(total(re) + sympy.I * total(im) for re, im, _ in series.eigenvalues)
        return (
            SympyState(series.phases, frequencies[0], frequencies, eigenvalues, series.critical),
        )

    @property
    def ranges(self) -> tuple[LockingRange, ...]:
        """With `range`, each range at each ε: `epsilon`, `low` and `high`."""
        return self._findings.ranges

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the eigenvalues, the branches or the tongue, to a .png or .pdf file."""
        from symred.plots.states import plot

        check_plot_path(path)
        found = sketch = self._findings
        if self._study is not None:
            low, high = min(0, *found.epsilons), max(0, *found.epsilons)
            grid = np.linspace(low, high, _PLOTTED)
            grid[abs(grid).argmin()] = (high + low or high) / 1000  # at 0, nothing is locked
            apart = abs(grid[:, None] - found.epsilons).min(axis=1) > (high - low) / 1e4
            sketch = self._study.sketch(found, np.union1d(grid[apart], found.epsilons).tolist())
        plot(found, sketch, path)

    @property
    def _record(self) -> Findings:
        return self._findings

    def _repr_latex_(self) -> str | None:
        return notebook(self._findings)

    def __repr__(self) -> str:
        what = "ranges" if self._findings.parameter else "states"
        return f"<symred.States: order {self.order}, {what}: {len(getattr(self, what))}>"


def states(
    network: Any,
    order: int = 2,
    *,
    at: str | Sequence[Any] | None = None,
    epsilon: ArrayLike | None = None,
    range: str | None = None,
    near: float | None = None,
    normal_form: bool = False,
    slow: Any = (),
    seed: int = 0,
    force: bool = False,
) -> States:
    """The locked states of a network and their stability, from its normal form through ε^order.

    at: "sync", "splay", "twist:Q", or a phase for each node. Alone, it gives series in ε.
    epsilon: one or more values, at which the states are searched, or that of `at` is refined.
    range: a parameter, to find the values for which a stable state exists at each `epsilon`.
    near: where that search starts; by default at the file's value, or at 1.
    slow: the angles that may lock, such as "2*phi_1 - phi_2", besides the exact resonances.
    normal_form: without `slow`, keep to the exact resonances and never assume 1:1 locking.
    """
    order, seed = checked_order(order), checked_integer("seed", seed, 0)
    epsilons = () if epsilon is None else _epsilons(epsilon, order)
    if at is None and not epsilons:
        raise InputError(
            "--range needs --epsilon" if range else "name a state with --at, or give --epsilon"
        )
    is_chosen, strongest = normal_form or bool(slow), max(map(abs, epsilons), default=0)
    if range is not None:
        if at is not None:
            raise InputError("--range is about all stable states, so it takes no --at")
        network, start = _with_one_parameter(network, str(range), near)
        # Off any round number, so that it meets no resonance by chance.
        own, start = start, (start or 1) * (1 + np.pi / 1e4)
        if not is_chosen:
            detuned = put_in(network, start)
            with suppress(InputError):  # its own value may be one that is refused
                slow = resonance_at(put_in(network, own), detuned, order, force)
            slow = slow or default_slow(detuned, order, strongest, force)
        ranges = Ranges(network, lambda n: slow_equations(n, order, slow, force), start, epsilons)
        return States(ranges.at(epsilons), ranges)
    if near is not None:
        raise InputError("near is where the search of a range starts, so it needs range")
    network = as_network(network)
    if epsilons and network.parameters:
        raise InputError(f"--epsilon needs numbers; use --set for {listed(network.parameters)}")
    if not is_chosen:
        slow = default_slow(network, order, strongest, force)
    equations = slow_equations(network, order, slow, force)
    if not epsilons:
        return States(series_of(equations, at))
    branches = Branches(equations, at, seed)
    return States(branches.at(epsilons), branches)


def _epsilons(epsilon: ArrayLike, order: int) -> tuple[float, ...]:
    values = checked_array("epsilon", epsilon).ravel()
    if not values.any():
        raise InputError("epsilon must be one or more numbers, and not 0: nothing locks there")
    if not values.all():
        note("ε = 0 is left out: nothing locks there")
    if order * np.log10(abs(values).max()) > 100:
        raise InputError(f"epsilon is too large for a series of order {order}")
    if abs(values[values != 0]).min() < 1e-100:
        raise InputError("epsilon is too small for floats; --at alone gives the series")
    return tuple(dict.fromkeys(values[values != 0].tolist()))


def _with_one_parameter(
    source: Any, name: str, near: float | None
) -> tuple[Network | GeneralNetwork, float]:
    network = source
    if not isinstance(source, Network | GeneralNetwork):
        network = load_network(source, {name: name})
        with quietly(), suppress(InputError):
            source = load_network(source, symbolic=True)
    if rest := [p for p in network.parameters if python_name(p) != python_name(name)]:
        raise InputError(f"--range needs numbers for all else; use --set for {listed(rest)}")
    if not network.parameters:
        raise InputError(f"--range {quoted(name)}: the network has no such parameter left")
    if near is None:
        near = float(getattr(source, "defaults", network.defaults).get(network.parameters[0], 1))
    near = checked_number("near", near)
    for mu in network.mu if isinstance(network, Network) else ():
        if mu.free_symbols and mu.subs(network.parameters[0], near).is_negative:
            raise InputError(f"--range {name}: the mu of a damped node must stay a number")
    return network, near
