"""The factors and constants of a formula as LaTeX, for `latex` and `stability` to lay out."""

import re
from collections.abc import Mapping
from functools import cache

from sympy import Expr

from symred.export.formula.names import SymbolNames
from symred.export.latex import formulas
from symred.export.latex.displays import Equation
from symred.expressions.products import Atom, Product, Rank, product_of
from symred.expressions.sympy_text import to_text

#: While it is typeset, conj(K_jk) has the name K_jk_bar. No user's name has one of these stems.
_CONJUGATE = re.compile(r"([KLZ](?:_.*)?)_bar")


class Typesetter:
    """Typesets the pieces of one output, with its `names`."""

    def __init__(self, names: SymbolNames) -> None:
        self.names = names
        # Thousands of terms are made of the same few factors.
        self.factor, self.last_factor = cache(self._factor), cache(self._last_factor)
        self._symbol = cache(self._new_symbol)

    def product(self, product: Product) -> str:
        """Typeset a product that stands alone."""
        return formulas.formula(product.tree(), self._symbols(product))

    def as_factor(self, product: Product) -> str:
        """Typeset a positive product so that another factor can follow it."""
        return formulas.factor(product.tree(), self._symbols(product))[1]

    def constant(self, value: Expr) -> str:
        """Typeset the value of a constant."""
        return self.product(product_of(to_text(value)))

    def with_epsilon(self, product: Product, n: int) -> str:
        """Typeset εⁿ times a short product as one fraction."""
        return self.product(product.times(Product.of(Rank.UNIT, "epsilon", n)))

    def definitions(self, values: Mapping[str, Product]) -> list[Equation]:
        """Return the definitions of these symbols, but for those that the reader knows."""
        return [
            Equation(self.names.latex(word), self.product(value), word)
            for word, value in values.items()
            if self.names.defines(word)
        ]

    def _factor(self, power: tuple[Atom, int]) -> str:
        """Typeset one factor of a coefficient or of a motif."""
        atom, exponent = power
        if atom.head == "conj":  # the bar goes over the letter, and not over its indices too
            atom = Atom(f"{atom.parts[0]}_bar")
        return self.as_factor(Product.of(Rank.LISTED, atom, exponent))

    def _last_factor(self, power: tuple[Atom, int]) -> str:
        """Typeset the factor that ends a term, where a sine may lose its brackets."""
        atom, _ = power
        if atom.head in ("sin", "cos"):
            return self.product(Product.of(Rank.WAVE, atom))
        return self.factor(power)

    def _symbols(self, product: Product) -> dict[str, str]:
        return {name: self._symbol(name) for name in product.names()}

    def _new_symbol(self, name: str) -> str:
        """Typeset a name. Its node indices stand side by side, without commas."""
        if name == "epsilon":
            return r"\varepsilon"
        if name.startswith("phi_"):
            return rf"\var{name}"
        conjugate = _CONJUGATE.fullmatch(name)
        stem, indices = self.names.split(conjugate[1] if conjugate else name)
        if stem == "rho":
            added, subtracted = indices
            return self.names.latex(stem, lower=subtracted, upper=added)
        return self.names.latex(stem, ",".join(indices), bar=bool(conjugate))
