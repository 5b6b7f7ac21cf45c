"""Follow a state of the full equations in ε, to find where it truly changes its stability.

Phase equations know nothing of the amplitudes' own stability, and their series has a finite radius
of convergence. The rotating wave of the full equations has neither limit, so it checks the
critical ε of the series.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from symred.analysis.records import Critical, NoWave, StateSeries, WaveBranch, is_settled
from symred.analysis.rotating import FullEquations, Wave
from symred.support.feedback import progress

#: The most matrix entries in the eigenvalue problems at one ε. A branch needs about 40 of them,
#: and then takes a few seconds at most.
_MAX_COST_PER_STEP = 300**2
#: From one ε to the next. A window of the other stability can be missed if it is narrower.
_STEP_RATIO = 1.25
#: The first ε, as a fraction of the one at which the coupling is as strong as the damping.
_FIRST_FRACTION = 0.01
#: The last ε in that unit. Far beyond it, a phase description has no meaning.
_LAST_MULTIPLE = 2
#: The search also goes this many times as far as an estimate from the series.
_BEYOND_ESTIMATE = 2
#: A step in which the wave is lost is shortened down to this fraction of ε.
_SHORTEST_STEP = 1e-3
#: An instability must outgrow the noise by this factor within one step, or it was there already.
_CLEAR_OF_NOISE = 100
#: An error that is measured against the true value gets this factor, to survive its own rounding.
_ERROR_MARGIN = 1.1
#: The relative accuracy of a critical ε of the full equations.
_ACCURACY = 1e-8


class _Lost(Exception):
    """The wave could not be found at some ε."""

    def __init__(self, reason: NoWave) -> None:
        self.reason = reason


def with_full_equations(
    series: StateSeries, full: FullEquations, force: bool
) -> StateSeries | None:
    """Return the series with the critical ε of the full equations, or None if that costs too much.

    Negative ε is followed only if the series suggests a change there. The true value
    also corrects an estimated error that is too small, or that is too large to be of use.
    """
    estimates = {int(np.sign(each.epsilon)): each for each in series.critical or ()}
    branches, critical = [], []
    for side in (1, -1) if -1 in estimates else (1,):
        estimate = estimates.get(side)
        follower = _Follower(full, series, math.inf if force else _MAX_COST_PER_STEP)
        branch = follower.branch(side, estimate)
        if branch is None:
            return None
        if estimate is not None:
            checked = _checked(estimate, branch)
            critical.append(checked)
            if is_settled(estimate) and not is_settled(checked):
                branch = branch._replace(contradicted=estimate, growth=follower.growth_at(estimate))
        branches.append(branch)
    return series._replace(critical=tuple(critical), branches=tuple(branches))


def _checked(estimate: Critical, branch: WaveBranch) -> Critical:
    """Return the estimate with `full`, and with an error that reaches the true value."""
    epsilon, error = estimate
    if branch.change is not None:
        miss, error = abs(branch.change - epsilon), min(error, abs(epsilon))
        measured = Critical(epsilon, _ERROR_MARGIN * miss + _ACCURACY * abs(epsilon), branch.change)
        if miss > error or (is_settled(measured) and not is_settled(estimate)):
            return measured
        return Critical(epsilon, error, branch.change)
    has_faded = branch.obstacle in (NoWave.DEATH, NoWave.FADED)
    ends_before = branch.obstacle is NoWave.NOT_FOUND and abs(branch.end) < abs(epsilon) - error
    is_ruled_out = has_faded or ends_before or abs(branch.end) > abs(epsilon) + error
    return Critical(epsilon, math.inf) if is_ruled_out else estimate


class _Follower:
    """The wave of one state, on one side of ε = 0."""

    def __init__(self, full: FullEquations, series: StateSeries, max_cost: float) -> None:
        self._full, self._max_cost = full, max_cost
        self._phases = np.array(series.phases)
        #: The waves that have been found. Each starts the search for those near it.
        self._waves = [full.guess(0.0, self._phases, float(series.frequencies[0][0]))]

    def branch(self, side: int, estimate: Critical | None) -> WaveBranch | None:
        """Follow the wave to its first change of stability. None if it cannot even be started."""
        last, before, obstacle, change = 0.0, 0.0, None, None
        starts_unstable: bool | None = None
        is_neutral = True
        steps = [side * size for size in self._sizes(estimate)]
        try:
            for epsilon in self._reachable(steps):
                growth = self._growth(epsilon)
                is_neutral &= growth >= 0
                if starts_unstable is None:
                    starts_unstable = growth > 0
                elif (growth > 0) != starts_unstable:
                    change = self._crossing(last, epsilon, before, growth)
                    if change is not None:
                        last = epsilon
                        # An estimate may have put this step so near that Re λ is still unresolved.
                        with suppress(_Lost):
                            is_neutral = is_neutral and self._growth(_STEP_RATIO * change) >= 0
                        break
                    starts_unstable = not starts_unstable
                last, before = epsilon, growth
        except _Lost as lost:
            obstacle = lost.reason
        if starts_unstable is None:
            return None
        return WaveBranch(starts_unstable, change, last, obstacle, is_neutral)

    def growth_at(self, estimate: Critical) -> float | None:
        """Return Re λ at an estimated critical ε, if the wave reaches that far."""
        with suppress(_Lost):
            return self._growth(estimate.epsilon)
        return None

    def _sizes(self, estimate: Critical | None) -> list[float]:
        """Return the values of |ε| to visit, in ascending order."""
        system = self._full.system
        bound = system.coupling_bound or 1.0
        # The weakest damping and the strongest coupling set the first ε, and the strongest damping
        # sets the last.
        own = system.decay_rates[: len(system.decay_rates) - self._full.drives]
        first = _FIRST_FRACTION * system.decay_rate / bound
        last = _LAST_MULTIPLE * own.max() / (system.coupling_bounds.max() or 1.0)
        around: list[float] = []
        if estimate is not None:
            size = abs(estimate.epsilon)
            first = min(first, size / 10)
            if estimate.error < size:
                last = max(last, _BEYOND_ESTIMATE * size)
                margin = max(estimate.error, _SHORTEST_STEP * size)
                around = [x for x in (size - margin, size + margin) if x > first]
        count = math.ceil(math.log(last / first) / math.log(_STEP_RATIO)) + 1
        return sorted([*np.geomspace(first, last, count).tolist(), *around])

    def _reachable(self, steps: list[float]) -> Iterator[float]:
        """Yield each ε once its wave is found, with shorter steps wherever a long one fails."""
        for goal in progress(steps, "following the full equations", len(steps)):
            step = goal - self._waves[-1].epsilon
            while (reached := self._waves[-1].epsilon) != goal:
                epsilon = goal if abs(step) >= abs(goal - reached) else reached + step
                try:
                    self._waves.append(self._wave(epsilon))
                except _Lost:
                    step /= 2
                    if abs(step) < _SHORTEST_STEP * abs(goal):
                        raise
                else:
                    yield epsilon

    def _wave(self, epsilon: float) -> Wave:
        nearest = min(self._waves, key=lambda wave: abs(wave.epsilon - epsilon))
        if nearest.epsilon == epsilon:
            return nearest
        wave = self._full.solve(nearest._replace(epsilon=epsilon), self._phases)
        if isinstance(wave, NoWave):
            raise _Lost(wave)
        # With a long delay, several waves have the same phases. Their frequencies lie about π/τ
        # apart, so such a jump means that this one has ended in a fold.
        if abs(wave.frequency - nearest.frequency) * self._full.system.max_delay > 1:
            raise _Lost(NoWave.NOT_FOUND)
        return wave

    def _growth(self, epsilon: float) -> float:
        """Return the largest real part of an eigenvalue, or 0 if it is within the noise."""
        growth, noise = self._growth_and_noise(epsilon)
        return growth if abs(growth) > noise else 0.0

    def _growth_and_noise(self, epsilon: float) -> tuple[float, float]:
        if (stability := self._full.stability(self._wave(epsilon), self._max_cost)) is None:
            raise _Lost(NoWave.TOO_LARGE)
        return stability.eigenvalue.real, stability.noise

    def _crossing(self, start: float, end: float, before: float, after: float) -> float | None:
        """Return where the growth changes its sign, or None if it only emerges from the noise.

        `before` is the growth at ε = `start`, and `after` that at ε = `end`.
        """
        noise = self._growth_and_noise(end)[1]
        if before == 0 and after < _CLEAR_OF_NOISE * noise:
            return None
        # A neutral state has no negative growth, so the level to cross is that of the noise.
        level = 0.0 if before and after else noise

        def excess(epsilon: float) -> float:
            return self._growth_and_noise(epsilon)[0] - level

        if excess(start) * excess(end) > 0:
            return start if before == 0 else end
        return float(f"{brentq(excess, start, end, xtol=1e-10 * abs(end)):.9g}")
