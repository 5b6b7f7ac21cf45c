"""Multiply out the [coupling] of a Stuart-Landau network into monomials in the amplitudes.

Only what contains an amplitude is multiplied out, so coefficients stay as they were written.
"""

from sympy import Expr, I, Symbol

from symred.expressions.exact import Evaluator
from symred.expressions.powers import NotPolynomialError, Polynomials
from symred.expressions.syntax import Tree, names_of
from symred.network.building.forcing import Forcing
from symred.network.model import Monomial
from symred.network.model.stuart_landau import Powers
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.support import limits
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at


def build_coupling(
    spec: Specification, values: ValueTable
) -> tuple[dict[int, tuple[Monomial, ...]], Forcing]:
    """Return the terms of each node that has any, and the drives that those terms need."""
    amplitudes = _Amplitudes(spec, values)
    forcing = Forcing(spec, values, amplitudes.circle_of_drive)
    evaluate = Evaluator(amplitudes.value_of, amplitudes.conjugates)
    polynomials: Polynomials[Powers] = Polynomials(
        amplitudes.powers, (), _product_of, "the amplitudes and their conjugates"
    )
    coupling = {}
    for (k, _), (tree, place) in sorted(spec.coupling.items()):
        with at(place):
            _note_slips(tree, spec, values)
            value = evaluate(forcing.autonomous(spec.at_node(tree, k)))
            try:
                terms = polynomials.terms(value)
            except NotPolynomialError as error:
                if not forcing.labels:
                    raise
                raise InputError(
                    f"{error}; the harmonics of {spec.time} count among them"
                ) from None
        if terms:
            coupling[k] = tuple(Monomial(terms[powers], powers) for powers in sorted(terms))
    return coupling, forcing


class _Amplitudes:
    """Makes a symbol for each amplitude that a coupling names, and one for its conjugate."""

    def __init__(self, spec: Specification, values: ValueTable) -> None:
        self.spec, self.values = spec, values
        (self.letter,) = spec.variables
        #: Each symbol so far, as a monomial.
        self.powers: dict[Expr, Powers] = {}
        self.conjugates: dict[Expr, Expr] = {}

    def value_of(self, name: str) -> Expr:
        """Return the amplitude or the parameter with this name."""
        spec, positions = self.spec, self.spec.tag_positions
        head, _, tag = name.partition("_")
        is_other_letter = head in ("A", "Z") and head != self.letter and tag in positions
        # Where the amplitudes are A, a Z_2 with a value is taken to be a parameter.
        if is_other_letter and (head == "A" or not self.values.has(name)):
            raise InputError(f"{name}: in this file the amplitudes are called {self.letter}_{tag}")
        if name in spec.reserved:
            raise spec.misplaced(name)
        if head != self.letter or not tag:
            return self.values(name)
        if tag not in positions:
            raise spec.unknown_variable(name)
        return self._symbols(tag, positions[tag])[0]

    def circle_of_drive(self, tag: str, position: int) -> tuple[Expr, Expr]:
        """Return cos νt and sin νt in the amplitude exp(iνt) of a drive."""
        plain, conjugate = self._symbols(tag, position)
        return (plain + conjugate) / 2, I * (conjugate - plain) / 2

    def _symbols(self, tag: str, position: int) -> tuple[Expr, Expr]:
        plain, conjugate = Symbol(f"{self.letter}_{tag}"), Symbol(f"conj({self.letter}_{tag})")
        self.powers.update({plain: ((position, 1, 0),), conjugate: ((position, 0, 1),)})
        self.conjugates.update({plain: conjugate, conjugate: plain})
        return plain, conjugate


def _note_slips(tree: Tree, spec: Specification, values: ValueTable) -> None:
    """Tell of `A2` and `i`, which are valid parameters but more likely slips for `A_2` and `I`."""
    (letter,) = spec.variables
    for name in names_of(tree):
        if values.has(name) or name == spec.time:
            continue
        if name[0] == letter and name[1:] in spec.tag_positions:
            note(f"{name} is taken as a parameter; the amplitude is {letter}_{name[1:]}")
        elif name in ("i", "j"):
            note(f"{name} is taken as a real parameter; the imaginary unit is I")


def _product_of(left: Powers, right: Powers) -> Powers:
    """Multiply two monomials."""
    merged = {j: (p, q) for j, p, q in left}
    for j, p, q in right:
        r, s = merged.get(j, (0, 0))
        merged[j] = (p + r, q + s)
    if sum(p + q for p, q in merged.values()) > limits.DEGREE:
        raise InputError(f"a term has a degree above {limits.DEGREE} in the amplitudes")
    return tuple((j, p, q) for j, (p, q) in sorted(merged.items()))
