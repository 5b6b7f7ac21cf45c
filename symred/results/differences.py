"""The closed equations of the slow angles, such as dψ/dt for ψ = φ_2 − φ_1.

The equation of an angle is the same combination of the nodes' equations. It is closed if every
Fourier mode that is left is an integer combination of the angles.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symred.algebra.modes import Mode, Span, complexity, is_listed, negate, primitive
from symred.expressions.products import call, product_of
from symred.results.conditions import slow_option
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.sums import FormulaSums, Summands, number_sum
from symred.results.terms import TermList
from symred.support.errors import InputError
from symred.support.messages import quoted
from symred.support.spelling import option

#: Floats that agree to this fraction of their size, a few units in the last place, are equal.
_ROUND_OFF = 2.0**-49

#: A node's term in the equation of an angle: the node's index in that angle, whether the term's
#: mode is the opposite of the one that is listed, and the term.
_Contribution = tuple[int, bool, FourierTerm]


@dataclass(frozen=True, repr=False, kw_only=True)
class Differences(Expansion):
    """A result whose nodes are the angles ψ. Each mode has its first index positive."""

    origin: Expansion
    #: Each ψ as a mode of `origin`, and the rate at which it turns without coupling.
    angles: tuple[Mode, ...]
    detunings: tuple[Value, ...]

    @property
    def is_of_model(self) -> bool:
        """Whether the oscillators are those of a [model]."""
        return self.origin.is_of_model

    @property
    def letter(self) -> str:
        """The name of the angles that the modes combine."""
        return "psi"

    @property
    def names(self) -> tuple[str, ...]:
        """`psi` for a single angle, and else `psi_2` and so on."""
        return ("psi",) if len(self.nodes) == 1 else tuple(f"psi_{label}" for label in self.nodes)

    def omega(self, k: int) -> Value:
        """Return the detuning of the k-th angle."""
        return self.detunings[k]


def differences(expansion: Expansion) -> Differences:
    """Return the equations of the slow angles that a normal form names, or else of φ_k − φ_1."""
    request = option("content", "differences")
    first, *others = expansion.phase_nodes
    angles = expansion.slow or tuple(((first, -1), (k, 1)) for k in others)
    if not angles:
        raise InputError(f"{request} needs two nodes that have a phase")
    if missing := {k for angle in angles for k, _ in angle} - expansion.model.keys():
        label = quoted(expansion.nodes[min(missing)])
        raise InputError(f"{request} needs node {label}, which was not derived")
    labels = range(1, len(angles) + 1) if expansion.slow else [expansion.nodes[k] for k in others]
    equations = _Equations(expansion, angles)
    weight = max(sum(abs(n) for _, n in angle) for angle in angles)
    return Differences(
        tuple(map(str, labels)),
        expansion.order,
        expansion.parameters,
        expansion.definitions,
        TermList(term for place in range(len(angles)) for term in equations.terms(place)),
        None,
        expansion.form,
        defaults=expansion.defaults,
        digits=expansion.digits,
        errors=tuple(weight * error for error in expansion.errors),
        origin=expansion,
        angles=angles,
        detunings=tuple(map(equations.detuning, angles)),
    )


class _Equations:
    """Combines the equations of the nodes into those of the angles."""

    def __init__(self, expansion: Expansion, angles: Sequence[Mode]) -> None:
        self.expansion, self.angles = expansion, angles
        self.formula_sum = FormulaSums(expansion)
        self.span = Span(angles)
        if self.span.redundant:
            raise InputError(
                f"{option('content', 'differences')}: the slow angle "
                f"{expansion.angle(self.span.redundant[0])} follows from those before it; "
                "leave it out"
            )

    def detuning(self, angle: Mode) -> Value:
        """Return l·ω, written with the positive multiples first."""
        rates = [(n, self.expansion.omega(k) or 0) for k, n in sorted(angle, key=lambda p: -p[1])]
        if any(isinstance(rate, str) for _, rate in rates):
            return self.formula_sum(rates)
        return number_sum(rates, None)

    def terms(self, place: int) -> Iterator[FourierTerm]:
        """Yield the terms of one angle, sorted as in a result."""
        by_mode: dict[tuple[int, Mode], list[_Contribution]] = {}
        for k, n in sorted(self.angles[place], key=lambda pair: -pair[1]):
            for term in self.expansion.phase.select(k):
                flipped = not is_listed(term.mode)
                mode = negate(term.mode) if flipped else term.mode
                by_mode.setdefault((term.order, mode), []).append((n, flipped, term))
        terms = []
        for (order, mode), parts in by_mode.items():
            inner = self._in_angles(mode)
            if inner is not None and not is_listed(inner):
                inner, parts = negate(inner), [(n, not flipped, t) for n, flipped, t in parts]
            cos = self._sum([(n, t.cos) for n, _, t in parts], order)
            sin = self._sum([(-n if flipped else n, t.sin) for n, flipped, t in parts], order)
            if cos == 0 == sin:
                continue
            if inner is None:
                raise self._not_closed(place, order, mode)
            terms.append(FourierTerm(place, order, inner, cos, sin, self._phasor(parts)))
        yield from sorted(terms, key=lambda term: (term.order, complexity(term.mode)))

    def _phasor(self, parts: list[_Contribution]) -> str | None:
        """Add the phasors. That of the opposite mode is the conjugate."""
        summands = [
            (n, call("conj", product_of(term.phasor)).formula() if flipped else term.phasor)
            for n, flipped, term in parts
            if term.phasor
        ]
        phasor = self.formula_sum(summands, simplify=False) if summands else None
        return phasor if isinstance(phasor, str | None) else "0"

    def _sum(self, summands: Summands, order: int) -> Value:
        """Add coefficients of one order. A sum that is within their errors is 0."""
        form, digits, errors = self.expansion.form, self.expansion.digits, self.expansion.errors
        if form != "numbers":
            return self.formula_sum(summands, simplify=form == "real")
        total = number_sum(summands, digits, 0 if digits else _ROUND_OFF)
        if not errors:
            return total
        error = errors[order - 1] * sum(abs(n) for n, _ in summands)
        return total if abs(float(total)) > error else 0

    def _in_angles(self, mode: Mode) -> Mode | None:
        """Return the mode as an integer combination of the angles, if it is one."""
        weights = self.span.coordinates(mode)
        if weights is None or any(weight.denominator > 1 for weight in weights.values()):
            return None
        return tuple(sorted((place, int(weight)) for place, weight in weights.items()))

    def _not_closed(self, place: int, order: int, mode: Mode) -> InputError:
        text = self.expansion.angle
        basis = "slow angles" if self.expansion.slow else "differences"
        advice = (
            f"{option('normal_form', True)} removes the fast modes, "
            f"and {option('slow')} names the angles to keep"
        )
        if self.expansion.shift is not None:
            advice = f"name it with {slow_option(text(primitive(mode)))}"
        return InputError(
            f"the differences do not close: at order {order}, the equation of "
            f"{text(self.angles[place])} contains the mode {text(mode)}, which is no integer "
            f"combination of the {basis}; {advice}"
        )
