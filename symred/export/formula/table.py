"""The formula for the terminal, at most 100 columns wide."""

import re
from collections.abc import Iterator

from symred.export.formula.notation import subject, summed
from symred.export.options import Options
from symred.export.plain import WIDTH, chunks, superscript, wrap
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import MotifTerm
from symred.reduction.symbolic.products import product_text

_LETTERS = {"alpha": "α", "phi": "φ", "rho": "ρ", "I*": "i", "*": " "}


def write(derivation: FormulaDerivation, _: Options) -> Iterator[str]:
    """The text of the table, in chunks."""
    return chunks(_lines(derivation))


def _lines(derivation: FormulaDerivation) -> Iterator[str]:
    phase = derivation.phase
    yield from _heading(derivation)
    for n, terms in phase.items():
        indices = ",".join(summed(derivation, n))
        count = f"these {len(terms):,} terms" if len(terms) > 1 else "this term"
        operator = f"Im Σ over {indices}" if indices else "Im"
        total = "" if indices or len(terms) == 1 else "the sum of "
        yield f"\nΨ_k⁽{superscript(n)}⁾ = {operator} of {total}{count}"
        yield from _rows(terms)


def _heading(derivation: FormulaDerivation) -> Iterator[str]:
    omega = "ω" if derivation.identical else "ω_k"
    yield f"Phase equations of {subject(derivation)}, to order {derivation.order}\n"
    yield f"  dA_k/dt = i {omega} A_k + (1 + iα)(1 - |A_k|²) A_k + ε G_k"
    yield f"  dφ_k/dt = {omega} + Σ εⁿ Ψ_k⁽ⁿ⁾, with φ = arg A - α ln|A|\n"
    if derivation.mean_field:
        field = "(mean(A) - A_k)" if derivation.diffusive else "mean(A)"
        yield f"  G_k = K {field}, with K = strength exp(i lag)"
        yield "  Z_m = mean(exp(imφ)) are the Kuramoto-Daido order parameters, for every N"
        return
    source = "(A_j - A_k)" if derivation.diffusive else "A_j"
    yield f"  G_k = Σ_j K_jk {source}, with K_jk = strength exp(i lag) of the link j → k"
    if derivation.diffusive:
        yield "  L_jk = K_jk - δ_jk Σ_l K_lk"
    if not derivation.identical and derivation.order > 1:
        yield "  ρ_l_j = 1/(2 + i(ω_l - ω_j)),  ρ_jj_kl = 1/(2 + i(2ω_j - ω_k - ω_l)),  and so on"


def _rows(terms: tuple[MotifTerm, ...]) -> Iterator[str]:
    """Each coefficient with its motif: beside it where there is room, else below."""
    rows = [(_pretty(str(term.coefficient)), _pretty(product_text(term.motif))) for term in terms]
    width = max(len(coefficient.removeprefix("-")) for coefficient, _ in rows)
    beside = width + max(len(motif) for _, motif in rows) + 7 <= WIDTH
    for coefficient, motif in rows:
        sign, size = ("-", coefficient[1:]) if coefficient[0] == "-" else ("+", coefficient)
        if beside:
            yield f"  {sign} {size:{width}}   {motif}"
            continue
        for place, line in enumerate(wrap(size, WIDTH - 6)):
            yield f"      {line}" if place else f"  {sign} {line}"
        for place, line in enumerate(wrap(motif.replace(" exp", "*exp"), WIDTH - 8)):
            yield f"    {'  ' if place else '× '}{line.replace('*', ' ').strip()}"


def _pretty(formula: str) -> str:
    """In the letters of the heading, with products side by side."""
    formula = re.sub(r"\*\*(\d+)", lambda power: superscript(power[1]), formula)
    formula = re.sub(r"(?<!\w)(\d+)\*", r"\1", formula)
    for word, letter in _LETTERS.items():
        formula = formula.replace(word, letter)
    return formula.replace(") (", ")(")
