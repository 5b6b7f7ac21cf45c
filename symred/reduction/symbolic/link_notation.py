"""The abbreviations C and D of Gengel et al., in which the second order is written.

For a link m→k of strength c, with ρ = 1/(2μ_k + i(ω_m − ω_k)):

    C_m_k = (1 + α²) c Re ρ / 2        D_m_k = −(1 + α²) c Im ρ / 2
"""

from collections import defaultdict
from functools import cache, cached_property

from symred.algebra.tape import oriented
from symred.expressions.products import ONE, Atom, Product, Rank, number, total
from symred.network.model import AnyLink, Network
from symred.reduction.symbolic.glossary import Glossary
from symred.simplify.constants import enclosed, linear_sum, monomial


class LinkNotation:
    """Rewrites terms in Re ρ and Im ρ, where a link with that resolvent is among their factors."""

    def __init__(self, network: Network, glossary: Glossary) -> None:
        self._network = network
        self._glossary = glossary
        self._name = cache(self._define)
        self._nearby: dict[int, dict[str, list[tuple[AnyLink, bool]]]] = {}

    def rewrite(self, k: int, product: Product, rho: str, is_imaginary: bool) -> Product | None:
        """Rewrite product · Re ρ, or product · Im ρ, of node k. Return None if no link fits."""
        if self._one_plus_alpha_squared is None or not self._one_plus_alpha_squared.divides(
            product
        ):
            return None
        for link, conjugated in self._candidates(k, rho):
            strength = monomial(link.strength)
            if strength.divides(product):
                sign = -1 if is_imaginary and not conjugated else 1
                factor = Product.of(Rank.ABBREVIATION, self._name(link, is_imaginary))
                return product.times(number(2 * sign), factor).over(
                    self._one_plus_alpha_squared.times(strength)
                )
        return None

    def _candidates(self, k: int, rho: str) -> list[tuple[AnyLink, bool]]:
        """Return the links within two steps of k that have this resolvent, or its conjugate."""
        if k not in self._nearby:
            network, into = self._network, self._links_into
            upstream = [
                link for first in into[k] if first.source != k for link in into[first.source]
            ]
            self._nearby[k] = defaultdict(list)
            # The link into k comes last, so that it stays visible as the factor that terms share.
            for link in upstream + into[k]:
                detuning = network.omega[link.source] - network.omega[link.target]
                resolvent, conjugated = oriented(2 * network.mu[link.target], detuning)
                self._nearby[k][self._glossary.resolvent(resolvent)].append((link, conjugated))
        return self._nearby[k][rho]

    def _define(self, link: AnyLink, is_imaginary: bool) -> Atom:
        assert self._one_plus_alpha_squared is not None
        network, (m, k) = self._network, link[:2]
        mu, detuning = network.mu[k], linear_sum(network.omega[m] - network.omega[k])
        numerator = detuning.over(number(2)) if is_imaginary else monomial(mu)
        denominator = total([monomial(4 * mu**2), detuning.power(2)])
        value = self._one_plus_alpha_squared.times(monomial(link.strength), numerator).over(
            denominator
        )
        wanted = f"{'D' if is_imaginary else 'C'}_{network.tags[m]}_{network.tags[k]}"
        return self._glossary.define_for_link(wanted, value)

    @cached_property
    def _links_into(self) -> dict[int, list[AnyLink]]:
        """The links by target. Of several between the same two nodes, only one can have a name."""
        by_pair = {
            link[:2]: link for link in self._network.coupling_orders[0].links if link.strength != 0
        }
        links = defaultdict(list)
        for link in by_pair.values():
            links[link.target].append(link)
        return links

    @cached_property
    def _one_plus_alpha_squared(self) -> Product | None:
        """1 + α², if all nodes are Stuart-Landau oscillators that share a plain α."""
        alpha, *others = set(self._network.alpha)
        if others or self._network.radial or self._network.damped:
            return None
        if alpha.is_Rational:
            return monomial(1 + alpha**2)
        if alpha.is_Symbol:
            return total([ONE, Product.of(Rank.BRACKET, enclosed(alpha), 2)], Rank.BRACKET)
        return None
