"""The terms of a formula as plain records, read off the series of the recursion."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.formula.series import MotifSeries
from symred.reduction.formula.trees import Branch, LinkTree, Tag, branches, shape
from symred.reduction.symbolic.factoring import factored_in_i
from symred.reduction.symbolic.products import Powers, Product, Rank, joined
from symred.reduction.symbolic.sums import nested

#: The names of a tree's vertices: the root, then the source of each link in turn.
INDICES = "kjlmpqsvwxyz"


class MotifLink(NamedTuple):
    """A link of a motif, between two node indices."""

    source: str
    target: str
    conjugated: bool


class MotifTerm(NamedTuple):
    """ε^order · Im Σ coefficient · Π factors · exp(i l·φ), summed over the sources of the links.

    The factors are entries of the coupling matrix or, for the mean field, powers of K and Z_m.
    """

    order: int
    coefficient: Product
    factors: Powers
    #: The mode l, as pairs of a node index and a non-zero whole number.
    mode: tuple[tuple[str, int], ...]
    links: tuple[MotifLink, ...] = ()

    @property
    def motif(self) -> Powers:
        """All that multiplies the coefficient."""
        if not self.mode:
            return self.factors
        angle = _angle(self.mode, "phi")
        exponent = f"I*({angle})" if len(self.mode) > 1 else angle.replace("phi", "I*phi")
        return (*self.factors, (f"exp({exponent})", 1))


#: The links of a tree by their positions in it.
Subtree = tuple[int, ...]
#: polynomial(iα) for each product of resolvents, each named by its links.
ByResolvents = dict[tuple[Subtree, ...], fmpq_poly]


def real_trees(series: MotifSeries[LinkTree]) -> dict[LinkTree, ByResolvents]:
    """One of each two conjugate trees, simple ones first, whose real parts sum to the series."""
    found: dict[LinkTree, ByResolvents] = {}
    for tree, polynomial in series:
        links = branches(tree)
        # Of two conjugate trees, the one with fewer conjugated links; in a tie, the lesser.
        surplus = 2 * sum([link.conjugated for link in links]) - len(links)
        mirror = None if surplus else series.space.conjugate(tree)
        if surplus < 0 or (mirror and (shape(tree), tree) <= (shape(mirror), mirror)):
            resolvents = _resolvents(tree) if any(link.resolvents for link in links) else ()
            summands = found.setdefault(shape(tree), {})
            summands[resolvents] = polynomial if tree == mirror else 2 * polynomial
    listed = sorted(found, key=lambda tree: (_outline(tree), tree))
    return {tree: found[tree] for tree in listed}


def real_monomials(series: MotifSeries[FieldProduct]) -> dict[FieldProduct, fmpq_poly]:
    """As `real_trees`; the monomial that is kept has the phase φ_k with a minus sign."""

    def rank(a: FieldProduct) -> tuple[object, ...]:
        return abs(a.winding), a.winding, len(a.fields), [-m for m in a.fields[::-1]], a.conjugated

    pairs = ((a, series.space.conjugate(a)) for a in sorted(series.terms, key=rank))
    return {a: series.terms[a] * (1 if a == b else 2) for a, b in pairs if rank(a) <= rank(b)}


def tree_term(tree: LinkTree, summands: ByResolvents, matrix: str) -> MotifTerm:
    """The term Re[i · summands · tree]."""
    links = tuple(_links(tree, iter(INDICES[1:]), INDICES[0]))
    named = {
        tuple([_resolvent_name(links[place] for place in subtree) for subtree in subtrees]): -p
        for subtrees, p in summands.items()
    }
    factors = [_conjugated(f"{matrix}_{j}{k}", conjugated) for j, k, conjugated in links]
    powers = tuple([(factor, 1) for factor in factors])
    return MotifTerm(len(links), coefficient(named), powers, _mode(links), links)


def mean_field_term(monomial: FieldProduct, polynomial: fmpq_poly) -> MotifTerm:
    """The term Re[i · polynomial · monomial]."""
    plain, conjugated, fields, winding = monomial
    factors = ["K"] * plain + ["conj(K)"] * conjugated
    ordered = sorted(fields, key=lambda m: (m < 0, abs(m)))
    factors += [_conjugated(f"Z_{abs(m)}", m < 0) for m in ordered]
    mode = ((INDICES[0], winding),) if winding else ()
    powers = tuple(Counter(factors).items())
    return MotifTerm(plain + conjugated, coefficient({(): -polynomial}), powers, mode)


def coefficient(summands: Mapping[tuple[str, ...], fmpq_poly]) -> Product:
    """Σ polynomial(iα) · Π resolvents, with what the summands share pulled out."""
    divisor = reduce(fmpq_poly.gcd, summands.values())
    scale, shared = factored_in_i(divisor, "alpha")
    products = [
        factored_in_i(scale * polynomial // divisor, "alpha").times(
            *(Product.of(Rank.ABBREVIATION, rho) for rho in resolvents)
        )
        for resolvents, polynomial in sorted(summands.items())
    ]
    return Product(fmpq(1), shared).times(nested(products, joined, worth=lambda f: len(f[1])))


def resolvent_text(name: str) -> str:
    """The formula of a resolvent, from its name."""
    _, added, subtracted = name.split("_")
    mode = [*Counter(added).items(), *((j, -n) for j, n in Counter(subtracted).items())]
    return f"1/(2 + I*({_angle(mode, 'omega')}))"


def _angle(mode: Iterable[tuple[str, int]], stem: str) -> str:
    """l·φ or l·ω, with the positive indices first."""
    ordered = sorted(mode, key=lambda pair: pair[1] < 0)
    factors = {1: "", -1: "-"}
    return joined([f"{factors.get(n, f'{n}*')}{stem}_{j}" for j, n in ordered])


def _conjugated(name: str, conjugated: bool) -> str:
    return f"conj({name})" if conjugated else name


def _links(tree: LinkTree, names: Iterator[str], target: str) -> Iterator[MotifLink]:
    for branch in tree:
        source = next(names)
        yield MotifLink(source, target, branch.conjugated)
        yield from _links(branch.tree, names, source)


def _mode(links: Iterable[MotifLink]) -> tuple[tuple[str, int], ...]:
    mode = dict.fromkeys(INDICES, 0)
    for source, target, conjugated in links:
        mode[source] += -1 if conjugated else 1
        mode[target] -= -1 if conjugated else 1
    return tuple([(index, mode[index]) for index in sorted(mode) if mode[index]])


def _resolvent_name(links: Iterable[MotifLink]) -> str:
    """rho_jj_kl is 1 / (2 + i (ω_j + ω_j − ω_k − ω_l))."""
    mode = _mode(links)
    return "rho_" + "_".join("".join([j * (sign * n) for j, n in mode]) for sign in (1, -1))


def _outline(tree: LinkTree) -> tuple[int, tuple[object, ...]]:
    """Puts trees that differ only in conjugation side by side, and paths before stars."""
    return len(tree), tuple(sorted([_outline(branch.tree) for branch in tree]))


def _resolvents(tree: LinkTree) -> tuple[Subtree, ...]:
    """The links of each resolvent, by their positions in the tree's shape."""
    found: dict[Tag, list[int]] = {}
    for place, branch in enumerate(_in_order_of_shape(tree)):
        for size, number in branch.resolvents:
            found.setdefault((size, number if size > 1 else place), []).append(place)
    return tuple(sorted(map(tuple, found.values()), key=lambda links: (len(links), links)))


def _in_order_of_shape(tree: LinkTree) -> Iterator[Branch]:
    for branch in sorted(tree, key=lambda branch: shape((branch,))):
        yield branch
        yield from _in_order_of_shape(branch.tree)
