"""The structured form of a formula: products of atoms, where an atom may be a sum of products.

SymPy would undo the grouping that was chosen for readers, and text would hide it. So formulas are
built from three types, and keep their structure until they are printed:

- A `Product` is a fraction times integer powers of atoms.
- An `Atom` is a name, a call of a function, or a sum in brackets. It is also the string that
  spells it, so atoms compare and hash as quickly as strings do.
- A `Formula` is a whole coefficient of a result. It is the string that JSON shows, and it
  remembers its `Product`.

`product_of` and `tree_of` give the structure of any value of a result. They need to parse only a
plain string, such as one from a saved file or from SymPy's printer.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple, Self

from flint import fmpq

from symred.expressions.syntax import Call, Tree, is_numeral, parse

#: A power with a larger exponent stays unevaluated, or a file could ask for an enormous number.
_MAX_EXPONENT = 999
#: Python refuses to convert integers of more than 4,300 digits.
_MAX_INTEGER_DIGITS = 4000
#: A power of a longer fraction stays unevaluated too.
_MAX_BASE_BITS = 4000


class Rank(IntEnum):
    """Where a factor stands in a product, from left to right."""

    #: The imaginary unit, and irrational numbers.
    UNIT = 0
    #: α, and polynomials in it.
    BRACKET = 1
    #: Factors of this rank keep the order in which they were multiplied.
    LISTED = 2
    #: The strengths of links, and by default any other name.
    STRENGTH = 3
    #: A name that the result defines, such as `C_3_2`.
    ABBREVIATION = 4
    #: Real functions of the frequencies: the divisors of a normal form, and the means of delays.
    DETUNING = 5
    #: Any other sum in brackets.
    SUM = 6
    #: A sine, a cosine, an exponential, or a sum of those over nodes.
    WAVE = 7


class Atom(str):
    """A factor whose text can take a power as it stands: a name, a call, or a sum in brackets.

    Build one with `call` or `total`. ``Atom(text)`` parses the text when its parts are needed.
    """

    __slots__ = ("_structure", "_tree")
    _structure: tuple[str, Sequence["Product"]]
    _tree: Tree

    @classmethod
    def made_of(cls, text: str, head: str, parts: Sequence["Product"]) -> Self:
        """Return the atom with this text and this structure."""
        self = cls(text)
        self._structure = head, parts
        return self

    @property
    def head(self) -> str:
        """The name of the function, "+" for a sum, "^" for a power, or "" for a name or numeral."""
        return self._known_structure()[0]

    @property
    def parts(self) -> Sequence["Product"]:
        """The arguments of the function, the terms of the sum, or the base and the exponent."""
        return self._known_structure()[1]

    def tree(self) -> Tree:
        """Return the syntax tree."""
        if not hasattr(self, "_tree"):
            self._tree = self._new_tree() if hasattr(self, "_structure") else parse(self)
        return self._tree

    def names(self) -> Iterator[str]:
        """Yield every name in the atom, but for those of functions."""
        if self.head:
            for part in self.parts:
                yield from part.names()
        elif not is_numeral(self):
            yield self

    def __reduce__(self) -> tuple[type["Atom"], tuple[str]]:
        """Pickle the text alone."""
        return Atom, (str(self),)

    def _known_structure(self) -> tuple[str, Sequence["Product"]]:
        if not hasattr(self, "_structure"):
            product = _read(self.tree())
            lone = product.lone_atom()
            self._structure = ("+", (product,)) if lone is None else lone._structure
        return self._structure

    def _new_tree(self) -> Tree:
        head, parts = self._structure
        if head == "+":
            return sum_tree(parts)
        return Call(head, tuple([part.tree() for part in parts])) if head else str(self)


#: An atom with its place in a product.
Factor = tuple[Rank, Atom]
#: Π atom^exponent, in the order in which it is written.
Powers = tuple[tuple[Atom, int], ...]


class Product(NamedTuple):
    """The product number · Π factor^exponent. No exponent is zero."""

    number: fmpq
    factors: Mapping[Factor, int]

    @classmethod
    def of(cls, rank: Rank, text: str, exponent: int = 1) -> "Product":
        """Return a power of one factor."""
        return cls(_UNITY, {(rank, as_atom(text)): exponent})

    def times(self, *others: "Product") -> "Product":
        """Multiply by the others."""
        number, factors = self.number, dict(self.factors)
        for other in others:
            number *= other.number
            for factor, exponent in other.factors.items():
                factors[factor] = factors.get(factor, 0) + exponent
        if 0 in factors.values():
            factors = {factor: e for factor, e in factors.items() if e}
        return Product(number, factors)

    def over(self, other: "Product") -> "Product":
        """Divide by the other."""
        factors = dict(self.factors)
        for factor, exponent in other.factors.items():
            if left := factors.get(factor, 0) - exponent:
                factors[factor] = left
            else:
                del factors[factor]
        return Product(self.number / other.number, factors)

    def scaled(self, multiple: int | fmpq) -> "Product":
        """Multiply by a number."""
        return Product(self.number * multiple, self.factors)

    def power(self, n: int) -> "Product":
        """Raise to an integer power."""
        return Product(self.number**n, {f: e * n for f, e in self.factors.items()} if n else {})

    def ranked(self, rank: Rank) -> "Product":
        """Give all factors one rank. `Rank.LISTED` freezes their present order."""
        factors = (Product.of(rank, atom, exponent) for atom, exponent in self.powers())
        return number(self.number).times(*factors)

    def divides(self, other: "Product") -> bool:
        """Tell whether the other has all these factors in its numerator."""
        return all(0 < e <= other.factors.get(factor, 0) for factor, e in self.factors.items())

    def powers(self) -> Powers:
        """Return the factors in the order in which they are written."""
        return tuple([(f[1], self.factors[f]) for f in sorted(self.factors, key=_place)])

    def lone_atom(self) -> Atom | None:
        """Return the atom, if the product is nothing but one atom."""
        if len(self.factors) == 1 and self.number == 1:
            [((_, atom), exponent)] = self.factors.items()
            if exponent == 1:
                return as_atom(atom)
        return None

    def terms(self) -> list["Product"]:
        """Return the terms, if the product is nothing but a sum, and else the product alone."""
        atom = self.lone_atom()
        if atom is None or atom.head != "+":
            return [self]
        return [term for part in atom.parts for term in part.terms()]

    def names(self) -> Iterator[str]:
        """Yield every name in the product, but for those of functions."""
        for _, atom in self.factors:
            yield from as_atom(atom).names()

    def text(self) -> str:
        """Write the product, as in ``-3*c**2*sin(beta)/(8*mu)``."""
        for rank, _ in self.factors:
            if rank is not _LISTED:
                above, below = _sorted_and_written(tuple(self.factors.items()))
                break
        else:  # nothing to sort, as in the many steps of a staged form, which never recur
            above, below = _written(self.factors.items())
        numerator, denominator = int(self.number.p), int(self.number.q)
        if not above:
            top = str(numerator)
        elif numerator == 1:
            top = above
        else:
            top = f"-{above}" if numerator == -1 else f"{numerator}*{above}"
        if denominator != 1:
            below = (str(denominator), *below)
        if len(below) > 1:
            return f"{top}/({'*'.join(below)})"
        return f"{top}/{below[0]}" if below else top

    def bare_text(self) -> str:
        """Write the product, without the brackets of a sum that stands alone."""
        text = self.text()
        return text[1:-1] if text[0] == "(" and self.lone_atom() is not None else text

    def tree(self) -> Tree:
        """Return the syntax tree that `parse` would make of the text."""
        powers = self.powers()
        above = [_power_tree(atom, e) for atom, e in powers if e > 0]
        below = [_power_tree(atom, -e) for atom, e in powers if e < 0]
        top, bottom = abs(self.number.p), self.number.q
        if top != 1 or not above:
            above.insert(0, str(top))
        if self.number < 0:
            above[0] = Call("-", (above[0],))
        if bottom != 1:
            below.insert(0, str(bottom))
        if below:
            above.append(Call("/", (_product_tree(below),)))
        return _product_tree(above)

    def formula(self) -> "Formula":
        """Return the product as a value for a result."""
        formula = Formula(self.bare_text())
        formula.product = self
        return formula

    def __str__(self) -> str:
        """Write the product."""
        return self.text()


class Formula(str):
    """The text of a coefficient, with the structure that it spells. See `Product.formula`."""

    __slots__ = ("product",)
    product: Product

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """Pickle the text alone, as a file holds it."""
        return str, (str(self),)


def as_atom(text: str) -> Atom:
    """Return a name, a call or a sum in brackets as an `Atom`."""
    return text if type(text) is Atom else Atom(text)


def number(value: int | fmpq) -> Product:
    """Return a product without factors."""
    return Product(fmpq(value), {})


def name(text: str, rank: Rank = Rank.STRENGTH) -> Product:
    """Return a name, or a numeral that is to stay as it is written."""
    return Product.of(rank, Atom.made_of(text, "", ()))


def call(function: str, *arguments: Product, rank: Rank = Rank.WAVE) -> Product:
    """Return a function of the arguments."""
    text = f"{function}({', '.join([argument.bare_text() for argument in arguments])})"
    return Product.of(rank, Atom.made_of(text, function, arguments))


def total(terms: Sequence[Product], rank: Rank = Rank.SUM) -> Product:
    """Return the sum of the terms, in their order and with nothing pulled out."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return Product.of(rank, bracket(terms, [term.bare_text() for term in terms]))


def bracket(terms: Sequence[Product], texts: Sequence[str]) -> Atom:
    """Return a sum as an atom, from its terms and the `bare_text` of each."""
    later = [f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in texts[1:]]
    return Atom.made_of(f"({texts[0]}{''.join(later)})", "+", terms)


def sum_tree(terms: Sequence[Product]) -> Tree:
    """Return the syntax tree of a sum, in which later terms are added or subtracted."""
    first, *rest = [part for term in terms for part in term.terms()]
    later = (Call("-", (t.scaled(-1).tree(),)) if t.number < 0 else t.tree() for t in rest)
    return Call("+", (first.tree(), *later)) if rest else first.tree()


def tree_of(value: str) -> Tree:
    """Return the syntax tree of a formula of a result."""
    return value.product.tree() if isinstance(value, Formula) else parse(value)


def product_of(value: float | str) -> Product:
    """Return the structure of a value of a result. A float becomes a numeral."""
    if isinstance(value, Formula):
        return value.product
    return _parsed(str(value)) if value else ZERO


def product_text(powers: Iterable[tuple[str, int]]) -> str:
    """Write powers side by side, as in ``K**2*Z_1``."""
    return "*".join([_power_text(*power) for power in powers]) or "1"


_LISTED = Rank.LISTED
_UNITY = fmpq(1)
ZERO = number(0)
ONE = number(1)
IMAGINARY = name("I", Rank.UNIT)


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Product:
    return _read(parse(text))


def _read(tree: Tree) -> Product:
    """Convert a syntax tree. Factors keep their order."""
    match tree:
        case str(word) if word.isascii() and word.isdigit() and len(word) < _MAX_INTEGER_DIGITS:
            return number(int(word))
        case Call("+", terms):
            return total([_read(term) for term in terms], Rank.LISTED)
        case Call("*", factors):
            return ONE.times(*map(_read, factors))
        case Call("-", (negated,)):
            return _read(negated).scaled(-1)
        case Call("/", (divisor,)):
            return _raised(_read(divisor), number(-1))
        case Call("^", (base, exponent)):
            return _raised(_read(base), _read(exponent))
        case Call(function, arguments):
            return call(function, *map(_read, arguments), rank=Rank.LISTED)
    return name(str(tree), Rank.LISTED)


def _raised(base: Product, exponent: Product) -> Product:
    n = exponent.number
    is_small_integer = not exponent.factors and n.q == 1 and abs(n) <= _MAX_EXPONENT
    if is_small_integer and base.number and base.number.height_bits() < _MAX_BASE_BITS:
        return base.power(int(n.p))
    text = f"(({base.bare_text()})**({exponent.bare_text()}))"
    return Product.of(Rank.LISTED, Atom.made_of(text, "^", (base, exponent)))


@lru_cache(maxsize=65536)
def _sorted_and_written(factors: tuple[tuple[Factor, int], ...]) -> tuple[str, tuple[str, ...]]:
    exponents = dict(factors)
    return _written([(factor, exponents[factor]) for factor in sorted(exponents, key=_place)])


def _written(factors: Iterable[tuple[Factor, int]]) -> tuple[str, tuple[str, ...]]:
    """Write the numerator, and each factor of the denominator."""
    above: list[str] = []
    below: tuple[str, ...] = ()
    for (_, atom), exponent in factors:
        if exponent > 0:
            above.append(atom if exponent == 1 else f"{atom}**{exponent}")
        else:
            below += (_power_text(atom, -exponent),)
    return "*".join(above), below


@lru_cache(maxsize=65536)
def _place(factor: Factor) -> tuple[Rank, bool, int, str]:
    """Sort by rank, and within a rank put roots first and then short factors before long ones."""
    rank, text = factor
    if rank is Rank.LISTED:
        return rank, False, 0, ""
    return rank, not text.startswith("sqrt("), len(text), text


def _power_text(text: str, exponent: int) -> str:
    return text if exponent == 1 else f"{text}**{exponent}"


def _power_tree(atom: str, exponent: int) -> Tree:
    base = as_atom(atom).tree()
    return base if exponent == 1 else Call("^", (base, str(exponent)))


def _product_tree(factors: list[Tree]) -> Tree:
    return factors[0] if len(factors) == 1 else Call("*", tuple(factors))
