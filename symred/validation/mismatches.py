"""Compare a result with a fresh derivation, term by term.

This also finds faults in terms that are too small to show in the residual.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

import numpy as np

from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode, NodeModel, RadialNode, constants
from symred.results.terms import FourierTerm
from symred.support.arrays import ComplexArray, FloatArray, IntArray
from symred.validation.report import Mismatch

#: The fraction of a cycle's largest harmonic by which two machines may differ, with a wide margin.
_CYCLE_TOLERANCE = 1e-7


def mismatches(
    result: Expansion, fresh: Expansion, absolute: Mapping[str, FloatArray], relative: float
) -> tuple[Mismatch, ...]:
    """Return the terms that differ by more than an absolute plus a relative error.

    `absolute` has an array for each quantity, by order and node.
    """
    labels, wrong = result.nodes, []
    given, derived = _with_frequencies(result), _with_frequencies(fresh)
    for rank, quantity in enumerate(derived):
        terms, found, expected = paired(given[quantity], derived[quantity], len(labels))
        allowed = relative * abs(expected) + absolute[quantity][terms.order, terms.node]
        differs = ~(abs(found - expected) <= allowed)
        for term, *both in zip(terms.take(differs), found[differs], expected[differs], strict=True):
            mode = tuple((labels[j], index) for j, index in term.mode)
            values = ((float(z.real), float(z.imag)) for z in both)
            mismatch = Mismatch(quantity, labels[term.node], term.order, mode, *values)
            wrong.append(((term.order, rank, term.node, term.mode), mismatch))
    return (*_node_mismatches(result, fresh, relative), *(each for _, each in sorted(wrong)))


def paired(
    first: TermColumns, second: TermColumns, nodes: int
) -> tuple[TermColumns, ComplexArray, ComplexArray]:
    """Return the terms that either has, and cos + i·sin of each in the first and in the second."""
    terms = TermColumns.joined([first, second])
    codes = np.random.default_rng(0).integers(2**63, size=(3, nodes))

    def keys(each: TermColumns) -> IntArray:
        """Hash each term's mode, node and order to a random sum modulo 2⁶⁴."""
        modes = (codes[0, each.axes] * each.indices).sum(axis=1)
        return np.asarray(modes + codes[1, each.node] + codes[2, 0] * each.order)

    known, places = np.unique(keys(terms), return_index=True)
    values = np.zeros((2, len(known)), dtype=complex)
    for row, each in zip(values, (first, second), strict=True):
        sin = each.sin * each.indices.any(axis=1)  # the sine of a constant term means nothing
        np.add.at(row, known.searchsorted(keys(each)), each.cos + 1j * sin)
    return terms.take(places), values[0], values[1]


def _node_mismatches(result: Expansion, fresh: Expansion, relative: float) -> Iterator[Mismatch]:
    """Compare the numbers that describe each node. Modules and plots use them, but no residual."""
    for k, node in result.model.items():
        label, is_cycle = result.nodes[k], isinstance(node, CycleNode)
        given, derived = _numbers(node), _numbers(fresh.model[k])
        for name, rows in derived.items():
            largest = max((math.hypot(*row) for row in rows), default=0)
            allowed = (_CYCLE_TOLERANCE if is_cycle else relative) * largest
            pairs = zip_longest(given.get(name, ()), rows, fillvalue=(0.0, 0.0))
            for n, (found, expected) in enumerate(pairs):
                # A result that was truncated keeps the longer isochron of its own order.
                is_known = name != "isochron" or n < len(rows)
                if is_known and not math.dist(found, expected) <= allowed:
                    mode = ((label, n),) if n and is_cycle else ()
                    yield Mismatch(name, label, 0, mode, found, expected)


def _numbers(node: NodeModel) -> dict[str, Sequence[tuple[float, float]]]:
    """Return a node's numbers as pairs (cos, sin). Its frequency is compared with the terms."""
    if isinstance(node, CycleNode):
        curves = {"cycle": node.cycle, "response": node.response}
        return {f"{name}[{x}]": rows for name, each in curves.items() for x, rows in each.items()}
    values = {name: [value] for name, value in constants(node).items() if name != "omega"}
    if isinstance(node, RadialNode):
        values["isochron"] = list(node.isochron)
    return {name: [(float(value), 0.0) for value in row] for name, row in values.items()}


def _with_frequencies(result: Expansion) -> dict[str, TermColumns]:
    """Return each quantity's terms, with the frequencies as the phase's terms of order 0."""
    series = {quantity: result.columns(quantity) for quantity in result.series()}
    known = [(k, result.omega(k)) for k in result.model]
    omega = TermColumns.of([FourierTerm(k, 0, (), w, 0) for k, w in known if w is not None])
    return series | {"phase": TermColumns.joined([omega, series["phase"]])}
