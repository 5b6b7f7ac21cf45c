"""The coupling functions for the terminal."""

from collections.abc import Iterator

from symred.export.coupling_functions.listing import listing
from symred.export.options import Options
from symred.export.plain import angle, chunks, columns, hanging, superscript
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.support.spelling import option

#: Significant digits, unless the user rounds. The coefficients of a smooth cycle have that many.
_DIGITS = 7


def write(formula: ModelFormula, options: Options) -> Iterator[str]:
    """Yield the text of the table, in chunks."""
    return chunks(_lines(formula, options))


def _lines(formula: ModelFormula, options: Options) -> Iterator[str]:
    digits = options.round or _DIGITS
    yield f"Averaged phase equations of any network of one oscillator, to order {formula.order}\n"
    for name, rate in formula.flow.items():
        added = formula.interaction[name]
        coupling = "" if added == "0" else f" + ε Σ_j K_jk ({added})"
        yield from hanging(f"  d{name}/dt = ", rate + coupling)
    yield "\n  K_jk is the weight of the link j → k, and _from marks a variable of its source j."
    yield "  Every sum runs over all nodes: indices may coincide, and self-links count.\n"
    remainder = f" + O(ε{superscript(formula.order + 1)})" if options.remainder else ""
    yield f"  dθ_k/dt = ω + Σ εⁿ N_k⁽ⁿ⁾{remainder}, with ω = {formula.omega:.{digits}g}"
    for n in range(1, formula.order + 1):
        head = f"  N_k⁽{superscript(n)}⁾ ="
        for function in formula.of_order(n):
            weights = " ".join(f"K_{link.source}{link.target}" for link in function.links)
            yield f"{head} Σ_{function.indices[1:]} {weights} {_with_arguments(function)}"
            head = "+".rjust(len(head))
    for function in formula.functions:
        yield from _function(formula, function, digits)
    if any(listing(formula, function).omitted for function in formula.functions):
        yield f"\nJSON, CSV and modules have all terms; {option('cutoff')} lists more of them here."


def _with_arguments(function: MotifFunction) -> str:
    return f"{function.name}({', '.join(f'θ_{index}' for index in function.indices)})"


def _function(formula: ModelFormula, function: MotifFunction, digits: int) -> Iterator[str]:
    terms, omitted, omitted_sum = listing(formula, function)
    error = f"to within {function.error:.0e}"
    if not terms:
        yield f"\n{_with_arguments(function)} = 0, {error}"
        return
    yield f"\n{_with_arguments(function)} = Σ a cos ψ + b sin ψ, {error}"
    phases = [f"θ_{index}" for index in function.indices]
    rows = [(angle(mode, phases), f"{a:.{digits}g}", f"{b:.{digits}g}") for mode, a, b in terms]
    yield from columns([("ψ", "a", "b"), *rows], "<>>")
    if omitted:
        yield f"  Smaller terms: {omitted:,}, whose amplitudes add up to {omitted_sum:.1e}"
