"""The records that `symred states` returns, and that the writers and plots read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, Self

from symred.expressions.names import node_tags
from symred.results.expansion import Definition, Expansion, Mode, Value
from symred.support.arrays import BoolArray, FloatArray, IntArray

#: The coefficients of ε⁰, ε¹, and so on.
Coefficients = tuple[Value, ...]

#: A critical ε is stated as a fact only if its error is below this fraction of it. With larger
#: errors, the change of stability often does not exist at all.
SETTLED_FRACTION = 0.25


class Eigenvalue(NamedTuple):
    """The real and the imaginary part of an eigenvalue, each as a series in ε."""

    re: Coefficients
    im: Coefficients
    #: On a ring, the q of its eigenmode exp(2πi q k/N), with −N/2 < q ≤ N/2.
    wavenumber: int | None = None


class _Estimate(NamedTuple):
    epsilon: float
    error: float


class Critical(_Estimate):
    """A coupling strength at which the stability of a state changes.

    It unpacks into the pair ``(epsilon, error)``.

    Attributes
    ----------
    epsilon : float
        The estimate from the series of the eigenvalues.
    error : float
        How far the true value is likely to be from `epsilon`. It is infinite if the series has not
        settled, or if the full equations rule the change out.
    full : float or None
        The ε at which the same state changes its stability in the full equations, if known.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": -1, "alpha": 0.5}
    >>> (critical,) = symred.states("chain:2", 4, at="sync", values=pair).states[0].critical
    >>> round(critical.epsilon, 4), round(critical.full, 4)
    (-0.1125, -0.1123)
    """

    full: float | None = None

    def __new__(cls, epsilon: float, error: float, full: float | None = None) -> Self:
        """Keep `full` outside the tuple, since programs unpack this into two values."""
        critical = super().__new__(cls, epsilon, error)
        critical.full = full
        return critical

    def __repr__(self) -> str:
        """Show all three attributes."""
        return f"Critical(epsilon={self.epsilon!r}, error={self.error!r}, full={self.full!r})"


def is_settled(critical: Critical) -> bool:
    """Return whether the error is small enough to state this critical ε as a fact."""
    return critical.error < SETTLED_FRACTION * abs(critical.epsilon)


class NoWave(Enum):
    """Why a locked state has no counterpart in the full equations. The value is a short label."""

    DEATH = "amplitude death"
    FADED = "no oscillation"
    ANOTHER = "no wave of its own"
    NOT_FOUND = "no wave found"
    UNRESOLVED = "not resolved"
    TOO_LARGE = "too large"

    @property
    def explanation(self) -> str:
        """The reason, as a sentence without its capital and full stop."""
        return _EXPLANATIONS[self]


_EXPLANATIONS = {
    NoWave.DEATH: "the full equations have no such oscillation, and their state of rest is stable",
    NoWave.FADED: "the full equations have no such oscillation, as its amplitude falls to zero",
    NoWave.ANOTHER: "the nearest rotating wave of the full equations belongs to another state, so "
    "this one probably does not exist there",
    NoWave.NOT_FOUND: "the full equations have no rotating wave that Newton's method finds from "
    "this state, so it may not exist there",
    NoWave.UNRESOLVED: "the leading eigenvalue is too small to be resolved in the full equations",
    NoWave.TOO_LARGE: "the eigenvalue problem of the full equations is too large",
}


class WaveBranch(NamedTuple):
    """What becomes of a state in the full equations, as ε moves away from 0 in one direction."""

    #: Whether it is unstable at small |ε|.
    starts_unstable: bool
    #: The first ε at which its stability changes, if one was found.
    change: float | None
    #: The last ε to which it was followed. Its sign gives the direction.
    end: float
    #: Why it could not be followed further, if it stopped early.
    obstacle: NoWave | None = None
    #: Whether, where it is not unstable, its leading eigenvalue is 0 instead of negative.
    is_neutral: bool = False
    #: A settled estimate from the series that the full equations contradict.
    contradicted: Critical | None = None
    #: Re λ of the full equations at that estimate, if the wave exists there.
    growth: float | None = None


class StateSeries(NamedTuple):
    """A state that is locked at every ε, with its frequencies and eigenvalues as series."""

    phases: tuple[float, ...]
    #: One for each node. They differ under n:m locking, and where only some nodes lock.
    frequencies: tuple[Coefficients, ...]
    eigenvalues: tuple[Eigenvalue, ...]
    #: At most one on each side of ε = 0. None while there are symbols.
    critical: tuple[Critical, ...] | None
    #: The same state in the full equations, on each side on which it was followed.
    branches: tuple[WaveBranch, ...] = ()


class RotatingWave(NamedTuple):
    """A solution A_k = a_k exp(iΩt) of the full equations.

    Attributes
    ----------
    frequency : float
        The common frequency Ω.
    eigenvalue : complex
        The eigenvalue with the largest real part, apart from the zero of a common phase shift.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
    >>> wave = symred.states("chain:2", at="sync", epsilon=0.1, values=pair).states[0].full
    >>> round(wave.frequency, 9), round(wave.eigenvalue.real, 9)
    (1.0, -0.2)
    """

    frequency: float
    eigenvalue: complex


class LockedState(NamedTuple):
    """A locked state at one value of ε.

    Attributes
    ----------
    epsilon : float
        The coupling strength.
    phases : tuple of float
        One for each node with a phase. The first is 0 wherever a shift can make it so.
    frequencies : tuple of float
        One for each node with a phase.
    eigenvalues : tuple of complex
        One for each slow angle, starting with the largest real part.
    full : RotatingWave or None
        The same state in the full equations, if they have it as a rotating wave.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
    >>> found = symred.states("chain:2", epsilon=0.1, values=pair)
    >>> [(round(state.phases[1], 4), state.stable) for state in found.states]
    [(0.0, True), (3.1416, False)]
    """

    epsilon: float
    phases: tuple[float, ...]
    frequencies: tuple[float, ...]
    eigenvalues: tuple[complex, ...]
    full: RotatingWave | None = None

    @property
    def frequency(self) -> float:
        """The frequency of the first node."""
        return self.frequencies[0]

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return self.eigenvalues[0].real < 0


class LockingRange(NamedTuple):
    """An interval of a parameter in which a stable locked state exists.

    Attributes
    ----------
    epsilon : float
        The coupling strength.
    low, high : float or None
        The ends. None means that the range goes on to the end of the searched interval.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
    >>> (locking,) = symred.states("chain:2", range="omega_2", epsilon=0.1, values=pair).ranges
    >>> round(locking.low, 6), round(locking.high, 6)
    (0.8, 1.2)
    """

    epsilon: float
    low: float | None
    high: float | None


class Axis(NamedTuple):
    """One axis of a sweep.

    Attributes
    ----------
    name : str
        The name of a parameter, or "epsilon".
    values : ndarray of shape (points,)
        Its values.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
    >>> lags = {"beta": "0:1:3"}
    >>> sweep = symred.states("chain:2", sweep=lags, epsilon=[0.01, 0.02], values=pair).sweep
    >>> sweep.axes[0]
    Axis(name='beta', values=array([0. , 0.5, 1. ]))
    """

    name: str
    values: FloatArray


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """Locked states on a grid of one or two parameters.

    Every array has one dimension for each of `axes`.

    Attributes
    ----------
    axes : tuple of (str, ndarray)
        The name and the values of each swept parameter, and then of ε if it varies.
    converged : ndarray of bool
        False where the series has stopped converging, so that the result is in doubt.
    growth : ndarray of float or None
        For a named state, the largest real part of its eigenvalues; NaN where it does not exist.
    stable : ndarray of int or None
        Without a named state, the number of stable states; −1 where it is not known.
    full : ndarray of float or None
        If it was asked for, the same as `growth` from the full equations.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
    >>> lags = {"beta": "0:1:3"}
    >>> sweep = symred.states("chain:2", sweep=lags, epsilon=[0.01, 0.02], values=pair).sweep
    >>> sweep.stable.tolist()
    [[1, 1], [1, 1], [1, 1]]
    """

    axes: tuple[Axis, ...]
    converged: BoolArray
    growth: FloatArray | None = None
    stable: IntArray | None = None
    full: FloatArray | None = None


@dataclass(frozen=True, repr=False)
class Findings:
    """The answer to one question: a `series`, the `states` at some ε, `ranges`, or a `sweep`."""

    #: The normal form that was analysed. For ranges and sweeps, it is that of one sample point.
    expansion: Expansion
    #: The labels of the nodes that have a phase. Modes and lists here count only these.
    nodes: tuple[str, ...]
    #: The slow angles. There is an eigenvalue for each.
    angles: tuple[Mode, ...]
    series: StateSeries | None = None
    #: The abbreviations that the series uses.
    definitions: tuple[Definition, ...] = ()
    epsilons: tuple[float, ...] = ()
    states: tuple[LockedState, ...] = ()
    #: Why there is no comparison with the full equations at all, if there is none.
    no_waves: str | None = None
    #: The reason for each single state that has no `full`.
    missing_waves: Mapping[LockedState, NoWave] = field(default_factory=dict)
    #: The parameter of the ranges.
    parameter: str | None = None
    ranges: tuple[LockingRange, ...] = ()
    #: The least and the greatest value of the parameter that was searched.
    searched: tuple[float, float] = (0, 0)
    #: For the ranges that are clearly too wide, the part in which the full equations have a stable
    #: rotating wave; None if no such part was found.
    full_ranges: Mapping[LockingRange, tuple[float, float] | None] = field(default_factory=dict)
    #: The phases of the one state that the ranges or the sweep are about, if one was named.
    named_state: tuple[float, ...] | None = None
    sweep: Sweep | None = None
    #: For a sweep along one axis, the states at each of its points.
    swept_states: tuple[tuple[LockedState, ...], ...] = ()

    @property
    def tags(self) -> list[str]:
        """What stands for each of `nodes` in a symbol, as in the output of `derive`."""
        tags = node_tags(self.expansion.nodes)
        return [tags[k] for k in self.expansion.phase_nodes]
