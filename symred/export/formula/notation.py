"""What the formats say alike about a formula."""

from symred.expressions.text import names_in
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import INDICES, resolvent_text


def subject(derivation: FormulaDerivation) -> str:
    """What the formula is about."""
    diffusive = "diffusive " * derivation.diffusive
    if derivation.mean_field:
        return f"Stuart-Landau oscillators in a {diffusive}mean field"
    return (
        f"any {diffusive}network of {'identical ' * derivation.identical}Stuart-Landau oscillators"
    )


def summed(derivation: FormulaDerivation, n: int) -> list[str]:
    """The node indices over which every term of order n is summed."""
    return [] if derivation.mean_field else list(INDICES[1 : n + 1])


def resolvents(derivation: FormulaDerivation) -> dict[str, str]:
    """The formula of each resolvent that the terms name, simple ones first."""
    terms = (term for terms in derivation.phase.values() for term in terms)
    factors = {factor for term in terms for _, factor in term.coefficient.factors}
    names = {name for factor in factors for name in names_in(factor) if name.startswith("rho_")}
    return {name: resolvent_text(name) for name in sorted(names, key=lambda s: (len(s), s))}
