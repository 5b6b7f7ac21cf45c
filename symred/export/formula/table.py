"""The formula for the terminal, at most 100 columns wide."""

import re
from collections.abc import Iterator
from functools import partial

from symred.export.formula.names import SymbolNames, has_resolvents, names_of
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
    formula, shear = short_formula(formula, options)
    return chunks(_lines(formula, shear, options, names_of(formula, options, shear)))


def model_lines(
    variant: FormulaVariant,
    shear: Definitions,
    options: Options,
    names: SymbolNames,
    is_cartesian: bool = False,
) -> Iterator[str]:
    """Yield the equations of the oscillators, the definitions, and the values that were set.

    `is_cartesian` writes the mean field's K as K_r + i K_i, and not by its modulus and its lag.
    """
    given, show = variant.constants.given, partial(pretty, names=names)
    omega = show("omega" if variant.identical else "omega_k")
    nonlinear = f"{show('mu') if 'mu' in given else ''}(1 + {show('I*alpha')})(1 - |A_k|²) A_k"
    yield f"  dA_k/dt = i {omega} A_k + {nonlinear} + ε G_k"
    rest = f" + O(ε{superscript(variant.order + 1)})" if options.remainder else ""
    yield f"  dφ_k/dt = {omega} + Σ εⁿ Ψ_k⁽ⁿ⁾{rest}, with φ = arg A - {show('alpha')} ln|A|\n"
    if variant.mean_field:
        yield from _field_lines(variant, names, is_cartesian)
    else:
        yield from _matrix_lines(variant, names)
    if has_resolvents(variant) and names.defines("rho"):
        damping = "2*mu" if "mu" in given else "2"
        first = show(f"rho_l_j = 1/({damping} + I*(omega_l - omega_j))")
        second = show(f"rho_jj_kl = 1/({damping} + I*(2*omega_j - omega_k - omega_l))")
        yield f"  {first},  {second},  and so on"
    values = [f"{name} = {to_text(value)}" for name, value in given.items() if str(value) != name]
    values += [f"{name} = {x.bare_text()}" for name, x in shear.items() if names.defines(name)]
    if values:
        yield from hanging("  ", ",  ".join(map(show, values)))


def pretty(formula: str, names: SymbolNames) -> str:
    """Rewrite a formula with its printed names in Greek letters, and its factors side by side."""
    formula = re.sub(r"\*\*(\d+)", lambda power: superscript(power[1]), names.text(formula))
    formula = formula.replace("**", "^")
    formula = re.sub(r"\*(?=\d|[eE]\d)", "·", formula)  # side by side, they would be one number
    formula = re.sub(r"(?<!\w)(\d+)\*", r"\1", formula)  # 2*x becomes 2x
    formula = re.sub("[A-Za-z]+", lambda word: _LETTERS.get(word[0], word[0]), formula)
    # I*α becomes iα, but I*a becomes "i a", which cannot be read as one name.
    formula = re.sub(r"(?<![A-Za-z_])I(\*(?![A-Za-z])|\b)", "i", formula).replace("*", " ")
    return formula.replace(") (", ")(")


def _time_of_source(variant: FormulaVariant, names: SymbolNames) -> str:
    """Return the argument of a delayed amplitude, such as "(t - τ)", or nothing without a delay."""
    if variant.delay is None:
        return ""
    delay = pretty(to_text(variant.delay), names)
    return f"(t - ({delay}))" if variant.delay.is_Add else f"(t - {delay})"


def _field_lines(variant: FormulaVariant, names: SymbolNames, is_cartesian: bool) -> Iterator[str]:
    """Yield the coupling through the mean field, and the definition of the order parameters."""
    K, field = pretty("K", names), f"mean(A{_time_of_source(variant, names)})"
    coupling = f"{K} ({field} - A_k)" if variant.diffusive else f"{K} {field}"
    if is_cartesian:
        coupling += f", with {K} = {pretty('K_r + I*K_i', names)}"
    elif variant.constants.K is None:
        is_polar = variant.is_real or variant.constants.is_polar
        value = pretty("c*exp(I*beta)", names) if is_polar else "strength exp(i lag)"
        coupling += f", with {K} = {value}"
    yield f"  G_k = {coupling}"
    if names.defines("R" if variant.is_real else "Z"):
        Z = pretty("Z_m = R_m*exp(I*Theta_m)" if variant.is_real else "Z_m", names)
        yield f"  {Z} = mean(exp(imφ)) are the Kuramoto-Daido order parameters, for every N"


def _matrix_lines(variant: FormulaVariant, names: SymbolNames) -> Iterator[str]:
    """Yield the coupling through a matrix, and the definition of its self-links."""
    is_polar = variant.is_real or variant.constants.is_polar
    K_jk, K_kk, K_lk, L_jk = (pretty(name, names) for name in ("K_jk", "K_kk", "K_lk", "L_jk"))
    source = f"A_j{_time_of_source(variant, names)}"
    source = f"({source} - A_k)" if variant.diffusive else source
    lag = "beta_jk" if variant.constants.beta is None else "beta"
    value = pretty(f"c_jk*exp(I*{lag})", names) if is_polar else "strength exp(i lag)"
    yield f"  G_k = Σ_j {K_jk} {source}, with {K_jk} = {value} of the link j → k"
    if not (variant.has_self_links and names.defines("L")):
        return
    if is_polar:
        yield f"  The sums include a self-link at each node, with {K_kk} = -Σ {K_lk} over l ≠ k"
    else:
        yield f"  {L_jk} = {K_jk} - δ_jk Σ_l {K_lk}"


def _lines(
    formula: GeneralFormula, shear: Definitions, options: Options, names: SymbolNames
) -> Iterator[str]:
    yield f"Phase equations of {subject(formula)}, to order {formula.order}\n"
    yield from model_lines(formula, shear, options, names)
    for n, terms in formula.phase.items():
        yield f"\nΨ_k⁽{superscript(n)}⁾ = {_how_to_sum(formula, n) if terms else 0}"
        if terms:
            yield from _rows(terms, names)


def _how_to_sum(formula: GeneralFormula, n: int) -> str:
    """Say how the terms of order n make up Ψ⁽ⁿ⁾."""
    count, indices = len(formula.terms(n)), ",".join(formula.summed_indices(n))
    terms = f"these {count:,} terms" if count > 1 else "this term"
    if indices:
        total = f"Σ over {indices} of {terms}"
        return total if formula.is_real else f"Im {total}"
    total = f"the sum of {terms}" if count > 1 else terms
    return total if formula.is_real else f"Im of {total}"


def _rows(terms: tuple[MotifTerm, ...], names: SymbolNames) -> Iterator[str]:
    """Yield each coefficient with its motif: beside it where there is room, else below."""
    rows = [
        (pretty(str(term.coefficient), names), pretty(product_text(term.motif), names))
        for term in terms
    ]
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
