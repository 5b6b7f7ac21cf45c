"""What `symred states` hands over."""

from dataclasses import dataclass
from typing import NamedTuple

from symred.expressions.names import node_tags
from symred.results.expansion import Definition, Expansion, Mode, Value

#: The coefficients of ε⁰, ε¹, and so on.
Coefficients = tuple[Value, ...]


class Eigenvalue(NamedTuple):
    """An eigenvalue as a series in ε."""

    re: Coefficients
    im: Coefficients
    #: On a ring, the q of its perturbation exp(2πi q k/N), with −N/2 < q ≤ N/2.
    wavenumber: int | None = None


class Critical(NamedTuple):
    """An ε at which a state's stability changes, with its likely error."""

    epsilon: float
    error: float


class StateSeries(NamedTuple):
    """A state that is locked at every ε."""

    phases: tuple[float, ...]
    #: One for each node. They differ under n:m locking, and where only some nodes lock.
    frequencies: tuple[Coefficients, ...]
    eigenvalues: tuple[Eigenvalue, ...]
    #: None while there are symbols.
    critical: tuple[Critical, ...] | None


class RotatingWave(NamedTuple):
    """A solution A_k = a_k exp(iΩt) of the full equations: Ω, and its leading eigenvalue."""

    frequency: float
    eigenvalue: complex


class LockedState(NamedTuple):
    """A locked state at one ε. The first phase is 0, and the leading eigenvalue comes first."""

    epsilon: float
    phases: tuple[float, ...]
    frequencies: tuple[float, ...]
    eigenvalues: tuple[complex, ...]
    full: RotatingWave | None = None

    @property
    def frequency(self) -> float:
        """That of the first node."""
        return self.frequencies[0]

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return self.eigenvalues[0].real < 0


class LockingRange(NamedTuple):
    """The values of a parameter that give a stable state. An end that was not found is None."""

    epsilon: float
    low: float | None
    high: float | None


@dataclass(frozen=True, repr=False)
class Findings:
    """One of three answers: `series`, or else for the `epsilons`, `states` or `ranges`."""

    #: The normal form that was analysed.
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
    #: Why no state can have a `full`, if none can.
    no_waves: str | None = None
    parameter: str | None = None
    ranges: tuple[LockingRange, ...] = ()
    #: The least and the greatest value that was tried for it.
    searched: tuple[float, float] = (0, 0)

    @property
    def tags(self) -> list[str]:
        """What stands for each of `nodes` in a symbol, as in the output of `derive`."""
        tags = node_tags(self.expansion.nodes)
        return [tags[k] for k in self.expansion.phase_nodes]
