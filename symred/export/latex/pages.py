"""Saying how long a document will be, before it is written."""

from symred.support.feedback import note

_MANY_PAGES = 20


def announce(pages: float, shorter: str) -> None:
    """Tell of a long document, and of the options that give a `shorter` one."""
    if pages >= _MANY_PAGES:
        note(f"expect about {float(f'{pages:.2g}'):,.0f} pages of LaTeX; {shorter} gives fewer")
