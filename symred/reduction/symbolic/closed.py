"""The closed form: a sum over products of links, each with its lags and its response."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial

from flint import fmpq
from sympy import Expr, S

from symred.algebra.balls import vanishes
from symred.expressions.text import names_in
from symred.reduction.symbolic.factoring import Monomials, factored, real_factored
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.groups import CONJUGATE, REAL, Groups, Poles, Response, Unit
from symred.reduction.symbolic.lags import Lags
from symred.reduction.symbolic.products import (
    IMAGINARY,
    Product,
    Rank,
    Ranked,
    monomial,
    number,
)
from symred.reduction.symbolic.sums import added, nested

#: A shorter way to write product · Re ρ (or, with True, product · Im ρ), if there is one.
Shorthand = Callable[[Product, str, bool], Product | None]

_MINUS = number(-1)


class ClosedWriter:
    """Writes grouped coefficients. Responses with several resolvents are named `W_1`, `W_2`..."""

    def __init__(self, glossary: Glossary, lags: Lags) -> None:
        self._glossary, self._lags = glossary, lags
        self._named: dict[Unit, tuple[Product, str, bool, bool]] = {}

    def real_part(self, groups: Groups, shorthand: Shorthand | None = None) -> str:
        """Re Σ M e^{iθ} W = Σ M (cos θ · Re W + sin θ · Re iW)"""
        products: list[Product] = []
        for (strengths, lags), response in self._sorted(self._one_way(groups)):
            if lags == 0:
                parts = [(number(1), response.folded())]
            else:
                angle = self._lags.text(lags)
                cos, sin = (Product.of(Rank.WAVE, f"{f}({angle})") for f in ("cos", "sin"))
                parts = [(cos, response), (sin, response.turned())]
            for wave, part in parts:
                if not vanishes(part.value.real):
                    products += self._real(wave.times(monomial(strengths)), part, shorthand)
        return self._by_links(products)

    def phasor(self, groups: Groups) -> str:
        """Σ M W e^{iθ}"""
        products = []
        for (strengths, lags), response in self._sorted(groups):
            if not (vanishes(response.value.real) and vanishes(response.value.imag)):
                wave = self._lags.wave(lags)
                products.append(monomial(strengths).times(self._complex(response), wave))
        return self._by_links(products)

    def _real(
        self, outer: Product, response: Response, shorthand: Shorthand | None
    ) -> Iterator[Product]:
        """outer · Re(response), as a sum."""
        if not _is_short(response):
            scale, name, turned, conjugated = self._abbreviate(response)
            sign = _MINUS if turned and not conjugated else number(1)
            part = Product.of(Rank.ABBREVIATION, f"{'im' if turned else 're'}({name})")
            yield outer.times(scale, sign, part)
            return
        folded = response.folded()
        for poles, monomials in folded.terms(folded.scale):
            x = tuple([(powers, x, 0) for powers, x, _ in monomials if x])
            y = tuple([(powers, -y, 0) for powers, _, y in monomials if y])
            real = _pole_factors(tuple([pole for pole in poles if pole[1] == REAL]))[1]
            rho = next((text for text, kind, _ in poles if kind != REAL), None)
            for polynomial, function in ((x, "re"), (y, "im")):
                if polynomial:
                    product = outer.times(Product(folded.scale, real), real_factored(polynomial))
                    if rho is None:
                        yield product
                        continue
                    part = Product.of(Rank.ABBREVIATION, f"{function}({rho})")
                    short = shorthand and shorthand(product, rho, function == "im")
                    yield short or product.times(part)

    def _complex(self, response: Response) -> Product:
        if len(response.unit) == 1:
            return number(response.scale).times(_term(*response.terms(response.scale)[0]))
        scale, name, turned, conjugated = self._abbreviate(response)
        factor = Product.of(Rank.ABBREVIATION, f"conj({name})" if conjugated else name)
        return scale.times(factor, *[IMAGINARY] * turned)

    def _abbreviate(self, response: Response) -> tuple[Product, str, bool, bool]:
        """The response as scale · (i if turned) · (W or its conjugate), with a real scale."""
        if (known := self._named.get(response.unit)) is None:
            mirror = Response(fmpq(1), False, response.unit, response.value).conj()
            if known := self._named.get(mirror.unit):
                # unit = conj(mirror), which is ±1 or ±i times the conjugate of a known one.
                sign = -mirror.scale if mirror.is_turned else mirror.scale
                known = known[0].times(number(sign)), known[1], mirror.is_turned, True
            else:
                known = *self._define(response.unit), False, False
            self._named[response.unit] = known
        scale, name, turned, conjugated = known
        lead = -response.scale if turned and response.is_turned else response.scale
        return scale.times(number(lead)), name, turned != response.is_turned, conjugated

    def _define(self, unit: Unit) -> tuple[Product, str]:
        """The unit as scale · W. Real factors such as 1 + α² stay outside of W."""
        ordered = sorted(unit, key=lambda term: len(_pole_factors(term[0])[0]))
        terms = [(_pole_factors(poles)[0], _term(poles, rest)) for poles, rest in ordered]
        total = nested(terms, self._glossary.sum)
        real = {f: e for f, e in total.factors.items() if f[0] == Rank.BRACKET and _is_real(f)}
        scale = Product(total.number, real)
        return scale, self._glossary.define("W", total.over(scale).bare_text())

    def _by_links(self, products: Sequence[Product]) -> str:
        """The sum, in brackets by links and within those by divisors."""
        if not (products := _like_terms_merged(products)):
            return "0"
        products.sort(key=_is_detuned)
        # A divisor makes a fraction anyway, which can take its term's denominator too.
        add = partial(added, join=self._glossary.sum, widens=not _is_detuned(products[-1]))
        sums = [
            add([add(terms) for terms in _alike(group, Rank.DETUNING)])
            for group in _alike(products, Rank.STRENGTH)
        ]
        return add(sums).bare_text()

    def _one_way(self, groups: Groups) -> Groups:
        """Groups with the same real part, and only one of θ and −θ."""
        merged: dict[tuple[Expr, Expr], Response] = {}
        for (strengths, lags), response in groups.items():
            if self._lags.is_reversed(lags):
                lags, response = -lags, response.conj()
            key = strengths, lags
            merged[key] = merged[key].plus(response) if key in merged else response
        return merged

    def _sorted(self, groups: Groups) -> list[tuple[tuple[Expr, Expr], Response]]:
        def place(key: tuple[Expr, Expr]) -> tuple[str, bool, str]:
            return monomial(key[0]).text(), key[1] is S.Zero, self._lags.text(key[1])

        return [(key, groups[key]) for key in sorted(groups, key=place)]


def _alike(products: Sequence[Product], rank: Rank) -> Iterable[list[Product]]:
    """The products, sorted by their factors of this rank."""
    found: dict[frozenset[tuple[Ranked, int]], list[Product]] = defaultdict(list)
    for product in products:
        found[frozenset([f for f in product.factors.items() if f[0][0] == rank])].append(product)
    return found.values()


def _like_terms_merged(products: Sequence[Product]) -> list[Product]:
    numbers: dict[frozenset[tuple[Ranked, int]], Product] = {}
    for product in products:
        key = frozenset(product.factors.items())
        earlier = numbers[key].number if key in numbers else 0
        numbers[key] = Product(earlier + product.number, product.factors)
    return [product for product in numbers.values() if product.number]


def _term(poles: Poles, monomials: Monomials) -> Product:
    scale, factors = factored(monomials)
    return Product(scale, {**factors, **_pole_factors(poles)[1]})


@lru_cache(maxsize=16384)
def _pole_factors(poles: Poles) -> tuple[tuple[str, ...], dict[Ranked, int]]:
    """The powers of single factors that divide the product, and the product."""
    factors = {
        (
            Rank.DETUNING if kind == REAL else Rank.ABBREVIATION,
            f"conj({text})" if kind == CONJUGATE else text,
        ): e
        for text, kind, e in poles
    }
    return tuple([f"{f[1]}**{n + 1}" for f, e in factors.items() for n in range(abs(e))]), factors


def _is_short(response: Response) -> bool:
    """Whether its real part has at most one term for each resolvent, and so needs no name."""
    for poles, terms in response.unit:
        degree = sum([e for _, kind, e in poles if kind != REAL])
        if degree > 1 or (degree and any(m[1] for m in terms) and any(m[2] for m in terms)):
            return False
    return True


def _is_detuned(product: Product) -> bool:
    return any(rank == Rank.DETUNING for rank, _ in product.factors)


def _is_real(factor: Ranked) -> bool:
    return "I" not in names_in(factor[1])
