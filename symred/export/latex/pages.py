"""Warns of a long document before it is written."""

from symred.support.feedback import note

#: From about the length of a paper on, a user may rather ask for less.
_MANY_PAGES = 20


def announce(pages: float, shorter: str) -> None:
    """Tell of a long document, and of the options that give a `shorter` one."""
    if pages >= _MANY_PAGES:
        note(f"expect about {float(f'{pages:.2g}'):,.0f} pages of LaTeX; {shorter} gives fewer")
