"""Choose which column or attribute of the edges holds their weights."""

import re
from collections.abc import Collection, Sequence

from sympy import Expr, S

from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted, unknown

#: Names that mean weights, the likeliest first.
WEIGHT_NAMES = ("weight", "weights", "strength", "w", "value", "coupling", "synapses", "count")

#: Complete names, the empty one included, of numbers that are something other than weights.
_OTHER_QUANTITY = re.compile(
    r"|(edge.?)?id|key|index|label|name|type|kind|t|time(stamp)?|date|year|lag|beta|phase|delay"
    r"|length|dist(ance)?|colou?r|layer|unnamed.*|start|end"
)
#: Last words that make any name that of an identifier or a time, as in `contact.ID` or `startTime`.
_IDENTIFYING_WORD = re.compile(
    r"[gu]?u?ids?|[efo]id|osmid|idx|key|time(stamp)?|date|year|no|nr|row"
)
_DELAY_NAME = re.compile("delay|length|dist|^tau$")
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def choose_weight(
    names: Collection[str], numeric: Sequence[str], options: GraphOptions
) -> str | None:
    """Return the name of the weights, or None if every weight is 1.

    `names` are all columns or attributes, and `numeric` those of them that hold numbers. The user's
    choice comes first, then a name that means weights, then the only numbers that could be weights.
    """
    # Where two names differ only in case, the one in lower case wins.
    by_case = {name.casefold(): name for name in names} | {n: n for n in names if n.islower()}
    if options.weight is not None:
        if options.weight in names:
            return options.weight
        if options.weight.casefold() in by_case:
            return by_case[options.weight.casefold()]
        if options.weight == UNWEIGHTED:
            return None
        raise located(options.spell("weight"), unknown("name", options.weight, by_case.values()))
    if options.for_delays:
        named = [name for name in by_case.values() if _DELAY_NAME.search(name.casefold())]
        if len(named or numeric) != 1:
            raise InputError("expected one column or attribute of numbers, or one named 'delay'")
        return (named or numeric)[0]
    for name in WEIGHT_NAMES:
        if name in by_case:
            return by_case[name]
    candidates = [name for name in numeric if _could_be_weights(name)]
    if len(candidates) > 1:
        raise InputError(
            f"the weights could be any of {listed(candidates)}; choose one with "
            f"{options.spell('weight')}, or use {options.spell('weight', UNWEIGHTED)}"
        )
    return candidates[0] if candidates else None


def note_weight(chosen: str | None, numeric: Sequence[str], options: GraphOptions) -> None:
    """Say which attribute was taken for the weights, unless that is obvious."""
    if options.weight is not None or options.for_delays:
        return
    flag = options.spell("weight")
    if chosen is not None and chosen.casefold() != "weight":
        options.note(f"took {quoted(chosen)} as the weights ({flag} chooses)")
    elif unused := [name for name in numeric if name and name != chosen]:
        options.note(f"did not use {listed(unused)} ({flag} chooses the weights)")


def default_weight(name: str | None) -> Expr:
    """Return the weight of an edge that lacks the chosen attribute.

    A missing `weight` is 1 by convention. Any other name, such as `chem`, stands for one layer of
    the graph, which such an edge is not part of.
    """
    return S.One if name is None or name.casefold() == "weight" else S.Zero


def _could_be_weights(name: str) -> bool:
    words = _WORD.findall(name)
    if words and _IDENTIFYING_WORD.fullmatch(words[-1].lower()):
        return False
    return not _OTHER_QUANTITY.fullmatch(name.casefold())
