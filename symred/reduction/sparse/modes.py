"""Functions of the phases as sparse Fourier series: any network, any coefficient ring."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic

from sympy import Expr, S

from symred.algebra.fourier import FourierSeries
from symred.algebra.modes import Mode, complexity, is_listed
from symred.algebra.ring import C, Ring
from symred.reduction.equations import Equations
from symred.reduction.representation import Representation


class SparseModes(Representation[FourierSeries[C]], Generic[C]):
    """The axes of the torus are the nodes. `tags` names them in staged formulas."""

    def __init__(self, equations: Equations, ring: Ring[C], tags: Sequence[str] = ()) -> None:
        self._equations = equations
        self._ring = ring
        self._tags = tags
        self._constants: dict[Expr, FourierSeries[C]] = {}

    def constant(self, value: Expr) -> FourierSeries[C]:
        if value not in self._constants:
            self._constants[value] = FourierSeries.monomial(self._ring, value)
        return self._constants[value]

    def wave(self, k: int, winding: int) -> FourierSeries[C]:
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
        axes = {j for mode in forcing.terms for j, _ in mode}
        return forcing.solve(2 * self._equations[k].mu, {j: self._equations[j].omega for j in axes})

    def keep(self, series: FourierSeries[C], quantity: str, k: int, n: int) -> FourierSeries[C]:
        if self._tags:
            name = f"{quantity}_{self._tags[k]}_{n}"
            for coefficient in series.terms.values():
                self._ring.label(coefficient, name)
        return series


def listed_terms(series: FourierSeries[C], k: int) -> Iterator[tuple[Mode, C]]:
    """One of l and −l for each term in a real series of node k, simple modes first."""
    modes = sorted((mode for mode in series.terms if is_listed(mode, k)), key=complexity)
    return ((mode, series.terms[mode]) for mode in modes)
