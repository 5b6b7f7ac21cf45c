"""Choose the representation for a request. The reason is logged at the level DEBUG."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property, lru_cache, partial
from typing import cast

from symred.reduction import estimate
from symred.reduction.equations import NetworkEquations
from symred.reduction.grid.layout import grid_layout
from symred.reduction.request import Answer, Request, Tables
from symred.reduction.sparse import numbers
from symred.reduction.symbolic.forms import SymbolicReduction
from symred.results.expansion import Form, FourierTerm
from symred.support.feedback import logger

#: Up to this many terms, balls are used, since they then take no more than about a second.
_FEW_TERMS = 20_000


class Chooser:
    """Runs each request in the representation that suits it, and keeps work that can be reused."""

    def __init__(self, equations: NetworkEquations, exact: bool, digits: int | None) -> None:
        self.equations, self._exact, self._digits = equations, exact, digits
        #: The estimated size of a request, for each order up to its own.
        self._sizes = lru_cache(maxsize=1)(partial(estimate.estimate, equations))

    def answer(self, request: Request, form: str, force: bool, executor: Executor | None) -> Answer:
        """Derive the terms, as formulas if symbols are left or wanted, and else as numbers."""
        if self.equations.network.parameters or self._exact or form in ("complex", "staged"):
            logger.debug("a tape: coefficients are formulas")
            estimate.check(self._sizes(request), request, estimate.SYMBOLIC_LIMIT, force)
            return self._symbolic.formulas(
                request, None if form == "auto" else cast(Form, form), force
            )
        return Answer("numbers", (), self._numbers(request, force, executor))

    def _numbers(
        self, request: Request, force: bool, executor: Executor | None
    ) -> Mapping[str, Sequence[FourierTerm]]:
        """Derive numbers: on a grid if that suits, else in columns if they pay, else in balls."""
        if layout := grid_layout(self.equations, request, self._digits, force):
            from symred.reduction.grid.values import grid_tables  # needs numpy

            logger.debug("a grid: few angles at a high order, so nearly every mode occurs")
            return grid_tables(layout, request, self._digits)
        in_balls = partial(self._balls, force=force, executor=executor)
        size, limit = self._sizes(request)[-1], estimate.COLUMNS_LIMIT
        only_balls_fit = size.fits(estimate.BALLS_LIMIT) and not size.fits(limit)
        if self._digits is None and size.terms > _FEW_TERMS and not only_balls_fit:
            from symred.reduction.columns.derive import column_tables, suits  # needs numpy

            if suits(self.equations.network, request):
                logger.debug("columns: too many terms to spend an object on each")
                estimate.check(self._sizes(request), request, limit, force)
                return column_tables(self.equations, request, size.products, executor, in_balls)
        return in_balls(request)

    def _balls(self, request: Request, force: bool, executor: Executor | None) -> Tables:
        """Derive numbers on sparse modes, in pieces if the request has many nodes."""
        sizes = self._sizes(request)
        estimate.check(sizes, request, estimate.BALLS_LIMIT, force)
        nodes_per_piece = numbers.piece_size(sizes[-1].terms / len(request.nodes))
        if len(request.nodes) <= nodes_per_piece:
            logger.debug("sparse modes: few terms, so each can have every digit right")
            return self._sparse.tables(request)
        logger.debug("sparse modes, in pieces: too many terms to hold their series at once")
        return numbers.in_pieces(self.equations, request, self._digits, nodes_per_piece, executor)

    @cached_property
    def _symbolic(self) -> SymbolicReduction:
        return SymbolicReduction(self.equations)

    @cached_property
    def _sparse(self) -> numbers.SparseNumbers:
        return numbers.SparseNumbers(self.equations, self._digits, self.equations.scales)
