"""The averaged coupling functions of a [model] with an [interaction], for `symred formula`."""

from dataclasses import replace

import numpy as np
from sympy import S

from symred.expressions.sympy_text import to_text
from symred.network.model import AnyNetwork, GeneralLink, GeneralNetwork
from symred.network.substitute import require_values
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.derive import ERROR_MARGIN, above, checked_cutoff, tolerance_for
from symred.reduction.cycles.motifs.interaction import declared_interaction
from symred.reduction.cycles.motifs.trees import MOST_LINKS, Forest, Tree, trees_with
from symred.reduction.cycles.neighbourhood import neighbourhood
from symred.reduction.cycles.resolution import Resolution
from symred.reduction.cycles.spectrum import difference, largest
from symred.reduction.request import Request
from symred.results.columns import TermColumns
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.support.errors import InputError
from symred.support.messages import at
from symred.support.spelling import option

#: The link, the path and the fork have names of their own.
_NAMES: dict[Tree, str] = {(0,): "H", (0, 1): "P", (0, 0): "C"}
#: The label of the node that the one link of `_one_link` points to.
_TARGET = "TargetNode"


def derive_formula(
    network: AnyNetwork, order: int, cutoff: float | None, force: bool
) -> ModelFormula:
    """Return the function of every tree with up to `order` links, in the normal form."""
    pair, relative_cutoff = _one_link(network), checked_cutoff(cutoff)
    if order > MOST_LINKS:
        raise InputError(
            f"order {order} is too large: its functions have {order + 1} phases, and no grid over "
            f"more than {MOST_LINKS + 1} fits in memory. Try a lower {option('order')}"
        )
    with at("to find the cycle of a [model]"):
        require_values(pair)
    cycle = _checked_cycle(pair)
    forest = Forest(cycle, declared_interaction(pair), order)
    request = Request(forest.roots, order, amplitudes=False, slow=())
    resolution = Resolution(forest.nodes, request, tolerance_for(relative_cutoff), only_slow=True)
    (velocity,), (change,) = resolution.refine(force, executor=None)
    averaged = velocity.take(resolution.resonances.divisors_of(velocity) == 0)

    # `change` is the difference between the two finest grids, which estimates the error.
    functions = {tree: forest.function(averaged, tree) for tree in forest.trees}
    changes = {tree: forest.function(change, tree) for tree in forest.trees}
    peaks, differences = (
        largest(TermColumns.joined(each.values()), order) for each in (functions, changes)
    )
    # These arrays have one entry for each order.
    round_off = resolution.floor * resolution.peaks
    errors = np.maximum(ERROR_MARGIN * differences, round_off)
    # Terms below the error of the worst one are kept too: for a sharp cycle, their sum is large.
    smallest = np.where(peaks > errors, np.maximum(relative_cutoff * peaks, round_off), errors)
    listed = []
    for tree, terms in functions.items():
        kept = above(terms, np.minimum(errors, smallest), smallest[terms.order])
        dropped = difference(terms, kept).moduli().sum()
        bound = ERROR_MARGIN * changes[tree].moduli().sum() + dropped + round_off[len(tree)]
        listed.append(_function(tree, kept, float(f"{bound:.1e}")))
    assert pair.interaction is not None
    flow, interaction = (
        {name: to_text(x, decimals=True) for name, x in zip(pair.variables, row, strict=True)}
        for row in (pair.flow[0], pair.interaction)
    )
    return ModelFormula(
        order,
        omega=float(f"{cycle.omega:.13g}"),  # the digits that are right
        flow=flow,
        interaction=interaction,
        functions=tuple(listed),
        errors=tuple(float(f"{error:.1e}") for error in errors[1:]),
        has_cutoff=cutoff is not None,
    )


def _one_link(network: AnyNetwork) -> GeneralNetwork:
    """Return two of the network's oscillators with one link, or say why no formula holds for it."""
    if not isinstance(network, GeneralNetwork):
        raise InputError(
            "coupling functions are for a [model] with an [interaction]; the formula for "
            "Stuart-Landau oscillators takes no network: use 'symred formula' alone"
        )
    if not network.has_interaction:
        raise InputError(
            "a formula for every graph needs an [interaction], which says what any link adds to "
            "its target; for the [coupling] of this network alone, use 'symred derive'"
        )
    if network.epsilon is not None:
        raise InputError(
            "a formula for every graph needs links of order ε alone, but this network declares the "
            "small parameter with 'epsilon'; use 'symred derive'"
        )
    obstacles = {
        "a periodic forcing": network.drives,
        "a [coupling] besides its links": any(map(any, network.written_coupling)),
        "nodes that differ in their equations": len(set(network.flow)) > 1,
        "an [interaction] that differs from node to node": network.interaction is None,
    }
    for obstacle, is_present in obstacles.items():
        if is_present:
            raise InputError(
                "a formula for every graph needs like nodes and like links, but this network has "
                f"{obstacle}; use 'symred derive'"
            )
    assert network.interaction is not None
    return replace(
        network,
        nodes=(_TARGET, "from"),
        flow=network.flow[:1] * 2,
        written_coupling=network.written_coupling[:1] * 2,
        initial=network.initial and network.initial[:1] * 2,
        links=(GeneralLink(1, 0, S.One, network.interaction),),
    )


def _checked_cycle(pair: GeneralNetwork) -> FourierCycle:
    """Return the cycle, once the interaction has proved smooth and periodic on it."""
    try:
        return neighbourhood(pair, [0], 1, lambda _: None, executor=None)[0].cycle
    except InputError as error:
        # The user never wrote these two nodes, so speak of the file's own tables and names.
        message = str(error).replace(f", node '{_TARGET}'", "").replace(f"_{_TARGET}", "")
        raise InputError(message.replace("[coupling]", "[interaction]")) from None


def _function(tree: Tree, terms: TermColumns, error: float) -> MotifFunction:
    """Name a tree's function: H, P, C, or from order 3 on F3_1, F3_2 and so on."""
    name = _NAMES.get(tree) or f"F{len(tree)}_{trees_with(len(tree)).index(tree) + 1}"
    return MotifFunction(
        name, tree, terms.dense_modes(range(len(tree) + 1)), terms.cos, terms.sin, error
    )
