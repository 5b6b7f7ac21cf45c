"""The first, exact run on the grid, which finds the modes that occur in each series."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from symred.algebra.modes import Mode, complexity, is_listed
from symred.algebra.residues import Residues, common_denominator, primes_below
from symred.reduction.grid.arithmetic import GridArray, ResidueArithmetic
from symred.reduction.grid.layout import Layout
from symred.reduction.grid.torus import Supports, Torus
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.support.arrays import BoolArray, IntArray


class PresentModes(NamedTuple):
    """The modes of one series that its table lists, and whether each has a cosine and a sine.

    `places` are their positions in a flattened spectrum.
    """

    modes: list[Mode]
    places: IntArray
    has_cos: BoolArray
    has_sin: BoolArray


class Pattern(NamedTuple):
    """The modes that occur in each u and ξ, and in each requested series by (node, order)."""

    supports: Supports
    tables: dict[str, dict[tuple[int, int], PresentModes]]


def zero_pattern(layout: Layout, request: Request) -> Pattern:
    """Run the recursion modulo a prime, and return which coefficients are not zero."""
    nodes = layout.equations.values()
    constants = [c for node in nodes for bundle in node.bundles for c, _ in bundle.inputs]
    constants += [value for node in nodes for value in (node.omega, node.alpha, node.mu)]
    denominator = common_denominator(constants)
    for prime in primes_below(ResidueArithmetic.PRIME_LIMIT, roots_of_unity=layout.size):
        arithmetic = ResidueArithmetic(layout.dimension, layout.size, Residues(prime, denominator))
        with suppress(ZeroDivisionError):  # a denominator happens to be a multiple of this prime
            return _run(layout, request, arithmetic)
    raise AssertionError("every prime divides a denominator")


def _run(layout: Layout, request: Request, arithmetic: ResidueArithmetic) -> Pattern:
    torus = Torus(layout.equations, arithmetic)
    recursion = Recursion(layout.equations, torus, request.slow)
    reader = _SpectrumReader(torus, arithmetic)
    tables = {
        name: {(k, n): reader.present(f.spectrum[0], k) for (k, n), f in table.items()}
        for name, table in requested_series(request, recursion, "finding the modes").items()
    }
    supports = {key: reader.occupied(f.spectrum[0]) for key, f in torus.solved.items()}
    torus.solved.clear()
    recursion.forget()
    return Pattern(supports, tables)


class _SpectrumReader:
    """Reads the modes that occur off a spectrum of residues."""

    def __init__(self, torus: Torus, arithmetic: ResidueArithmetic) -> None:
        self._prime = arithmetic.prime
        self._mode = torus.mode
        opposite = tuple(-index % arithmetic.size for index in np.indices(arithmetic.shape))
        #: For the mode l at each place, the place of −l.
        self._mirror = np.ravel_multi_index(opposite, arithmetic.shape).ravel()
        self._sort_keys: dict[int, tuple[int, int, Mode]] = {}

    def occupied(self, spectrum: GridArray) -> BoolArray:
        """Mark the modes l for which l or −l has a coefficient, and the constant.

        Both coefficients vanish by chance only once in p² times.
        """
        flat = spectrum.ravel()
        occupied: BoolArray = (flat != 0) | (flat[self._mirror] != 0)
        occupied[0] = True
        return occupied.reshape(spectrum.shape)

    def present(self, spectrum: GridArray, k: int) -> PresentModes:
        """Return the modes that tables list for a real series of node k, simple ones first."""
        keys, found = self._sort_keys, np.flatnonzero(self.occupied(spectrum)).tolist()
        for place in set(found) - keys.keys():
            keys[place] = complexity(self._mode(place))
        listed = sorted((p for p in found if is_listed(keys[p][-1], k)), key=keys.__getitem__)
        places, flat = np.array(listed), spectrum.ravel()
        coefficient, conjugate = flat[places], flat[self._mirror[places]]
        modes = [keys[place][-1] for place in listed]
        has_cos, has_sin = (coefficient + conjugate) % self._prime != 0, coefficient != conjugate
        return PresentModes(modes, places, has_cos, has_sin)
