"""The closed form: a sum over products of links, each with its lags and its response.

A coefficient comes in as `Groups`, the sum Σ M e^{iθ} W. Here M is a product of strengths, θ a
combination of lags, and W the response, a polynomial in α and the resolvents. A short response is
written where it stands. A longer one gets a name, `W_1`, `W_2` and so on, which also serves all
its multiples and its conjugate.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from flint import fmpq
from sympy import Expr, S

from symred.algebra.balls import vanishes
from symred.expressions.products import (
    IMAGINARY,
    ONE,
    ZERO,
    Atom,
    Factor,
    Product,
    Rank,
    call,
)
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.groups import CONJUGATE, REAL, Groups, Poles, Response, Unit
from symred.reduction.symbolic.lags import Lags
from symred.simplify.constants import monomial
from symred.simplify.factoring import Monomials, factored, real_factored
from symred.simplify.sums import added, like_terms_merged, nested

#: Gives a shorter way to write product · Re ρ (or, with True, product · Im ρ), if there is one.
Shorthand = Callable[[Product, str, bool], Product | None]


class _Abbreviated(NamedTuple):
    """A response as a real scale, times i or 1, times a named W or its conjugate."""

    scale: Product
    name: Atom
    has_i: bool = False
    is_conjugated: bool = False


class ClosedWriter:
    """Writes grouped coefficients, and puts their long responses into the glossary."""

    def __init__(self, glossary: Glossary, lags: Lags) -> None:
        self._glossary, self._lags = glossary, lags
        self._named: dict[Unit, _Abbreviated] = {}

    def real_part(self, groups: Groups, shorthand: Shorthand | None = None) -> Product:
        """Write Re Σ M e^{iθ} W as Σ M (cos θ · Re W + sin θ · Re iW)."""
        products: list[Product] = []
        for (strengths, lags), response in self._sorted(self._with_one_sign_of_lags(groups)):
            if lags == 0:
                parts = [(ONE, response.folded())]
            else:
                angle = self._lags.angle(lags)
                parts = [(call("cos", angle), response), (call("sin", angle), response.times_i())]
            for wave, part in parts:
                if not vanishes(part.value.real):
                    products += self._real(wave.times(monomial(strengths)), part, shorthand)
        return self._grouped_by_links(products)

    def phasor(self, groups: Groups) -> Product:
        """Write Σ M W e^{iθ}."""
        products = []
        for (strengths, lags), response in self._sorted(groups):
            if not (vanishes(response.value.real) and vanishes(response.value.imag)):
                wave = self._lags.exponential(lags)
                products.append(monomial(strengths).times(self._complex(response), wave))
        return self._grouped_by_links(products)

    def _real(
        self, outer: Product, response: Response, shorthand: Shorthand | None
    ) -> Iterator[Product]:
        """Yield the terms of outer · Re(response)."""
        if not _is_short(response):
            scale, name, has_i, is_conjugated = self._abbreviate(response)
            sign = -1 if has_i and not is_conjugated else 1
            yield outer.times(scale, _function_of("im" if has_i else "re", name)).scaled(sign)
            return
        folded = response.folded()
        for poles, monomials in folded.terms(folded.scale):
            # Re[(x + iy) ρ] = x Re ρ − y Im ρ
            x = tuple([(powers, x, 0) for powers, x, _ in monomials if x])
            y = tuple([(powers, -y, 0) for powers, _, y in monomials if y])
            real_poles = tuple([pole for pole in poles if pole[1] == REAL])
            real = outer.times(Product(folded.scale, _pole_factors(real_poles)))
            rho = next((atom for atom, kind, _ in poles if kind != REAL), None)
            for polynomial, function in ((x, "re"), (y, "im")):
                if not polynomial:
                    continue
                product = real.times(real_factored(polynomial))
                if rho is not None:
                    short = shorthand and shorthand(product, rho, function == "im")
                    product = short or product.times(_function_of(function, rho))
                yield product

    def _complex(self, response: Response) -> Product:
        if len(response.unit) == 1:
            return _term(*response.terms(response.scale)[0]).scaled(response.scale)
        scale, name, has_i, is_conjugated = self._abbreviate(response)
        named = _function_of("conj", name) if is_conjugated else Product.of(Rank.ABBREVIATION, name)
        return scale.times(named, IMAGINARY if has_i else ONE)

    def _abbreviate(self, response: Response) -> _Abbreviated:
        """Express a response by a named W, which is new unless it or its conjugate has a name."""
        unit = self._named.get(response.unit)
        if unit is None:
            mirror = Response(fmpq(1), False, response.unit, response.value).conj()
            if known := self._named.get(mirror.unit):
                # The unit is conj(mirror), which is ±1 or ±i times the conjugate of a named one.
                sign = -mirror.scale if mirror.has_i else mirror.scale
                unit = _Abbreviated(known.scale.scaled(sign), known.name, mirror.has_i, True)
            else:
                unit = self._define(response.unit)
            self._named[response.unit] = unit
        multiple = -response.scale if unit.has_i and response.has_i else response.scale  # i² = −1
        has_i = unit.has_i != response.has_i
        return _Abbreviated(unit.scale.scaled(multiple), unit.name, has_i, unit.is_conjugated)

    def _define(self, unit: Unit) -> _Abbreviated:
        """Give the unit a name. Real factors such as 1 + α² stay outside of its definition."""
        terms = [(_pole_divisors(poles), _term(poles, rest)) for poles, rest in unit]
        terms.sort(key=lambda term: len(term[0]))
        whole = nested(terms, self._glossary.join)
        real: dict[Factor, int] = {
            (rank, atom): exponent
            for (rank, atom), exponent in whole.factors.items()
            if rank == Rank.BRACKET and "I" not in atom.names()
        }
        scale = Product(whole.number, real)
        return _Abbreviated(scale, self._glossary.define("W", whole.over(scale)))

    def _grouped_by_links(self, products: Sequence[Product]) -> Product:
        """Add the products, in brackets by their links and within those by their divisors."""
        if not (products := like_terms_merged(products)):
            return ZERO
        products.sort(key=_is_detuned)
        has_divisors = _is_detuned(products[-1])
        # A divisor makes a fraction anyway, which can take its term's denominator too.
        add = partial(added, join=self._glossary.join, one_denominator=not has_divisors)
        sums = [
            add([add(terms) for terms in _grouped_by(Rank.DETUNING, group)])
            for group in _grouped_by(Rank.STRENGTH, products)
        ]
        return add(sums)

    def _with_one_sign_of_lags(self, groups: Groups) -> Groups:
        """Return groups with the same real part, among which only one of θ and −θ occurs."""
        merged: dict[tuple[Expr, Expr], Response] = {}
        for (strengths, lags), response in groups.items():
            if self._lags.is_reversed(lags):
                lags, response = -lags, response.conj()
            key = strengths, lags
            merged[key] = merged[key].plus(response) if key in merged else response
        return merged

    def _sorted(self, groups: Groups) -> list[tuple[tuple[Expr, Expr], Response]]:
        def place(key: tuple[Expr, Expr]) -> tuple[str, bool, str]:
            strengths, lags = key
            return monomial(strengths).text(), lags is S.Zero, self._lags.angle(lags).bare_text()

        return [(key, groups[key]) for key in sorted(groups, key=place)]


def _grouped_by(rank: Rank, products: Sequence[Product]) -> Iterable[list[Product]]:
    """Gather the products that have the same factors of this rank."""
    found: dict[frozenset[tuple[Factor, int]], list[Product]] = defaultdict(list)
    for product in products:
        found[frozenset([f for f in product.factors.items() if f[0][0] == rank])].append(product)
    return found.values()


def _term(poles: Poles, monomials: Monomials) -> Product:
    scale, factors = factored(monomials)
    return Product(scale, {**factors, **_pole_factors(poles)})


@lru_cache(maxsize=16384)
def _function_of(function: str, name: Atom) -> Product:
    """Return the real part, the imaginary part or the conjugate of an abbreviation."""
    return call(function, Product.of(Rank.ABBREVIATION, name), rank=Rank.ABBREVIATION)


@lru_cache(maxsize=16384)
def _pole_factors(poles: Poles) -> dict[Factor, int]:
    factors = {}
    for atom, kind, exponent in poles:
        if kind == CONJUGATE:
            [factor] = _function_of("conj", atom).factors
        else:
            factor = Rank.DETUNING if kind == REAL else Rank.ABBREVIATION, atom
        factors[factor] = exponent
    return factors


@lru_cache(maxsize=16384)
def _pole_divisors(poles: Poles) -> tuple[str, ...]:
    """Name each power of a single factor that divides the product, for `nested`."""
    factors = _pole_factors(poles).items()
    return tuple([f"{atom}**{n + 1}" for (_, atom), e in factors for n in range(abs(e))])


def _is_short(response: Response) -> bool:
    """Tell whether its real part has at most one term for each resolvent, and needs no name."""
    for poles, terms in response.unit:
        degree = sum([e for _, kind, e in poles if kind != REAL])
        if degree > 1:
            return False
        if degree and any(x for _, x, _ in terms) and any(y for _, _, y in terms):
            return False
    return True


def _is_detuned(product: Product) -> bool:
    """Tell whether a product has a divisor of the normal form, or the mean of a delay."""
    return any(rank == Rank.DETUNING for rank, _ in product.factors)
