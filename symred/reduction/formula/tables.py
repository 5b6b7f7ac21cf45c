"""The tables from which a generated module computes the formula. Its template explains them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from flint import fmpq_poly

from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.limits import highest_state_order
from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.formula.trees import Branch, LinkTree, conjugate
from symred.results.formula.terms import ModuleTables, TableRow
from symred.support.feedback import stage

#: Conjugates every link of a tree that is written as brackets.
_MIRROR = str.maketrans("()[]{}<>", "[]()<>{}")


@stage("deriving the tables of the module")
def module_tables(derivation: FormulaDerivation) -> ModuleTables:
    """Derive the tables. With a coupling matrix they hold u = ln|A|, and not Ψ itself."""
    variant = derivation.variant
    orders, state_order = range(1, variant.order + 1), highest_state_order(variant)
    if variant.mean_field:
        velocity, state = (
            [row for n in orders for row in _field_rows(monomials(n), variant.delay is not None)]
            for monomials in (derivation.phase_monomials, derivation.amplitude_monomials)
        )
        return ModuleTables(velocity, state, [], state_order)
    lower = orders[:-1]
    velocity = list(_amplitude_rows(derivation, lower))
    state = list(_amplitude_rows(derivation, range(variant.order, state_order + 1)))
    past = [] if variant.delay is None else list(_past_rows(derivation, lower))
    return ModuleTables(velocity, state, past, state_order)


def _field_rows(monomials: Mapping[FieldProduct, fmpq_poly], has_delay: bool) -> Iterator[TableRow]:
    """Yield a row for each product of K and order parameters, with all its powers of τ."""
    rows: dict[tuple[int, ...], dict[int, fmpq_poly]] = defaultdict(dict)
    for (p, q, fields, winding, delay_lags, delay_power), polynomial in monomials.items():
        numbers = (p, q, -winding, *reversed(fields))
        rows[(delay_lags, *numbers) if has_delay else numbers][delay_power] = polynomial
    return (_row(map(str, numbers), polynomials) for numbers, polynomials in rows.items())


def _amplitude_rows(derivation: FormulaDerivation, orders: range) -> Iterator[TableRow]:
    """Yield a row for each tree of u⁽ⁿ⁾ and each product of resolvents that it has."""
    brackets = _mirrored_brackets if derivation.variant.identical else _ordered_brackets
    for n in orders:
        for tree, summands in derivation.amplitude_trees(n).items():
            for resolvents in sorted(summands):
                words = ["".join(map(str, links)) for links in resolvents]
                polynomials = derivation.trees.by_delay_power(summands[resolvents])
                yield _row([brackets(tree), *words], polynomials)


def _past_rows(derivation: FormulaDerivation, orders: range) -> Iterator[TableRow]:
    """Yield a row for each tree of the amplitude one delay ago."""
    for n in orders:
        terms = derivation.past_trees(n).terms
        for tree in sorted(terms):
            yield _row([_mirrored_brackets(tree)], derivation.trees.by_delay_power(terms[tree]))


def _row(words: Iterable[str], by_delay_power: Mapping[int, fmpq_poly]) -> TableRow:
    powers = range(max(by_delay_power) + 1)
    return TableRow(tuple(words), tuple(by_delay_power.get(p, fmpq_poly()) for p in powers))


def _ordered_brackets(tree: LinkTree) -> str:
    """Write a tree as nested brackets, with its links in the order that resolvents refer to.

    A link is ( ), or [ ] if it is conjugated, around the tree at its source.
    """
    insides = ((branch.conjugated, _ordered_brackets(branch.tree)) for branch in tree)
    return "".join(
        [f"[{inside}]" if conjugated else f"({inside})" for conjugated, inside in insides]
    )


def _mirrored_brackets(tree: LinkTree) -> str:
    """Write a tree as nested brackets, in which conjugate branches are mirror images.

    The module then sees that they share one product with K.
    """
    return "".join(map(_mirrored_branch, tree))


def _mirrored_branch(branch: Branch) -> str:
    """Write a link as ( ), or as [ ] if it is conjugated; a loss is { } or < >."""
    if branch.is_loss:
        return "<>" if branch.conjugated else "{}"
    if branch.conjugated:
        return f"({_mirrored_brackets(conjugate(branch.tree))})".translate(_MIRROR)
    return f"({_mirrored_brackets(branch.tree)})"
