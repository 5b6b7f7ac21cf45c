"""Sum trees over a network of identical oscillators, by products of K with vectors.

No factor of a tree ties its vertices together, so the sum over a branch is one product of K with
the value of the tree at the branch's source. A tree is written as nested brackets:
round ones are a link, with the links into its source inside, and square ones are its conjugate.
With a delay, {} is the undelayed term -A_k of diffusive links, and <> is its conjugate.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from symred.export.runtime.formula.common import Term
from symred.export.runtime.formula.dual import Values
from symred.export.runtime.formula.matrices import Matrix
from symred.export.runtime.formula.network import LinkSum

# Conjugates every link of a tree.
_MIRROR = str.maketrans("()[]{}<>", "[]()<>{}")


class _IdenticalNetwork:
    """Sums trees over a network by one matrix-vector product for each distinct subtree."""

    def __init__(self, K: Matrix, diffusive: bool) -> None:
        self.size = K.shape[0]
        self.into = K.T.tocsr() if hasattr(K, "tocsr") else K.T
        # Diffusive links add -loss_k A_k to G_k, where loss_k sums the weights of the links into k.
        self.loss = self.into @ np.ones((self.size, 1)) if diffusive else None

    def memory(self, terms: list[Term], order: int) -> int:
        """Return the bytes of a call: a complex vector for each kept subtree, and some more."""
        kept = sum(len(tree) < 2 * order - 2 and len(_split(tree)) == 1 for (tree,), _ in terms)
        return int(16 * self.size * (kept + 3 * order + 4))

    def prepare(self, terms: list[Term], order: int) -> Callable[[Values], tuple[Any, ...]]:
        """Return the function from exp(i phi) to the last arguments of `_relative_input`."""
        trees = [(len(tree) // 2, _split(tree), coefficient) for (tree,), coefficient in terms]

        def expand(exp_iphi: Values) -> tuple[Any, ...]:
            exp_minus_iphi = exp_iphi.conj()

            def link(x: Values) -> Values:
                return self.minus_loss(exp_minus_iphi * (self.into @ (exp_iphi * x)), x)

            kept = {"()": self.minus_loss(exp_minus_iphi * (self.into @ exp_iphi), 1)}
            u: dict[int, Values] = dict.fromkeys(range(1, order), 0)
            for n, branches, coefficient in trees:
                u[n] += (coefficient * _product(branches, link, kept, order - 2)).real
            return link, kept["()"], u

        return expand

    def minus_loss(self, inputs: Values, own: Values) -> Values:
        """Subtract what diffusive links take from a node's own amplitude."""
        return inputs if self.loss is None else inputs - self.loss * own


class _DelayedNetwork(_IdenticalNetwork):
    """Sums trees whose links have a delay, which adds the lag omega * delay to each.

    `past` holds the trees of A(t - delay) exp(-i (phi - omega * delay)).
    """

    def __init__(self, K: Matrix, diffusive: bool, lag: float, past: list[Term]) -> None:
        super().__init__(K, diffusive)
        self.rotation, self.past = np.exp(-1j * lag), past

    def memory(self, terms: list[Term], order: int) -> int:
        """Return the bytes that a call takes."""
        trees = {tree for (tree,), _ in (*terms, *self.past)}
        kept = sum(tree[0] == "(" and len(_split(tree)) == 1 for tree in trees)
        return int(16 * self.size * (kept + 4 * order + 4))

    def prepare(self, terms: list[Term], order: int) -> Callable[[Values], tuple[Any, ...]]:
        """Return the function from exp(i phi) to the last arguments of `_relative_input`."""
        u_trees, past_trees = (
            [(len(tree) // 2, _split(tree), coefficient) for (tree,), coefficient in table]
            for table in (terms, self.past)
        )

        def expand(exp_iphi: Values) -> tuple[Any, ...]:
            lagged_conjugate = self.rotation * exp_iphi.conj()

            def link(x: Values) -> Values:
                return lagged_conjugate * (self.into @ (exp_iphi * x))

            kept = {"()": link(1), "{}": self.loss}
            u: dict[int, Values] = dict.fromkeys(range(1, order), 0)
            past = u.copy()
            for n, branches, coefficient in u_trees:
                u[n] = u[n] + (coefficient * _product(branches, link, kept, order - 1)).real
            for n, branches, coefficient in past_trees:
                past[n] = past[n] + coefficient * _product(branches, link, kept, order - 1)

            def delayed_link(n: int, present: Values) -> Values:
                return self.minus_loss(link(past[n]), present)

            return link, self.minus_loss(kept["()"], 1), u, delayed_link

        return expand


def _product(branches: list[str], link: LinkSum, kept: dict[str, Values], largest: int) -> Values:
    """Return the value of the tree with these branches at its root.

    `kept` is a cache of the values of branches, to which those of up to `largest` links are added.
    """
    product = None
    for branch in branches:
        plain = branch if branch[0] in "({" else branch.translate(_MIRROR)
        value = kept.get(plain)
        if value is None:
            value = link(_product(_split(plain[1:-1]), link, kept, largest))
            if len(plain) <= 2 * largest:
                kept[plain] = value
        value = value if plain == branch else value.conj()
        product = value if product is None else product * value
    return product


def _split(tree: str) -> list[str]:
    """Return the branches at the root of a tree."""
    branches, start, depth = [], 0, 0
    for end, bracket in enumerate(tree, start=1):
        depth += 1 if bracket in "([{<" else -1
        if depth == 0:
            branches.append(tree[start:end])
            start = end
    return branches
