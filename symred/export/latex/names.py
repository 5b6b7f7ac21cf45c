"""Users' labels and names as LaTeX. Whatever they contain comes out as ASCII that prints it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable
from functools import lru_cache

from symred.export.latex.breaks import WORST
from symred.expressions.names import python_name

#: What the output of this package needs in the preamble.
PACKAGES: tuple[str, ...] = (r"\usepackage{amsmath}", r"\usepackage[T1]{fontenc}")
TABLE_PACKAGES = (*PACKAGES, r"\usepackage{booktabs}", r"\usepackage{longtable}")

_GREEK = dict(
    zip(
        "αβγδϵεζηθϑικλμνξπρϱστυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda "
            "mu nu xi pi rho varrho sigma tau upsilon phi varphi chi psi omega "
            "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        strict=True,
    )
)
# ε and φ are the coupling strength and the phase; a parameter gets the other shape.
_LETTERS = {name: name for name in _GREEK.values() if name not in ("varepsilon", "varphi")}
_LETTERS |= _GREEK | {"ε": "epsilon", "φ": "phi"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdcck",
        strict=True,
    )
)
_WORDS = {
    "\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde", "<": "textless",
    ">": "textgreater", "|": "textbar", '"': "textquotedbl", "`": "textasciigrave",
    "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L",
    "ı": "i", "ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ", "ŋ": "ng",
    "–": "textendash", "—": "textemdash", "‘": "textquoteleft", "’": "textquoteright",
    "“": "textquotedblleft", "”": "textquotedblright", "°": "textdegree", "§": "S", "£": "pounds",
    "€": "texteuro", "·": "textperiodcentered", "×": "texttimes", "→": "textrightarrow",
}  # fmt: skip
_TEXT = (
    {character: rf"\{word}{{}}" for character, word in _WORDS.items()}
    | {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "-[]*,'"}  # no ligatures, no options
    | {character: rf"\ensuremath{{\{name}}}" for character, name in _GREEK.items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
    | {"ς": r"\ensuremath{\varsigma}", "−": r"\ensuremath{-}"}
)
#: A longer word of a label gets places to break, since it could overflow a narrow column.
_LONGEST_WORD = 16
#: A longer name is spelt out in typewriter type, in which it can break.
_LONGEST_NAME = 32


def text(label: str) -> str:
    """Print any text in text mode. A character that pdflatex lacks shows as [U+4E2D]."""
    parts = []
    for word in re.split(r"\s", unicodedata.normalize("NFKC", label)):
        glyphs = [_glyph(character) for character in word]
        long = len(word) > _LONGEST_WORD or any("U+" in glyph for glyph in glyphs)
        parts.append((r"\hskip0pt{}" if long else "").join(glyphs))
    return " ".join(parts)


def words(label: str) -> str:
    """Print any text in math mode."""
    return rf"\text{{{text(label)}}}"


def comment(line: str) -> str:
    """Make any text safe as the rest of a line that starts with %."""
    return re.sub(r"[^ -~]|(?<=\^)\^", lambda match: f"[U+{ord(match[0]):04X}]", line)


@lru_cache(maxsize=65536)
def symbol(name: str) -> str:
    """Print a name in math mode: `beta_2_1` is β with the indices 2,1, and `lambda_` is λ."""
    plain = name[:-1] if python_name(name[:-1]) == name else name
    stem, *indices = plain.split("_")
    if len(name) > _LONGEST_NAME or not all([stem, *indices]):
        return _verbatim(name)
    numbered = re.fullmatch(r"(\D+)([0-9]+)", stem)
    if numbered and (len(numbered[1]) == 1 or numbered[1] in _LETTERS):
        stem, indices = numbered[1], [numbered[2], *indices]
    head = _word(stem, r"\mathit")
    return f"{head}_{{{','.join(map(index, indices))}}}" if indices else head


def symbols(names: Iterable[str], reserved: Container[str] = ()) -> dict[str, str]:
    """Return the `symbol` of each name, but spell out those that would look like another.

    `reserved` is the LaTeX of other symbols on the page, such as the phases.
    """
    table = {name: symbol(name) for name in names}
    counts = Counter(table.values())
    return {
        name: tex if counts[tex] == 1 and tex not in reserved else _verbatim(name)
        for name, tex in table.items()
    }


def dotted(tex: str) -> str:
    """Put the dot of a time derivative on a symbol."""
    head, joint, subscript = tex.partition("_{")
    return rf"\dot{tex}" if head[1:] in _GREEK.values() else rf"\dot{{{head}}}{joint}{subscript}"


def index(word: str) -> str:
    """Print a node's tag, or another word, for use in a subscript."""
    return word if word.isascii() and word.isdigit() else _word(word, r"\mathrm")


def _word(word: str, font: str) -> str:
    if word in _LETTERS:
        return rf"\{_LETTERS[word]}"
    if not (word.isascii() and word.isalnum()):
        return words(word)
    return word if len(word) == 1 else f"{font}{{{word}}}"


def _verbatim(name: str) -> str:
    size = 8 if name.isascii() else 1
    pieces = (name[start : start + size] for start in range(0, len(name), size))
    return WORST.join(rf"\texttt{{{text(piece)}}}" for piece in pieces)


def _glyph(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if " " <= character <= "~":
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    return _TEXT.get(base, f"{{[}}U+{ord(character):04X}]")
