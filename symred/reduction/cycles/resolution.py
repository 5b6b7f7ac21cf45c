"""Running the recursion on finer grids until two agree. Their difference is the error."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np

from symred.reduction.cycles.cost import pieces
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.grids import Grids
from symred.reduction.cycles.neighbourhood import Node
from symred.reduction.cycles.recursion import CycleRecursion
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import difference, largest, terms_of
from symred.reduction.cycles.torus import CycleTorus, Sizes
from symred.reduction.request import Request
from symred.results.columns import Array, TermColumns
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.parallel import spread

#: The terms of the velocity N + ω·∂ξ and then, with amplitudes, of each variable of y.
Spectra = list[TermColumns]

#: Errors, as shares of an order's largest term, that get a note and a refusal.
_NOTED, _REFUSED = 1e-6, 1e-2
_MOST_GRIDS = 7
_OUTER = 0.35  # of a grid's size: the harmonics from here on show whether it is too coarse
_ROUND_OFF = 1e-11  # of the size that the strength of the coupling suggests for an order


class Resolution:
    """`tolerance` is the error to aim at, as a share of the largest term of each order."""

    def __init__(self, nodes: Mapping[int, Node], request: Request, tolerance: float) -> None:
        self.nodes, self.request, self.tolerance = nodes, request, tolerance
        self.resonances = Resonances({k: n.cycle.omega for k, n in nodes.items()}, request.slow)
        #: Smaller terms are not even collected.
        self.floor = max(tolerance / 100, 1e-15)

    def refine(self, force: bool, executor: Executor | None) -> tuple[Spectra, Spectra]:
        """The terms on the finest grid, and by how much they differ from those before."""
        grids = Grids(self.nodes, self.request, force)
        sizes = grids.first()
        fine, error = self._spectra(sizes, executor), math.inf
        for _ in range(_MOST_GRIDS - 1):
            if (finer := grids.finer(sizes, self._factors(sizes, fine))) is None:
                break
            coarse, fine, sizes = fine, self._spectra(finer, executor), finer
            changes = list(map(difference, fine, coarse))
            shares = self._shares(changes, fine)
            before, error = error, shares.max()
            if error <= 10 * self.tolerance or before / 2 < error < _REFUSED:  # down to round-off
                break
        _judge(shares, max(sizes.values()), self.tolerance, force)
        return fine, changes

    def _spectra(self, sizes: Sizes, executor: Executor | None) -> Spectra:
        what = f"deriving with up to {max(sizes.values())} points for each phase"
        found = spread(partial(self._piece, sizes), pieces(self.request.nodes), executor, what)
        return [TermColumns.joined(parts) for parts in zip(*found, strict=True)]

    def _piece(self, sizes: Sizes, piece: Sequence[int]) -> Spectra:
        recursion = CycleRecursion(
            CycleTorus(self.nodes, sizes, self.resonances, self.request.order)
        )
        rows = []
        for n in range(1, self.request.order + 1):  # order by order: the call stack stays shallow
            for k in piece:
                state = recursion.y(k, n) if self.request.amplitudes else []
                series = recursion.velocity(k, n), *state
                rows.append([terms_of(part, k, n, self.floor) for part in series])
        recursion.forget()
        return [TermColumns.joined(column) for column in zip(*rows, strict=True)]

    def _factors(self, sizes: Sizes, spectra: Spectra) -> dict[FourierCycle, float]:
        """Harmonics fall geometrically, so the outer ones tell how many more are needed."""
        outer, tails = np.ones(1 + max(self.nodes)), np.zeros(1 + max(self.nodes))
        outer[list(self.nodes)] = [_OUTER * sizes[node.cycle] for node in self.nodes.values()]
        for terms, (scale, is_tiny) in zip(spectra, self._scales(spectra), strict=True):
            rows, slots = np.nonzero(abs(terms.indices) >= outer[terms.axes])
            scales = np.where(is_tiny, np.inf, scale)[terms.order[rows]]
            shares = np.hypot(terms.cos[rows], terms.sin[rows]) / scales
            np.maximum.at(tails, terms.axes[rows, slots], shares)
        return {
            self.nodes[j].cycle: 2 * _OUTER * math.log(self.tolerance, min(tails[j], 0.1))
            for j in np.argsort(tails).tolist()  # so the worst node of a cycle decides
            if tails[j]
        }

    def _shares(self, changes: Spectra, spectra: Spectra) -> Array:
        """The error of each order, as a share of its largest term; 0 if it is only round-off."""
        worst = np.zeros(self.request.order + 1)
        for change, (scale, is_tiny) in zip(changes, self._scales(spectra), strict=True):
            shares = largest(change, self.request.order) / scale
            worst = np.maximum(worst, np.where(is_tiny & (shares > _NOTED), 0, shares))
        return worst

    def _scales(self, spectra: Spectra) -> list[tuple[Array, Array]]:
        """Each order's largest term, and whether that may be 0. All of y is measured together."""
        order, tiny = self.request.order, np.finfo(float).tiny
        velocity, *state = (np.maximum(largest(terms, order), tiny) for terms in spectra)
        ratio, omega = max((n.strength / n.cycle.omega, n.cycle.omega) for n in self.nodes.values())
        noise = _ROUND_OFF * ratio ** np.arange(order + 1.0)
        y = np.max(state, axis=0, initial=0)
        return [(velocity, velocity < omega * noise), *[(y, y < noise)] * len(state)]


def _judge(shares: Array, size: int, tolerance: float, force: bool) -> None:
    worst = int(shares.argmax())
    if not shares[worst] <= _REFUSED and not force:
        order = int(np.argmin(shares <= _REFUSED))
        advice = f"--order {order - 1}" if order > 1 else "smoother equations, or 'reconstruct'"
        raise InputError(
            f"order {order} cannot be resolved: with {size:,} points for a phase, two grids still "
            f"differ by {shares[order]:.0e} of its largest term. Try {advice}; --force insists"
        )
    if shares[worst] > max(_NOTED, 10 * tolerance):
        note(
            f"order {worst} is resolved only to {shares[worst]:.0e} of its largest term, since "
            "finer grids are too large or drown in round-off; terms below that are left out"
        )
