"""The formula for the terminal, at most 100 columns wide."""

import re
from collections.abc import Iterator

from symred.export.formula.notation import subject
from symred.export.formula.short import Definitions, short_formula
from symred.export.options import Options
from symred.export.plain import WIDTH, chunks, hanging, superscript, wrap
from symred.expressions.products import product_text
from symred.expressions.sympy_text import to_text
from symred.results.formula.terms import GeneralFormula, MotifTerm
from symred.results.formula.variant import FormulaVariant

_LETTERS = {"alpha": "α", "beta": "β", "mu": "μ", "phi": "φ", "rho": "ρ", "Theta": "Θ", "pi": "π"}
_LETTERS |= {"omega": "ω", "tau": "τ", "eta": "η", "delta": "δ", "re": "Re", "im": "Im"}


def write(formula: GeneralFormula, options: Options) -> Iterator[str]:
    """Yield the text of the table, in chunks."""
    return chunks(_lines(*short_formula(formula, options), options))


def model_lines(
    variant: FormulaVariant, shear: Definitions, options: Options, K: str | None = None
) -> Iterator[str]:
    """Yield the equations of the oscillators and the values that were set.

    `K` says how the mean field's K is written, if not by its modulus and its lag.
    """
    given = variant.constants.given
    omega, mu = "ω" if variant.identical else "ω_k", "μ" if "mu" in given else ""
    yield f"  dA_k/dt = i {omega} A_k + {mu}(1 + iα)(1 - |A_k|²) A_k + ε G_k"
    rest = f" + O(ε{superscript(variant.order + 1)})" if options.remainder else ""
    yield f"  dφ_k/dt = {omega} + Σ εⁿ Ψ_k⁽ⁿ⁾{rest}, with φ = arg A - α ln|A|\n"
    yield from _field_lines(variant, K) if variant.mean_field else _matrix_lines(variant)
    if not variant.identical and variant.order > 1:
        first, second = f"1/(2{mu} + i(ω_l - ω_j))", f"1/(2{mu} + i(2ω_j - ω_k - ω_l))"
        yield f"  ρ_l_j = {first},  ρ_jj_kl = {second},  and so on"
    values = [f"{name} = {to_text(value)}" for name, value in given.items() if str(value) != name]
    if options.definitions == "all":
        values += [f"{name} = {value.bare_text()}" for name, value in shear.items()]
    if values:
        yield from hanging("  ", ",  ".join(map(pretty, values)))


def pretty(formula: str) -> str:
    """Rewrite a formula in the letters of the heading, with its factors side by side."""
    formula = re.sub(r"\*\*(\d+)", lambda power: superscript(power[1]), formula)
    formula = formula.replace("**", "^")
    formula = re.sub(r"\*(?=\d|[eE]\d)", "·", formula)  # side by side, they would be one number
    formula = re.sub(r"(?<!\w)(\d+)\*", r"\1", formula)
    formula = re.sub("[A-Za-z]+", lambda word: _LETTERS.get(word[0], word[0]), formula)
    formula = re.sub(r"(?<![A-Za-z_])I(\*(?![A-Za-z])|\b)", "i", formula).replace("*", " ")
    return formula.replace(") (", ")(")


def _time_of_source(variant: FormulaVariant) -> str:
    if variant.delay is None:
        return ""
    delay = pretty(to_text(variant.delay))
    return f"(t - ({delay}))" if variant.delay.is_Add else f"(t - {delay})"


def _field_lines(variant: FormulaVariant, K: str | None) -> Iterator[str]:
    field = f"mean(A{_time_of_source(variant)})"
    coupling = f"K ({field} - A_k)" if variant.diffusive else f"K {field}"
    if variant.constants.K is None:
        is_polar = variant.is_real or variant.constants.is_polar
        coupling += f", with K = {K or ('c exp(iβ)' if is_polar else 'strength exp(i lag)')}"
    yield f"  G_k = {coupling}"
    Z = "Z_m = R_m exp(iΘ_m)" if variant.is_real else "Z_m"
    yield f"  {Z} = mean(exp(imφ)) are the Kuramoto-Daido order parameters, for every N"


def _matrix_lines(variant: FormulaVariant) -> Iterator[str]:
    is_polar = variant.is_real or variant.constants.is_polar
    source = f"A_j{_time_of_source(variant)}"
    source = f"({source} - A_k)" if variant.diffusive else source
    lag = "β_jk" if variant.constants.beta is None else "β"
    K = f"c_jk exp(i{lag})" if is_polar else "strength exp(i lag)"
    yield f"  G_k = Σ_j K_jk {source}, with K_jk = {K} of the link j → k"
    if variant.has_self_links and is_polar:
        yield "  The sums include a self-link at each node, with K_kk = -Σ K_lk over l ≠ k"
    elif variant.has_self_links:
        yield "  L_jk = K_jk - δ_jk Σ_l K_lk"


def _lines(formula: GeneralFormula, shear: Definitions, options: Options) -> Iterator[str]:
    yield f"Phase equations of {subject(formula)}, to order {formula.order}\n"
    yield from model_lines(formula, shear, options)
    for n, terms in formula.phase.items():
        yield f"\nΨ_k⁽{superscript(n)}⁾ = {_how_to_sum(formula, n) if terms else 0}"
        if terms:
            yield from _rows(terms)


def _how_to_sum(formula: GeneralFormula, n: int) -> str:
    """Say how the terms of order n make up Ψ⁽ⁿ⁾."""
    count, indices = len(formula.terms(n)), ",".join(formula.summed_indices(n))
    terms = f"these {count:,} terms" if count > 1 else "this term"
    if indices:
        total = f"Σ over {indices} of {terms}"
        return total if formula.is_real else f"Im {total}"
    total = f"the sum of {terms}" if count > 1 else terms
    return total if formula.is_real else f"Im of {total}"


def _rows(terms: tuple[MotifTerm, ...]) -> Iterator[str]:
    """Yield each coefficient with its motif: beside it where there is room, else below."""
    rows = [(pretty(str(term.coefficient)), pretty(product_text(term.motif))) for term in terms]
    width = max(len(coefficient.removeprefix("-")) for coefficient, _ in rows)
    is_beside = len("  + ") + width + len("   ") + max(len(motif) for _, motif in rows) <= WIDTH
    for coefficient, motif in rows:
        sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
        if is_beside:
            yield f"  {sign} {size:{width}}   {'' if motif == '1' else motif}".rstrip()
            continue
        for place, line in enumerate(wrap(size, WIDTH - 6)):
            yield f"      {line}" if place else f"  {sign} {line}"
        # A star offers `wrap` a good place to break before the exponential.
        for place, line in enumerate(wrap(motif.replace(" exp", "*exp"), WIDTH - 8)):
            yield f"    {'  ' if place else '× '}{line.replace('*', ' ').strip()}"
