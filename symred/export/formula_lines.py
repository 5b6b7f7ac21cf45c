"""Lay out formulas for the terminal, so that the indentation shows their brackets."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from symred.export.plain import WIDTH, hanging
from symred.export.style import Printable, Style
from symred.expressions.products import ONE, Atom, Factor, Product
from symred.simplify.node_sums import SUM_OVER_NODES
from symred.simplify.vocabulary import has_waves

#: Writes a product on one line.
Writer = Callable[[Product], str]

#: After a wider opening of a bracket, its terms would have too little room, so they start below it.
_WIDEST_OPENING = 40
#: How far those terms are then indented beyond the opening line.
_INDENT = 2


def sum_lines(
    head: str, opening: str, terms: Sequence[Product], closing: str, text: Writer
) -> Iterator[str]:
    """Yield the lines of `head opening terms closing`, with a line for each term.

    The head is a left-hand side or an indentation. The opening and the closing are the brackets
    around the sum, with any factor in front of them.
    """
    if len(head + opening) > _WIDEST_OPENING:
        yield from hanging(head, opening)
        opening = " " * min(len(head) + _INDENT, _WIDEST_OPENING)
    else:
        opening = head + opening
    for place, term in enumerate(terms, start=1):
        sign = "-" if term.number < 0 else " " if place == 1 else "+"
        size = term.scaled(-1) if term.number < 0 else term
        end = closing if place == len(terms) else ""
        yield from product_lines(f"{opening}{sign} ", size, end, text, is_term=True)
        opening = " " * len(opening)


def product_lines(
    head: str, product: Product, end: str, text: Writer, is_term: bool = False
) -> Iterator[str]:
    """Yield a product after a head. If it is long, each term of its sum of sines gets a line."""
    whole = (as_factor(product, text) if is_term else text(product)) + end
    factor = _trigonometric_sum(product)
    if len(head) + len(whole) <= WIDTH or factor is None:
        yield from hanging(head, whole)
        return
    rest, atom = product.over(Product.of(*factor)), factor[1]
    opening = {"1": "", "-1": "-"}.get(rest.text(), f"{as_factor(rest, text)}*")
    if atom.head == SUM_OVER_NODES:
        nodes, summand = atom.parts
        yield from sum_lines(
            head, f"{opening}Σ_{{{text(nodes)}}} (", summand.terms(), f" ){end}", text
        )
    else:
        yield from sum_lines(head, f"{opening}(", Product.of(*factor).terms(), f" ){end}", text)


def as_factor(product: Product, text: Writer) -> str:
    """Write a product, in brackets if it is nothing but a sum."""
    return f"({text(product)})" if len(product.terms()) > 1 else text(product)


def definition_lines(
    definitions: Mapping[str, Printable], style: Style, sets: Mapping[str, str] | None = None
) -> Iterator[str]:
    """Yield a heading and the definitions that the style shows. `sets` are text already."""
    texts = {name: style.text(value) for name, value in definitions.items()} | dict(sets or {})
    shown = [name for name in texts if style.defines(name)]
    if shown:
        yield "\nAbbreviations"
    for name in shown:
        yield from hanging(f"  {style.name(name)} = ", texts[name])


def _trigonometric_sum(product: Product) -> Factor | None:
    """Return the factor that is a sum of sines and cosines, if no other factor has any."""
    holders = [f for f in product.factors if has_waves(Product(ONE.number, {f: 1}))]
    if len(holders) == 1 and product.factors[holders[0]] == 1 and _is_sum(holders[0][1]):
        return holders[0]
    return None


def _is_sum(atom: Atom) -> bool:
    terms = atom.parts[1].terms() if atom.head == SUM_OVER_NODES else atom.parts
    return atom.head in ("+", SUM_OVER_NODES) and len(terms) > 1
