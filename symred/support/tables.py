"""Tables for interactive work: a pandas `DataFrame`, and HTML for Jupyter."""

import html
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

#: An HTML table shows no more rows than this; pandas has the same default.
_MAX_HTML_ROWS = 60


def data_frame(columns: Mapping[str, Any], index: str | None = None) -> "DataFrame":
    """Return a pandas `DataFrame` of these columns, or say how to install pandas.

    Each column is a list or a one-dimensional array. `index` names the one that labels the rows.
    """
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas; install it with: pip install pandas") from None
    frame = pandas.DataFrame(dict(columns))
    return frame if index is None else frame.set_index(index)


def html_table(
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    caption: str = "",
    total: int | None = None,
) -> str:
    """Return a table for `_repr_html_`, in which all text stays text.

    Floats get six significant digits, and None leaves a cell empty. Only the first rows are taken
    from `rows`; a last line then says that there are more, and how many if `total` is given.
    """
    shown = list(islice(rows, _MAX_HTML_ROWS + 1))
    lines = [_row("td", row) for row in shown[:_MAX_HTML_ROWS]]
    if len(shown) > _MAX_HTML_ROWS:
        more = "more rows" if total is None else f"{total - _MAX_HTML_ROWS:,} more rows"
        lines.append(f'<tr><td colspan="{len(headings)}">… {more}</td></tr>')
    title = f"<caption>{html.escape(caption)}</caption>" if caption else ""
    # These classes keep MathJax from reading the dollar signs of a label as mathematics.
    start = f'<table class="tex2jax_ignore mathjax_ignore">{title}'
    head = f"<thead>{_row('th', headings)}</thead>"
    return "\n".join([start, head, "<tbody>", *lines, "</tbody>", "</table>"])


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _text(cell: object) -> str:
    if cell is None:
        return ""
    return html.escape(f"{cell:.6g}" if isinstance(cell, float | complex) else str(cell))
