"""Find what an edge list says about its direction: in a comment, in a column, or by its headings.

If it says nothing, `graphs.graph.weighted_links` guesses from the edges.
"""

import re
from collections.abc import Iterable

from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import Row
from symred.graphs.tables.ends import Ends
from symred.graphs.tables.headers import normalised
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Whether an edge is directed, by the word in its column `type` or `direction`.
_KINDS = {"directed": True, "undirected": False, "mutual": False}
#: The words that may follow "directed" in a comment, or stand in a column with that heading.
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
#: A comment states a direction at its start or not at all.
_SEARCHED_CHARACTERS = 200
_STATED_IN_WORDS = re.compile(
    r"(?:this is |an? |weighted,? |unweighted,? )*(un)?directed"
    r"(?:$|[,;(.]| \(| (?:un)?weighted| graph| network| edge| link)"
)
_STATED_AS_FIELD = re.compile(f"directed ?[:=]? ?({'|'.join(_TRUTHS)})$")
#: The first comment of a file of the KONECT collection, as in `% sym unweighted`.
_KONECT = re.compile(r"(sym|asym|bip) \w+$|(sym|asym)$")


def stated_direction(comments: Iterable[Row]) -> bool | None:
    """Return whether comments or titles call the graph directed, or None if they are silent.

    KONECT writes `% sym` or `% asym`, and SNAP writes `# Directed graph`.
    """
    for line, cells in comments:
        text = " ".join(cells).casefold()[:_SEARCHED_CHARACTERS]
        if konect := _KONECT.match(text):
            if konect[1] == "bip":
                raise InputError(
                    f"line {line}: the graph is bipartite, so its two columns number different "
                    "nodes; give them distinct labels and remove this line"
                )
            return text.startswith("asym")
        if field := _STATED_AS_FIELD.match(text):
            return _TRUTHS[field[1]]
        if stated := _STATED_IN_WORDS.match(text):
            return stated[1] is None
    return None


def is_konect(comments: Iterable[Row]) -> bool:
    """Return whether the comments are those of KONECT, whose files are all edge lists."""
    return any(_KONECT.match(" ".join(cells).casefold()) for _, cells in comments)


def row_directions(
    names: list[str], rows: list[Row], ends: Ends, stated: bool | None, options: GraphOptions
) -> list[bool | None]:
    """Return whether each row is directed, or None for each if the file does not say.

    A column such as Gephi's `Type` comes first, then what the comments have `stated`, and then
    headings such as `from` and `to`.
    """
    for column, name in enumerate(map(normalised, names)):
        if name in ("type", "directed", "direction"):
            words = _KINDS | _TRUTHS if name == "directed" else _KINDS
            directions = [words.get(row.cell(column).casefold()) for row in rows]
            if None not in directions:
                return directions
    if stated is None and ends.is_directed:
        stated = True
        if options.directed is None:
            headings = f"{quoted(names[ends.source])} and {quoted(names[ends.target])}"
            options.note(
                f"read as directed: the header says {headings} "
                f"({options.spell('directed', False)} overrules)"
            )
    return [stated] * len(rows)
