"""Functions of the phases under all-to-all coupling, where trees collapse into products.

They are polynomials in α, K, the order parameters Z_m = mean(exp(imφ)) and their conjugates,
times powers of exp(iφ_k). That holds for every N.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq_poly
from sympy import Expr, I, S

from symred.algebra.gaussian import Packed, Polynomial, exponents, mask, polynomial_ring, total
from symred.reduction.formula.series import in_i_alpha
from symred.reduction.representation import Representation


class FieldProduct(NamedTuple):
    """K^plain · conj(K)^conjugated · Π Z_m · exp(i · winding · φ_k)"""

    plain: int
    conjugated: int
    #: The m of each factor Z_m, sorted. Z_−m is the conjugate of Z_m.
    fields: tuple[int, ...]
    winding: int

    def conjugate(self) -> "FieldProduct":
        """The complex conjugate."""
        fields = tuple([-m for m in reversed(self.fields)])
        return FieldProduct(self.conjugated, self.plain, fields, -self.winding)


@dataclass(frozen=True)
class FieldSeries:
    """Σ polynomial · exp(i · winding · φ_k)"""

    space: "MeanField"
    parts: dict[int, Polynomial]

    def __add__(self, other: "FieldSeries") -> "FieldSeries":
        return self.space.collect([*self.parts.items(), *other.parts.items()])

    def __sub__(self, other: "FieldSeries") -> "FieldSeries":
        return self + self.space.constant(-S.One) * other

    def __mul__(self, other: "FieldSeries") -> "FieldSeries":
        return self.space.dot([(self, other)])

    def real(self) -> "FieldSeries":
        """The real part."""
        mirror = {-winding: self.space.conjugate(p) for winding, p in self.parts.items()}
        return self.space.constant(S.Half) * self.space.collect(
            [*self.parts.items(), *mirror.items()]
        )


class MeanField(Representation[FieldSeries]):
    """The representation by Kuramoto-Daido order parameters, up to some order."""

    def __init__(self, order: int) -> None:
        # The variables are α, K, conj(K), Z_1, Z_−1, Z_2, Z_−2, …
        self._harmonics = dict(enumerate([s * m for m in range(1, order + 1) for s in (1, -1)], 3))
        ring = polynomial_ring(2 * order + 3)
        self._alpha, *paired = ring.gens()
        self._mirror = [self._alpha, *(paired[place ^ 1] for place in range(len(paired)))]
        self._zero, one = ring.constant(0), ring.constant(1)
        self._link = Polynomial(paired[0], self._zero)
        fields = zip([0, *self._harmonics.values()], [one, *paired[2:]], strict=True)
        self._Z = {m: Polynomial(field, self._zero) for m, field in fields}

    def constant(self, value: Expr) -> FieldSeries:
        polynomial, imaginary = in_i_alpha(value)
        return self.collect(
            (0, Polynomial(c * self._alpha**n, self._zero).times(1j ** (n + imaginary)))
            for n, c in enumerate(polynomial.coeffs())
        )

    def wave(self, k: int, winding: int) -> FieldSeries:
        return FieldSeries(self, {winding: self._Z[0]})

    def dot(self, pairs: Iterable[tuple[FieldSeries, FieldSeries]]) -> FieldSeries:
        return self.collect(
            (v + w, p * q) for f, g in pairs for v, p in f.parts.items() for w, q in g.parts.items()
        )

    def couple(self, inputs: Iterable[tuple[Expr, FieldSeries]]) -> FieldSeries:
        """Σ coefficient · K · mean(f)"""
        link = FieldSeries(self, {0: self._link})
        return self.dot((self.constant(c) * link, self._mean(f, 0)) for c, f in inputs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], FieldSeries], FieldSeries]]
    ) -> FieldSeries:
        """φ_k moves with the velocity, and Z_m with i m mean(velocity · exp(imφ))."""
        products = []
        for velocity, f in pairs:
            along = self.collect((w, p.times(w)) for w, p in f.parts.items())
            products.append((velocity(0), along))
            for place, m in self._harmonics.items():
                slope = self.collect(
                    (w, _derivative(p, place).times(m)) for w, p in f.parts.items()
                )
                if slope.parts:
                    products.append((self._mean(velocity(0), m), slope))
        return self.constant(I) * self.dot(products)

    def solve(self, k: int, forcing: FieldSeries) -> FieldSeries:
        return self.constant(S.Half) * forcing  # the frequencies of every term cancel

    def conjugate(self, p: Polynomial) -> Polynomial:
        """The complex conjugate."""
        return Polynomial(p.re.compose(*self._mirror), -p.im.compose(*self._mirror))

    def collect(self, parts: Iterable[tuple[int, Polynomial]]) -> FieldSeries:
        """The series of these parts: equal windings added up, and zeros left out."""
        found: dict[int, list[Polynomial]] = {}
        for winding, p in parts:
            found.setdefault(winding, []).append(p)
        return FieldSeries(self, {w: p for w in found if (p := total(found[w]))})

    def halved(self, f: FieldSeries, turns: int) -> dict[FieldProduct, fmpq_poly]:
        """One of each two conjugate terms of a real f = Re Σ polynomial(iα) · product / i^turns.

        The one that is kept has φ_k with a minus sign. Simple ones come first.
        """
        found: dict[FieldProduct, fmpq_poly] = {}
        of_alpha = mask([0])
        for winding in (w for w in f.parts if w <= 0):
            size = f.parts[winding].denominator()
            numbers: dict[Packed, dict[int, int]] = defaultdict(dict)
            for monomial, x, y in f.parts[winding].terms(size):
                n = monomial & of_alpha  # (x + iy) αⁿ i^turns is real times (iα)ⁿ
                numbers[monomial - n][n] = -x - y if (n - turns) // 2 % 2 else x + y
            for monomial, by_power in numbers.items():
                product = self._product(monomial, winding)
                if winding or _rank(product) <= _rank(product.conjugate()):
                    times = 2 if winding or product != product.conjugate() else 1
                    listed = [times * by_power.get(n, 0) for n in range(max(by_power) + 1)]
                    found[product] = fmpq_poly(listed, size)
        return {product: found[product] for product in sorted(found, key=_rank)}

    def _product(self, monomial: Packed, winding: int) -> FieldProduct:
        powers = dict(exponents(monomial))
        plain, conjugated = powers.pop(1, 0), powers.pop(2, 0)
        fields = [self._harmonics[place] for place, e in powers.items() for _ in range(e)]
        return FieldProduct(plain, conjugated, tuple(sorted(fields)), winding)

    def _mean(self, f: FieldSeries, m: int) -> FieldSeries:
        """The mean over the nodes of f · exp(imφ)."""
        return self.collect((0, self._Z[m + w] * p) for w, p in f.parts.items())


def _derivative(p: Polynomial, place: int) -> Polynomial:
    return Polynomial(p.re.derivative(place), p.im.derivative(place))


def _rank(a: FieldProduct) -> tuple[object, ...]:
    return -a.winding, len(a.fields), [-m for m in a.fields[::-1]], a.conjugated
