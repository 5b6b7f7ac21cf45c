"""One oscillator's limit cycle γ, as a Fourier series that is good to round-off."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.integrate import solve_ivp
from sympy import Expr, Symbol

from symred.network.model import GeneralNetwork
from symred.numeric.field import VectorField
from symred.numeric.general import orbit_of
from symred.numeric.orbit import Orbit
from symred.reduction.cycles.periodic import Mesh, Periodic
from symred.reduction.cycles.smoothness import refuse_kinks
from symred.reduction.cycles.taylor import Polynomial, Variable, taylor
from symred.results.columns import Array
from symred.support.errors import InputError
from symred.support.messages import at

_SAMPLES = 2**14
#: Harmonics below this are the integrator's noise, and after Newton's method round-off.
_ROUGH, _ROUND_OFF = 1e-11, 2e-16


@dataclass(frozen=True, eq=False)
class FourierCycle:
    """The phase is 0 where the first variable is largest. States are in `units`, variables last."""

    symbols: tuple[Symbol, ...]
    flow: tuple[Expr, ...]
    #: About the range of each variable, so that all are of one size.
    units: Array
    omega: float
    harmonics: Array

    def width(self, least: float) -> int:
        """The highest harmonic above that size."""
        return int(np.flatnonzero(abs(self.harmonics).max(axis=1) > least)[-1])

    def samples(self, size: int, slope: int = 0) -> Array:
        """γ or a derivative of it, at evenly spaced phases: a multiple of `size` that holds all."""
        count = size * (2 * len(self.harmonics) // size + 1)
        factors = (1j * np.arange(len(self.harmonics))[:, None]) ** slope
        return np.asarray(fft.irfft(factors * self.harmonics, count, axis=0, norm="forward"))

    def on_grid(self, size: int, slope: int = 0) -> Array:
        """The same at `size` phases."""
        samples = self.samples(size, slope)
        return samples[:: len(samples) // size]

    def variables(self, states: Array, symbols: Sequence[Expr], first: int) -> dict[Expr, Variable]:
        """The variables near these states under the given names, numbered from `first`."""
        return {
            symbol: Variable(first + i, states[..., i] * unit, unit)
            for i, (symbol, unit) in enumerate(zip(symbols, self.units.tolist(), strict=True))
        }

    def field(self, states: Array, degree: int) -> list[Polynomial]:
        """f(state + y), one polynomial in y for each variable."""
        variables = self.variables(states, self.symbols, 0)
        return [
            {p: np.broadcast_to(c / unit, states.shape[:-1]) for p, c in series.items()}
            for rate, unit in zip(self.flow, self.units, strict=True)
            for series in [taylor(rate, variables, degree)]
        ]


def linear_part(field: Sequence[Polynomial]) -> tuple[Array, Array]:
    """f and its Jacobian J."""
    zero = np.zeros_like(field[0][()])
    rows = [np.stack([f.get((j,), zero) for j in range(len(field))], axis=-1) for f in field]
    return np.stack([f[()] for f in field], axis=-1), np.stack(rows, axis=-2)


def along(flow: Array) -> Array:
    """A covector c with c·f = 1. It serves where the phase response is not known yet."""
    return np.asarray(flow / (flow**2).sum(axis=-1, keepdims=True))


def find_cycle(network: GeneralNetwork, k: int) -> FourierCycle:
    """The cycle of node k."""
    symbols = tuple(map(Symbol, network.variables))
    if k >= len(network.nodes) - network.drives:
        return _circle(symbols, network.flow[k])
    field, orbit = orbit_of(network, k)
    with at(f"[model], node {network.nodes[k]!r}"):
        return _cycle_near(field, orbit, symbols, network.flow[k])


def _circle(symbols: tuple[Symbol, ...], flow: tuple[Expr, ...]) -> FourierCycle:
    """A drive is known exactly: cos νt, sin νt, and others that follow the first at the rate ω."""
    nu = float(flow[1].subs(dict.fromkeys(symbols, 0) | {symbols[0]: 1}))
    harmonics = np.zeros((2, len(symbols)), complex)
    harmonics[1] = 0.5, -0.5j * np.sign(nu), *[0.5 / (1 + 1j)] * (len(symbols) - 2)
    return FourierCycle(symbols, flow, np.ones(len(symbols)), abs(nu), harmonics)


@lru_cache(maxsize=256)
def _cycle_near(
    field: VectorField, orbit: Orbit, symbols: tuple[Symbol, ...], flow: tuple[Expr, ...]
) -> FourierCycle:
    """Roughly by simulation, and then by Newton's method."""
    times = np.arange(_SAMPLES) * orbit.period / _SAMPLES
    options = {"t_eval": times, "rtol": 1e-13, "atol": 1e-13 * orbit.scale}
    path = solve_ivp(field.for_scipy(), (0, orbit.period), orbit.start, "DOP853", **options).y.T
    units = 2 ** np.round(np.log2(orbit.scale))
    harmonics = _above(fft.rfft(path / units, axis=0, norm="forward"), _ROUGH)
    cycle = FourierCycle(symbols, flow, units, 2 * np.pi / orbit.period, harmonics)
    refuse_kinks(flow, cycle.variables(path / units, symbols, 0))
    if len(harmonics) > _SAMPLES // 4:
        raise InputError(
            f"the cycle is too sharp to resolve: it needs over {_SAMPLES // 4:,} harmonics. "
            "Bring its fast and slow time scales closer together, or use 'reconstruct'"
        )
    return _polished(cycle)


def _polished(cycle: FourierCycle) -> FourierCycle:
    """One step of Newton's method for ω γ′ = f(γ) and γ₁′(0) = 0, which squares the error."""
    size = 8 * fft.next_fast_len(max(8, len(cycle.harmonics) // 2), real=True)
    mesh, omega = Mesh(size), cycle.omega
    states, tangent = (mesh.at_stages(cycle.on_grid(size, slope)) for slope in (0, 1))
    flow, jacobian = linear_part(cycle.field(states, 1))
    # The added γ′cᵀ makes the operator invertible. It lets the speed along the cycle vary ...
    operator = Periodic(tangent[..., None] * along(tangent)[..., None, :] - jacobian / omega)
    step = operator.solve(flow / omega - tangent)
    speed = fft.rfft(mesh.on_grid((along(tangent) * step).sum(axis=-1)), norm="forward")
    # ... so the points slide along it, until the speed is even again.
    indices = np.arange(len(speed))
    slide = fft.irfft(np.append(0, speed[1:] / (1j * indices[1:])), norm="forward")
    step = mesh.on_grid(step) + slide[:, None] * cycle.on_grid(size, 1)
    harmonics = fft.rfft(cycle.on_grid(size) + step, axis=0, norm="forward")
    harmonics = _above(harmonics, _ROUND_OFF)
    indices = indices[: len(harmonics)]
    summit = -(indices @ harmonics[:, 0].imag) / (indices**2 @ harmonics[:, 0].real)
    harmonics = harmonics * np.exp(1j * indices * summit)[:, None]
    return FourierCycle(
        cycle.symbols, cycle.flow, cycle.units, omega * (1 + speed[0].real), harmonics
    )


def _above(harmonics: Array, noise: float) -> Array:
    """Without what is below the noise, which grows with a variable's mean."""
    kept = abs(harmonics) > noise * np.maximum(1, abs(harmonics[0]))
    return np.asarray(harmonics * kept)[: np.flatnonzero(kept.any(axis=1))[-1] + 1]
