"""Print a tree as text, with only the brackets that its grouping needs."""

from symred.expressions.syntax import COMPARISONS, Call, Tree

#: The precedence, or rank, of each operator. One with a higher rank binds more tightly.
_SUM, _PRODUCT, _NEGATION, _POWER = range(4)
#: For a sum and a product: the rank, the separator, the head that inverts an operand, and the
#: separator before such an operand.
_CHAINS = {"+": (_SUM, " + ", "-", " - "), "*": (_PRODUCT, "*", "/", "/")}


class Printer:
    """Writes the language of results. A subclass spells names, numbers and calls otherwise."""

    def text(self, tree: Tree, rank: int = _SUM) -> str:
        """Return a tree as text, in brackets if it binds less tightly than `rank`."""
        if not isinstance(tree, Call):
            return self.leaf(str(tree))
        head, parts = tree
        if head in _CHAINS:
            own, separator, inverse, inverse_separator = _CHAINS[head]
            first, *rest = self.factors(parts) if head == "*" else parts
            pieces = [self.text(first, own + 1)]
            for part in rest:
                if type(part) is Call and part.head == inverse:
                    pieces += inverse_separator, self.text(part.arguments[0], own + 1)
                else:
                    pieces += separator, self.text(part, own + 1)
            text = "".join(pieces)
        elif head == "-":
            own, text = _NEGATION, "-" + self.text(parts[0], _NEGATION)
        elif head == "^":
            own, text = _POWER, f"{self.text(parts[0], _POWER + 1)}**{self.text(parts[1], _POWER)}"
        elif head in COMPARISONS:
            return f" {head} ".join(map(self.text, parts))
        else:
            return self.call(head, ", ".join(map(self.text, parts)))
        return f"({text})" if own < rank else text

    def leaf(self, word: str) -> str:
        """Return the text of a name or a numeral."""
        return word

    def call(self, function: str, arguments: str) -> str:
        """Return the text of a call, given that of its arguments."""
        return f"{function}({arguments})"

    def factors(self, factors: tuple[Tree, ...]) -> tuple[Tree, ...]:
        """Return the factors to print for a product; a subclass may merge some."""
        return factors
