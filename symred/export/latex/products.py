"""Terms as papers write them: lags inside the sines, and a shared factor in front of an order."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import and_
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.latex.formulas import split, terms_of, tree_of
from symred.export.result.selection import Wave
from symred.expressions.syntax import Call, Tree, is_numeral, is_sum

#: A larger common denominator would only make every number longer.
_LARGEST_DENOMINATOR = 5000
#: 2 f(lag) g(x), as the function of x + lag and x - lag, and the sign of each.
_PRODUCT_TO_SUM = {
    ("cos", "sin"): ("sin", 1, 1),
    ("sin", "cos"): ("sin", 1, -1),
    ("cos", "cos"): ("cos", 1, 1),
    ("sin", "sin"): ("cos", -1, 1),
}


class SignedProduct(NamedTuple):
    """number · above / below, where each side counts the powers of its factors."""

    number: Fraction
    above: Counter[Tree]
    below: Counter[Tree]

    @classmethod
    def of(cls, tree: Tree) -> "SignedProduct":
        """The factors of a formula, as it is written."""
        negative, *sides = split(tree)
        number, powers = Fraction(-1 if negative else 1), (Counter[Tree](), Counter[Tree]())
        for side, counter, sign in zip(sides, powers, (1, -1), strict=True):
            for factor in side:
                match factor:
                    case str(digits) if digits.isdigit() and len(digits) < 20 and int(digits):
                        number *= Fraction(int(digits)) ** sign
                    case Call("^", (base, str(n))) if n.isdigit():
                        counter[base] += int(n)
                    case _:
                        counter[factor] += 1
        return cls(number, *powers)

    def times(self, other: "SignedProduct") -> "SignedProduct":
        """The product of the two."""
        above, below = self.above + other.above, self.below + other.below
        return SignedProduct(self.number * other.number, above, below)

    def without(self, part: "SignedProduct") -> "SignedProduct":
        """What is left of the product when some of its factors are taken out."""
        return SignedProduct(
            self.number / part.number, self.above - part.above, self.below - part.below
        )

    def tree(self) -> Tree:
        """The product without its sign: numbers, then names, then the rest."""
        top, bottom = abs(self.number).as_integer_ratio()
        divisors = (Call("/", (factor,)) for factor in _listed(bottom, self.below))
        factors = (*(_listed(top, self.above) or ["1"]), *divisors)
        return factors[0] if len(factors) == 1 else Call("*", factors)


class Summand(NamedTuple):
    """coefficient · function(mode·φ + the sum of the lags). A constant has no function."""

    coefficient: SignedProduct
    function: str
    mode: Mode
    lags: tuple[Tree, ...] = ()


def summands(waves: Iterable[Wave]) -> list[Summand]:
    """The waves of one term, with the lags inside if that makes them a third shorter."""
    plain = []
    for negated, value, function, mode in waves:
        tree = tree_of(value)
        plain.append(
            Summand(SignedProduct.of(Call("-", (tree,)) if negated else tree), function, mode)
        )
    if any(summand.function not in ("cos", "sin") for summand in plain):
        return plain
    parts = [(part, wave.function) for wave in plain for part in _multiplied_out(wave.coefficient)]
    sums: dict[tuple[object, ...], Summand] = {}
    for part, function in parts:
        for new in _with_lag_inside(Summand(part, function, plain[0].mode)):
            number, above, below = new.coefficient
            key = (new.function, new.lags, frozenset(above.items()), frozenset(below.items()))
            number += sums[key].coefficient.number if key in sums else 0
            sums[key] = new._replace(coefficient=SignedProduct(number, above, below))
    folded = [summand for summand in sums.values() if summand.coefficient.number]
    return _collected(folded) if 3 * len(folded) <= 2 * len(parts) else plain


def shared(products: Sequence[SignedProduct], may_move: Callable[[Tree], bool]) -> SignedProduct:
    """The positive number and the factors that all the products have."""
    numerators, denominators = zip(*(p.number.as_integer_ratio() for p in products), strict=True)
    denominator = math.lcm(*denominators)
    if 1 in denominators or denominator > _LARGEST_DENOMINATOR:
        denominator = math.gcd(*denominators)
    _, *sides = zip(*products, strict=True)
    above, below = (
        Counter({factor: n for factor, n in reduce(and_, side).items() if may_move(factor)})
        for side in sides
    )
    return SignedProduct(Fraction(math.gcd(*numerators), denominator), above, below)


def _listed(number: int, powers: Counter[Tree]) -> list[Tree]:
    def rank(base: Tree) -> int:
        return 3 if isinstance(base, Call) else 0 if is_numeral(base) else 1 + ("_" in base)

    ranked = ((base, powers[base]) for base in sorted(powers, key=rank))
    factors = [base if n == 1 else Call("^", (base, str(n))) for base, n in ranked]
    return [str(number)] * (number != 1) + factors


def _is_negative(term: Tree) -> bool:
    return split(term)[0]


def _is_lag(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.head in ("cos", "sin")


def _holds_lag(tree: Tree) -> bool:
    if isinstance(tree, Call) and tree.head in ("+", "-", "*"):
        return any(map(_holds_lag, tree.arguments))
    return _is_lag(tree)


def _multiplied_out(product: SignedProduct) -> list[SignedProduct]:
    """The product as a sum, in which no cosine or sine is left inside brackets."""
    for base, n in product.above.items():
        if n == 1 and is_sum(base) and _holds_lag(base):
            rest = product._replace(above=product.above - Counter([base]))
            terms = (rest.times(SignedProduct.of(term)) for term in terms_of(base))
            return [part for term in terms for part in _multiplied_out(term)]
    return [product]


def _with_lag_inside(summand: Summand) -> Iterator[Summand]:
    number, above, below = summand.coefficient
    lags = [part for part in above.elements() if isinstance(part, Call) and _is_lag(part)]
    if len(lags) != 1:
        yield summand
        return
    head, (lag,) = lags[0]
    added = terms_of(lag)
    subtracted = tuple(Call("-", (term,)) for term in added)
    function, *signs = _PRODUCT_TO_SUM[head, summand.function]
    for sign, terms in zip(signs, (added, subtracted), strict=True):
        half = SignedProduct(sign * number / 2, above - Counter(lags), below)
        yield Summand(half, function, summand.mode, tuple(sorted(terms, key=_is_negative)))


def _collected(folded: list[Summand]) -> list[Summand]:
    """One summand for each wave: lag by lag, the sine and then the cosine."""
    waves: dict[tuple[Tree, ...], dict[str, list[SignedProduct]]] = defaultdict(
        lambda: {"sin": [], "cos": []}
    )
    for summand in folded:
        waves[summand.lags][summand.function].append(summand.coefficient)
    return [
        Summand(_sum(products), function, folded[0].mode, lags)
        for lags, functions in waves.items()
        for function, products in functions.items()
        if products
    ]


def _sum(products: list[SignedProduct]) -> SignedProduct:
    if len(products) == 1:
        return products[0]
    common = shared(products, lambda _: True)
    common = common._replace(number=common.number * (-1 if products[0].number < 0 else 1))
    rests = (product.without(common) for product in products)
    terms = (Call("-", (rest.tree(),)) if rest.number < 0 else rest.tree() for rest in rests)
    return common.times(SignedProduct.of(Call("+", tuple(terms))))
