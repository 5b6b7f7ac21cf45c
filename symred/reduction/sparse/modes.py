"""The representation of functions of the phases as sparse Fourier series."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic

from sympy import Add, Expr, S

from symred.algebra.fourier import FourierSeries
from symred.algebra.modes import Mode, complexity, in_span, is_listed
from symred.algebra.ring import C, Ring
from symred.reduction.equations import Equations
from symred.reduction.representation import Representation
from symred.reduction.sparse.history import History, extended, value_at


class SparseModes(Representation[FourierSeries[C]], Generic[C]):
    """Sparse Fourier series over a ring, with one axis for each node.

    `tags` are the nodes' names in staged formulas. Without them, coefficients are not named.
    """

    def __init__(self, equations: Equations, ring: Ring[C], tags: Sequence[str] = ()) -> None:
        self._equations = equations
        self._ring = ring
        self._tags = tags
        self._constants: dict[Expr, FourierSeries[C]] = {}
        self._detunings: dict[Mode, Expr] = {}

    def constant(self, value: Expr) -> FourierSeries[C]:
        """Return the constant function with this value."""
        if value not in self._constants:
            self._constants[value] = FourierSeries.monomial(self._ring, value)
        return self._constants[value]

    def harmonic(self, k: int, winding: int) -> FourierSeries[C]:
        """Return exp(i · winding · φ_k)."""
        return FourierSeries.monomial(self._ring, S.One, ((k, winding),) if winding else ())

    def dot(self, pairs: Iterable[tuple[FourierSeries[C], FourierSeries[C]]]) -> FourierSeries[C]:
        """Return the sum of f · g over the pairs (f, g)."""
        return FourierSeries.dot(self._ring, pairs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], FourierSeries[C]], FourierSeries[C]]]
    ) -> FourierSeries[C]:
        """Return the sum of Σ_j velocity(j) · ∂f/∂φ_j over the pairs (velocity, f)."""
        return self.dot(
            (velocity(j), slope) for velocity, f in pairs for j, slope in f.gradient.items()
        )

    def solve(self, k: int, forcing: FourierSeries[C]) -> FourierSeries[C]:
        """Multiply each mode of the forcing by its resolvent at node k."""
        node, frequencies = self._equations[k], self._frequencies(forcing)
        if node.is_damped:
            return forcing.solve(-node.mu, frequencies, shift=node.omega)
        return forcing.solve(2 * node.mu, frequencies)

    def split(
        self, rate: FourierSeries[C], slow: tuple[Mode, ...]
    ) -> tuple[FourierSeries[C], FourierSeries[C]]:
        """Return the modes that a normal form keeps, and the others divided by i l·ω."""
        kept = {mode for mode in rate.terms if self._is_resonant(mode) or in_span(mode, slow)}
        fast = rate.where(lambda mode: mode not in kept)
        return rate.where(kept.__contains__), fast.solve(S.Zero, self._frequencies(fast))

    def conj(self, f: FourierSeries[C]) -> FourierSeries[C]:
        """Return the complex conjugate."""
        return f.conj()

    def history(
        self,
        start: FourierSeries[C],
        drift: Sequence[tuple[Callable[[int], FourierSeries[C]], History[C]]],
    ) -> History[C]:
        """Return the D(s) that starts from `start` and has this drift, path by path."""
        drifts = defaultdict(list)
        for velocity, history in drift:
            for path, f in history.items():
                drifts[path].append((velocity, f))
        sources = {(): start} | {path: self.transport(pairs) for path, pairs in drifts.items()}
        parts = defaultdict(list)
        for path, source in sources.items():
            for frequency, f in source.grouped_by(self._detuning).items():
                for longer, weight in extended(path, frequency, self._ring):
                    parts[longer].append((weight, f))
        return {path: self.couple(inputs) for path, inputs in parts.items()}

    def couple_delayed(self, inputs: Iterable[tuple[Expr, History[C], Expr]]) -> FourierSeries[C]:
        """Return Σ coefficient · D(−delay) over triples (coefficient, D, delay)."""
        return self.couple(
            (coefficient, self.couple((value_at(path, -delay), f) for path, f in history.items()))
            for coefficient, history, delay in inputs
        )

    def store(self, series: FourierSeries[C], quantity: str, k: int, n: int) -> FourierSeries[C]:
        """Name the series' coefficients after the quantity, for use in staged formulas."""
        if self._tags:
            name = f"{quantity}_{self._tags[k]}_{n}"
            for coefficient in series.terms.values():
                self._ring.label(coefficient, name)
        return series

    def _frequencies(self, f: FourierSeries[C]) -> dict[int, Expr]:
        return {j: self._equations[j].omega for j in {j for mode in f.terms for j, _ in mode}}

    def _is_resonant(self, mode: Mode) -> bool:
        """Return whether l·ω is zero, by the ring's own test."""
        return not self.constant(self._detuning(mode)).terms

    def _detuning(self, mode: Mode) -> Expr:
        """Return the frequency l·ω of a mode."""
        if mode not in self._detunings:
            self._detunings[mode] = Add(*(i * self._equations[j].omega for j, i in mode))
        return self._detunings[mode]


def listed_terms(series: FourierSeries[C], k: int) -> Iterator[tuple[Mode, C]]:
    """Yield the terms of a real series of node k that tables list, simple modes first."""
    modes = sorted((mode for mode in series.terms if is_listed(mode, k)), key=complexity)
    return ((mode, series.terms[mode]) for mode in modes)
