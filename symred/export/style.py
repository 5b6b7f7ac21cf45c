"""An author's choices for one output: names of symbols, digits of floats, and what is defined.

Text and LaTeX are both printed from the trees that a `Style` gives, so they agree.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from symred.export.options import Options
from symred.expressions.printer import Printer
from symred.expressions.products import Product, tree_of
from symred.expressions.syntax import Call, Tree, is_numeral, with_leaves
from symred.simplify.node_sums import SUM_OVER_NODES, is_phase
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.support.spelling import option

#: A float, a formula of a result, or a simplified formula.
Printable = float | str | Product

#: The significant digits of floats by default. A terminal has more room than a journal's column.
TEXT_DIGITS = 12
LATEX_DIGITS = 7
#: Every decimal with this many digits survives a round trip through a float.
_FLOAT_DIGITS = 15
#: That holds for decimal exponents below this. Floats end at 308.
_MAX_FLOAT_EXPONENT = 300


class Style:
    """Applies the options that rename, round and leave out.

    Parameters
    ----------
    options : Options
        What the author asked for.
    parameters : iterable of str
        The names of the network's parameters.
    own_names : iterable of str
        The names that this output defines, such as abbreviations and the shear angle.
    digits : int
        The digits of floats, unless the options give some.
    has_floats : bool
        Whether the decimal numerals in formulas are floats too, and not exact or long numbers.
    """

    def __init__(
        self,
        options: Options,
        parameters: Iterable[str] = (),
        own_names: Iterable[str] = (),
        digits: int = TEXT_DIGITS,
        has_floats: bool = False,
    ) -> None:
        self.digits = options.round or digits
        self._rounds_numerals = has_floats or options.round is not None
        self._known = set(options.known_names())
        self._shows_definitions = options.definitions != "none"
        self._names = _new_names(options, list(parameters), list(own_names), self._known)

    def name(self, word: str) -> str:
        """Return the name under which a symbol is printed."""
        return self._names.get(word, word)

    def defines(self, word: str) -> bool:
        """Tell whether the definition of a symbol is to be printed."""
        is_known = _is_among(word, self._known) or _is_among(self.name(word), self._known)
        return self._shows_definitions and not is_known

    def number(self, value: float) -> str:
        """Write a float."""
        return f"{value or 0:.{self.digits}g}"

    def tree(self, value: Printable) -> Tree:
        """Return the syntax tree of a value, with the names and digits that are printed."""
        if isinstance(value, Product):
            tree = value.tree()
        elif isinstance(value, str):
            tree = tree_of(value)
        else:
            return Call("-", (self.number(-value),)) if value < 0 else self.number(value)
        return with_leaves(tree, self._leaf) if self._names or self._rounds_numerals else tree

    def text(self, value: Printable, placeholders: Mapping[str, str] | None = None) -> str:
        """Write a value for the terminal. `placeholders` spells its phases and sets of nodes."""
        if isinstance(value, str) and not (self._names or self._rounds_numerals):
            return value
        return _TextPrinter(placeholders or {}).text(self.tree(value))

    def _leaf(self, word: str) -> str:
        if not is_numeral(word):
            return self._names.get(word, word)
        if word.isdigit() or not self._rounds_numerals:
            return word
        decimal = Decimal(word)
        fits_float = self.digits <= _FLOAT_DIGITS and abs(decimal.adjusted()) < _MAX_FLOAT_EXPONENT
        return format(float(decimal) if fits_float else decimal, f".{self.digits}g")


class _TextPrinter(Printer):
    """Writes the language of results, but for multiples of phases and for sums over nodes."""

    def __init__(self, placeholders: Mapping[str, str]) -> None:
        self._placeholders = placeholders

    def text(self, tree: Tree, rank: int = 0) -> str:
        match tree:
            case Call("*", (multiple, str(word))) if is_phase(word):
                return self.text(multiple) + self.leaf(word)
            case Call(head, (nodes, summand)) if head == SUM_OVER_NODES:
                return f"Σ_{{{self.text(nodes)}}} {self.text(summand, 1)}"
        return super().text(tree, rank)

    def leaf(self, word: str) -> str:
        return self._placeholders.get(word, word)


def _new_names(
    options: Options, parameters: list[str], own_names: list[str], known: set[str]
) -> dict[str, str]:
    """Return the printed name of each symbol that does not keep its own."""
    renamed, tag = options.new_names(), options.symbol_tag
    if not (renamed or tag):
        return {}
    names: dict[str, str] = {}
    for word, is_own in (dict.fromkeys(parameters, False) | dict.fromkeys(own_names, True)).items():
        stem, joint, indices = word.partition("_")
        if word in renamed:
            names[word] = renamed[word]
        elif stem in renamed:
            names[word] = renamed[stem] + (joint + indices if indices else "")
        elif tag and is_own and not _is_among(word, known):
            names[word] = f"{stem}_{tag}{joint}{indices}"
        else:
            names[word] = word
    meanings: dict[str, str] = {}
    for word, new in names.items():
        if meanings.setdefault(new, word) != word:
            keyword = "rename" if renamed else "symbol_tag"
            raise InputError(f"{option(keyword)}: {meanings[new]} and {word} would both be {new}")
    if unused := [old for old in renamed if not any(_is_among(word, {old}) for word in names)]:
        note(f"{option('rename')}: this output has no symbol {listed(unused)}")
    return {word: new for word, new in names.items() if new != word}


def _is_among(word: str, names: set[str]) -> bool:
    """Tell whether a symbol or its stem, such as `rho` of `rho_2`, is one of the names."""
    return word in names or word.partition("_")[0] in names
