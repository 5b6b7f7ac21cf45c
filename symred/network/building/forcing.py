"""Turn a periodic forcing into further nodes, so that the network becomes autonomous.

Each frequency ν of the time becomes a drive: a node without inputs whose phase is νt. Every sin,
cos or exp of a linear function of the time is then written in that node's variables.
"""

from collections.abc import Callable
from itertools import count

from sympy import Add, Expr, I, S, Symbol

from symred.expressions.arithmetic import add, approximate, symbols_of
from symred.expressions.exact import Evaluator, real
from symred.expressions.names import node_tags
from symred.expressions.python_values import as_tree
from symred.expressions.switches import Switch
from symred.expressions.syntax import Call, Tree, names_of, replace
from symred.network.building.constants import constant_evaluator
from symred.network.model import SOURCE_SUFFIX
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.support.errors import InputError
from symred.support.messages import quoted

#: The advice for a `t` that was probably meant as the time.
ABOUT_TIME = (
    'to make it the time, write time = "t" above the first table, and the forcing in [coupling]'
)
#: The functions whose argument may be linear in the time.
PERIODIC_FUNCTIONS = ("sin", "cos", "exp")

#: cos νt and sin νt, in the variables of a drive.
Circle = tuple[Expr, Expr]


class Forcing:
    """Collects the drives of a network, while it rewrites the expressions that use the time.

    `circle_of(tag, position)` gives cos νt and sin νt in the variables of a new drive.
    """

    def __init__(
        self, spec: Specification, values: ValueTable, circle_of: Callable[[str, int], Circle]
    ) -> None:
        self._spec, self._circle_of = spec, circle_of
        #: The label and the frequency of each drive so far.
        self.labels: list[str] = []
        self.frequencies: list[Expr] = []
        self._circles: list[Circle] = []
        self._constant = constant_evaluator(spec, values, real)

    def autonomous(self, tree: Tree) -> Tree:
        """Return the tree with the drives' variables in the place of the time."""
        time = self._spec.time
        if time is None:
            return tree
        tree = self._without_harmonics(tree, time)
        if time in names_of(tree):
            raise self._spec.misplaced(time)
        return tree

    def _without_harmonics(self, tree: Tree, time: str) -> Tree:
        """Rewrite each periodic function of the time, from the inside out."""
        if not isinstance(tree, Call) or time not in names_of(tree):
            return tree
        match tree:
            case Call("/", (Call("exp", (exponent,)),)):  # no amplitude may be a divisor
                return self._without_harmonics(Call("exp", (Call("-", (exponent,)),)), time)
        head = tree.head
        arguments = tuple(self._without_harmonics(part, time) for part in tree.arguments)
        if head in PERIODIC_FUNCTIONS and len(arguments) == 1 and time in names_of(arguments[0]):
            return self._harmonic(head, arguments[0], time)
        return Call(head, arguments)

    def _harmonic(self, head: str, argument: Tree, time: str) -> Tree:
        """Expand sin, cos or exp of (offset + slope · time) by its addition theorem."""
        cos, sin = self._circle(self._frequency(head, argument, time))
        offset = replace(argument, {time: S.Zero})
        if head == "exp":
            return Call("*", (Call("exp", (offset,)), (cos + I * sin).expand()))
        weights = (cos, -sin) if head == "cos" else (sin, cos)
        terms = zip((Call("cos", (offset,)), Call("sin", (offset,))), weights, strict=True)
        return Call("+", tuple(Call("*", factors) for factors in terms))

    def _frequency(self, head: str, argument: Tree, time: str) -> Expr:
        """Return the frequency of a harmonic, in the names that it was written with."""
        spec, t = self._spec, Symbol(time)
        written = Evaluator(Symbol, dialect=spec.dialect)(argument)
        slope = written.diff(t) / (I if head == "exp" else 1)
        # Only a model's variables are real, so only they can shift the phase of a harmonic.
        names = {s.name for s in symbols_of(slope)} if spec.model else set(names_of(argument))
        of_drives = {s for circle in self._circles for part in circle for s in symbols_of(part)}
        is_constant = not slope.has(t, *of_drives) and not any(
            spec.is_variable(name.removesuffix(SOURCE_SUFFIX)) for name in names - {time}
        )
        shown = quoted(f"{head}({written})")
        if not is_constant or any(switch.has(t) for switch in written.atoms(Switch)):
            raise InputError(
                f"{shown} has no fixed frequency: its argument must be linear in {time}, "
                "with constant coefficients"
            )
        try:
            return real(slope)
        except InputError:
            raise InputError(f"{shown} grows or decays, but forcing must be periodic") from None

    def _circle(self, written: Expr) -> Circle:
        """Return the cosine and the sine of frequency · time, adding a drive if none fits."""
        # The drive's direction follows the sign as written, and not that of its value. So values
        # give the same drive whether they are put in before the derivation or after it.
        is_negative = all(term.could_extract_minus_sign() for term in Add.make_args(written))
        direction = -1 if is_negative else 1
        frequency = self._constant(as_tree(direction * written, self._spec.vocabulary.i_is_name))
        if written == 0 or (self._spec.model and _is_zero(frequency)):
            return S.One, S.Zero
        for known, (cos, sin) in zip(self.frequencies, self._circles, strict=True):
            for sign in (1, -1):
                if _is_zero(add([frequency, -sign * known])):
                    return cos, direction * sign * sin
        cos, sin = self._add_drive(frequency)
        return cos, direction * sin

    def _add_drive(self, frequency: Expr) -> Circle:
        taken = (*self._spec.nodes, *self.labels)
        candidates = (f"drive{n if n > 1 else ''}" for n in count(1))
        label = next(name for name in candidates if name not in taken)
        tag = node_tags((*taken, label))[-1]
        variables = {f"{variable}_{tag}" for variable in self._spec.variables}
        if clashes := variables.intersection(self._spec.names()):
            raise InputError(f"{min(clashes)} would be a variable of the drive; rename it")
        self.labels.append(label)
        self.frequencies.append(frequency)
        self._circles.append(self._circle_of(tag, len(taken)))
        return self._circles[-1]


def _is_zero(value: Expr) -> bool:
    return approximate(value) == 0 if value.is_number else bool(value.expand() == 0)
