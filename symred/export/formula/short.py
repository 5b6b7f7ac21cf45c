"""Shorten real formulas with the shear angle, through the simplifier that all outputs share.

With 1 + iα = η exp(iδ), a sine and a cosine of one angle often merge into one sine. Formulas with
exponentials or with resolvents gain nothing from that, and stay as they are.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symred.export.options import Options
from symred.expressions.products import ONE, Atom, Powers, Product, Rank, total
from symred.results.formula.terms import FieldStability, GeneralFormula, MotifTerm, Orders
from symred.results.formula.variant import FormulaVariant
from symred.simplify.constants import monomial
from symred.simplify.grouping import length
from symred.simplify.simplifier import Simplifier, shortest
from symred.simplify.vocabulary import Vocabulary

#: The formula of η and of δ by name, if they are used.
Definitions = dict[str, Product]
#: A longer formula is read by programs and not by people, and simplifying it would take seconds.
_MOST_TERMS = 1000


def short_formula(formula: GeneralFormula, options: Options) -> tuple[GeneralFormula, Definitions]:
    """Return the formula in the notation that the options ask for, and its definitions."""
    is_long = sum(map(len, formula.phase.values())) > _MOST_TERMS
    if _is_plain(options, is_long) or not (formula.is_real and formula.identical):
        return formula, {}

    def write(simplifier: Simplifier) -> tuple[GeneralFormula, Sequence[Product]]:
        phase = {n: tuple(_merged(terms, simplifier)) for n, terms in formula.phase.items()}
        products = [_as_product(term) for terms in phase.values() for term in terms]
        return replace(formula, phase=phase), products

    short, _, definitions = shortest(_vocabulary(formula), write)
    return (short, definitions) if definitions else (formula, {})


def short_stability(
    stability: FieldStability, options: Options
) -> tuple[FieldStability, Definitions]:
    """Return the series in the notation that the options ask for, and their definitions."""
    if _is_plain(options):
        return stability, {}

    def write(simplifier: Simplifier) -> tuple[FieldStability, Sequence[Product]]:
        def shorter(orders: Orders) -> Orders:
            return [value and min(value, simplifier.formula(value), key=length) for value in orders]

        first, second = (
            state._replace(
                frequency=shorter(state.frequency), re=shorter(state.re), im=shorter(state.im)
            )
            for state in stability.states
        )
        series = (
            each for state in (first, second) for each in (state.frequency, state.re, state.im)
        )
        values = [value for orders in series for value in orders if value]
        return stability._replace(states=(first, second)), values

    short, _, definitions = shortest(_vocabulary(stability.variant), write)
    return short, definitions


def _is_plain(options: Options, is_long: bool = False) -> bool:
    """Tell whether to do without the shear angle."""
    if options.notation is not None:
        return options.notation == "plain"
    return is_long or options.templates is not None  # a user's template may not define η and δ


def _vocabulary(variant: FormulaVariant) -> Vocabulary:
    delay = variant.delay
    return Vocabulary(
        parameters={*variant.parameters, "c", "beta", "K_r", "K_i"},
        shears=(monomial(variant.constants.alpha),),
        delays=() if delay is None else {str(symbol) for symbol in delay.free_symbols} - {"omega"},
    )


def _merged(terms: Sequence[MotifTerm], simplifier: Simplifier) -> Iterator[MotifTerm]:
    """Simplify the sines and cosines of each motif and angle together."""
    groups: dict[tuple[Powers, str], list[MotifTerm]] = defaultdict(list)
    for term in terms:
        if _has_angle(term):
            groups[term.motif[:-1], _last_factor(term).parts[0].text()].append(term)
        else:
            groups[term.motif, ""].append(term)
    for (factors, angle), group in groups.items():
        if not angle:
            coefficient = simplifier.formula(total([term.coefficient for term in group]))
            yield group[0]._replace(coefficient=coefficient)
            continue
        cos, sin = (
            total([term.coefficient for term in group if _last_factor(term).head == function])
            for function in ("cos", "sin")
        )
        summands = _last_factor(group[0]).parts[0].terms()
        for wave in simplifier.waves(cos, sin):
            function = wave._replace(coefficient=ONE).at(summands).powers()
            yield group[0]._replace(coefficient=wave.coefficient, motif=(*factors, *function))


def _last_factor(term: MotifTerm) -> Atom:
    """Return the last factor of a motif, which is its function of the phases if it has one."""
    return term.motif[-1][0]


def _has_angle(term: MotifTerm) -> bool:
    return bool(term.motif) and _last_factor(term).head in ("cos", "sin")


def _as_product(term: MotifTerm) -> Product:
    return term.coefficient.times(*(Product.of(Rank.WAVE, atom, e) for atom, e in term.motif))
