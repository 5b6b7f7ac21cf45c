"""A tree as text again, with only the brackets that its grouping needs."""

from symred.expressions.syntax import Call, Tree

#: How tightly each binds, its sign, and the head and the sign of its inverse.
_CHAINS = {"+": (0, " + ", "-", " - "), "*": (1, "*", "/", "/")}


class Printer:
    """Writes the language of results. A subclass spells names, numbers and calls otherwise."""

    def text(self, tree: Tree, rank: int = 0) -> str:
        """In brackets, if it binds less tightly than `rank`."""
        if isinstance(tree, str):
            return self.leaf(tree)
        head, parts = tree
        if head in _CHAINS:
            own, joint, inverse, inverse_joint = _CHAINS[head]
            first, *rest = self.factors(parts) if head == "*" else parts
            pieces = [self.text(first, own + 1)]
            for part in rest:
                if type(part) is Call and part.head == inverse:
                    pieces += inverse_joint, self.text(part.arguments[0], own + 1)
                else:
                    pieces += joint, self.text(part, own + 1)
            text = "".join(pieces)
        elif head == "-":
            own, text = 2, "-" + self.text(parts[0], 2)
        elif head == "^":
            own, text = 3, f"{self.text(parts[0], 4)}**{self.text(parts[1], 3)}"
        else:
            return self.call(head, ", ".join(map(self.text, parts)))
        return f"({text})" if own < rank else text

    def leaf(self, word: str) -> str:
        """A name or a numeral."""
        return word

    def call(self, function: str, arguments: str) -> str:
        """A function of its printed arguments."""
        return f"{function}({arguments})"

    def factors(self, factors: tuple[Tree, ...]) -> tuple[Tree, ...]:
        """What is printed of a product."""
        return factors
