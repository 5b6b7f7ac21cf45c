"""One term of a Fourier series, and the interface of every collection of terms."""

import math
from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.results.nodes import Value


class FourierTerm(NamedTuple):
    """The term ε^order · (cos · cos(l·φ) + sin · sin(l·φ)) in the equation of one node.

    A part that vanishes is the number 0. Of l and −l, `mode` is the one with the node's own
    index negative or, where that is zero, with the first index positive.
    """

    node: int
    order: int
    mode: Mode
    cos: Value
    sin: Value
    #: cos − i·sin, so that the term is Re[phasor · exp(i l·φ)]; complex and staged forms only.
    phasor: str | None = None


#: The fields of a `FourierTerm`, with the mode and the coefficients as text.
TermText = tuple[int, int, str, str, str, str | None]


class Terms(Sequence[FourierTerm]):
    """An immutable sequence of terms, sorted by node and then by order.

    `TermList` stores one Python object for each term, and `TermColumns` stores floats in numpy
    arrays. Code that uses only these methods need not know which of the two it has.
    """

    __slots__ = ()

    @abstractmethod
    def select(self, node: int | None = None, order: int | None = None) -> "Terms":
        """Return the terms of one node, of one order, or both, without visiting other nodes."""

    @abstractmethod
    def up_to(self, order: int) -> "Terms":
        """Return the terms of this order and below."""

    @abstractmethod
    def formulas(self) -> Iterator[str]:
        """Yield every `cos` and `sin` that is not a plain number."""

    @abstractmethod
    def with_formulas_replaced(self, convert: Callable[[str], Value]) -> "Terms":
        """Return the terms with `convert` applied to every formula, and without phasors."""

    @abstractmethod
    def first_overflow(self) -> FourierTerm | None:
        """Return the first term with an infinite or undefined float, if there is one."""

    @abstractmethod
    def as_text(self, keys: Sequence[str], text: Callable[[Value], str]) -> Iterator[TermText]:
        """Yield the terms as text, for JSON and CSV.

        A mode becomes ``key: index, key: index``, where `keys` has one single-line entry for each
        node. `text` writes a coefficient, and must write a float as `repr` does.
        """


class TermList(tuple[FourierTerm, ...], Terms):
    """Terms as a tuple of Python objects. Their coefficients may be numbers or formulas."""

    __slots__ = ()

    def select(self, node: int | None = None, order: int | None = None) -> "TermList":
        """Return the terms of one node, of one order, or both, without visiting other nodes."""
        terms = self
        if node is not None:
            start, stop = (bisect_left(self, k, key=attrgetter("node")) for k in (node, node + 1))
            terms = TermList(self[start:stop])
        return terms if order is None else TermList(t for t in terms if t.order == order)

    def up_to(self, order: int) -> "TermList":
        """Return the terms of this order and below."""
        return TermList(term for term in self if term.order <= order)

    def formulas(self) -> Iterator[str]:
        """Yield every `cos` and `sin` that is not a plain number."""
        return (part for term in self for part in (term.cos, term.sin) if isinstance(part, str))

    def with_formulas_replaced(self, convert: Callable[[str], Value]) -> "TermList":
        """Return the terms with `convert` applied to every formula, and without phasors."""

        def replaced(value: Value) -> Value:
            return convert(value) if isinstance(value, str) else value

        return TermList(
            FourierTerm(node, order, mode, replaced(cos), replaced(sin))
            for node, order, mode, cos, sin, _ in self
        )

    def first_overflow(self) -> FourierTerm | None:
        """Return the first term with an infinite or undefined float, if there is one."""
        for term in self:
            for part in (term.cos, term.sin):
                if isinstance(part, float) and not math.isfinite(part):
                    return term
        return None

    def as_text(self, keys: Sequence[str], text: Callable[[Value], str]) -> Iterator[TermText]:
        """Yield the terms as text; see `Terms.as_text`."""
        for node, order, mode, cos, sin, phasor in self:
            pairs = ", ".join([f"{keys[j]}: {index}" for j, index in mode])
            yield node, order, pairs, text(cos), text(sin), phasor
