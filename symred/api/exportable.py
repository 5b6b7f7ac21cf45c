"""What results, formulas and states have in common: they can be written in every format."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from types import ModuleType
from typing import Any, ClassVar

from symred.api.modules import GeneratedModule
from symred.export.formats import FORMATS, format_of, render
from symred.export.options import Options
from symred.support.errors import InputError
from symred.support.messages import suggestion
from symred.support.output import check_writable, for_stdout, write_atomically


class Exportable(ABC):
    """Something that renders as text."""

    #: Its name in `export.formats`, and the `Options` that it takes.
    _SUBJECT: ClassVar[str]
    _OPTIONS: ClassVar[tuple[str, ...]]

    def render(self, format: str = "table", **options: Any) -> str:
        """The text in the format "table", "json", "csv", "latex" or "numpy".

        The options are those of the command line: such as `standalone`, `bare` and `templates`;
        for a result also `content` and `classify`, and for a formula `motifs`.
        `command` is a line to record in LaTeX and in modules, to say what made them.
        """
        if format in (name for name in FORMATS if FORMATS[name].binary):
            raise InputError(f"{format} is not text; write it to a file with save()")
        return "".join(self._chunks(format, options))

    def save(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write a file in any format, "npz" too. The format defaults to that of the suffix."""
        check_writable(path)
        write_atomically(path, self._chunks(format or format_of(path), options))

    def __str__(self) -> str:
        return for_stdout(self.render())

    @property
    @abstractmethod
    def _record(self) -> object:
        """What its writers receive."""

    def _chunks(self, format: str, options: dict[str, Any]) -> Iterable[Any]:
        for name in options:
            if name not in self._OPTIONS:
                raise InputError(f"unknown option {name!r}{suggestion(name, self._OPTIONS)}")
        if not isinstance(options.get("templates"), str | os.PathLike | None):
            raise InputError(f"templates: expected a folder, not {options['templates']!r}")
        chosen = Options(**options)
        return render(self._SUBJECT, self._record_for(format, chosen), format, chosen)

    def _record_for(self, format: str, options: Options) -> object:
        """Return what the writer of this format receives. Most subjects have one record for all."""
        return self._record


class Importable(Exportable):
    """Something that also comes as a numpy module."""

    def module(self) -> ModuleType:
        """Return the generated numpy module, already imported.

        It is the module that ``save("model.py")`` writes, and its docstring lists its functions.
        The module, its functions and the functions that they return can all be pickled.

        Returns
        -------
        module
        """
        return GeneratedModule(self.render("numpy"))
