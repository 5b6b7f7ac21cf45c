"""Print SymPy values as text, in the spelling of a result or of a network file."""

from decimal import Context, Inexact
from functools import lru_cache

from sympy import Add, Expr, Mul, Rational, S, Symbol, default_sort_key, exp
from sympy.printing.str import StrPrinter

from symred.expressions.arithmetic import operands
from symred.expressions.names import RADIUS_NAME, python_name

#: From this many terms on, ordering a sum ourselves is quicker than leaving it to SymPy.
_LONG_SUM = 50
#: A factor with a denominator up to this reads better as a fraction: x/4, and not 0.25*x.
_MAX_PLAIN_DENOMINATOR = 12
#: Division that raises `Inexact` unless the quotient is a decimal that a person could have typed.
_EXACTLY = Context(prec=50, traps=[Inexact])


@lru_cache(maxsize=4096)
def to_text(value: Expr, decimals: bool = False, python: bool = True) -> str:
    """Print a SymPy value as a result spells it or, without `python`, as a network file does.

    With `decimals`, a fraction is the decimal that it came from, if there is one.
    """
    if isinstance(value, Symbol):
        name = "R" if value.name == RADIUS_NAME else str(value.name)
        return python_name(name) if python else name
    printer: StrPrinter = _Printer(decimals, python)
    text = str(printer.doprint(value))
    return text if python else text.replace("**", "^")


class _Printer(StrPrinter):
    """SymPy's printer, with our spellings. SymPy finds each method by the name of a class."""

    def __init__(self, decimals: bool, python: bool) -> None:
        StrPrinter.__init__(self)
        self.decimals, self.python = decimals, python

    def _print_Symbol(self, symbol: Expr) -> str:
        return to_text(symbol, python=self.python)

    def _print_Add(self, value: Expr, order: str | None = None) -> str:
        if len(value.args) >= _LONG_SUM:
            value, order = Add(*_ordered_terms(value), evaluate=False), "none"
        return str(StrPrinter._print_Add(self, value, order))

    def _print_exp(self, value: Expr) -> str:
        return f"exp({self._print(value.args[0])})"

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, value: Expr) -> str:
        return f"abs({self._print(value.args[0])})"

    def _print_conjugate(self, value: Expr) -> str:
        return f"conj({self._print(value.args[0])})"

    def _print_Rational(self, value: Rational) -> str:
        return self._decimal(value) or str(StrPrinter._print_Rational(self, value))

    def _print_Mul(self, value: Expr) -> str:
        match value.args:  # a hub has thousands of these, for which SymPy's printer is slow
            case (S.NegativeOne, Symbol() as weight, exp() as wave):
                return f"-{self._print(weight)}*{self._print(wave)}"
            case (Symbol() as first, exp() as second) | (
                S.ImaginaryUnit as first,
                Symbol() as second,
            ):
                return f"{self._print(first)}*{self._print(second)}"
        number, rest = value.as_coeff_Mul()
        is_plain = not isinstance(number, Rational) or number.q <= _MAX_PLAIN_DENOMINATOR
        digits = None if is_plain else self._decimal(Rational(abs(number)))
        if digits is None:
            return str(StrPrinter._print_Mul(self, value))
        product = Mul(Symbol(digits), *Mul.make_args(rest), evaluate=False)
        return ("-" if number < 0 else "") + str(StrPrinter({"order": "none"}).doprint(product))

    def _decimal(self, value: Rational) -> str | None:
        """Return a fraction as a decimal, if decimals are wanted and it has a finite one."""
        try:
            return f"{_EXACTLY.divide(int(value.p), int(value.q)):g}" if self.decimals else None
        except Inexact:
            return None


def _ordered_terms(total: Expr) -> list[Expr]:
    """Return the terms of a sum in SymPy's order, which SymPy takes quadratic time to find."""
    parts = {term: term.as_terms() for term in operands(total)}
    bases = sorted({base for _, own in parts.values() for base in own}, key=default_sort_key)
    places = {base: place for place, base in enumerate(bases)}

    def key(term: Expr) -> tuple[object, ...]:
        # `as_terms` gives [(term, (coefficient, exponents, _))] and the bases of those exponents.
        ((_, ((real, imaginary), powers, _)),), own = parts[term]
        # SymPy compares the exponents of all bases lexicographically. Listing only those of this
        # term gives the same order, if a missing base (1) sorts between a positive power (0) and
        # a negative one (2).
        pairs = sorted(zip([places[base] for base in own], powers, strict=True))
        ranks = [(0, place, -n) if n > 0 else (2, -place, -n) for place, n in pairs]
        return [*ranks, (1,)], bool(imaginary), imaginary, real

    return sorted(parts, key=key)
