"""Functions that switch between two branches: min, max, heav and if.

Each has a margin, and equals its first branch where the margin is at least zero and its second
branch elsewhere. Phase reduction needs smooth equations, but only near the limit cycle. If a
margin keeps its sign on the cycle, the function equals one branch there, and `on_branch` puts
that branch in its place. Simulation, which may cross a switch, uses `compilable` instead.

SymPy's own `Piecewise`, `Max` and `Heaviside` are not used in networks: they rewrite themselves,
so that a message could no longer quote what the user wrote.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from sympy import Expr, S
from sympy.printing.str import StrPrinter

from symred.expressions.arithmetic import approximate, operands


class Switch(sympy.Function):
    """A function of real arguments with two smooth branches."""

    #: What the function is called in a formula.
    word: str

    @staticmethod
    def split(*arguments: Expr) -> tuple[Expr, Expr, Expr]:
        """Return the margin and the two branches for these arguments."""
        raise NotImplementedError

    @property
    def margin(self) -> Expr:
        """The expression whose sign chooses the branch."""
        return self.split(*operands(self))[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        """The value where the margin is at least zero, and the value elsewhere."""
        return self.split(*operands(self))[1:]

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        """Return the branch, if it is known already; SymPy calls this on construction."""
        margin, first, second = cls.split(*arguments)
        if margin.is_number:
            return first if is_nonnegative_number(margin) else second
        return first if first == second else None

    def _eval_derivative(self, symbol: sympy.Symbol) -> Expr:
        first, second = (branch.diff(symbol) for branch in self.branches)
        slope: Expr = Conditional(self.margin, S.Zero, first, second)
        return slope

    def _sympystr(self, printer: StrPrinter) -> str:
        return self.spelled([printer.doprint(argument) for argument in self.args])

    def spelled(self, arguments: list[str]) -> str:
        """Return the call as text, given the text of its arguments."""
        return f"{self.word}({', '.join(arguments)})"


class Heaviside(Switch):
    """heav(x): 1 for x ≥ 0, and 0 otherwise."""

    word = "heav"

    @staticmethod
    def split(*arguments: Expr) -> tuple[Expr, Expr, Expr]:
        """Return the margin and the two branches."""
        return arguments[0], S.One, S.Zero


class Maximum(Switch):
    """max(a, b)."""

    word = "max"

    @staticmethod
    def split(*arguments: Expr) -> tuple[Expr, Expr, Expr]:
        """Return the margin and the two branches."""
        a, b = arguments
        return a - b, a, b


class Minimum(Switch):
    """min(a, b)."""

    word = "min"

    @staticmethod
    def split(*arguments: Expr) -> tuple[Expr, Expr, Expr]:
        """Return the margin and the two branches."""
        a, b = arguments
        return b - a, a, b


class Conditional(Switch):
    """if(left >= right, first, second), with those four arguments."""

    word = "if"

    @staticmethod
    def split(*arguments: Expr) -> tuple[Expr, Expr, Expr]:
        """Return the margin and the two branches."""
        left, right, first, second = arguments
        return left - right, first, second

    def spelled(self, arguments: list[str]) -> str:
        """Return the call as text, given the text of its arguments."""
        left, right, first, second = arguments
        return f"if({left} >= {right}, {first}, {second})"


def is_nonnegative_number(number: Expr) -> bool:
    """Return whether a real number is at least zero."""
    return approximate(number).real >= 0


def on_branch(expression: Expr, is_nonnegative: Callable[[Expr, Expr], bool]) -> Expr:
    """Return the expression with every switch and absolute value replaced by one branch.

    `is_nonnegative(part, margin)` tells the sign of a part's margin where the result is needed,
    and may raise an error if it has both signs there. The margin is free of switches itself.
    Nothing is asked about a switch inside a branch that is not taken.
    """

    @cache
    def smooth(part: Expr) -> Expr:
        if not part.has(Switch, sympy.Abs):
            return part
        if not isinstance(part, Switch | sympy.Abs):
            rebuilt: Expr = part.func(*map(smooth, operands(part)))
            return rebuilt
        margin, first, second = _margin_and_branches(part)
        margin = smooth(margin)
        is_first = (
            is_nonnegative_number(margin) if margin.is_number else is_nonnegative(part, margin)
        )
        return smooth(first if is_first else second)

    return smooth(expression)


def compilable(expression: Expr) -> Any:
    """Return the expression in SymEngine, with each switch and absolute value as a `Piecewise`.

    SymEngine can compile and differentiate the result. The conversion bypasses SymPy's own
    `Piecewise`, which rewrites nested conditions into a form that SymEngine cannot read.
    """
    import symengine

    @cache
    def convert(part: Expr) -> Any:
        if not isinstance(part, Switch | sympy.Abs):
            switches = part.atoms(Switch, sympy.Abs)
            if not switches:
                return symengine.sympify(part)
            # No user's name has a space, and the outermost switches are replaced first.
            slots = {x: sympy.Symbol(f"switch {k}") for k, x in enumerate(sympy.ordered(switches))}
            pieces = {symengine.Symbol(slot.name): convert(x) for x, slot in slots.items()}
            return symengine.sympify(part.xreplace(slots)).xreplace(pieces)
        margin, first, second = map(convert, _margin_and_branches(part))
        return symengine.Piecewise((first, margin >= 0), (second, True))

    return convert(expression)


def _margin_and_branches(part: Switch | sympy.Abs) -> tuple[Expr, Expr, Expr]:
    if isinstance(part, Switch):
        return part.margin, *part.branches
    (argument,) = operands(part)
    return argument, argument, -argument
