"""The formula for the terminal, at most 100 columns wide."""

import re
from collections.abc import Iterator

from symred.export.formula.notation import subject, summed
from symred.export.options import Options
from symred.export.plain import WIDTH, chunks, hanging, superscript, wrap
from symred.expressions.text import to_text
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import MotifTerm
from symred.reduction.symbolic.products import product_text

_LETTERS = {"alpha": "α", "beta": "β", "mu": "μ", "phi": "φ", "rho": "ρ", "Theta": "Θ", "pi": "π"}
_LETTERS |= {"re": "Re", "im": "Im"}


def write(derivation: FormulaDerivation, _: Options) -> Iterator[str]:
    """The text of the table, in chunks."""
    return chunks(_lines(derivation))


def model_lines(derivation: FormulaDerivation, K: str | None = None) -> Iterator[str]:
    """The equations of the oscillators, and the values that were set."""
    omega, given = "ω" if derivation.identical else "ω_k", derivation.constants.given
    mu = "μ" * ("mu" in given)
    yield f"  dA_k/dt = i {omega} A_k + {mu}(1 + iα)(1 - |A_k|²) A_k + ε G_k"
    yield f"  dφ_k/dt = {omega} + Σ εⁿ Ψ_k⁽ⁿ⁾, with φ = arg A - α ln|A|\n"
    is_polar = derivation.is_real or derivation.constants.is_polar
    if derivation.mean_field:
        field = "(mean(A) - A_k)" if derivation.diffusive else "mean(A)"
        K = K or ("c exp(iβ)" if is_polar else "strength exp(i lag)")
        yield f"  G_k = K {field}" + f", with K = {K}" * ("K" not in given)
        Z = "Z_m = R_m exp(iΘ_m)" if derivation.is_real else "Z_m"
        yield f"  {Z} = mean(exp(imφ)) are the Kuramoto-Daido order parameters, for every N"
    else:
        source = "(A_j - A_k)" if derivation.diffusive else "A_j"
        link = f"c_jk exp(iβ{'_jk' * ('beta' not in given)})"
        K = link if is_polar else "strength exp(i lag)"
        yield f"  G_k = Σ_j K_jk {source}, with K_jk = {K} of the link j → k"
        if derivation.diffusive and is_polar:
            yield "  The sums hold a self-link at each node, with K_kk = -Σ K_lk over l ≠ k"
        elif derivation.diffusive:
            yield "  L_jk = K_jk - δ_jk Σ_l K_lk"
    if not derivation.identical and derivation.order > 1:
        first, second = f"1/(2{mu} + i(ω_l - ω_j))", f"1/(2{mu} + i(2ω_j - ω_k - ω_l))"
        yield f"  ρ_l_j = {first},  ρ_jj_kl = {second},  and so on"
    given = {name: value for name, value in given.items() if str(value) != name}
    if given:
        yield from hanging(
            "  ", ",  ".join(pretty(f"{k} = {to_text(v)}") for k, v in given.items())
        )


def _lines(derivation: FormulaDerivation) -> Iterator[str]:
    phase = derivation.phase
    yield f"Phase equations of {subject(derivation)}, to order {derivation.order}\n"
    yield from model_lines(derivation)
    for n, terms in phase.items():
        indices = ",".join(summed(derivation, n))
        count = f"these {len(terms):,} terms" if len(terms) > 1 else "this term"
        total = f"Σ over {indices} of " if indices else "the sum of " * (len(terms) > 1)
        part = "" if derivation.is_real else "Im " if indices else "Im of "
        yield f"\nΨ_k⁽{superscript(n)}⁾ = {part + total + count if terms else 0}"
        yield from _rows(terms) if terms else ()


def _rows(terms: tuple[MotifTerm, ...]) -> Iterator[str]:
    """Each coefficient with its motif: beside it where there is room, else below."""
    rows = [(pretty(str(term.coefficient)), pretty(product_text(term.motif))) for term in terms]
    width = max(len(coefficient.removeprefix("-")) for coefficient, _ in rows)
    beside = width + max(len(motif) for _, motif in rows) + 7 <= WIDTH
    for coefficient, motif in rows:
        sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
        if beside:
            yield f"  {sign} {size:{width}}   {motif * (motif != '1')}".rstrip()
            continue
        for place, line in enumerate(wrap(size, WIDTH - 6)):
            yield f"      {line}" if place else f"  {sign} {line}"
        for place, line in enumerate(wrap(motif.replace(" exp", "*exp"), WIDTH - 8)):
            yield f"    {'  ' if place else '× '}{line.replace('*', ' ').strip()}"


def pretty(formula: str) -> str:
    """In the letters of the heading, with products side by side."""
    formula = re.sub(r"\*\*(\d+)", lambda power: superscript(power[1]), formula)
    formula = formula.replace("**", "^")
    formula = re.sub(r"\*(?=\d|[eE]\d)", "·", formula)  # side by side, they would be one number
    formula = re.sub(r"(?<!\w)(\d+)\*", r"\1", formula)
    formula = re.sub("[A-Za-z]+", lambda word: _LETTERS.get(word[0], word[0]), formula)
    formula = re.sub(r"(?<![A-Za-z_])I(\*(?![A-Za-z])|\b)", "i", formula).replace("*", " ")
    return formula.replace(") (", ")(")
