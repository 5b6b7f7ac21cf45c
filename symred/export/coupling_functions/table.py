"""The coupling functions for the terminal."""

from collections.abc import Iterator

from symred.export.coupling_functions.listing import listing
from symred.export.coupling_functions.names import names_of, number_of, stem_of
from symred.export.formula.names import SymbolNames
from symred.export.formula.table import pretty
from symred.export.options import Options
from symred.export.plain import angle, chunks, columns, hanging, superscript
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.support.spelling import option

#: Significant digits, unless the user rounds. The coefficients of a smooth cycle have that many.
_DIGITS = 7


def write(formula: ModelFormula, options: Options) -> Iterator[str]:
    """Yield the text of the table, in chunks."""
    return chunks(_lines(formula, options, names_of(formula, options)))


def _lines(formula: ModelFormula, options: Options, names: SymbolNames) -> Iterator[str]:
    digits = options.round or _DIGITS
    K, omega = pretty("K", names), pretty("omega", names)
    yield f"Averaged phase equations of any network of one oscillator, to order {formula.order}\n"
    for name, rate in formula.flow.items():
        added = formula.interaction[name]
        coupling = "" if added == "0" else f" + ε Σ_j {K}_jk ({added})"
        yield from hanging(f"  d{name}/dt = ", rate + coupling)
    yield f"\n  {K}_jk is the weight of the link j → k, and _from marks a variable of its source j."
    yield "  Every sum runs over all nodes: indices may coincide, and self-links count.\n"
    remainder = f" + O(ε{superscript(formula.order + 1)})" if options.remainder else ""
    frequency = f"{omega} = {formula.omega:.{digits}g}"
    yield f"  dθ_k/dt = {omega} + Σ εⁿ N_k⁽ⁿ⁾{remainder}, with {frequency}"
    for n in range(1, formula.order + 1):
        head = f"  N_k⁽{superscript(n)}⁾ ="
        for function in formula.of_order(n):
            weights = " ".join(f"{K}_{link.source}{link.target}" for link in function.links)
            yield f"{head} Σ_{function.indices[1:]} {weights} {_with_arguments(function, names)}"
            head = "+".rjust(len(head))
    defined = [function for function in formula.functions if names.defines(stem_of(function))]
    for function in defined:
        yield from _function(formula, function, digits, names)
    if any(listing(formula, function).omitted for function in defined):
        yield f"\nJSON, CSV and modules have all terms; {option('cutoff')} lists more of them here."


def _with_arguments(function: MotifFunction, names: SymbolNames) -> str:
    """Write a function as in H(θ_k, θ_j). With the tag b, H becomes H_b and F3_2 becomes F3_b_2."""
    name = pretty(stem_of(function), names)
    if number := number_of(function):
        letter, *indices = name.split("_")
        name = "_".join([f"{letter}{function.order}", *indices, number])
    return f"{name}({', '.join(f'θ_{index}' for index in function.indices)})"


def _function(
    formula: ModelFormula, function: MotifFunction, digits: int, names: SymbolNames
) -> Iterator[str]:
    terms, omitted, omitted_sum = listing(formula, function)
    error = f"to within {function.error:.0e}"
    if not terms:
        yield f"\n{_with_arguments(function, names)} = 0, {error}"
        return
    yield f"\n{_with_arguments(function, names)} = Σ a cos ψ + b sin ψ, {error}"
    phases = [f"θ_{index}" for index in function.indices]
    rows = [(angle(mode, phases), f"{a:.{digits}g}", f"{b:.{digits}g}") for mode, a, b in terms]
    yield from columns([("ψ", "a", "b"), *rows], "<>>")
    if omitted:
        yield f"  Smaller terms: {omitted:,}, whose amplitudes add up to {omitted_sum:.1e}"
