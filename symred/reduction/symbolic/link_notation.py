"""The abbreviations C and D of Gengel et al., in which the second order is written.

For a link m→k of strength c, with ρ = 1/(2μ_k + i(ω_m − ω_k)):

    C_m_k = (1 + α²) c Re ρ / 2        D_m_k = −(1 + α²) c Im ρ / 2
"""

from collections import defaultdict
from functools import cache, cached_property

from sympy import Expr

from symred.algebra.tape import oriented
from symred.expressions.text import sum_text, to_text
from symred.network.model import AnyLink, Network
from symred.reduction.symbolic.factoring import factored
from symred.reduction.symbolic.glossary import Glossary
from symred.reduction.symbolic.products import Product, Rank, linear_text, monomial, number


class LinkNotation:
    """Rewrites terms in Re ρ and Im ρ, where a link with that resolvent is among their factors."""

    def __init__(self, network: Network, glossary: Glossary) -> None:
        self._network = network
        self._glossary = glossary
        self._name = cache(self._define)
        self._near: dict[int, dict[str, list[tuple[AnyLink, bool]]]] = {}

    def rewrite(self, k: int, product: Product, rho: str, is_imaginary: bool) -> Product | None:
        """product · Re ρ, or product · Im ρ, in node k's equation; None if no link fits."""
        if self._norm is None or not self._norm.divides(product):
            return None
        # The link into k comes last: it stays in sight, as the factor that the terms share.
        for link, conjugated in self._candidates(k, rho):
            strength = monomial(link.strength)
            if strength.divides(product):
                sign = -1 if is_imaginary and not conjugated else 1
                name = Product.of(Rank.ABBREVIATION, self._name(link, is_imaginary))
                return product.times(number(2 * sign), name).over(self._norm.times(strength))
        return None

    def _candidates(self, k: int, rho: str) -> list[tuple[AnyLink, bool]]:
        """The links within two steps of k that have this resolvent, or its conjugate."""
        if k not in self._near:
            network, into = self._network, self._links_into
            feeding = [
                link for first in into[k] if first.source != k for link in into[first.source]
            ]
            self._near[k] = defaultdict(list)
            for link in feeding + into[k]:
                detuning = network.omega[link.source] - network.omega[link.target]
                resolvent, conjugated = oriented(2 * network.mu[link.target], detuning)
                self._near[k][self._glossary.resolvent(resolvent)].append((link, conjugated))
        return self._near[k][rho]

    def _define(self, link: AnyLink, is_imaginary: bool) -> str:
        assert self._norm is not None
        network, (m, k) = self._network, link[:2]
        mu, difference = network.mu[k], network.omega[m] - network.omega[k]
        detuning = monomial(difference)
        if difference.is_Add:
            detuning = Product.of(Rank.SUM, f"({linear_text(difference)})")
        denominator = sum_text([to_text(4 * mu**2), detuning.times(detuning).text()])
        top = detuning.over(number(2)) if is_imaginary else monomial(mu)
        bottom = Product.of(Rank.SUM, f"({denominator})")
        text = self._norm.times(monomial(link.strength), top).over(bottom).text()
        name = f"{'D' if is_imaginary else 'C'}_{network.tags[m]}_{network.tags[k]}"
        return self._glossary.define_for_link(name, text)

    @cached_property
    def _links_into(self) -> dict[int, list[AnyLink]]:
        """A pair of nodes gives its name to one link only."""
        by_pair = {link[:2]: link for link in self._network.links if link.strength != 0}
        links = defaultdict(list)
        for link in by_pair.values():
            links[link.target].append(link)
        return links

    @cached_property
    def _norm(self) -> Product | None:
        """1 + α², if all nodes are Stuart-Landau oscillators that share a plain α."""
        alpha: Expr
        alpha, *others = set(self._network.alpha)
        if (
            others
            or self._network.radial
            or self._network.damped
            or not (alpha.is_Rational or alpha.is_Symbol)
        ):
            return None
        if alpha.is_Rational:
            return monomial(1 + alpha**2)
        return factored((((), 1, 0), (((to_text(alpha), 2),), 1, 0)))
