"""Read Pajek's .net.

The reader of networkx is not used, because it misreads files that have both *Arcs and *Edges, or
lists of either.
"""

import re
from collections.abc import Iterator

from sympy import S

from symred.graphs.graph import Edge, Graph, note_direction, numbered
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.graphs.tables.cells import Row, split
from symred.graphs.tables.delimiter import SPACE
from symred.graphs.tables.numerals import is_numeric, number_with_either_mark
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted, shortened, unknown

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
#: In a project file, these follow the network.
_LATER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
#: A number with more digits is beyond every limit, and slow to convert.
_MOST_DIGITS = 18
#: The first letters of the drawing options that may follow an edge, such as `c Blue`.
_STYLE_LETTERS = "wcpsablfhrk%#"


def read_pajek(text: str, options: GraphOptions) -> Graph:
    """Return the one network in the text."""
    if options.weight not in (None, UNWEIGHTED):
        raise located(
            options.spell("weight"), f"Pajek has no named weights; give only {UNWEIGHTED}"
        )
    labels: list[str] = []
    edges: list[Edge] = []
    sections = _sections(text)
    first_part = 0  # the size of a bipartite network's first part, which Pajek calls a mode
    for (line, heading), rows in sections:
        kind = heading[0].lower()
        if kind in _LATER_SECTIONS:
            options.note(f"skipped all from line {line} on, where {shortened(heading[0])} starts")
            break
        if kind == "*vertices" and not labels:
            labels = _vertices(Row(line, heading), rows, options)
            size = "".join(heading[2:3])
            first_part = int(size) if size.isdecimal() and len(size) < _MOST_DIGITS else 0
        elif kind in _LINK_SECTIONS and labels:
            if kind == "*matrix" and len(rows) != (first_part or len(labels)):
                count = first_part or len(labels)
                raise InputError(f"line {line}: {len(rows)} rows for {count} vertices")
            for place, row in enumerate(rows):
                try:
                    edges += _edges(kind, place, row.cells, len(labels), first_part)
                except InputError as error:
                    raise located(f"line {row.line}", error) from None
            limits.check_count(len(edges), limits.LINKS, "links")
        elif kind == "*vertices" or kind in _LINK_SECTIONS:
            raise InputError(f"line {line}: expected one *Vertices, and then the links")
        elif kind != "*network":
            raise located(
                f"line {line}", unknown("section", heading[0], ("*vertices", *_LINK_SECTIONS))
            )
    headings = [heading for (_, heading), _ in sections if heading[0].lower() in _LINK_SECTIONS]
    _note_relations(headings, options)
    if not first_part and any(heading[0].lower() == "*matrix" for heading in headings):
        note_direction(edges, options)
    if options.is_unweighted:
        edges = [edge._replace(weight=S.One) for edge in edges]
    return Graph(labels, edges)


def _note_relations(headings: list[list[str]], options: GraphOptions) -> None:
    """Say so if the file has several kinds of link, which it numbers as in `*Arcs :2 "likes"`."""
    matches = (re.match(r":\d+", "".join(heading[1:])) for heading in headings)
    relations = dict.fromkeys(match[0] for match in matches if match)
    if len(relations) > 1:
        options.note(f"the relations {listed(relations)} add up; for one alone, delete the others")


def _sections(text: str) -> list[tuple[Row, list[Row]]]:
    """Return each heading, which starts with a star, and the rows below it."""
    limits.check_count(text.count("\n"), limits.NODES + limits.LINKS, "lines")
    sections: list[tuple[Row, list[Row]]] = []
    for line, content in enumerate(text.split("\n"), start=1):
        cells = [] if content.lstrip().startswith(("%", "#")) else split(content, SPACE)
        if cells and cells[0].startswith("*"):
            sections.append((Row(line, cells), []))
        elif cells and sections:
            sections[-1][1].append(Row(line, cells))
    return sections


def _vertices(heading: Row, rows: list[Row], options: GraphOptions) -> list[str]:
    """Return the label of each vertex, which is its number unless a row names it."""
    count = "".join(heading.cells[1:2])
    if not count.isdecimal() or len(count) > _MOST_DIGITS or int(count) < 1:
        raise InputError(f"line {heading.line}: give the number of vertices after *Vertices")
    numbers = list(numbered(int(count)))
    labels, seen = numbers.copy(), set()
    for line, cells in rows:
        try:
            k = _vertex(cells[0], len(labels))
        except InputError as error:
            raise located(f"line {line}", error) from None
        if k in seen:
            raise InputError(f"line {line}: vertex {k + 1} is listed twice")
        seen.add(k)
        labels[k] = "".join(cells[1:2]) or labels[k]
    if len(set(labels)) < len(labels):
        options.note("some vertices share a label, so the nodes go by their numbers")
        return numbers
    return labels


def _edges(kind: str, place: int, cells: list[str], count: int, first_part: int) -> Iterator[Edge]:
    """Yield the edges of one row, which is at position `place` in a section of this `kind`.

    In a bipartite matrix, the rows are the first `first_part` vertices, and the columns the others.
    """
    directed = not kind.startswith("*edges")
    if kind == "*matrix":
        if len(cells) != (width := count - first_part):
            raise InputError(f"the matrix is ragged: {len(cells)} entries for {width} vertices")
        weights = enumerate(map(number_with_either_mark, cells), start=first_part)
        yield from (Edge(place, k, w, not first_part) for k, w in weights if w != 0)
    elif kind.endswith("list"):
        source = _vertex(cells[0], count)
        yield from (Edge(source, _vertex(cell, count), S.One, directed) for cell in cells[1:])
    elif len(cells) < 2:
        raise InputError("expected a source and a target")
    else:
        # Drawing options, such as `c Blue`, come in pairs and may stand in the weight's place.
        styled = len(cells) > 3 and not is_numeric(cells[2]) and cells[2][:1] in _STYLE_LETTERS
        weight = number_with_either_mark(cells[2]) if len(cells) > 2 and not styled else S.One
        yield Edge(_vertex(cells[0], count), _vertex(cells[1], count), weight, directed)


def _vertex(cell: str, count: int) -> int:
    """Return the position of the vertex with this number."""
    if not cell.isdecimal() or len(cell) > _MOST_DIGITS or not 1 <= int(cell) <= count:
        raise InputError(f"unknown vertex {quoted(cell)}; they are numbered 1 to {count}")
    return int(cell) - 1
