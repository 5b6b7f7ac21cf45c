"""Render Jinja2 templates: the user's own where there is one, else those of the package."""

import os
import re
import traceback
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.files import record_input

if TYPE_CHECKING:
    import jinja2

Folder = str | os.PathLike[str]


def builtin_folder() -> Path:
    """Return `symred/templates` in an installed wheel, `templates` in a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "templates"
    return installed if installed.is_dir() else package.parent / "templates"


def check_folder(folder: Folder) -> None:
    """Refuse a folder of templates that would change nothing. Record its files as inputs."""
    if not os.fspath(folder) or not os.path.isdir(folder):
        raise InputError(f"templates: there is no folder {os.fspath(folder)!r}")
    names = sorted(path.name for path in builtin_folder().glob("*.j2"))
    if not any(os.path.isfile(Path(folder, name)) for name in names):
        raise InputError(
            f"templates: {folder} holds none of {', '.join(names)}; "
            f"start from a copy of one in {builtin_folder()}"
        )
    # Templates are read only after the work. A clash with the output should be found before it.
    for path in Path(folder).glob("*.j2"):
        record_input(path)


def check_knows(folder: Folder | None, name: str, feature: str, *variables: str) -> None:
    """Refuse a user's template that was written before a feature existed, and would ignore it.

    The template `name` in `folder` is accepted if it mentions one of the `variables` that describe
    the feature, or if it builds on a built-in template.
    """
    if folder is None or not (path := Path(folder, name)).is_file() or not os.access(path, os.R_OK):
        return
    if not re.search(rf"builtin/|\b({'|'.join(variables)})\b".encode(), path.read_bytes()):
        raise InputError(
            f"{path}: this template does not use {variables[0]!r}, so it was not written for "
            f"{feature}; start from a new copy of {builtin_folder() / name}"
        )


def render_template(name: str, context: Mapping[str, object], folder: Folder | None = None) -> str:
    """Return the text of a template, filled in. An undefined variable is an error.

    A file in `folder` takes the place of the built-in one of its name, also where that is
    included or extended; `builtin/NAME` always means the built-in one.
    """
    if folder is None:
        return _builtin_environment().get_template(name).render(context)
    from jinja2 import TemplateNotFound

    check_folder(folder)
    environment = _environment(folder)
    try:
        text = environment.get_template(name).render(context)
    except Exception as error:  # a template can raise whatever Python can
        cause = getattr(error, "message", None) or str(error)
        if isinstance(error, TemplateNotFound):
            cause = f"there is no template {error.name!r}"
        raise InputError(f"{_place(error) or Path(folder, name)}: {cause}") from None
    used = [template.filename or "" for template in (environment.cache or {}).values()]
    for file in used:
        record_input(file)
    if not any(Path(file).is_relative_to(os.path.abspath(folder)) for file in used):
        note(f"no template of {folder} was used; this output is made by {name}")
    return text


@cache
def _builtin_environment() -> "jinja2.Environment":
    """Return one shared environment, since compiling a template takes longer than filling it."""
    return _environment(None)


def _environment(folder: Folder | None) -> "jinja2.Environment":
    """Return an environment that looks in `folder` first. Users' templates run in a sandbox."""
    import jinja2
    from jinja2.sandbox import SandboxedEnvironment

    builtin = jinja2.FileSystemLoader(builtin_folder())
    loaders = [builtin, jinja2.PrefixLoader({"builtin": builtin})]
    if folder is not None:
        loaders.insert(0, jinja2.FileSystemLoader(os.path.abspath(folder), encoding="utf-8-sig"))
    environment_class = jinja2.Environment if folder is None else SandboxedEnvironment
    return environment_class(
        loader=jinja2.ChoiceLoader(loaders),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,  # folding constants costs more than it saves in one rendering
    )


def _place(error: Exception) -> str | None:
    """Return the file and line of the template that failed, which Jinja2 puts in the traceback."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.name.startswith(("template", "top-level template", "block ")):
            return f"{frame.filename}, line {frame.lineno}"
    return None
