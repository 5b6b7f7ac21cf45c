"""Find rotating waves A_k = a_k exp(iΩt) of the full equations, and their stability.

In a frame that rotates at Ω a wave is a fixed point, which Newton's method finds. The coordinate of
an oscillator is z = ln a, so that the state of rest is no solution that could attract the method.
A damped node has z = a, over its typical size. Derivatives are finite differences of the equations
of `numeric`, so nothing here shares any algebra with the phase reduction.

On a ring whose nodes all see the same, a wave has two unknowns and the eigenvalue problem splits
into one small block for each wavenumber. The time then grows linearly with the ring.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from symred.analysis.circle import MAX_JUMP, distance
from symred.analysis.equations import SlowEquations
from symred.analysis.newton import newton
from symred.analysis.records import NoWave, RotatingWave
from symred.analysis.spectrum import LinearSystems
from symred.network.model import AnyNetwork, Network
from symred.numeric.stuart_landau import StuartLandau
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray

#: The most matrix entries in the eigenvalue problems of one wave. They take about ten seconds.
_MAX_COST = 2500**2
#: The same for the state of rest, which only serves to word a reason.
_MAX_COST_OF_REST = 500**2
#: The step of the finite differences. With errors of fourth order, it balances round-off.
_STEP = 2e-4
#: Their multiples of the step, and their weights.
_STENCIL = np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / 12
#: Finite differences do not resolve an eigenvalue below this fraction of the Jacobian.
_EIGENVALUE_NOISE = 1e-10
#: A wave's residuals are below this fraction of the network's rates.
_RESIDUAL_NOISE = 1e-11
#: Newton's method ignores directions that are this much slower than the fastest. At a bifurcation,
#: the errors of the finite differences would otherwise push a wave off its branch.
_RANK_TOLERANCE = 1e-8
#: Newton steps for the amplitudes alone, which bring a guess close to the invariant torus.
_SETTLING_STEPS = 2
#: If Newton's method fails after it has shrunk an amplitude below this, the oscillation has faded.
_FADED_AMPLITUDE = 0.02
#: Rates that differ by less than this fraction count as equal in the test for a ring.
_RING_TOLERANCE = 1e-9


class Wave(NamedTuple):
    """A rotating wave, or a guess at one."""

    epsilon: float
    #: The coordinate z of every node.
    z: ComplexArray
    frequency: float


class Stability(NamedTuple):
    """The leading eigenvalue of a wave, and the size below which its parts are not resolved."""

    eigenvalue: complex
    noise: float


def why_no_waves(equations: SlowEquations) -> str | None:
    """Return the reason why no locked state can be compared with a rotating wave, if any."""
    angles, expansion, network = equations
    if expansion.is_of_model:
        return "a [model] has no rotating waves"
    if not isinstance(network, Network):
        return "a derived normal form does not include them"
    if not StuartLandau(network).is_symmetric:
        return "the coupling has no rotational symmetry, and so no rotating waves"
    if not angles.are_all_differences:
        return "a rotating wave has one frequency, and these states need not"
    return None


class FullEquations:
    """The rotating waves of a network that has rotational symmetry, and no symbols."""

    def __init__(self, network: AnyNetwork | None) -> None:
        assert isinstance(network, Network)  # `why_no_waves` has ruled out all else
        self.system, self.drives = StuartLandau(network), network.drives
        self._count = len(network.nodes)
        self._is_polar = np.isin(np.arange(self._count), self.system.phase_nodes)
        self._rate = float(abs(self.system.omega).max() + self.system.decay_rate)

    def guess(self, epsilon: float, phases: FloatArray, frequency: float) -> Wave:
        """Return the point on the uncoupled cycles that has these phases."""
        z = np.zeros(self._count, dtype=complex)
        z[self._is_polar] = 1j * phases
        return Wave(epsilon, z, frequency)

    def phases(self, wave: Wave) -> FloatArray:
        """Return the true phases of a wave, shifted so that the first is 0."""
        amplitudes = self._amplitudes(wave.z[:, None], self._is_polar)[:, 0]
        phases = self.system.measure(amplitudes.view(float)[None], wave.epsilon)[0][:, 0]
        return np.asarray(phases - phases[0])

    def solve(self, guess: Wave, phases: FloatArray | None = None) -> Wave | NoWave:
        """Return the wave near a guess. Its phases must be near `phases`, if those are given."""
        with np.errstate(all="ignore"):
            wave, is_found = self._solve_on_ring(guess) or self._solve_anywhere(guess)
        least = np.exp(wave.z.real[self._is_polar].min())
        if not is_found or least < _FADED_AMPLITUDE**3:
            return NoWave.FADED if least < _FADED_AMPLITUDE else NoWave.NOT_FOUND
        if phases is not None and distance(self.phases(wave), phases - phases[0]) > MAX_JUMP:
            return NoWave.NOT_FOUND
        return wave

    def stability(self, wave: Wave, max_cost: float = _MAX_COST) -> Stability | None:
        """Return the leading eigenvalue but for a common shift, or None if it costs too much."""
        systems = self._ring_blocks(wave) or self._linearised(wave, self._is_polar, max_cost)
        if systems is None or systems.cost > max_cost:
            return None
        leading = systems.leading_eigenvalue(skip_zero=not self.drives)
        return Stability(leading, _EIGENVALUE_NOISE * float(np.abs(systems.now).max()))

    def as_record(self, wave: Wave, expected_growth: float) -> RotatingWave | NoWave:
        """Return the frequency and the leading eigenvalue, unless that would be mere noise.

        `expected_growth` is the Re λ of the phase equations, which shows how small the answer is.
        """
        if (stability := self.stability(wave)) is None:
            return NoWave.TOO_LARGE
        leading, noise = stability
        if 0 < abs(expected_growth) <= noise:
            return NoWave.UNRESOLVED
        re, im = (part if abs(part) > noise else 0 for part in (leading.real, leading.imag))
        return RotatingWave(wave.frequency, complex(re, im))

    def rest_is_stable(self, epsilon: float) -> bool:
        """Return whether A = 0 is a stable solution, which is called amplitude death."""
        if self.drives or self.system.radial:  # a drive never rests, and a law may be singular
            return False
        rest = Wave(epsilon, np.zeros(self._count, dtype=complex), self.system.frame_frequency)
        systems = self._linearised(rest, np.zeros(self._count, dtype=bool), _MAX_COST_OF_REST)
        if systems is None or systems.cost > _MAX_COST_OF_REST:
            return False
        return systems.leading_eigenvalue(skip_zero=False).real < 0

    # The equations

    def _amplitudes(self, z: ComplexArray, is_polar: BoolArray) -> ComplexArray:
        amplitudes = z * self.system.amplitude_sizes[:, None]
        amplitudes[is_polar] = np.exp(z[is_polar])
        return amplitudes

    def _rates(
        self,
        wave: Wave,
        moves: ComplexArray,
        is_polar: BoolArray,
        detunings: FloatArray | None = None,
    ) -> ComplexArray:
        """Return dz/dt at `wave.z` plus each column of `moves`, in the rotating frame.

        With `detunings`, each column is a wave of its own, whose frequency differs by that much.
        Without, the past stays that of `wave`, as a linearisation needs.
        """
        now = self._amplitudes(wave.z[:, None] + moves, is_polar)
        rates = self.system.velocity(now, wave.epsilon, wave.frequency)
        if detunings is not None:
            rates -= 1j * detunings * now
        if self.system.max_delay:
            target, source, weight, delay = self.system.delayed_links(wave.epsilon)
            past, frequency = self._amplitudes(wave.z[:, None], is_polar), np.array(wave.frequency)
            if detunings is not None:
                past, frequency = now, frequency + detunings
            arriving = weight[:, None] * np.exp(-1j * frequency * delay[:, None]) * past[source]
            np.add.at(rates, target, arriving)
        return np.asarray(rates / self._scales(now, is_polar))

    def _scales(self, amplitudes: ComplexArray, is_polar: BoolArray) -> ComplexArray:
        """Return da/dz."""
        return np.where(is_polar[:, None], amplitudes, self.system.amplitude_sizes[:, None])

    # Newton's method

    def _solve_on_ring(self, guess: Wave) -> tuple[Wave, bool] | None:
        """Solve for one common amplitude and the frequency, if all nodes have the same rates."""
        if self.drives or not self._is_polar.all():
            return None

        def rates(x: FloatArray) -> ComplexArray:  # rows: the change of ln |a|, and that of Ω
            moves = np.ones((self._count, 1), dtype=complex) * x[0]
            return self._rates(guess, moves, self._is_polar, x[1])

        probes = rates(np.array([[0, 0.1], [0, 0.1 * self.system.decay_rate]]))
        if not abs(probes - probes[0]).max() <= _RESIDUAL_NOISE * self._rate:
            return None
        x, is_found = self._newton(lambda x: _real_rows(rates(x)[:1]), np.zeros(2))
        return Wave(guess.epsilon, guess.z + x[0], guess.frequency + float(x[1])), is_found

    def _solve_anywhere(self, guess: Wave) -> tuple[Wave, bool]:
        # The mean phase is held fixed. Pinning one node would break the symmetry of a state.
        phase_rows = 2 * self.system.phase_nodes + 1

        def residuals(x: FloatArray) -> FloatArray:  # rows: the changes of z, and that of Ω
            moves = x[:-1:2] + 1j * x[1:-1:2]
            rates = _real_rows(self._rates(guess, moves, self._is_polar, x[-1]))
            return np.vstack([rates, x[phase_rows].mean(axis=0)])

        # The amplitudes settle first: off the torus, the slow directions would mislead Newton.
        x = np.zeros(2 * self._count + 1)
        fast = len(x) - (len(self.system.phase_nodes) - 1)
        for _ in range(_SETTLING_STEPS):
            jacobian = _jacobian(residuals, x)
            if not np.isfinite(jacobian).all():
                break
            left, values, right = np.linalg.svd(jacobian)
            along_fast = left[:, :fast].T @ residuals(x[:, None])[:, 0] / values[:fast]
            move = right[:fast].T @ along_fast
            if abs(move).max() < MAX_JUMP:
                x -= move
        x, is_found = self._newton(residuals, x)
        z = guess.z + x[:-1].view(complex)
        return Wave(guess.epsilon, z, guess.frequency + float(x[-1])), is_found

    def _newton(
        self, residuals: Callable[[FloatArray], FloatArray], start: FloatArray
    ) -> tuple[FloatArray, bool]:
        """Solve one system, whose `residuals` take and return columns."""
        x, is_found = newton(
            lambda _, x: residuals(x.T).T,
            lambda _, x: _jacobian(residuals, x[0])[None],
            start[None],
            np.array(_RESIDUAL_NOISE * self._rate),
            _RANK_TOLERANCE,
        )
        return x[0], bool(is_found[0])

    # Linearisation

    def _slopes(self, wave: Wave, directions: ComplexArray, is_polar: BoolArray) -> FloatArray:
        """Return the derivatives of the real rates along each column, with the past held fixed."""
        slopes = sum(
            weight * self._rates(wave, multiple * _STEP * directions, is_polar)
            for multiple, weight in zip(*_STENCIL, strict=True)
        )
        return _real_rows(np.asarray(slopes) / _STEP)

    def _delayed_slopes(
        self, wave: Wave, is_polar: BoolArray
    ) -> tuple[IntArray, IntArray, ComplexArray, FloatArray]:
        """Return target, source, ∂(dz_target/dt)/∂z_source(t − τ) and τ of the delayed links."""
        target, source, weight, delay = self.system.delayed_links(wave.epsilon)
        scales = self._scales(self._amplitudes(wave.z[:, None], is_polar), is_polar)[:, 0]
        slopes = weight * np.exp(-1j * wave.frequency * delay) * scales[source] / scales[target]
        return target, source, slopes, delay

    def _linearised(self, wave: Wave, is_polar: BoolArray, max_cost: float) -> LinearSystems | None:
        """Return one system for all nodes but the drives, which nothing disturbs."""
        size = 2 * (self._count - self.drives)
        target, source, slopes, delay = self._delayed_slopes(wave, is_polar)
        if size**2 * max(1, len(set(delay.tolist()))) > max_cost:
            return None
        directions = np.kron(np.eye(self._count), [1, 1j]).astype(complex)[:, :size]
        now = self._slopes(wave, directions, is_polar)[:size]
        past = {}
        for tau in np.unique(delay).tolist():
            matrix = np.zeros((self._count, self._count), dtype=complex)
            np.add.at(matrix, (target[delay == tau], source[delay == tau]), slopes[delay == tau])
            past[tau] = _real_rows(matrix @ directions)[None, :size]
        return LinearSystems(now[None], past)

    def _ring_blocks(self, wave: Wave) -> LinearSystems | None:
        """Return a 2 × 2 system for each wavenumber q from 0 to N/2, if the wave is on a ring.

        The response to a disturbance of the first node gives the blocks by a Fourier transform.
        They must then predict the response to a random disturbance of all nodes.
        """
        count, is_polar = self._count, self._is_polar
        if self.drives or not is_polar.all():
            return None
        directions = np.zeros((count, 3), dtype=complex)
        directions[0, :2] = 1, 1j
        directions[:, 2] = np.random.default_rng(0).uniform(-1, 1, 2 * count).view(complex)
        disturbance = np.fft.rfft(_real_rows(directions[:, 2:]).reshape(count, 2, 1), axis=0)

        responses = {0.0: self._slopes(wave, directions, is_polar)}
        target, source, slopes, delay = self._delayed_slopes(wave, is_polar)
        blocks: dict[float, ComplexArray] = {}
        for tau in (0.0, *np.unique(delay).tolist()):
            if tau:
                chosen, response = delay == tau, np.zeros_like(directions)
                np.add.at(
                    response, target[chosen], slopes[chosen, None] * directions[source[chosen]]
                )
                responses[tau] = _real_rows(response)
            spectra = np.fft.rfft(responses[tau].reshape(count, 2, 3), axis=0)
            blocks[tau] = spectra[:, :, :2]
            mismatch = abs(blocks[tau] @ disturbance - spectra[:, :, 2:]).max()
            if not mismatch <= _RING_TOLERANCE * abs(spectra).max():
                return None
        return LinearSystems(blocks.pop(0.0), blocks)


def _real_rows(values: ComplexArray) -> FloatArray:
    """Return the real and the imaginary part of each row, as two rows."""
    return np.stack([values.real, values.imag], axis=1).reshape(2 * len(values), -1)


def _jacobian(function: Callable[[FloatArray], FloatArray], x: FloatArray) -> FloatArray:
    """Return the derivatives at `x` of a function that takes and returns columns."""
    multiples, weights = _STENCIL
    values = function(x[:, None] + np.kron(multiples, _STEP * np.eye(len(x))))
    return np.asarray(weights @ values.reshape(len(values), len(weights), len(x)) / _STEP)
