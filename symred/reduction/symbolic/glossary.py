"""The abbreviations of one result."""

from collections import Counter
from collections.abc import Iterable, Sequence

from symred.algebra.tape import Resolvent
from symred.expressions.products import IMAGINARY, Atom, Product, bracket, name, total
from symred.expressions.text import needed
from symred.results.expansion import Definition
from symred.simplify.constants import linear_sum, linear_terms

#: The most characters in one sum, which is about a hundred terms. Python's compiler recurses
#: along a sum, so a generated module with a much longer one could not be imported.
LONGEST_SUM = 3000
_SIGN_LENGTH = len(" + ")


class Glossary:
    """Gives each formula one name, and never a name that the user has taken."""

    def __init__(self, parameters: Iterable[str]) -> None:
        self._definitions: list[Definition] = []
        self._taken_stems = {word.split("_")[0] for word in parameters if "_" in word}
        self._names: dict[str, Atom] = {}
        self._link_names: list[str] = []
        self._serials: Counter[str] = Counter()
        self._resolvents: dict[Resolvent, Atom] = {}

    def define(self, stem: str, value: Product) -> Atom:
        """Return the name of a value: an earlier one, or else the stem and a serial number."""
        formula = value.formula()
        if formula not in self._names:
            self._serials[stem] += 1
            self._add(f"{stem}_{self._serials[stem]}", formula)
        return self._names[formula]

    def define_for_link(self, wanted: str, value: Product) -> Atom:
        """Return the name of a link's factor, such as `C_3_2`. Equal factors share the first."""
        formula = value.formula()
        if formula not in self._names:
            self._add(wanted, formula)
            self._link_names.append(self._names[formula])
        return self._names[formula]

    def definitions(self, formulas: Iterable[str]) -> tuple[Definition, ...]:
        """Return the definitions that the formulas need, in an order that can be computed."""
        # Resolvents and the factors of links need no others, and a reader looks for them first.
        places: dict[str, int] = dict.fromkeys(self._resolvents.values(), -1)
        places |= {word: n for n, word in enumerate(sorted(self._link_names, key=_link_then_stem))}
        used = needed(self._definitions, formulas)
        return tuple(sorted(used, key=lambda definition: places.get(definition.name, len(places))))

    def resolvent(self, resolvent: Resolvent) -> Atom:
        """Return the name of a resolvent."""
        if resolvent not in self._resolvents:
            damping, detuning = resolvent
            denominator = total([*linear_terms(damping), IMAGINARY.times(linear_sum(detuning))])
            self._resolvents[resolvent] = self.define("rho", denominator.power(-1))
        return self._resolvents[resolvent]

    def join(self, terms: Sequence[Product], texts: Sequence[str]) -> Atom:
        """Return a sum as an atom, as `bracket` does, but name its parts if it is too long."""
        if len(terms) == 1 or sum(map(len, texts)) + _SIGN_LENGTH * len(texts) <= LONGEST_SUM:
            return bracket(terms, texts)
        parts: list[list[Product]] = []
        room = 0
        for term, text in zip(terms, texts, strict=True):
            if len(text) > room:
                parts.append([])
                room = LONGEST_SUM
            parts[-1].append(term)
            room -= len(text) + _SIGN_LENGTH
        words = [self.define("S", total(part)) for part in parts]
        return self.join([name(word) for word in words], words)

    def _add(self, wanted: str, formula: str) -> None:
        stem, _, indices = wanted.partition("_")
        while stem in self._taken_stems:
            stem += "x"
        self._names[formula] = Atom.made_of(f"{stem}_{indices}", "", ())
        self._definitions.append(Definition(f"{stem}_{indices}", formula))


def _link_then_stem(word: str) -> tuple[int, str, str]:
    stem, _, indices = word.partition("_")
    return len(indices), indices, stem
