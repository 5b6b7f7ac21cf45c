"""Results as typeset mathematics in Jupyter."""

from collections.abc import Iterator
from itertools import groupby, starmap

from symred.export.latex.displays import Equation, aligned
from symred.export.latex.notation import Notation
from symred.export.options import Options
from symred.export.result import selection
from symred.results.expansion import Expansion


def latex_display(expansion: Expansion) -> str | None:
    """Return the first coefficients for `_repr_latex_`, or None if there is nothing to show."""
    if not any(map(len, expansion.series().values())):
        return None
    return aligned(_equations(expansion))


def _equations(expansion: Expansion) -> Iterator[Equation]:
    notation = Notation(expansion, Options())
    # MathJax knows no text-mode macros, so it gets names that need none.
    notation.symbols = {
        name: tex if r"\text" not in tex else rf"\mathtt{{{name.replace('_', chr(92) + '_')}}}"
        for name, tex in notation.symbols.items()
    }
    sections = list(selection.sections(expansion, notation.options))
    if count := sum(section.left_out.total() for section in sections):
        yield Equation(r"\text{smaller terms left out}", str(count))
    for quantity, group in groupby(sections, lambda section: section.quantity):
        yield notation.convention(quantity)
        for term in (term for section in group for term in section.terms):
            yield from starmap(Equation, notation.coefficients(term, quantity))
    yield from notation.definitions()
