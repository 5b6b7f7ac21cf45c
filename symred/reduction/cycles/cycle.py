"""One oscillator's limit cycle γ, as a Fourier series that is right to round-off."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import fft
from sympy import Expr, Symbol

from symred.network.model import GeneralNetwork
from symred.numeric.collocation import Mesh
from symred.numeric.orbit import Orbit
from symred.numeric.search.find import orbit_of
from symred.reduction.cycles.smoothness import smooth_on_cycles
from symred.reduction.cycles.taylor import Polynomial, Variable, taylor
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError
from symred.support.messages import at

#: Points of a cycle at which expressions are checked for corners and poles. A pole is recognised
#: from the nearest thousandth of them.
_PROBES = 2**14
#: Harmonics below this fraction of a function's size are round-off.
_ROUND_OFF = 2e-16
#: Sampling is fine enough once the upper harmonics are below this, which allows for the errors of
#: the piecewise polynomials that are sampled.
_RESOLVED = 1e-14
#: Upper harmonics below this that no longer fall are noise in the samples.
_NOISY = 1e-10
#: The first sampling has this many points in the shortest element of the cycle's mesh.
_SAMPLES_PER_ELEMENT = 4
#: The most phases at which a function of one phase is sampled: 16 MB for each variable.
_MOST_SAMPLES = 2**21
#: Harmonics below this fraction of a cycle's range do not count towards its sharpness.
_VISIBLE = 1e-4
#: Differentiating within an element amplifies round-off by about this factor, over its width.
_DERIVATIVE_GAIN = 100


@dataclass(frozen=True, eq=False)
class FourierCycle:
    """A cycle and the flow near it. States are in `units`, with variables along the last axis."""

    symbols: tuple[Symbol, ...]
    #: Smooth near the cycle: each switch is replaced by the branch that holds there.
    flow: tuple[Expr, ...]
    #: About the range of each variable, so that all are of one size.
    units: FloatArray
    #: The cycle as piecewise polynomials, in the user's units.
    orbit: Orbit
    omega: float
    #: The complex Fourier coefficients of γ, by harmonic from 0 and by variable. They give its
    #: periodic part, to which an angle that rotates adds `drift` · φ.
    harmonics: ComplexArray

    @property
    def drift(self) -> FloatArray:
        """The mean of γ′, which is 0 unless an angle rotates."""
        return np.asarray(self.orbit.winding / self.units)

    @cached_property
    def probes(self) -> FloatArray:
        """Many states on the cycle, at which to try expressions. Most lie where it is sharp."""
        edges = self.orbit.mesh.edges
        places = np.linspace(0, len(edges) - 1, _PROBES, endpoint=False)
        return np.asarray(self.orbit.at(np.interp(places, range(len(edges)), edges)) / self.units)

    @property
    def sharpness(self) -> int:
        """The highest harmonic of the cycle that is not tiny, and at least 1."""
        return int(np.flatnonzero(abs(self.harmonics).max(axis=1) > _VISIBLE).max(initial=1))

    def harmonics_needed(self, error: float) -> int:
        """Return how many harmonics give the cycle to within this error at every phase."""
        omitted = np.cumsum(abs(self.harmonics[::-1]), axis=0).max(axis=1)
        return max(1, int(np.count_nonzero(omitted > error)) - 1)

    def on_grid(self, size: int, derivative: int = 0) -> FloatArray:
        """Return γ, or γ′, at `size` evenly spaced phases."""
        # Sample on a multiple of the size that has room for all harmonics, and then thin out.
        count = size * (2 * len(self.harmonics) // size + 1)
        factors = (1j * np.arange(len(self.harmonics))[:, None]) ** derivative
        periodic = fft.irfft(factors * self.harmonics, count, axis=0, norm="forward")
        phases = np.ones(size) if derivative else 2 * np.pi * np.arange(size) / size
        return np.asarray(periodic[:: count // size] + np.outer(phases, self.drift))

    def at(self, phases: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return γ and γ′ at any phases."""
        tangent = self.orbit.mesh.interpolate(self._tangents, phases)
        return self.orbit.at(phases) / self.units, tangent

    def variables(
        self, states: FloatArray, symbols: Sequence[Expr], first: int
    ) -> dict[Expr, Variable]:
        """Return the variables near these states under the given names, numbered from `first`."""
        return {
            symbol: Variable(first + i, states[..., i] * unit, unit)
            for i, (symbol, unit) in enumerate(zip(symbols, self.units.tolist(), strict=True))
        }

    def field(self, states: FloatArray, degree: int) -> list[Polynomial]:
        """Return f(state + y), as one polynomial in y for each variable."""
        variables, shape = self.variables(states, self.symbols, 0), states.shape[:-1]
        found = []
        for rate, unit in zip(self.flow, self.units, strict=True):
            series = taylor(rate, variables, degree)
            found.append({powers: np.broadcast_to(c / unit, shape) for powers, c in series.items()})
        return found

    @cached_property
    def _tangents(self) -> FloatArray:
        """γ′ at the stages of the orbit's mesh, by whichever way has less round-off.

        That is f(γ)/ω, unless f is so stiff that it amplifies errors more than a derivative does.
        """
        flow, jacobian = linear_part(self.field(self.orbit.states() / self.units, 1))
        stiffness = abs(jacobian).sum(axis=-1) / self.omega * self.orbit.mesh.widths[:, None, None]
        differentiated = self.orbit.tangents() / self.units
        return np.where(stiffness < _DERIVATIVE_GAIN, flow / self.omega, differentiated)


def linear_part(field: Sequence[Polynomial]) -> tuple[FloatArray, FloatArray]:
    """Return f and its Jacobian J, with the variables along the last axes."""
    zero = np.zeros_like(field[0][()])
    rows = [np.stack([f.get((j,), zero) for j in range(len(field))], axis=-1) for f in field]
    return np.stack([f[()] for f in field], axis=-1), np.stack(rows, axis=-2)


def find_cycle(network: GeneralNetwork, k: int) -> FourierCycle:
    """Return the cycle of node k."""
    symbols, orbit = tuple(map(Symbol, network.variables)), orbit_of(network, k)[1]
    with at(f"[model], node {network.nodes[k]!r}"):
        cycle = _as_fourier_cycle(orbit, symbols, network.flow[k])
    drive = k - (len(network.nodes) - network.drives)  # the drives are the last nodes
    if drive < 0:
        return cycle
    # A drive has just one harmonic. With its exact frequency, it stays resonant with its multiples.
    omega = abs(float(network.drive_frequencies[drive]))
    return replace(cycle, omega=omega, harmonics=cycle.harmonics[:2])


@lru_cache(maxsize=256)
def _as_fourier_cycle(
    orbit: Orbit, symbols: tuple[Symbol, ...], flow: tuple[Expr, ...]
) -> FourierCycle:
    units = np.asarray(2 ** np.round(np.log2(orbit.scale)), float)  # powers of two add no round-off
    cycle = FourierCycle(symbols, flow, units, orbit, orbit.omega, np.empty((0, 0), complex))
    # Before the harmonics, since those of a cycle with a corner would never decay.
    variables = cycle.variables(cycle.probes, symbols, 0)
    smooth = tuple(smooth_on_cycles(rate, variables) for rate in flow)
    return replace(cycle, flow=smooth, harmonics=fourier_series(orbit.mesh, orbit.values / units))


def fourier_series(mesh: Mesh, values: FloatArray) -> ComplexArray:
    """Return the harmonics 0, 1, 2, … of piecewise polynomials, with a column for each variable."""

    def sample(size: int) -> FloatArray:
        return mesh.interpolate(values, 2 * np.pi * np.arange(size) / size)

    return resolved_harmonics(sample, mesh, least_size=1)


def resolved_harmonics(
    sample: Callable[[int], FloatArray], mesh: Mesh, least_size: float = 0
) -> ComplexArray:
    """Return all harmonics that exceed round-off, sampling as finely as that needs.

    `sample(size)` gives the functions at so many phases, and `mesh` shows how sharp they are.
    Round-off is relative to a function's largest value, or to `least_size` if that is more.
    """
    size = 2 ** int(np.ceil(np.log2(_SAMPLES_PER_ELEMENT * 2 * np.pi / mesh.widths.min())))
    size, previous = min(size, _MOST_SAMPLES // 4), np.inf
    while size <= _MOST_SAMPLES:
        values = sample(size)
        scale = np.maximum(abs(values).max(axis=0), least_size) + np.finfo(float).tiny
        harmonics: ComplexArray = fft.rfft(values, axis=0, norm="forward")[:-1]
        sizes = abs(harmonics) / scale
        tail = sizes[3 * size // 8 :].max()  # the upper quarter of the harmonics
        if tail < _RESOLVED or previous / 2 < tail < _NOISY:
            harmonics[sizes < _ROUND_OFF] = 0
            nonzero = np.flatnonzero(harmonics.reshape(len(sizes), -1).any(axis=1))
            return harmonics[: 1 + nonzero.max(initial=0)]
        size, previous = 2 * size, tail
    raise InputError(
        f"the cycle is too sharp to resolve: it needs over {_MOST_SAMPLES // 2:,} harmonics. "
        "Bring its fast and slow time scales closer together, or use 'reconstruct'"
    )
