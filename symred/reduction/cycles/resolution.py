"""Run the recursion on finer grids until two agree. Their difference is the error."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from symred.reduction.cycles.averaging import averaged_spectrum
from symred.reduction.cycles.cost import Cost, Originals, pieces
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.first_order import FirstOrder, products_by_link
from symred.reduction.cycles.grids import Grids
from symred.reduction.cycles.neighbourhood import Node
from symred.reduction.cycles.recursion import CycleRecursion
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import TAIL_START, Spectrum, difference, largest, spectrum_of
from symred.reduction.cycles.torus import CycleTorus, Sizes
from symred.reduction.request import Request
from symred.results.columns import TermColumns
from symred.support.arrays import BoolArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import logger, note, stage
from symred.support.parallel import spread
from symred.support.spelling import option

#: The terms of each quantity: the velocity N + ω·∂ξ and then, with amplitudes, each variable of y.
Quantities: TypeAlias = list[TermColumns]

#: An error above this fraction of an order's largest term gets a note.
_NOTED = 1e-6
#: Above this one, the order is refused.
_REFUSED = 1e-2
#: Where only slow modes are wanted and grids are costly, this tolerance is enough. It gives the
#: series of a state to about six digits.
_COSTLY_TOLERANCE = 3e-8
#: The fraction of a grid's size from which harmonics disturb the slow modes, found by trial.
_SLOW_MODES_MET_AT = 0.65
#: Two or three grids usually do, since the tail of one tells how fine the next must be.
_MOST_GRIDS = 7
#: An order vanishes if it is below this fraction of what the strength of the coupling suggests.
_ROUND_OFF = 1e-11
#: Two grids may differ by this many tolerances, since most of that is the coarser one's error.
_AGREEMENT = 10
#: A larger tail counts as this one, since harmonics that have not begun to fall predict nothing.
_LARGEST_TAIL = 0.1


class _Run(NamedTuple):
    """What the recursion gives on one grid."""

    terms: Quantities
    #: The largest amplitude, by quantity and order.
    peaks: FloatArray
    #: For each node, the largest amplitude in the tail along its phase, by quantity and order.
    tails: dict[int, FloatArray]


class Resolution:
    """Derives the terms of a request to a tolerance, as a fraction of each order's largest term.

    With `only_slow`, the modes that the normal form removes are not listed, which saves much time.
    The few exceptions are those of `spectrum_of`.
    """

    def __init__(
        self, nodes: Mapping[int, Node], request: Request, tolerance: float, only_slow: bool = False
    ) -> None:
        self.nodes, self.request, self.tolerance = nodes, request, tolerance
        self.resonances = Resonances({k: n.cycle.omega for k, n in nodes.items()}, request.slow)
        self.only_slow = only_slow and not self.resonances.keeps_all
        #: Terms below this fraction of the largest are not even collected: they are far below the
        #: tolerance, or else round-off.
        self.floor = max(tolerance / 100, 1e-15)
        #: After `refine`, the largest amplitude of the velocity at each order, listed or not.
        self.peaks = np.zeros(request.order + 1)
        #: Which results the recursion may copy from other nodes. By default it derives all.
        self.originals: Originals = {}
        self._averages_last = False

    def check_size(self, force: bool) -> None:
        """Refuse a request that is out of reach, without deriving anything."""
        if products_by_link(self.nodes, self.request) is None:
            self._grids(force).first()

    def refine(self, force: bool, executor: Executor | None) -> tuple[Quantities, Quantities]:
        """Return the terms on the finest grid, and by how much they differ from those before."""
        if (links := products_by_link(self.nodes, self.request)) is not None:
            first_order = FirstOrder(self.nodes, links, self.resonances)
            terms, change, self.peaks[1] = first_order.terms(self.floor, self.only_slow)
            return [terms], [change]
        grids = self._grids(force)
        sizes, self._averages_last = grids.first(), grids.cost.averages_last(self.request)
        fine, error, tolerance = self._run(sizes, executor), math.inf, self.tolerance
        for _ in range(_MOST_GRIDS - 1):
            finer = grids.finer(sizes, self._factors(fine, tolerance))
            if finer is not None and tolerance < _COSTLY_TOLERANCE and grids.is_costly(finer):
                tolerance = _COSTLY_TOLERANCE
                finer = grids.finer(sizes, self._factors(fine, tolerance))
            if finer is None:  # never in the first round, for which `first` has left room
                break
            coarse, fine, sizes = fine, self._run(finer, executor), finer
            changes = self._changes(fine, coarse)
            errors = self._relative_errors(changes, fine)
            logger.debug("%d points for a phase: errors %s", max(sizes.values()), errors[1:])
            before, error = error, errors.max()
            is_round_off = before / 2 < error < _REFUSED  # a finer grid no longer helps
            if error <= _AGREEMENT * tolerance or is_round_off:
                break
        self._report(errors, max(sizes.values()), force)
        self.peaks = fine.peaks[0]
        return fine.terms, changes

    def _grids(self, force: bool) -> Grids:
        return Grids(Cost(self.nodes, self.only_slow, self.originals), self.request, force)

    def _run(self, sizes: Sizes, executor: Executor | None) -> _Run:
        """Derive all wanted nodes on one grid."""
        what = f"deriving with up to {max(sizes.values())} points for each phase"
        found = spread(partial(self._piece, sizes), pieces(self.request.nodes), executor, what)
        spectra = [spectrum for piece in found for spectrum in piece]
        count = len(spectra[0][1])
        peaks = np.zeros((count, self.request.order + 1))
        tails = {j: np.zeros_like(peaks) for j in self.nodes}
        for n, quantities in spectra:
            for place, spectrum in enumerate(quantities):
                peaks[place, n] = max(peaks[place, n], spectrum.peak)
                for j, tail in spectrum.tails.items():
                    tails[j][place, n] = max(tails[j][place, n], tail)
        terms = [
            TermColumns.joined(row[place].terms for _, row in spectra) for place in range(count)
        ]
        return _Run(terms, peaks, tails)

    def _piece(self, sizes: Sizes, piece: Sequence[int]) -> list[tuple[int, list[Spectrum]]]:
        """Return the order, and the spectrum of each quantity, for each order and node in turn."""
        order, rows = self.request.order, []
        torus = CycleTorus(self.nodes, sizes, self.resonances, order)
        recursion = CycleRecursion(torus, self.originals)
        only_slow = self.resonances if self.only_slow else None
        for n in range(1, order + 1):  # order by order, so that the call stack stays shallow
            with stage(f"order {n}, with up to {max(sizes.values())} points for each phase"):
                for k in piece:
                    if n == order and self._averages_last:
                        factors = recursion.velocity_factors(k, n)
                        rows.append((n, [averaged_spectrum(factors, k, n, self.floor)]))
                        continue
                    row = [spectrum_of(recursion.velocity(k, n), k, n, self.floor, only_slow)]
                    if self.request.amplitudes:
                        row += [spectrum_of(y, k, n, self.floor) for y in recursion.y(k, n)]
                    rows.append((n, row))
        recursion.forget()
        return rows

    def _changes(self, fine: _Run, coarse: _Run) -> Quantities:
        """Return the terms of the finer grid minus those of the coarser one."""
        changes = list(map(difference, fine.terms, coarse.terms))
        if self.only_slow:  # the two grids need not list the same fast modes
            changes[0] = changes[0].take(self.resonances.divisors_of(changes[0]) == 0)
        return changes

    def _factors(self, run: _Run, tolerance: float) -> dict[FourierCycle, float]:
        """Return how much finer the grid of each cycle should be.

        Harmonics fall geometrically, so the tail tells how many more are needed.
        """
        scales, may_vanish = self._scales(run)
        worst: dict[FourierCycle, float] = {}
        for j, tails in run.tails.items():
            cycle, tail = self.nodes[j].cycle, (tails / scales).max(initial=0, where=~may_vanish)
            worst[cycle] = max(worst.get(cycle, 0), tail)
        # All modes are right if the tolerance is met at half a grid's size. Slow modes alone are
        # spoilt only by harmonics that are so high that the grid takes them for slow ones.
        met_at = _SLOW_MODES_MET_AT if self.only_slow else 0.5
        return {
            cycle: TAIL_START / met_at * math.log(tolerance, min(tail, _LARGEST_TAIL))
            for cycle, tail in worst.items()
            if tail
        }

    def _relative_errors(self, changes: Quantities, run: _Run) -> FloatArray:
        """Return the error of each order as a fraction of its largest term, or 0 if it vanishes."""
        scales, may_vanish = self._scales(run)
        errors = np.array([largest(change, self.request.order) for change in changes]) / scales
        return np.asarray(np.where(may_vanish & (errors > _NOTED), 0, errors).max(axis=0))

    def _scales(self, run: _Run) -> tuple[FloatArray, BoolArray]:
        """Return the largest term by quantity and order, and whether that may be only round-off."""
        scales = np.maximum(run.peaks, np.finfo(float).tiny)
        scales[1:] = scales[1:].max(axis=0, initial=0)  # all of y is measured together
        # Order n of y is expected to be about (strength / ω)ⁿ, and of the velocity ω times that.
        ratio, omega = max((n.strength / n.cycle.omega, n.cycle.omega) for n in self.nodes.values())
        noise = np.tile(_ROUND_OFF * ratio ** np.arange(self.request.order + 1.0), (len(scales), 1))
        noise[0] *= omega
        return scales, scales < noise

    def _report(self, errors: FloatArray, size: int, force: bool) -> None:
        """Refuse an order that is not resolved, and note one that is resolved only roughly."""
        worst = int(errors.argmax())
        if not errors[worst] <= _REFUSED and not force:
            order = int(np.argmin(errors <= _REFUSED))
            advice = "smoother equations, or 'reconstruct'"
            raise InputError(
                f"order {order} cannot be resolved: with {size:,} points for a phase, two grids "
                f"still differ by {errors[order]:.0e} of its largest term. Try "
                f"{option('order', order - 1) if order > 1 else advice}; "
                f"{option('force', True)} insists"
            )
        if errors[worst] > max(_NOTED, _AGREEMENT * self.tolerance):
            note(
                f"order {worst} is resolved only to {errors[worst]:.0e} of its largest term, since "
                "finer grids are too large or drown in round-off"
                + ("" if self.only_slow else "; terms below that are left out")
            )
