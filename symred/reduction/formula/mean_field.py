"""Functions of the phases under all-to-all coupling, where trees collapse into products."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flint import fmpq_poly
from sympy import Expr

from symred.reduction.formula.series import MotifSeries, MotifSpace


class FieldProduct(NamedTuple):
    """K^plain · conj(K)^conjugated · Π Z_m · exp(i · winding · φ_k), with Z_m = mean(exp(imφ))."""

    plain: int = 0
    conjugated: int = 0
    #: The m of each factor Z_m, sorted. Z_−m is the conjugate of Z_m.
    fields: tuple[int, ...] = ()
    winding: int = 0


class MeanField(MotifSpace[FieldProduct]):
    """The representation by Kuramoto-Daido order parameters, which holds for every N."""

    one = FieldProduct()

    def wave(self, k: int, winding: int) -> MotifSeries[FieldProduct]:
        return self.collect([(FieldProduct(winding=winding), fmpq_poly([1]))])

    def couple(
        self, inputs: Iterable[tuple[Expr, MotifSeries[FieldProduct]]]
    ) -> MotifSeries[FieldProduct]:
        """Σ coefficient · K · mean(f)"""
        link = FieldProduct(plain=1)
        return self.dot(
            (self.constant(c), self.collect((self.product(link, _mean(a)), p) for a, p in f))
            for c, f in inputs
        )

    def product(self, first: FieldProduct, second: FieldProduct) -> FieldProduct:
        return FieldProduct(
            first.plain + second.plain,
            first.conjugated + second.conjugated,
            tuple(sorted(first.fields + second.fields)),
            first.winding + second.winding,
        )

    def conjugate(self, motif: FieldProduct) -> FieldProduct:
        fields = tuple([-m for m in reversed(motif.fields)])
        return FieldProduct(motif.conjugated, motif.plain, fields, -motif.winding)

    def advance(
        self, motif: FieldProduct, velocity: FieldProduct
    ) -> Iterator[tuple[FieldProduct, int]]:
        if motif.winding:
            yield self.product(motif, velocity), motif.winding
        plain, conjugated, fields, winding = motif
        for m in dict.fromkeys(fields):  # dZ_m/dt = i m mean(velocity · exp(imφ))
            place = fields.index(m)
            others = FieldProduct(plain, conjugated, fields[:place] + fields[place + 1 :], winding)
            yield self.product(others, _mean(velocity, m)), m * fields.count(m)


def _mean(monomial: FieldProduct, m: int = 0) -> FieldProduct:
    """The mean over the nodes of monomial · exp(imφ)."""
    plain, conjugated, fields, winding = monomial
    if m + winding:
        fields = tuple(sorted((*fields, m + winding)))
    return FieldProduct(plain, conjugated, fields)
