"""Read the [[link]] tables, each of which is one link or a pair of opposite links."""

from collections.abc import Mapping

from sympy import S

from symred.expressions.python_values import as_list, described
from symred.expressions.syntax import Tree
from symred.network.reading.entries import as_label, is_true, require, with_known_keys
from symred.network.specification import LinkEntry, Specification
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, located, shortened

_KEYS = ("from", "to", "strength", "lag", "delay", "both", "diffusive")


def read_links(spec: Specification, value: object, heading: str) -> None:
    """Add the links of a list of tables, or of a single table, to the specification."""
    tables = [value] if isinstance(value, Mapping) else as_list(value)
    if tables is None:
        raise located(heading, f"expected tables, not {described(value)}")
    seen = {(link.source, link.target) for link in spec.links} if tables else set()
    for number, table in enumerate(tables, start=1):
        place = f"{heading} {number}"
        with at(place):
            links = _read_link(spec, table, place)
        for link in links:
            if (link.source, link.target) in seen:
                ends = spec.arrow(link.source, link.target)
                note(f"there is a link {shortened(ends)} already; they add up", place)
            seen.add((link.source, link.target))
            spec.links.append(link)


def refuse_lags_and_delays(table: Mapping[str, object]) -> None:
    """Refuse the keys of a link or of [graph] that have no meaning for a [model]."""
    if "lag" in table:
        raise InputError("a link of a [model] has no 'lag'; [interaction] says what it adds")
    for key in ("delay", "delays", "speed"):
        if key in table:
            raise InputError(f"'{key}' cannot be used with a [model], whose links have no delays")


def _read_link(spec: Specification, value: object, place: str) -> list[LinkEntry]:
    table = with_known_keys(value, _KEYS)
    require(table, "from", "to")
    if spec.model:
        refuse_lags_and_delays(table)
    source, target = (spec.position(as_label(table[key])) for key in ("from", "to"))
    given = {
        key: spec.vocabulary.entry(table[key], key).tree
        for key in ("strength", "lag", "delay")
        if key in table
    }
    both, diffusive = is_true(table, "both"), is_true(table, "diffusive")

    def link(j: int, k: int) -> LinkEntry:
        strength: Tree = S.One if spec.model else spec.link_name("c", j, k)
        lag: Tree = S.Zero if spec.model else spec.link_name("beta", j, k)
        strength, lag = given.get("strength", strength), given.get("lag", lag)
        return LinkEntry(j, k, strength, lag, diffusive, place, given.get("delay", S.Zero))

    if both and source != target:
        return [link(source, target), link(target, source)]
    return [link(source, target)]
