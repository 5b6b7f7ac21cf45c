"""Functions of the phases as sparse Fourier series: any network, any coefficient ring."""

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
    """The axes of the torus are the nodes. `tags` names them in staged formulas."""

    def __init__(self, equations: Equations, ring: Ring[C], tags: Sequence[str] = ()) -> None:
        self._equations = equations
        self._ring = ring
        self._tags = tags
        self._constants: dict[Expr, FourierSeries[C]] = {}
        self._detunings: dict[Mode, Expr] = {}

    def constant(self, value: Expr) -> FourierSeries[C]:
        if value not in self._constants:
            self._constants[value] = FourierSeries.monomial(self._ring, value)
        return self._constants[value]

    def harmonic(self, k: int, winding: int) -> FourierSeries[C]:
        return FourierSeries.monomial(self._ring, S.One, ((k, winding),) if winding else ())

    def dot(self, pairs: Iterable[tuple[FourierSeries[C], FourierSeries[C]]]) -> FourierSeries[C]:
        return FourierSeries.dot(self._ring, pairs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], FourierSeries[C]], FourierSeries[C]]]
    ) -> FourierSeries[C]:
        return self.dot(
            (velocity(j), slope) for velocity, f in pairs for j, slope in f.gradient.items()
        )

    def solve(self, k: int, forcing: FourierSeries[C]) -> FourierSeries[C]:
        node, frequencies = self._equations[k], self._frequencies(forcing)
        if node.saturation is not None:
            return forcing.solve(-node.mu, frequencies, shift=node.omega)
        return forcing.solve(2 * node.mu, frequencies)

    def split(
        self, rate: FourierSeries[C], slow: tuple[Mode, ...]
    ) -> tuple[FourierSeries[C], FourierSeries[C]]:
        kept = {
            m for m in rate.terms if not self.constant(self._detuning(m)).terms or in_span(m, slow)
        }
        fast = rate.where(lambda mode: mode not in kept)
        return rate.where(kept.__contains__), fast.solve(S.Zero, self._frequencies(fast))

    def conj(self, f: FourierSeries[C]) -> FourierSeries[C]:
        return f.conj()

    def flow(
        self,
        start: FourierSeries[C],
        drift: Sequence[tuple[Callable[[int], FourierSeries[C]], History[C]]],
    ) -> History[C]:
        pushes = defaultdict(list)
        for velocity, history in drift:
            for path, f in history.items():
                pushes[path].append((velocity, f))
        sources = {(): start} | {path: self.transport(pairs) for path, pairs in pushes.items()}
        parts = defaultdict(list)
        for path, source in sources.items():
            for frequency, f in source.sorted_by(self._detuning).items():
                for longer, weight in extended(path, frequency, self._ring):
                    parts[longer].append((weight, f))
        return {path: self.couple(inputs) for path, inputs in parts.items()}

    def recall(self, inputs: Iterable[tuple[Expr, History[C], Expr]]) -> FourierSeries[C]:
        return self.couple(
            (coefficient, self.couple((value_at(path, -delay), f) for path, f in history.items()))
            for coefficient, history, delay in inputs
        )

    def keep(self, series: FourierSeries[C], quantity: str, k: int, n: int) -> FourierSeries[C]:
        if self._tags:
            name = f"{quantity}_{self._tags[k]}_{n}"
            for coefficient in series.terms.values():
                self._ring.label(coefficient, name)
        return series

    def _frequencies(self, f: FourierSeries[C]) -> dict[int, Expr]:
        return {j: self._equations[j].omega for j in {j for mode in f.terms for j, _ in mode}}

    def _detuning(self, mode: Mode) -> Expr:
        """l·ω"""
        if mode not in self._detunings:
            self._detunings[mode] = Add(*(i * self._equations[j].omega for j, i in mode))
        return self._detunings[mode]


def listed_terms(series: FourierSeries[C], k: int) -> Iterator[tuple[Mode, C]]:
    """One of l and −l for each term in a real series of node k, simple modes first."""
    modes = sorted((mode for mode in series.terms if is_listed(mode, k)), key=complexity)
    return ((mode, series.terms[mode]) for mode in modes)
