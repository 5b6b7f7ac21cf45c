r"""Where lines may break.

Formulas carry penalties, and brackets of fixed size, so TeX can break them in running text:
`{\raggedright\binoppenalty=10000 $...$\par}`. For `align` and MathJax, `lines` does it here.
"""

import re
import textwrap

#: Before a sign of the outermost sum; before one inside brackets; anywhere else.
BEST, FAIR, POOR = r"\allowbreak ", r"\penalty20 ", r"\penalty500 "
#: In the units of `width`: the most that must fit on one line. A column has about 45.
UNBREAKABLE = 30

_BREAK = re.compile(r"\\(?:allowbreak|penalty[0-9]+) ")
_INVISIBLE = re.compile(r"\\(?:math\w+|text\w*|[bB]igg?[lr]|overline|bar|t?frac|operatorname|,)")
_SCRIPT = re.compile(r"[_^]\{([^{}]*)\}")


def width(tex: str) -> float:
    """Roughly how many digits wide a formula is. A fraction counts as both its parts."""
    tex = _INVISIBLE.sub("", unbroken(tex))
    tex = re.sub(r"\\(?:varphi|omega|[{}])", "w", tex)
    tex = re.sub(r"\\(sin|cos|exp)", "sin", re.sub(r"\\(times|cdot|sqrt|to)", "+", tex))
    tex = re.sub(r"\s", "", re.sub(r"\\[A-Za-z]+", "x", tex))
    tex = re.sub(r"(?<![_^])\{([^{}]*)\}", r"\1", tex)
    scripts = sum(map(len, _SCRIPT.findall(tex)))
    rest = re.sub("[{}^_]", "", _SCRIPT.sub("", tex))
    wide = 1.4 * len(re.findall("[-+=]", rest)) + 0.6 * len(re.findall("[A-Zmw]", tex))
    return len(rest) + 0.8 * scripts + wide


def fits(tex: str, limit: float = UNBREAKABLE) -> bool:
    """Whether a formula is short enough to be kept in one piece."""
    return len(tex) <= 12 * limit and width(tex) <= limit


def unbroken(tex: str) -> str:
    """The formula without its places to break."""
    return _BREAK.sub("", tex)


def lines(tex: str, limit: float) -> list[str]:
    """The formula in lines of about this width, without penalties."""
    result, used = [""], 0.0
    for term in tex.split(BEST):
        for piece in [unbroken(term)] if fits(term, limit) else _BREAK.split(term):
            size = width(piece)
            if used and used + size > limit:
                result.append("")
                used = 0.0
            result[-1] += piece
            used += size
    return [line.strip() for line in result]


def source_lines(tex: str) -> str:
    """The same LaTeX in short lines, for editors and for TeX's input buffer."""
    if len(tex) <= 90:
        return tex
    return "\n  ".join(textwrap.wrap(tex, 90, break_long_words=False, break_on_hyphens=False))
