"""One power of ε in a series, grouped as both the text and LaTeX show it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from symred.export.style import TEXT_DIGITS
from symred.expressions.products import ONE, ZERO, Product, Rank, name, product_of, total
from symred.simplify.grouping import head_and_terms, with_half_angles, with_sign_inside
from symred.simplify.node_sums import is_phase
from symred.simplify.vocabulary import has_waves


class Order(NamedTuple):
    """The summand ε^power · head · Σ terms. A single term has the head 1."""

    power: int
    head: Product
    terms: Sequence[Product]
    #: Whether smaller terms were left out.
    is_cut: bool = False

    @classmethod
    def factored(cls, power: int, terms: Sequence[Product]) -> "Order":
        """Put what the terms share in front of them, and a minus sign if most of them have one."""
        head, terms = head_and_terms(with_half_angles(terms))
        if len(terms) == 1:
            return cls(power, ONE, [with_sign_inside(terms[0])])
        negative = [term.number < 0 for term in terms]
        if terms and negative[0] and 2 * sum(negative) > len(terms):
            head, terms = head.scaled(-1), [term.scaled(-1) for term in terms]
        if terms and terms[0].number < 0 and _starts_with_constant(terms):
            terms = [*terms[1:], terms[0]]  # a subtracted constant reads best at the end
        return cls(power, head, [part for term in terms for part in term.terms()])

    def coefficient(self) -> Product:
        """Return all that multiplies the power of ε."""
        return self.head.times(total(self.terms))


def _starts_with_constant(terms: Sequence[Product]) -> bool:
    """Tell whether the first term has no sine or cosine, or no phase where the last has one."""
    first, last = (any(map(is_phase, term.names())) for term in (terms[0], terms[-1]))
    return not has_waves(terms[0]) or (last and not first)


def as_written(value: float | str, digits: int | None = None) -> Product:
    """Return a value as a product that is printed as it stands.

    A float is rounded to `digits` digits, or to those of the text table if that is more. Floats
    that then agree count as equal, so that they can be factored out of a sum.
    """
    if isinstance(value, str):
        return product_of(value).ranked(Rank.LISTED)
    if not value:
        return ZERO
    numeral = f"{abs(value):.{max(digits or 0, TEXT_DIGITS) - 1}e}"
    size = ONE if Decimal(numeral) == 1 else name(numeral, Rank.UNIT)
    return size.scaled(-1) if value < 0 else size
