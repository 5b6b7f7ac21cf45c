"""The numerical side against the usual tools. Times are processor seconds."""

import time
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.measure import comparison
from symred import fit, phases
from symred.network.load import load_network

CHAIN = Path(__file__).parent.parent / "examples" / "van_der_pol.toml"
OMEGA = (1, 1.324715957, 1.324715957**2)
EPSILON = 0.05
#: Both sides are within this of a run at solve_ivp's tightest tolerance.
ACCURACY = 3e-10


@comparison("the phase of one van der Pol state, against `solve_ivp`")
def van_der_pol(samples=100_000, timed=20):
    """Seconds for the phase and phase velocity of one oscillator in one state."""
    network = load_network(CHAIN)
    states = _states(samples)
    start = time.process_time()
    phase, velocity = phases(network, states, EPSILON)  # finds the cycles and compiles, too
    ours = (time.process_time() - start) / phase.size

    few = states[:, :, :: samples // timed]
    exact = _one_by_one(few, 1e-13)[0]
    # The baseline gets the loosest tolerance at which it is accurate enough.
    for tolerance in (1e-9, 3e-10, 1e-10, 3e-11, 1e-11):
        answer, theirs = _one_by_one(few, tolerance)
        if (their_error := _distance(answer, exact)) < ACCURACY:
            break
    our_error = _distance(np.array([phase, velocity])[:, :, :: samples // timed], exact)
    assert max(our_error, their_error) < ACCURACY, (our_error, their_error)
    remark = (
        f"per oscillator and sample; symred on {samples:,} states with its set-up, "
        f"error {our_error:.0e}; DOP853 on {timed} of them, error {their_error:.0e}"
    )
    return theirs, ours, remark


def _states(samples):
    """States of the coupled chain, by node, variable and sample: 50 runs side by side."""
    squares = np.square(OMEGA)[:, None]

    def chain(_, flat):
        x, v = flat.reshape(2, 3, -1)
        drive = np.array([x[1], x[0] + x[2], x[1]])
        return np.ravel([v, (1 - x**2) * v - squares * x + EPSILON * drive])

    times = 30 + 0.1 * np.arange(samples // 50)
    start = np.random.default_rng(0).normal(size=300)
    run = solve_ivp(chain, (0, times[-1]), start, "DOP853", t_eval=times, rtol=1e-6)
    return run.y.reshape(2, 3, -1).swapaxes(0, 1)


def _one_by_one(states, tolerance):
    """Phases and velocities, and the seconds for each. Finding the periods is not timed."""
    x = states[:, 0]
    pushes = EPSILON * np.array([x[1], x[0] + x[2], x[1]])
    oscillators = [_Oscillator(omega) for omega in OMEGA]
    start = time.process_time()
    answer = [
        [oscillator.phase(*sample, tolerance) for sample in zip(*states[k], pushes[k], strict=True)]
        for k, oscillator in enumerate(oscillators)
    ]
    return np.moveaxis(answer, 2, 0), (time.process_time() - start) / x.size


class _Oscillator:
    """The method of Gengel et al., section 3.1, with solve_ivp."""

    def __init__(self, omega):
        self.square = omega**2
        peaks = self._run(self._flow, [2, 0], 80, 1e-13, events=_peak).t_events[0]
        self.period = peaks[-1] - peaks[-2]

    def _flow(self, _, y):
        x, v = y.tolist()
        return v, (1 - x * x) * v - self.square * x

    def _with_tangent(self, _, y):
        x, v, dx, dv = y.tolist()
        damping = 1 - x * x
        return v, damping * v - self.square * x, dv, damping * dv - (2 * x * v + self.square) * dx

    def _run(self, flow, y, span, tolerance, **options):
        return solve_ivp(flow, (0, span), y, "DOP853", rtol=tolerance, atol=tolerance, **options)

    def phase(self, x, v, push, tolerance):
        # The fewest whole periods in which the push, decaying as exp(-t), falls to the tolerance
        periods = np.ceil(np.log(max(abs(push), EPSILON) / tolerance) / self.period)
        y = self._run(self._with_tangent, [x, v, 0, push], periods * self.period, tolerance).y[
            :, -1
        ]
        delay = self._run(self._flow, y[:2], 2 * self.period, tolerance, events=_stop).t[-1]
        flow, omega = np.array(self._flow(0, y[:2])), 2 * np.pi / self.period
        return -omega * delay, omega * (1 + y[2:] @ flow / (flow @ flow))


def _peak(_, y):
    return y[1]


def _stop(_, y):
    return y[1]


_peak.direction = _stop.direction = -1
_stop.terminal = True


def _distance(first, second):
    return abs(2 * np.sin((first - second) / 2)).max()


@comparison("a Fourier fit to 100,000 samples, against DAMOCO")
def fourier_fit(samples=100_000, harmonics=4):
    """Seconds for the coupling functions of three nodes."""
    from damoco import co_fcpltri

    phi = np.outer([0.94295585, 1.27990873, 1.72028108], 0.5 * np.arange(samples))
    noise = 1e-3 * np.random.default_rng(0).normal(size=phi.shape)
    velocity = 1 + 0.1 * np.sin(np.roll(phi, 1, axis=0) - phi) / (2 + np.cos(phi)) + noise
    phi %= 2 * np.pi

    start = time.process_time()
    ours = fit(phi, velocity, harmonics)
    middle = time.process_time()
    theirs = co_fcpltri(*phi, *velocity, harmonics)
    end = time.process_time()

    difference = 0
    for k, table in enumerate(theirs):
        # damoco lists each node's own index first, and counts l and −l separately.
        waves = table[tuple(np.roll(ours.modes, -k, axis=1).T + harmonics)]
        waves[1:] *= 2
        difference = max(difference, abs(waves - (ours.cos[k] - 1j * ours.sin[k])).max())
    assert difference < 1e-9, difference
    remark = f"{samples:,} samples, 729 unknowns a node; coefficients agree to {difference:.0e}"
    return end - middle, middle - start, remark
