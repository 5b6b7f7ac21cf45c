"""The closed equations of the slow angles, such as dψ/dt for ψ = φ_2 − φ_1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symred.algebra.modes import Mode, Span, complexity, is_listed, negate, primitive
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.sums import FormulaSums, Summands, number_sum
from symred.results.terms import TermList
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Floats that agree to this share of their size are equal but for round-off.
_ROUND_OFF = 2.0**-49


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
        """The detuning of the k-th angle."""
        return self.detunings[k]


def differences(expansion: Expansion) -> Differences:
    """For the slow angles of a normal form that names some, and else for φ_k − φ_1."""
    first, *others = expansion.phase_nodes
    angles = expansion.slow or tuple(((first, -1), (k, 1)) for k in others)
    if not angles:
        raise InputError("--content differences needs two nodes that have a phase")
    if missing := {k for angle in angles for k, _ in angle} - expansion.model.keys():
        label = quoted(expansion.nodes[min(missing)])
        raise InputError(f"--content differences needs node {label}, which was not derived")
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
    def __init__(self, expansion: Expansion, angles: Sequence[Mode]) -> None:
        self.expansion, self.angles = expansion, angles
        self.formula_sum = FormulaSums(expansion)
        self.span = Span(angles)
        if self.span.redundant:
            raise InputError(
                f"--content differences: the slow angle {expansion.angle(self.span.redundant[0])} "
                "follows from those before it; leave it out"
            )

    def detuning(self, angle: Mode) -> Value:
        rates = [(n, self.expansion.omega(k) or 0) for k, n in sorted(angle, key=lambda p: -p[1])]
        if any(isinstance(rate, str) for _, rate in rates):
            return self.formula_sum(rates)
        return number_sum(rates, None)

    def terms(self, place: int) -> Iterator[FourierTerm]:
        """Those of one angle, in the order of a result."""
        waves: dict[tuple[int, Mode], list[tuple[int, bool, FourierTerm]]] = {}
        for k, n in sorted(self.angles[place], key=lambda pair: -pair[1]):
            for term in self.expansion.phase.select(k):
                flipped = not is_listed(term.mode)
                mode = negate(term.mode) if flipped else term.mode
                waves.setdefault((term.order, mode), []).append((n, flipped, term))
        terms = []
        for (order, mode), parts in waves.items():
            inner = self._in_angles(mode)
            if inner is not None and not is_listed(inner):
                inner, parts = negate(inner), [(n, not flipped, t) for n, flipped, t in parts]
            cos = self._sum([(n, t.cos) for n, _, t in parts], order)
            sin = self._sum([(-n if flipped else n, t.sin) for n, flipped, t in parts], order)
            if cos == 0 == sin:
                continue
            if inner is None:
                raise self._not_closed(place, order, mode)
            phasors = [(n, f"conj({t.phasor})" if f else t.phasor or "") for n, f, t in parts]
            phasor = str(self.formula_sum(phasors, False)) if parts[0][2].phasor else None
            terms.append(FourierTerm(place, order, inner, cos, sin, phasor))
        yield from sorted(terms, key=lambda term: (term.order, complexity(term.mode)))

    def _sum(self, summands: Summands, order: int) -> Value:
        form, digits, errors = self.expansion.form, self.expansion.digits, self.expansion.errors
        if form != "numbers":
            return self.formula_sum(summands, simplify=form == "real")
        total = number_sum(summands, digits, 0 if digits else _ROUND_OFF)
        error = errors[order - 1] * sum(abs(n) for n, _ in summands) if errors else -1
        return total if abs(float(total)) > error else 0

    def _in_angles(self, mode: Mode) -> Mode | None:
        """The mode as a whole combination of the angles, if it is one."""
        shares = self.span.coordinates(mode)
        if shares is None or any(share.denominator > 1 for share in shares.values()):
            return None
        return tuple(sorted((place, int(share)) for place, share in shares.items()))

    def _not_closed(self, place: int, order: int, mode: Mode) -> InputError:
        text = self.expansion.angle
        basis = "slow angles" if self.expansion.slow else "differences"
        advice = "--normal-form removes the fast waves, and --slow names the angles to keep"
        if self.expansion.shift is not None:
            advice = f'name it with --slow "{text(primitive(mode))}"'
        return InputError(
            f"the differences do not close: at order {order}, the equation of "
            f"{text(self.angles[place])} holds the wave {text(mode)}, which is no whole "
            f"combination of the {basis}; {advice}"
        )
