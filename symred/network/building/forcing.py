"""Periodic forcing: each frequency of the time becomes a node without inputs, a drive."""

from collections.abc import Callable
from itertools import count

from sympy import Add, Expr, I, S, Symbol

from symred.expressions.arithmetic import add, approximate
from symred.expressions.exact import Evaluator, real
from symred.expressions.names import node_tags
from symred.expressions.python_values import as_tree
from symred.expressions.syntax import Call, Tree, names_of, replace
from symred.network.binding.values import Values, constant_evaluator
from symred.network.specification import Specification
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import quoted

ABOUT_TIME = (
    'to make it the time, write time = "t" above the first table, and the forcing in [coupling]'
)
_WAVES = ("sin", "cos", "exp")


class Forcing:
    """Collects the drives of a network.

    `circle` gives cos νt and sin νt in the variables of the drive with a tag and a position.
    """

    def __init__(
        self, spec: Specification, values: Values, circle: Callable[[str, int], tuple[Expr, Expr]]
    ) -> None:
        self.spec, self.circle = spec, circle
        self.labels: list[str] = []
        self.frequencies: list[Expr] = []
        self._circles: list[tuple[Expr, Expr]] = []
        self._value = constant_evaluator(spec, values)

    def autonomous(self, tree: Tree) -> Tree:
        """The tree with the drives' variables in the place of the time."""
        time = self.spec.time
        if time is None or time not in names_of(tree):
            return tree
        match tree:
            case Call("/", (Call("exp", (exponent,)),)):
                return self.autonomous(Call("exp", (Call("-", (exponent,)),)))
            case Call(head, (argument,)) if head in _WAVES:
                return self._wave(head, argument, time)
            case Call(head, arguments):
                return Call(head, tuple(map(self.autonomous, arguments)))
        raise self.spec.misplaced(time)

    def _wave(self, head: str, argument: Tree, time: str) -> Tree:
        cos, sin = self._circle(self._slope(head, argument, time))
        start = replace(argument, {time: S.Zero})
        if head == "exp":
            return Call("*", (Call("exp", (start,)), (cos + I * sin).expand()))
        weights = (cos, -sin) if head == "cos" else (sin, cos)
        parts = zip((Call("cos", (start,)), Call("sin", (start,))), weights, strict=True)
        return Call("+", tuple(Call("*", part) for part in parts))

    def _slope(self, head: str, argument: Tree, time: str) -> Expr:
        """The frequency, in the names that it was written with."""
        written = Evaluator(Symbol, dialect=self.spec.dialect)(argument)
        slope = written.diff(Symbol(time)) / (I if head == "exp" else 1)
        shown = quoted(f"{head}({written})")
        # Only a model's variables are real, so that they can shift the phase of a wave.
        names = map(str, slope.free_symbols) if self.spec.model else names_of(argument)
        if slope.has(Symbol(time)) or any(self.spec.is_variable(n) for n in names if n != time):
            raise InputError(
                f"{shown} has no fixed frequency: its argument must be linear in {time}, "
                "with constant coefficients"
            )
        try:
            return real(slope)
        except InputError:
            raise InputError(f"{shown} grows or decays, but forcing must be periodic") from None

    def _circle(self, written: Expr) -> tuple[Expr, Expr]:
        # The sign is that of the text and not of the value, so that numbers fit the formulas.
        negative = all(term.could_extract_minus_sign() for term in Add.make_args(written))
        frequency = self._value(as_tree(-written if negative else written))
        if written == 0 or (self.spec.model and _is_zero(frequency)):
            return S.One, S.Zero
        for known, (cos, sin) in zip(self.frequencies, self._circles, strict=True):
            for sign in (1, -1):
                if _is_zero(add([frequency, -sign * known])):
                    return cos, (-sign if negative else sign) * sin
        taken = (*self.spec.nodes, *self.labels)
        names = (f"drive{n if n > 1 else ''}" for n in count(1))
        self.labels.append(next(name for name in names if name not in taken))
        tag = node_tags((*taken, self.labels[-1]))[-1]
        variables = {f"{variable}_{tag}" for variable in self.spec.state}
        if clash := variables.intersection(self.spec.names()):
            raise InputError(f"{min(clash)} would be a variable of the drive; rename it")
        cos, sin = self.circle(tag, len(taken))
        self.frequencies.append(frequency)
        self._circles.append((cos, sin))
        return cos, -sin if negative else sin


def note_undeclared_time(spec: Specification) -> None:
    """A `t` within a wave is a parameter like any other, which is seldom what was meant."""

    def is_in_wave(tree: Tree) -> bool:
        if not isinstance(tree, Call):
            return False
        return "t" in names_of(tree) if tree.head in _WAVES else any(map(is_in_wave, tree[1]))

    if place := next((place for tree, place in spec.entries() if is_in_wave(tree)), None):
        note(f"t is a parameter here, so it is constant; {ABOUT_TIME}", place)


def _is_zero(value: Expr) -> bool:
    return approximate(value) == 0 if value.is_number else bool(value.expand() == 0)
