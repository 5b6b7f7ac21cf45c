"""The abbreviations of one result."""

from collections import Counter
from collections.abc import Iterable, Sequence

from symred.algebra.tape import Resolvent
from symred.expressions.text import needed, sum_text, to_text
from symred.reduction.symbolic.products import IMAGINARY, linear_text, monomial
from symred.results.expansion import Definition

#: Characters in one sum: a hundred terms or so. Python's compiler recurses along a sum.
LONGEST_SUM = 3000


class Glossary:
    """Gives each formula one name, and never a name that the user has taken."""

    def __init__(self, parameters: Iterable[str]) -> None:
        self._definitions: list[Definition] = []
        self._stems = {name.split("_")[0] for name in parameters if "_" in name}
        self._names: dict[str, str] = {}
        self._of_links: list[str] = []
        self._serials: Counter[str] = Counter()
        self._resolvents: dict[Resolvent, str] = {}

    def define(self, stem: str, text: str) -> str:
        """The name of the text: an earlier one, or the stem and a serial number."""
        if text not in self._names:
            self._serials[stem] += 1
            self._add(f"{stem}_{self._serials[stem]}", text)
        return self._names[text]

    def define_for_link(self, name: str, text: str) -> str:
        """The name of a formula in the parameters alone, such as `C_3_2`."""
        if text not in self._names:
            self._add(name, text)
            self._of_links.append(self._names[text])
        return self._names[text]

    def definitions(self, formulas: Iterable[str]) -> tuple[Definition, ...]:
        """Those that the formulas need, in an order in which they can be computed."""
        # These need no others, and a reader looks for them first.
        leading = dict.fromkeys(self._resolvents.values(), -1) | {
            name: place for place, name in enumerate(sorted(self._of_links, key=_link_then_stem))
        }
        return tuple(
            sorted(
                needed(self._definitions, formulas), key=lambda d: leading.get(d.name, len(leading))
            )
        )

    def resolvent(self, resolvent: Resolvent) -> str:
        """The name of a resolvent."""
        if resolvent not in self._resolvents:
            damping, detuning = resolvent
            turned = IMAGINARY.times(monomial(detuning)).text()
            if detuning.is_Add:
                turned = f"I*({linear_text(detuning)})"
            self._resolvents[resolvent] = self.define("rho", f"1/({to_text(damping)} + {turned})")
        return self._resolvents[resolvent]

    def sum(self, terms: Sequence[str]) -> str:
        """The terms added up, with names for parts of the sum if it is too long."""
        if len(terms) == 1 or sum(map(len, terms)) + 3 * len(terms) <= LONGEST_SUM:
            return sum_text(terms)
        parts: list[list[str]] = []
        room = 0
        for term in terms:
            if len(term) > room:
                parts.append([])
                room = LONGEST_SUM
            parts[-1].append(term)
            room -= len(term) + 3
        return self.sum([self.define("S", sum_text(part)) for part in parts])

    def _add(self, name: str, text: str) -> None:
        stem, _, indices = name.partition("_")
        while stem in self._stems:
            stem += "x"
        self._names[text] = f"{stem}_{indices}"
        self._definitions.append(Definition(self._names[text], text))


def _link_then_stem(name: str) -> tuple[int, str, str]:
    stem, _, indices = name.partition("_")
    return len(indices), indices, stem
