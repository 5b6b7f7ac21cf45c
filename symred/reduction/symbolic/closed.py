"""The closed form: a sum over products of links, each with its lags and its response."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

from flint import fmpq
from sympy import Expr, S

from symred.algebra.balls import vanishes
from symred.algebra.tape import leans_negative
from symred.expressions.text import names_in
from symred.reduction.symbolic.factoring import factored
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.groups import Groups, Poles, Response
from symred.reduction.symbolic.products import (
    IMAGINARY,
    Product,
    Rank,
    Ranked,
    linear_text,
    monomial,
    number,
)
from symred.reduction.symbolic.sums import added, common_factor, nested

#: A shorter way to write product · Re ρ (or, with True, product · Im ρ), if there is one.
Shorthand = Callable[[Product, str, bool], Product | None]

_MINUS = number(-1)


class ClosedWriter:
    """Writes grouped coefficients. Responses with several resolvents are named `W_1`, `W_2`..."""

    def __init__(self, glossary: Glossary) -> None:
        self._glossary = glossary
        self._named: dict[Hashable, tuple[Product, str]] = {}

    def real_part(self, groups: Groups, shorthand: Shorthand | None = None) -> str:
        """Re Σ M e^{iθ} W = Σ M (cos θ · Re W + sin θ · Re iW)"""
        products: list[Product] = []
        for (strengths, lags), response in _sorted(_merge_opposite_lags(groups)):
            if lags == 0:
                parts = [(number(1), response.folded())]
            else:
                angle = linear_text(lags)
                cos, sin = (Product.of(Rank.WAVE, f"{f}({angle})") for f in ("cos", "sin"))
                parts = [(cos, response), (sin, response.turned())]
            for wave, part in parts:
                if not vanishes(part.value.real):
                    products += self._real(wave.times(monomial(strengths)), part, shorthand)
        return self._by_links(products)

    def phasor(self, groups: Groups) -> str:
        """Σ M W e^{iθ}"""
        products = []
        for (strengths, lags), response in _sorted(groups):
            if not (vanishes(response.value.real) and vanishes(response.value.imag)):
                products.append(monomial(strengths).times(self._complex(response), _wave(lags)))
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
        for poles, (x, y) in sorted(response.folded().terms.items()):
            if not poles:
                yield outer.times(factored(x))
                continue
            rho = poles[0][0]
            for polynomial, sign, function in ((x, number(1), "re"), (y, _MINUS, "im")):
                if polynomial:
                    product = outer.times(sign, factored(polynomial))
                    short = shorthand and shorthand(product, rho, function == "im")
                    yield short or product.times(
                        Product.of(Rank.ABBREVIATION, f"{function}({rho})")
                    )

    def _complex(self, response: Response) -> Product:
        if len(response.terms) == 1:
            return _terms(response)[0]
        scale, name, turned, conjugated = self._abbreviate(response)
        factor = Product.of(Rank.ABBREVIATION, f"conj({name})" if conjugated else name)
        return scale.times(factor, *[IMAGINARY] * turned)

    def _abbreviate(self, response: Response) -> tuple[Product, str, bool, bool]:
        """The response as scale · (i if turned) · (W or its conjugate), with a real scale."""
        lead, turned, unit = response.normalised()
        if (key := unit.key()) not in self._named:
            mirror_lead, mirror_turned, mirror = response.conj().normalised()
            if known := self._named.get(mirror.key()):
                scale = known[0].times(number(-mirror_lead if mirror_turned else mirror_lead))
                return scale, known[1], mirror_turned, True
            self._named[key] = self._define(unit)
        scale, name = self._named[key]
        return scale.times(number(lead)), name, turned, False

    def _define(self, response: Response) -> tuple[Product, str]:
        """The response as scale · W. Real factors such as 1 + α² stay outside of W."""
        terms = _terms(response)
        shared = common_factor(terms)
        real = {f: e for f, e in shared.factors.items() if f[0] == Rank.BRACKET and _is_real(f)}
        scale = Product(shared.number, real)
        rest = [term.times(scale.inverse()) for term in terms]
        inner = nested(rest, self._glossary.sum, worth=lambda f: f[0] == Rank.ABBREVIATION)
        return scale, self._glossary.define("W", inner.bare_text())

    def _by_links(self, products: Sequence[Product]) -> str:
        by_links: dict[frozenset[tuple[Ranked, int]], list[Product]] = defaultdict(list)
        for product in _like_terms_merged(products):
            links = frozenset(
                item for item in product.factors.items() if item[0][0] == Rank.STRENGTH
            )
            by_links[links].append(product)
        if not by_links:
            return "0"
        join = self._glossary.sum
        return added([added(group, join) for group in by_links.values()], join).bare_text()


def _merge_opposite_lags(groups: Groups) -> Groups:
    """Groups with the same real part, and only one of θ and −θ."""
    merged: dict[tuple[Expr, Expr], Response] = {}
    for (strengths, lags), response in groups.items():
        if leans_negative(lags):
            lags, response = -lags, response.conj()
        key = strengths, lags
        merged[key] = merged[key] + response if key in merged else response
    return merged


def _like_terms_merged(products: Sequence[Product]) -> list[Product]:
    numbers: dict[frozenset[tuple[Ranked, int]], Product] = {}
    for product in products:
        key = frozenset(product.factors.items())
        earlier = numbers[key].number if key in numbers else 0
        numbers[key] = Product(earlier + product.number, product.factors)
    return [product for product in numbers.values() if product.number]


def _sorted(groups: Groups) -> list[tuple[tuple[Expr, Expr], Response]]:
    def place(key: tuple[Expr, Expr]) -> tuple[str, bool, str]:
        return monomial(key[0]).text(), key[1] is S.Zero, linear_text(key[1])

    return [(key, groups[key]) for key in sorted(groups, key=place)]


def _terms(response: Response) -> list[Product]:
    ordered = sorted(response.terms, key=lambda poles: (sum(e for *_, e in poles), poles))
    return [factored(*response.terms[poles]).times(_pole_product(poles)) for poles in ordered]


def _pole_product(poles: Poles) -> Product:
    factors = {(Rank.ABBREVIATION, f"conj({rho})" if bar else rho): e for rho, bar, e in poles}
    return Product(fmpq(1), factors)


def _is_short(response: Response) -> bool:
    """Whether its real part has at most one term for each resolvent, and so needs no name."""
    return all(
        not poles or (len(poles) == poles[0][2] == 1 and not (x and y))
        for poles, (x, y) in response.terms.items()
    )


def _is_real(factor: Ranked) -> bool:
    return "I" not in names_in(factor[1])


def _wave(lags: Expr) -> Product:
    if lags == 0:
        return number(1)
    sign, angle = ("-", -lags) if linear_text(lags)[0] == "-" else ("", lags)
    text = linear_text(angle)
    return Product.of(Rank.WAVE, f"exp({sign}I*{text if text.isidentifier() else f'({text})'})")
