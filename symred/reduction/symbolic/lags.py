"""Combinations of lags as text: first the links' own, and then what each delay adds."""

from collections.abc import Iterable
from functools import cache

from sympy import Add, Expr, Mul, S

from symred.algebra.tape import leans_negative
from symred.expressions.text import sum_text
from symred.reduction.symbolic.products import ONE, Product, Rank, linear_text, monomial


class Lags:
    """Writes angles such as `beta - omega*tau` and `2*beta - (omega_1 + omega_2)*tau`."""

    def __init__(self, delays: Iterable[Expr]) -> None:
        self._delays = {symbol for delay in delays for symbol in delay.free_symbols}
        self._parts = cache(self._split)

    def is_reversed(self, lags: Expr) -> bool:
        """Picks one of ±lags."""
        own, _ = self._parts(lags)
        return leans_negative(lags if own == 0 else own)

    def text(self, lags: Expr) -> str:
        """The angle."""
        own, delayed = self._parts(lags)
        return sum_text([linear_text(own)] * (own != 0 or not delayed) + delayed)

    def wave(self, lags: Expr) -> Product:
        """exp(i · lags)"""
        if lags == 0:
            return ONE
        sign, angle = ("-", -lags) if self.text(lags)[0] == "-" else ("", lags)
        text = self.text(angle)
        return Product.of(Rank.WAVE, f"exp({sign}I*{text if text.isidentifier() else f'({text})'})")

    def _split(self, lags: Expr) -> tuple[Expr, list[str]]:
        if not self._delays:
            return lags, []
        rates: dict[Expr, Expr] = {}
        for term in Add.make_args(lags):
            delay = Mul(*(f for f in Mul.make_args(term) if f.free_symbols & self._delays))
            rates[delay] = rates.get(delay, 0) + term / delay
        own, delayed = rates.pop(S.One, S.Zero), []
        for delay in sorted(rates, key=str):
            size, rate = rates[delay].primitive() if rates[delay].is_Add else (1, rates[delay])
            if rate.is_Add:
                size, rate = (-size, -rate) if leans_negative(rate) else (size, rate)
                first = monomial(size).times(Product.of(Rank.BRACKET, f"({linear_text(rate)})"))
            else:
                first = monomial(rate)
            last = {(Rank.WAVE, text): e for (_, text), e in monomial(delay).factors.items()}
            delayed.append(first.times(Product(ONE.number, last)).text())
        return own, delayed
