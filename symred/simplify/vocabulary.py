"""What the names in a set of formulas stand for."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from symred.expressions.names import MEANS
from symred.expressions.products import Atom, Product, Rank, product_of


@dataclass(frozen=True)
class Vocabulary:
    """The parameters and abbreviations of some formulas, and the roles that they play."""

    #: All of them are real.
    parameters: Collection[str]
    #: The formula of each abbreviation, which may use earlier ones and may be complex.
    definitions: Mapping[str, str] = field(default_factory=dict)
    #: The values of α, whose factors 1 + iα have a shear angle.
    shears: tuple[Product, ...] = ()
    #: Values such as the d of a complex strength 1 + id, which has an angle in the same way.
    strength_shears: tuple[Product, ...] = ()
    #: The parameters that are delays. In an angle they stand last, as in `omega*tau`.
    delays: Collection[str] = ()
    _uses: dict[str, frozenset[str]] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def shear_names(self) -> frozenset[str]:
        """The parameters in the shears of either kind."""
        shears = (*self.shears, *self.strength_shears)
        return frozenset(word for shear in shears for word in shear.names())

    @cached_property
    def resolvents(self) -> frozenset[str]:
        """The abbreviations that use no others: resolvents, and the factors C and D of links."""
        return frozenset(word for word in self.definitions if not self.uses(word))

    @cached_property
    def complex_names(self) -> frozenset[str]:
        """The imaginary unit, and the abbreviations that have it outside of `re` and `im`."""
        found = {"I"}
        for word in self.definitions:
            if not found.isdisjoint(_exposed_names(self.value(word))):
                found.add(word)
        return frozenset(found)

    @cached_property
    def link_factors(self) -> frozenset[str]:
        """The abbreviations C and D of links, which are real quotients of the parameters."""
        real = self.resolvents - self.complex_names
        return frozenset(word for word in real if len(self.value(word).terms()) == 1)

    @cached_property
    def partial_sums(self) -> frozenset[str]:
        """The names for parts of a long real sum. They hide sines, so they are written out."""
        return frozenset(self.definitions.keys() - self.complex_names - self.link_factors)

    @cached_property
    def frequencies(self) -> frozenset[str]:
        """The parameters that occur in a difference of frequencies inside a resolvent."""
        found: set[str] = set()
        for word in self.resolvents:
            for atom in atoms_in(self.value(word)):
                if atom.head == "+" and all(map(self.is_linear, atom.parts)):
                    found.update(atom.names())
        return frozenset(found - self.shear_names)

    def value(self, abbreviation: str) -> Product:
        """Return what an abbreviation stands for."""
        return product_of(self.definitions[abbreviation])

    def uses(self, abbreviation: str) -> frozenset[str]:
        """Return the abbreviations that stand in the definition of this one."""
        if abbreviation not in self._uses:
            used = (word for word in self.value(abbreviation).names() if word in self.definitions)
            self._uses[abbreviation] = frozenset(used)
        return self._uses[abbreviation]

    def needed(self, names: Iterable[str]) -> list[str]:
        """Return the abbreviations among these names, and all that those use, in their order."""
        wanted = set(names)
        for word in reversed(list(self.definitions)):
            if word in wanted:
                wanted |= self.uses(word)
        return [word for word in self.definitions if word in wanted]

    def is_linear(self, term: Product) -> bool:
        """Tell whether a term is a number, or a multiple of one parameter."""
        powers = term.powers()
        return len(powers) <= 1 and all(e == 1 and atom in self.parameters for atom, e in powers)

    def rank(self, atom: Atom) -> Rank:
        """Return the place of an atom in a simplified product."""
        if not atom.head:
            if atom in self.definitions:
                return Rank.ABBREVIATION
            if atom in self.parameters:
                return Rank.STRENGTH
            return Rank.BRACKET if atom.isidentifier() and atom != "pi" else Rank.UNIT  # such as η
        if atom.head in ("re", "im"):
            return Rank.ABBREVIATION
        if atom.head == "+" or atom.head in MEANS:
            return Rank.DETUNING
        return Rank.UNIT if atom.head == "sqrt" else Rank.SUM


def has_waves(product: Product) -> bool:
    """Tell whether a sine or a cosine occurs in the product."""
    return any(atom.head in ("sin", "cos") for atom in atoms_in(product))


def _exposed_names(product: Product) -> Iterator[str]:
    """Yield the names that can make a product complex, which those inside `re` and `im` cannot."""
    for _, atom in product.factors:
        if not atom.head:
            yield atom
        elif atom.head not in ("re", "im"):
            for part in atom.parts:
                yield from _exposed_names(part)


def atoms_in(product: Product) -> Iterator[Atom]:
    """Yield every atom of a product, at any depth."""
    for _, atom in product.factors:
        yield atom
        for part in atom.parts:
            yield from atoms_in(part)
