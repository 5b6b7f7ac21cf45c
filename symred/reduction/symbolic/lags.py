"""Writing a combination of lags: first the links' own lags, and then what each delay adds."""

from collections.abc import Iterable
from functools import cache

from sympy import Add, Expr, Mul, S

from symred.algebra.tape import leans_negative
from symred.expressions.products import IMAGINARY, ONE, Product, Rank, bracket, call, total
from symred.simplify.constants import linear_sum, linear_terms, monomial


class Lags:
    """Writes angles such as `beta - omega*tau` and `2*beta - (omega_1 + omega_2)*tau`."""

    def __init__(self, delays: Iterable[Expr]) -> None:
        self._delay_symbols = {symbol for delay in delays for symbol in delay.free_symbols}
        self._parts = cache(self._split)
        #: Writes a combination of lags as a sum.
        self.angle = cache(self._angle)

    def is_reversed(self, lags: Expr) -> bool:
        """Tell whether the angle is to be written with the opposite sign. One of ±lags is."""
        own, _ = self._parts(lags)
        return leans_negative(lags if own == 0 else own)

    def exponential(self, lags: Expr) -> Product:
        """Return exp(i · lags), with a leading minus sign moved in front of the i."""
        if lags == 0:
            return ONE
        sign = -1 if self.angle(lags).bare_text()[0] == "-" else 1
        angle = self.angle(sign * lags)
        if angle.lone_atom() is None:
            angle = Product.of(Rank.SUM, bracket([angle], [angle.text()]))
        return call("exp", IMAGINARY.times(angle).scaled(sign))

    def _angle(self, lags: Expr) -> Product:
        own, delayed = self._parts(lags)
        return total([*(linear_terms(own) if own != 0 else ()), *delayed])

    def _split(self, lags: Expr) -> tuple[Expr, list[Product]]:
        """Return the part without a delay, and one term for each delay."""
        if not self._delay_symbols:
            return lags, []
        rates: dict[Expr, Expr] = {}
        for term in Add.make_args(lags):
            delay = Mul(*(f for f in Mul.make_args(term) if f.free_symbols & self._delay_symbols))
            rates[delay] = rates.get(delay, S.Zero) + term / delay
        own = rates.pop(S.One, S.Zero)
        return own, [_delay_term(rates[delay], delay) for delay in sorted(rates, key=str)]


def _delay_term(rate: Expr, delay: Expr) -> Product:
    """Return rate · delay, with the delay last."""
    first = monomial(rate)
    if rate.is_Add:
        size, rate = rate.primitive()
        size, rate = (-size, -rate) if leans_negative(rate) else (size, rate)
        first = monomial(size).times(linear_sum(rate, Rank.BRACKET))
    return first.times(monomial(delay).ranked(Rank.WAVE))
