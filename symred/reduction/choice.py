"""The one place that chooses a representation. The log has each reason, at the level DEBUG."""

from concurrent.futures import Executor
from functools import cached_property
from typing import cast

from symred.reduction import estimate
from symred.reduction.equations import NetworkEquations
from symred.reduction.grid.layout import grid_layout
from symred.reduction.request import Request, Tables
from symred.reduction.sparse import numbers
from symred.reduction.symbolic.forms import Formulas, SymbolicReduction
from symred.results.expansion import Form
from symred.support.feedback import logger


class Chooser:
    """Runs each request in the representation that suits it, and keeps what can be used again."""

    def __init__(self, equations: NetworkEquations, exact: bool, digits: int | None) -> None:
        self.equations, self._exact, self._digits = equations, exact, digits

    def formulas(
        self, request: Request, form: str, force: bool, executor: Executor | None
    ) -> Formulas:
        """The terms that were asked for."""
        if self.equations.network.parameters or self._exact or form in ("complex", "staged"):
            logger.debug("a tape: coefficients are formulas")
            self._estimate(request, estimate.SYMBOLIC_LIMIT, force)
            return self._symbolic.formulas(
                request, None if form == "auto" else cast(Form, form), force
            )
        return Formulas("numbers", (), self._numbers(request, force, executor))

    def _numbers(self, request: Request, force: bool, executor: Executor | None) -> Tables:
        if layout := grid_layout(self.equations, request, self._digits, force):
            from symred.reduction.grid.values import grid_tables  # needs numpy

            logger.debug("a grid: few angles at a high order, so the modes fill their box")
            return grid_tables(layout, request, self._digits)
        size = self._estimate(request, estimate.NUMERIC_LIMIT, force)
        together = numbers.piece_size(size.terms / len(request.nodes))
        if len(request.nodes) <= together:
            logger.debug("sparse modes: few terms, so each can have every digit right")
            return self._sparse.tables(request)
        logger.debug("sparse modes, in pieces: too many terms to hold their series at once")
        return numbers.in_pieces(self.equations, request, self._digits, together, executor)

    def _estimate(self, request: Request, limit: estimate.Size, force: bool) -> estimate.Size:
        sizes = estimate.estimate(self.equations, request)
        if not force:
            estimate.refuse_if_too_large(sizes, request, limit)
        return sizes[-1]

    @cached_property
    def _symbolic(self) -> SymbolicReduction:
        return SymbolicReduction(self.equations)

    @cached_property
    def _sparse(self) -> numbers.SparseNumbers:
        return numbers.SparseNumbers(self.equations, self._digits, self.equations.scales)
