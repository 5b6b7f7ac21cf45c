"""The phrase and the JSON keys that say which formula an output is about."""

from symred.expressions.sympy_text import to_text
from symred.results.formula.variant import FormulaVariant


def subject(variant: FormulaVariant) -> str:
    """Say which networks the formula is about."""
    kind = "" if variant.delay is None else "delayed "
    kind += "diffusive " if variant.diffusive else ""
    if variant.mean_field:
        return f"Stuart-Landau oscillators in a {kind}mean field"
    identical = "identical " if variant.identical else ""
    return f"any {kind}network of {identical}Stuart-Landau oscillators"


def header(variant: FormulaVariant) -> dict[str, object]:
    """Return the first keys of the JSON, with the lowest format number that can hold them."""
    keys = {k: getattr(variant, k) for k in ("order", "identical", "mean_field", "diffusive")}
    if not (variant.is_real or variant.constants.given) and variant.delay is None:
        return {"format": 1} | keys
    keys["form"] = "real" if variant.is_real else "complex"
    keys["values"] = {name: to_text(value) for name, value in variant.constants.given.items()}
    if variant.delay is None:
        return {"format": 2} | keys
    return {"format": 3} | keys | {"delay": to_text(variant.delay)}
