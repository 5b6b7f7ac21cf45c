"""Whole multiples of a result's values, added up so that what cancels is gone."""

import math
import random
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import sympy
from flint import fq_default_ctx

from symred.expressions import syntax
from symred.expressions.text import check, names_in, needed, sum_text, to_text
from symred.results.as_sympy import Expressions
from symred.results.expansion import Expansion, Value
from symred.support.errors import InputError

#: The pairs (multiple, value).
Summands = Sequence[tuple[int, Value]]

#: SymPy factors in a blink while characters · (1 + parameters)² stays below this.
_SIMPLIFIED = 20_000
#: It is 3 modulo 4, so adding i gives a field in which conjugation is the Frobenius map.
_PRIME = 2**61 - 1


def number_sum(summands: Summands, digits: int | None, noise: float = 0) -> Value:
    """The sum of floats, or of texts with these digits; 0 unless it exceeds `noise` times them."""
    with localcontext(prec=(digits or 17) + 30):
        parts = [n * Decimal(str(value)) for n, value in summands if value]
        total = sum(parts, Decimal(0))
        if abs(total) <= Decimal(noise) * sum(map(abs, parts)):
            return 0
        if digits is None:
            return float(total)
        # Keep the places that all parts have right, less those that their errors add up to.
        spoilt = math.ceil(math.log10(sum(abs(n) for n, value in summands if value)))
        last = max(Decimal(value).adjusted() for _, value in summands if value) + 1 - digits
        return str(total.quantize(Decimal(1).scaleb(last + spoilt)) or "") or 0


class FormulaSums:
    """Adds formulas of one result."""

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion
        self._expression = Expressions(expansion)
        self._residue = _Residues(expansion)

    def __call__(self, summands: Summands, simplify: bool = True) -> Value:
        """The sum, as the shorter of what was given and what SymPy makes of it."""
        multiples: Counter[str] = Counter()
        for n, value in summands:
            multiples[str(value or 0).strip()] += n
        parts = [multiple(n, text) for text, n in multiples.items() if n and text != "0"]
        text = sum_text(parts)
        if len(summands) > 1 and self._residue.of(text) == 0:
            return 0
        if len(summands) > 1 and simplify:
            text = self._simplified(text)
        return 0 if text == "0" else text

    def _simplified(self, text: str) -> str:
        parameters = self._expansion.parameters
        whole = " ".join([text, *dict(needed(self._expansion.definitions, [text])).values()])
        degrees = 1 + len(set(names_in(whole)).intersection(parameters))
        if len(whole) * degrees**2 > _SIMPLIFIED:
            return text
        try:
            simplified = to_text(sympy.factor(self._expression(text)))
            check(simplified, parameters)
        except InputError:  # SymPy chose a function that results lack
            return text
        # Abbreviations read better than what they stand for, unless that is much shorter.
        return simplified if len(simplified) * (1 if whole == text else 2) <= len(text) else text


def multiple(n: int, text: str) -> str:
    """The formula times n, with no needless sign or bracket."""
    if syntax.is_sum(syntax.parse(text)) and n != 1:
        text = f"({text})"
    elif text.startswith("-") and n != 1:
        n, text = -n, text[1:]
    return {1: "", -1: "-"}.get(n, f"{n}*") + text


class _Residues(dict[str, Callable[..., Any]]):
    """Arithmetic at one random point of a finite field, as `Operations`.

    A function is a random one that keeps only identities which hold for all real parameters. So,
    unlike samples in floats, it takes nothing for zero that is steep, tiny or has a corner.
    """

    def __init__(self, expansion: Expansion) -> None:
        self._field = fq_default_ctx(_PRIME, 2)
        i = self._i = self._field(-1).sqrt()
        self.update(syntax.OPERATORS, exp=self._exp, conj=lambda z: z.frobenius())
        self["^"] = self._power
        self["re"], self["im"] = lambda z: (z + z.frobenius()) / 2, lambda z: self["re"](z / i)
        self["cos"] = lambda z: (self._exp(i * z) + self._exp(-i * z)) / 2
        self["sin"] = lambda z: (self._exp(i * z) - self._exp(-i * z)) / (2 * i)
        self._values = {name: self._random(name) for name in ("pi", *expansion.parameters)}
        self._values["I"] = i
        for name, text in expansion.definitions:
            self._values[name] = self.of(text)

    def of(self, text: str) -> Any:
        return syntax.walk(syntax.parse(text), self._leaf, self)

    def __contains__(self, _: object) -> bool:
        return True

    def __missing__(self, name: str) -> Callable[..., Any]:
        return lambda *arguments: self._random(name, *arguments)

    def _leaf(self, word: str) -> Any:
        if not syntax.is_numeral(word):
            return self._values[word]
        above, below = Fraction(word).as_integer_ratio()
        return self._field(above) / self._field(below)

    def _random(self, name: str, *arguments: Any) -> Any:
        """Real where its arguments are."""
        draw = random.Random(f"{name} {arguments}").randrange
        is_real = all(z == z.frobenius() for z in arguments)
        return draw(1, _PRIME) + self._i * (0 if is_real else draw(1, _PRIME))

    def _power(self, base: Any, exponent: Any) -> Any:
        whole, rest = map(int, exponent.to_list())
        whole = min(whole, whole - _PRIME, key=abs)
        if rest or abs(whole) > 2**20:
            return self._random("^", base, exponent)
        return base**whole

    def _exp(self, z: Any) -> Any:
        x, y = self["re"](z), self["im"](z)
        turn = (self._random("arg", y) + self._i) / (self._random("arg", -y) + self._i)
        return self._random("abs", x) / self._random("abs", -x) * turn / turn.frobenius()
