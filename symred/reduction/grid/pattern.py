"""The exact run on the grid: which modes are there, and which of their parts."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np
import sympy

from symred.algebra.fields import Array
from symred.algebra.modes import Mode, complexity, is_listed
from symred.algebra.residues import ResidueField, angle_parts
from symred.reduction.grid.layout import Layout
from symred.reduction.grid.torus import Supports, Torus
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request


class Present(NamedTuple):
    """The listed modes of one series, their places in a flat spectrum, and the parts they have."""

    modes: list[Mode]
    places: Array
    has_cos: Array
    has_sin: Array


class Pattern(NamedTuple):
    """What is not zero: in each u and ξ, and in the tables' series, by (node, order)."""

    supports: Supports
    tables: dict[str, dict[tuple[int, int], Present]]


def zero_pattern(layout: Layout, request: Request) -> Pattern:
    """Run the recursion modulo a prime."""
    links = (c for o in layout.equations.values() for b in o.bundles for c, _ in b.inputs)
    angles = (angle_parts(wave) or [] for link in links for wave in link.atoms(sympy.exp))
    denominator = math.lcm(*(share.denominator for parts in angles for share, _ in parts))
    attempts = count()
    while True:
        field = ResidueField(layout.dimension, layout.size, denominator, next(attempts))
        try:
            return _run(layout, request, field)
        except ZeroDivisionError:
            continue  # a denominator happens to be a multiple of this prime


def _run(layout: Layout, request: Request, field: ResidueField) -> Pattern:
    torus = Torus(layout.equations, field)
    recursion, reader = Recursion(layout.equations, torus, request.slow), _Reader(torus, field)
    tables = {
        name: {(k, n): reader.present(f.spectrum[0], k) for (k, n), f in table.items()}
        for name, table in request.run(recursion, "finding the modes").items()
    }
    supports = {key: reader.occupied(f.spectrum[0]) for key, f in torus.solved.items()}
    torus.solved.clear()
    recursion.forget()
    return Pattern(supports, tables)


class _Reader:
    def __init__(self, torus: Torus, field: ResidueField) -> None:
        self._prime = field.prime
        self._mode = torus.mode
        opposite = tuple(-index % field.size for index in np.indices(field.shape))
        self._mirror = np.ravel_multi_index(opposite, field.shape).ravel()
        self._sort_keys: dict[int, tuple[int, int, Mode]] = {}

    def occupied(self, spectrum: Array) -> Array:
        """c_l and c_−l both vanish by chance once in p² times. The constant is always kept."""
        flat = spectrum.ravel()
        occupied: Array = (flat != 0) | (flat[self._mirror] != 0)
        occupied[0] = True
        return occupied.reshape(spectrum.shape)

    def present(self, spectrum: Array, k: int) -> Present:
        keys, found = self._sort_keys, np.flatnonzero(self.occupied(spectrum)).tolist()
        for place in set(found) - keys.keys():
            keys[place] = complexity(self._mode(place))
        listed = sorted((p for p in found if is_listed(keys[p][-1], k)), key=keys.__getitem__)
        places, flat = np.array(listed), spectrum.ravel()
        here, there = flat[places], flat[self._mirror[places]]
        modes = [keys[place][-1] for place in listed]
        return Present(modes, places, (here + there) % self._prime != 0, here != there)
