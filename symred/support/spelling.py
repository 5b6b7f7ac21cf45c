"""Name an option the way the caller wrote it: as a command-line flag or as a Python keyword."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: The flags that are not simply their keyword with hyphens.
_IRREGULAR_FLAGS = {
    "values": "--set",
    "nodes": "--node",
    "layout": "--as",
    "source_column": "--source",
    "target_column": "--target",
}

_is_command_line = ContextVar("is_command_line", default=False)


@contextmanager
def spelled_as_flags() -> Iterator[None]:
    """Make `option` give command-line flags inside this block."""
    token = _is_command_line.set(True)
    try:
        yield
    finally:
        _is_command_line.reset(token)


def option(keyword: str, value: object = None, *, flag: str | None = None) -> str:
    """Return an option as a message should show it.

    Parameters
    ----------
    keyword : str
        The option's name in the Python API.
    value : object, optional
        A value to show with it. Give True for a switch.
    flag : str, optional
        The whole command-line form, if it does not follow from the other two.

    Examples
    --------
    >>> option("values"), option("form", "staged"), option("force", True)
    ('values=', "form='staged'", 'force=True')
    >>> with spelled_as_flags():
    ...     option("values"), option("form", "staged"), option("force", True)
    ('--set', '--form staged', '--force')
    """
    if not _is_command_line.get():
        return f"{keyword}=" if value is None else f"{keyword}={value!r}"
    if flag is not None:
        return flag
    name = _IRREGULAR_FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if value is False:
        return f"--no-{name[2:]}"
    return name if value is None or value is True else f"{name} {value}"


def option_name(keyword: str, *, flag: str | None = None) -> str:
    """Return an option's name alone, for a message that goes on with its value or a colon.

    Examples
    --------
    >>> f"{option_name('range')} nu"
    'range nu'
    >>> with spelled_as_flags():
    ...     f"{option_name('range')} nu"
    '--range nu'
    """
    return option(keyword, flag=flag).removesuffix("=")
