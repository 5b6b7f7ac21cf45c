"""The names under which the symbols of a general formula are printed.

A general formula's indices are dummies that run over all nodes. So the options `rename`,
`symbol_tag` and `defined` act on stems: on the `rho` of `rho_l_j`, whatever its indices are. A tag
becomes the first index.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

from symred.export.latex.breaks import unbroken
from symred.export.latex.names import symbol
from symred.export.options import Options
from symred.export.style import Style
from symred.export.templates import check_knows
from symred.results.formula.variant import INDICES, FormulaVariant
from symred.support.errors import InputError
from symred.support.spelling import option

#: The symbols of the Stuart-Landau formula that always keep their names.
_FIXED = ("epsilon", "phi", "Psi", "lambda", "Omega", "A", "G", "N", "i", "t")
#: The modulus and the angle of an order parameter. They share one definition.
_POLAR_PARTS = ("R", "Theta")
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_START_OF_SUBSCRIPT = re.compile(r"(?<!\\)_\{")


class SymbolNames:
    """Applies `rename`, `symbol_tag` and `defined` to one output.

    Parameters
    ----------
    options : Options
        What the author asked for.
    parameters : iterable of str
        The names and stems of the model's constants. They can be renamed, but get no tag.
    own_names : iterable of str
        The names and stems that this output defines.
    fixed : iterable of str
        The other symbols on the page, which no new name may look like.
    """

    def __init__(
        self,
        options: Options,
        parameters: Iterable[str],
        own_names: Iterable[str],
        fixed: Iterable[str],
    ) -> None:
        parameters, own_names = sorted(parameters), list(own_names)
        self._options, self._style = options, Style(options, parameters, own_names)
        self._printed = {word: self._style.name(word) for word in (*parameters, *own_names)}
        self._changed = [word for word, new in self._printed.items() if new != word]
        self._check_distinct(fixed)

    def defines(self, word: str) -> bool:
        """Tell whether the definition of a symbol is to be printed."""
        return self._style.defines(word)

    def split(self, name: str) -> tuple[str, list[str]]:
        """Return the stem and the indices of a name. A user's parameter is all stem."""
        stem, *indices = [name] if name in self._printed else name.split("_")
        return (stem, indices) if stem in self._printed else (name, [])

    def text(self, formula: str) -> str:
        """Return a formula in the syntax of results, with the printed name of every symbol."""

        def printed(match: re.Match[str]) -> str:
            stem, indices = self.split(match[0])
            return "_".join([self._printed.get(stem, stem), *indices])

        return _NAME.sub(printed, formula) if self._changed else formula

    def latex(self, stem: str, lower: str = "", upper: str = "", bar: bool = False) -> str:
        """Typeset a symbol. Its lower and upper indices are LaTeX already."""
        tex = unbroken(symbol(self._printed.get(stem, stem)))
        letter, *subscripts = _START_OF_SUBSCRIPT.split(tex, maxsplit=1)
        indices = [each.removesuffix("}") for each in subscripts] + ([lower] if lower else [])
        tex = rf"\bar{{{letter}}}" if bar else letter
        if upper:
            tex += f"^{{{upper}}}"
        if len(lower) == 1 and lower.isalpha() and not (subscripts or upper):
            return f"{tex}_{lower}"
        return f"{tex}_{{{','.join(indices)}}}" if indices else tex

    def check_template(self, name: str) -> None:
        """Refuse a user's template whose text would keep the old names."""
        if self._changed:
            check_knows(self._options.templates, name, "renamed or tagged symbols", "symbol")

    def _check_distinct(self, fixed: Iterable[str]) -> None:
        """Refuse a new name that is typeset like another symbol, as α is like `alpha`."""
        kept = [*fixed, *(word for word in self._printed if word not in self._changed)]
        meanings = {symbol(word): word for word in kept}
        for word in self._changed:
            new = self._printed[word]
            if (other := meanings.setdefault(symbol(new), word)) != word:
                keyword = "rename" if self._options.rename else "symbol_tag"
                raise InputError(f"{option(keyword)}: {other} and {word} would both be {new}")


def has_resolvents(variant: FormulaVariant) -> bool:
    """Tell whether the terms contain the resolvents ρ of unequal frequencies."""
    return not variant.identical and variant.order > 1


def names_of(
    variant: FormulaVariant, options: Options, shear: Iterable[str], is_stability: bool = False
) -> SymbolNames:
    """Return the names for a Stuart-Landau formula, or for its stability.

    `shear` has the names of η and δ, if the output uses them.
    """
    parameters = {*variant.parameters, *variant.constants.given, "K", "c", "beta"}
    own_names = list(shear)
    if variant.mean_field:
        own_names += ["Z", *_POLAR_PARTS] if variant.is_real else ["Z"]
    if is_stability and not variant.constants.is_polar and variant.constants.K is None:
        parameters |= {"K_r", "K_i"}
    if variant.has_self_links:
        own_names.append("L")
    if has_resolvents(variant):
        own_names.append("rho")
    if not set(known := options.known_names()).isdisjoint(_POLAR_PARTS):
        options = replace(options, defined=[*known, *_POLAR_PARTS])
    indices = ["k", "j", "m"] if variant.mean_field else INDICES[: variant.order + 1]
    return SymbolNames(options, parameters, own_names, [*_FIXED, *indices])
