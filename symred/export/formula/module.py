"""The formula as a Python module that needs only numpy. The code is in `templates/formula*`."""

from collections.abc import Iterable, Iterator

from flint import fmpq_poly

from symred._version import __version__
from symred.export.formula.notation import subject
from symred.export.options import Options
from symred.export.python_text import docstring_line
from symred.export.templates import render_template
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.limits import highest_state_order
from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.formula.trees import Branch, LinkTree, conjugate
from symred.support.errors import InputError

_MIRROR = str.maketrans("()[]", "[]()")


def write(derivation: FormulaDerivation, options: Options) -> list[str]:
    """The source of the module."""
    if derivation.constants.given:
        raise InputError("--set is not for a module, whose functions take the values as arguments")
    orders = range(1, derivation.order + 1)
    state_order = highest_state_order(derivation)
    if derivation.mean_field:
        rows = _mean_field_rows(map(derivation.phase_monomials, orders))
        for_state = _mean_field_rows(map(derivation.amplitude_monomials, orders))
    else:
        rows = _tree_rows(derivation, orders[:-1])
        for_state = _tree_rows(derivation, orders[derivation.order - 1 : state_order])
    context = {
        "result": derivation,
        "version": __version__,
        "command": docstring_line(options.command, "    ") if options.command else None,
        "subject": subject(derivation),
        "omega": "omega" if derivation.identical else "omega_k",
        "table": "\n".join(map(docstring_line, rows)),
        "state_order": state_order,
        "state_table": "".join(f"{docstring_line(row)}\n" for row in for_state),
    }
    return [render_template("formula.py.j2", context, options.templates)]


def _mean_field_rows(orders: Iterable[dict[FieldProduct, fmpq_poly]]) -> Iterator[str]:
    for monomials in orders:
        for (p, q, fields, winding), polynomial in monomials.items():
            yield _row([p, q, -winding, *fields[::-1]], polynomial)


def _tree_rows(derivation: FormulaDerivation, orders: range) -> Iterator[str]:
    brackets = _shared_brackets if derivation.identical else _brackets
    for n in orders:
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
