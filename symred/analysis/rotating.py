"""Rotating waves A_k = a_k exp(iΩt) of the full equations, to set beside the locked states."""

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from symred.analysis.angles import SlowAngles
from symred.analysis.records import LockedState, RotatingWave
from symred.analysis.search import newton, wrapped
from symred.network.model import Network
from symred.numeric.field import Array
from symred.numeric.stuart_landau import StuartLandau

#: The size of the eigenproblem, and how far a wave's phases may be from those of its state.
_LARGEST, _NEAR = 2500, 0.6
#: The share of the Jacobian below which finite differences do not resolve an eigenvalue.
_NOISE = 1e-10
_SETTLING = 2


def why_no_waves(angles: SlowAngles) -> str | None:
    """The reason if no locked state can be a rotating wave."""
    if not isinstance(angles.network, Network):
        return "a [model] has no rotating waves"
    if not StuartLandau(angles.network).is_symmetric:
        return "the coupling has no rotational symmetry, and so no rotating waves"
    if not angles.tie_all:
        return "a rotating wave has one frequency, and these states need not"
    return None


class FullEquations:
    """A network in a frame that rotates. A point is Re a and Im a by node, over its size."""

    def __init__(self, network: Network, nodes: list[int]) -> None:
        self._system, self._nodes, self._drives = StuartLandau(network), nodes, network.drives

    def wave(self, state: LockedState) -> RotatingWave | None:
        """The wave near a state, if there is one."""
        system, epsilon, first = self._system, state.epsilon, self._nodes[0]
        start = np.zeros(len(system.omega), complex)
        start[self._nodes] = np.exp(1j * np.array(state.phases))

        def rates(x: Array) -> Array:  # x is a point and Ω; the last rate pins the first phase
            return np.append(self._rates(x[:-1, None], x[-1], epsilon), x[2 * first + 1])

        def jacobian(x: Array) -> Array:
            by_frequency = (rates(x + step) - rates(x - step)) / (2 * step[-1])
            now, past = self._linearised(x[:-1], x[-1], epsilon)
            by_point = np.vstack([now + sum(past.values()), np.eye(1, len(now), 2 * first + 1)])
            return np.column_stack([by_point, by_frequency])

        guess = np.append(start.view(float), state.frequency)
        step = 1e-5 * np.eye(len(guess))[-1] * (size := abs(system.omega).max() + system.decay_rate)
        # The amplitudes settle first: off the torus, the slow directions would mislead Newton.
        fast = len(guess) - len(state.eigenvalues)
        for _ in range(_SETTLING):
            left, values, right = np.linalg.svd(jacobian(guess))
            move = right[:fast].T @ (left[:, :fast].T @ rates(guess) / values[:fast])
            if abs(move).max() < _NEAR:
                guess = guess - move
        x = newton(rates, jacobian, guess, np.array(1e-11 * size))
        if x is None or abs(x[:-1].view(complex)[self._nodes]).min() < 1e-6:
            return None
        moved = (
            system.measure(x[None, :-1] * system.variable_sizes, epsilon)[0][:, 0] - state.phases
        )
        if abs(wrapped(moved - moved[0])).max() > _NEAR:
            return None
        now, past = self._linearised(x[:-1], x[-1], epsilon)
        noise, leading = _NOISE * abs(now).max(), self._leading(now, past)
        if leading is None or 0 < abs(state.eigenvalues[0].real) <= noise:
            return None
        re, im = (part if abs(part) > noise else 0 for part in (leading.real, leading.imag))
        return RotatingWave(float(x[-1]), complex(re, im))

    def _rates(self, points: Array, frequency: float, epsilon: float, past: bool = True) -> Array:
        size = self._system.amplitude_sizes[:, None]
        a = (points[::2] + 1j * points[1::2]) * size
        rates = self._system.velocity(a, epsilon, frequency)
        for k, j, weight, delay in (
            zip(*self._system.delayed_links(epsilon), strict=True) if past else ()
        ):
            rates[k] += weight * np.exp(-1j * frequency * delay) * a[j]
        rates /= size
        return np.stack([rates.real, rates.imag], axis=1).reshape(points.shape)

    def _linearised(
        self, point: Array, frequency: float, epsilon: float
    ) -> tuple[Array, dict[float, Array]]:
        """The derivatives by the present point, and by the point of each delay ago."""
        step, size = 2e-4 * np.eye(len(point)), self._system.amplitude_sizes
        differences = (
            weight * self._rates(point[:, None] + n * step, frequency, epsilon, past=False)
            for n, weight in ((-2, 1), (-1, -8), (1, 8), (2, -1))
        )
        now = sum(differences, 0 * step) / (12 * step[0, 0])
        past: dict[float, Array] = {}
        for k, j, weight, delay in zip(*self._system.delayed_links(epsilon), strict=True):
            z = weight * np.exp(-1j * frequency * delay) * size[j] / size[k]
            block = past.setdefault(delay, 0 * step)[2 * k : 2 * k + 2, 2 * j : 2 * j + 2]
            block += [[z.real, -z.imag], [z.imag, z.real]]
        return now, past

    def _leading(self, now: Array, past: dict[float, Array]) -> complex | None:
        """The rightmost root of det(λ − now − Σ past[τ] exp(−λτ)), but that of a common shift."""
        own = slice(len(now) - 2 * self._drives)  # nothing disturbs a drive
        matrix = now[own, own]
        if past:
            # The history is a polynomial on Chebyshev points, which resolve every root whose
            # real part is not negative (Breda, Maset and Vermiglio's pseudospectral method).
            longest = max(past)
            bound = (
                abs(np.linalg.eigvals(matrix).imag).max()
                + sum(map(abs, past.values()), 0 * now).sum(axis=1).max()
            )
            count = 14 + int(bound * longest)
            if count * len(matrix) > _LARGEST:
                return None
            times = longest / 2 * (np.cos(np.linspace(0, np.pi, count)) - 1)
            weights = (-1.0) ** np.arange(count) * np.r_[0.5, np.ones(count - 2), 0.5]
            basis = BarycentricInterpolator(times, np.eye(count), wi=weights)
            present = np.kron(basis(0), matrix)
            present += sum(np.kron(basis(-delay), block[own, own]) for delay, block in past.items())
            matrix = np.vstack([present, np.kron(basis.derivative(times[1:]), np.eye(len(matrix)))])
        values = np.linalg.eigvals(matrix).astype(complex)
        if not self._drives:
            values = np.delete(values, abs(values).argmin())
        return complex(np.sort(values)[-1])
