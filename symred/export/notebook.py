"""Results as typeset mathematics in Jupyter."""

from collections.abc import Iterator
from itertools import islice

from symred.export.latex.breaks import lines
from symred.export.latex.notation import Notation
from symred.export.result import selection
from symred.results.expansion import Expansion, FourierTerm

_LINE_WIDTH = 90
_MOST_LINES = 80


def latex_display(expansion: Expansion) -> str | None:
    """The first coefficients, for `_repr_latex_`; None where there is nothing to show."""
    if not expansion.phase and not expansion.amplitude:
        return None
    rows = list(islice(_rows(expansion), _MOST_LINES + 1))
    if len(rows) > _MOST_LINES:
        count = len(expansion.phase) + len(expansion.amplitude or ())
        rows[-1] = rf"&\quad\vdots\quad\text{{shortened; the result has {count} terms}}"
    return "$\\displaystyle\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$"


def _rows(expansion: Expansion) -> Iterator[str]:
    notation = Notation(expansion)
    # MathJax knows no text-mode macros, so it gets names that need none.
    notation.symbols = {
        name: tex if r"\text" not in tex else rf"\mathtt{{{name.replace('_', chr(92) + '_')}}}"
        for name, tex in notation.symbols.items()
    }
    shown = selection.quantities(expansion, "coefficients")
    for quantity in shown:
        yield _convention(quantity, notation.phasors)
    for name, tex in _entries(notation, shown):
        for place, line in enumerate(lines(tex, _LINE_WIDTH)):
            yield rf"&\qquad {line}" if place else f"{' '.join(lines(name, 1000))} &= {line}"


def _convention(quantity: selection.Quantity, phasors: bool) -> str:
    start = r"\dot\varphi_k &= \omega_k" if quantity == "phase" else "|A_k| &= 1"
    a, b, z = (f"{letter}^{{(n)}}_{{k;l}}" for letter in selection.LETTERS[quantity])
    term = rf"\bigl[{a} \cos(l\cdot\varphi) + {b} \sin(l\cdot\varphi)\bigr]"
    if phasors:
        term = rf"\operatorname{{Re}}\bigl[{z} \mathrm{{e}}^{{\mathrm{{i}}l\cdot\varphi}}\bigr]"
    return rf"{start} + \sum_{{n,l}} \varepsilon^n {term}"


def _entries(
    notation: Notation, shown: dict[selection.Quantity, tuple[FourierTerm, ...]]
) -> Iterator[tuple[str, str]]:
    for quantity, terms in shown.items():
        for term in terms:
            yield from notation.coefficients(term, selection.LETTERS[quantity])
    yield from notation.definitions("coefficients")
