"""The formula as a Python module that needs only numpy. The code is in `templates/formula*`."""

from collections.abc import Iterator

from flint import fmpq_poly

from symred._version import __version__
from symred.export.formula.notation import subject
from symred.export.options import Options
from symred.export.python_text import docstring_line
from symred.export.templates import render_template
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.trees import Branch, LinkTree, conjugate

_MIRROR = str.maketrans("()[]", "[]()")


def write(derivation: FormulaDerivation, options: Options) -> list[str]:
    """The source of the module."""
    rows = _mean_field_rows(derivation) if derivation.mean_field else _tree_rows(derivation)
    context = {
        "result": derivation,
        "version": __version__,
        "command": docstring_line(options.command, "    ") if options.command else None,
        "subject": subject(derivation),
        "omega": "omega" if derivation.identical else "omega_k",
        "table": "\n".join(map(docstring_line, rows)),
    }
    return [render_template("formula.py.j2", context, options.templates)]


def _mean_field_rows(derivation: FormulaDerivation) -> Iterator[str]:
    for n in range(1, derivation.order + 1):
        for (p, q, fields, winding), polynomial in derivation.phase_monomials(n).items():
            yield _row([p, q, -winding, *fields[::-1]], -polynomial)  # Re(i x) = Im(−x)


def _tree_rows(derivation: FormulaDerivation) -> Iterator[str]:
    brackets = _shared_brackets if derivation.identical else _brackets
    for n in range(1, derivation.order):
        for tree, summands in derivation.amplitude_trees(n).items():
            for resolvents in sorted(summands):
                words = ["".join(map(str, links)) for links in resolvents]
                yield _row([brackets(tree), *words], summands[resolvents])


def _row(motif: list[int] | list[str], polynomial: fmpq_poly) -> str:
    numerators = " ".join(map(str, polynomial.numer().coeffs()))
    return f"{' '.join(map(str, motif))} | {numerators} | {polynomial.denom()}"


def _brackets(tree: LinkTree) -> str:
    """The tree as nested brackets, with its links in their order."""
    return "".join([("[{}]" if bar else "({})").format(_brackets(t)) for bar, t, _ in tree])


def _shared_brackets(tree: LinkTree) -> str:
    """As nested brackets, with conjugate branches as mirror images: they share one product."""
    return "".join(map(_shared_branch, tree))


def _shared_branch(branch: Branch) -> str:
    if branch.conjugated:
        return f"({_shared_brackets(conjugate(branch.tree))})".translate(_MIRROR)
    return f"({_shared_brackets(branch.tree)})"
