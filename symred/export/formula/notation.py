"""What the formats say alike about a formula."""

from symred.expressions.text import names_in, to_text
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


def header(derivation: FormulaDerivation) -> dict[str, object]:
    """The first keys of its JSON."""
    keys = {k: getattr(derivation, k) for k in ("order", "identical", "mean_field", "diffusive")}
    if not (derivation.is_real or derivation.constants.given):
        return {"format": 1} | keys
    values = {name: to_text(value) for name, value in derivation.constants.given.items()}
    form = "real" if derivation.is_real else "complex"
    return {"format": 2} | keys | {"form": form, "values": values}


def summed(derivation: FormulaDerivation, n: int) -> list[str]:
    """The node indices over which every term of order n is summed."""
    return [] if derivation.mean_field else list(INDICES[1 : n + 1])


def resolvents(derivation: FormulaDerivation) -> dict[str, str]:
    """The formula of each resolvent that the terms name, simple ones first."""
    terms = (term for terms in derivation.phase.values() for term in terms)
    factors = {factor for term in terms for _, factor in term.coefficient.factors}
    names = {name for factor in factors for name in names_in(factor) if name.startswith("rho_")}
    mu = derivation.constants.mu
    return {name: resolvent_text(name, mu) for name in sorted(names, key=lambda s: (len(s), s))}
