"""Give a node or a link its own copy of a parameter that all of them share.

A network may use one `alpha` for every node. If a value is then given for `alpha_2`, which the
network does not mention, node 2 must use that name in the place of `alpha`.
"""

import dataclasses
from collections.abc import Collection

from symred.expressions.syntax import Tree, names_of, replace
from symred.network.specification import Columns, LinkEntry, Specification, stem_of
from symred.network.vocabulary import Entry


def individualised(spec: Specification, used: Collection[str], keys: set[str]) -> Specification:
    """Return the specification with individual names wherever one of the `keys` asks for it.

    `used` are the names in the specification. If nothing changes, it is returned itself.
    """
    tags = spec.tag_positions
    # The keys that the network does not mention, such as `alpha_2`, and their stems.
    unmatched = keys.difference(used)
    shared = {stem_of(name, tags) for name in unmatched} - {None}
    if not shared and unmatched.isdisjoint(spec.settable):
        return spec
    taken = {*used, *(stem_of(name, tags) for name in used)}
    variables = {*spec.variables, *spec.reserved, *filter(None, [spec.epsilon])}

    def with_own_names(entry: Entry, tag: str, excluded: Collection[str]) -> Entry:
        own = {
            name: f"{name}_{tag}"
            for name in names_of(entry.tree)
            if f"{name}_{tag}" in unmatched and name not in excluded
        }
        return Entry(replace(entry.tree, own), entry.place)

    def constant(key: str, entry: Entry, tag: str) -> Entry:
        if key in spec.settable and key not in taken:  # a value replaces the entry as a whole
            for name in (f"{key}_{tag}", key):
                if name in unmatched:
                    return Entry(name, entry.place)
        return with_own_names(entry, tag, variables)

    def equations(table: Columns) -> Columns:
        # A key of [oscillators] stands for its entries, and those are changed instead.
        excluded = variables | spec.oscillators.keys()
        if excluded.issuperset(name.rpartition("_")[0] for name in unmatched):
            return table
        return {
            key: [with_own_names(e, tag, excluded) for e, tag in zip(column, tags, strict=False)]
            for key, column in table.items()
        }

    def on_link(tree: Tree, link: LinkEntry) -> Tree:
        if isinstance(tree, str) and tree in shared:
            name = spec.link_name(tree, link.source, link.target)
            return name if name in unmatched else tree
        return tree

    links = spec.links
    if not spec.model:  # the links of a model have neither lags nor delays
        links = [x._replace(lag=on_link(x.lag, x), delay=on_link(x.delay, x)) for x in links]
    oscillators = {
        key: [constant(key, entry, tag) for entry, tag in zip(column, tags, strict=True)]
        for key, column in spec.oscillators.items()
    }
    return dataclasses.replace(
        spec,
        oscillators=oscillators,
        model=equations(spec.model),
        radial=equations(spec.radial),
        links=links,
    )
