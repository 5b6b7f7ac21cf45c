"""Estimates how wide TeX will set a formula, without running TeX.

Widths are in ems of Computer Modern. They were measured symbol by symbol, and a test compares whole
formulas with pdflatex.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

_TOKEN = re.compile(r"\\(?:penalty-?[0-9]+|hskip0pt|[A-Za-z]+|.)|\S")
#: The size of a subscript or superscript, relative to its base.
_SCRIPT = 0.8
_WIDTHS = {
    token: size
    for size, tokens in {
        0.0: r"\allowbreak \hskip0pt \bar \dot \overline \mathbin \hat \ensuremath \phantom",
        0.08: r"\bigl \bigr",
        0.17: r"\,",
        0.21: r"\Bigl \Bigr",
        0.28: r"i l . , ; | [ ] ' \cdot",
        0.35: r"\biggl \biggr t",
        0.39: r"( ) \langle \rangle",
        0.46: r"b c e j r s \varepsilon",
        0.5: r"0 1 2 3 4 5 6 7 8 9 / * \{ \} \rho \theta \xi",
        0.78: r"+ - = < \ne \in \pm \times w",
        0.88: r"m \sqrt",
        1.0: r"M W \quad \to",
        1.4: r"\sin \dots",
        1.5: r"\cos",
        1.75: r"\exp \arg \sum \ln",
        2.0: r"\qquad \tan \sinh",
        2.2: r"\cosh \tanh",
        3.0: r"\arcsin \arccos \arctan",
    }.items()
    for token in tokens.split()
}
#: The space around a sign, which scripts do not have.
_SPACES = dict.fromkeys(("+", "-", r"\pm", r"\times", r"\cdot"), 0.45)
_SPACES |= {"=": 0.56, r"\to": 0.56, ",": 0.17, ";": 0.17}
_WORD = re.compile(r"\\(?:math(?:rm|it|tt)|text(?:tt|it)?|operatorname)\{([-A-Za-z0-9 ]+)\}")


@lru_cache(maxsize=65536)
def width(tex: str) -> float:
    """Return the width of a formula in a display, to within about 5%."""
    tex = _WORD.sub(lambda word: re.sub("[-a-hj-z ]", "0", word[1]), tex)
    return _group(iter(_TOKEN.findall(tex)), spaced=True)


def _group(tokens: Iterator[str], spaced: bool) -> float:
    """Measure the tokens up to the closing brace. `spaced` is False inside a script."""
    total = scripts = 0.0
    previous = "("
    for token in tokens:
        if token == "}":
            break
        if token in "_^":  # one stands above the other
            scripts = max(scripts, 0.05 + _SCRIPT * _item(next(tokens, ""), tokens, False))
            if previous == r"\sum":  # its range is centred below it
                scripts = max(scripts - _WIDTHS[previous], 0) + _SPACES[","]
            continue
        total += scripts + _item(token, tokens, spaced)
        if spaced and previous not in "([,":
            total += _SPACES.get(token, 0)
        scripts, previous = 0.0, token
    return total + scripts


def _item(token: str, tokens: Iterator[str], spaced: bool) -> float:
    if token == "{":
        return _group(tokens, spaced)
    if token in (r"\frac", r"\tfrac"):
        return 0.24 + max(_item(next(tokens, ""), tokens, spaced) for _ in range(2))
    if token.startswith((r"\penalty", r"\math")) or token in (r"\text", r"\texttt"):
        return 0.0
    if token.lstrip("\\")[:1].isupper():
        return _WIDTHS.get(token, 0.82)
    return _WIDTHS.get(token, 0.62 if token.startswith("\\") else 0.55)
