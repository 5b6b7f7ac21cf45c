"""What results, formulas and states have in common: they can be written in every format."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from types import ModuleType
from typing import Any, ClassVar

from symred.api.modules import GeneratedModule
from symred.export.formats import FORMATS, check, format_of, render
from symred.export.options import Options
from symred.support.errors import InputError
from symred.support.messages import suggestion
from symred.support.output import check_writable, for_stdout, write_atomically


class Exportable(ABC):
    """Something that can be written as text, or to a file, in several formats."""

    #: Its name in `export.formats`, and the `Options` that it takes.
    _SUBJECT: ClassVar[str]
    _OPTIONS: ClassVar[tuple[str, ...]]

    def render(self, format: str = "table", **options: Any) -> str:
        """Return the text in one of the output formats.

        Parameters
        ----------
        format : {"table", "json", "csv", "latex", "numpy"}, default "table"
            "numpy" is the source of a Python module. Not every kind of object has every format.
        **options
            The output options of the matching command, with underscores for hyphens. An option
            that this kind of object or this format cannot use is refused.

            ``content``
                For a `Result`: "coefficients" (the default), "equations", "amplitudes", "modes",
                "hypergraph" or "differences".
            ``classify=True``
                Name the kind of each term of a `Result`, such as "higher harmonic".
            ``notation``
                "short" uses the shear angle and sums over nodes; "plain" has a term for each mode.
            ``round``
                The significant digits of floats.
            ``no_shift=True``, ``remainder=True``
                Leave out a normal form's change of variables; end each equation with O(εⁿ⁺¹).
            ``rename``, ``symbol_tag``
                Other names for symbols, as in ``{"rho": "g"}``; one more index, such as "b", on
                each symbol that this output defines.
            ``defined``, ``definitions``
                The symbols that need no definition, as in ``["eta", "delta"]``; whether to write
                "all" definitions (the default), "none", or with ``bare`` "only" those.
            ``standalone=True``, ``two_column=True``, ``one_column=True``
                A whole LaTeX document; one in two columns; equations broken for a wide page.
            ``bare=True``, ``label_prefix``, ``end``
                Only the LaTeX displays; the start of their labels ("eq:"); "," or "." after them.
            ``motifs=True``
                Draw the links of each term of a `Formula`, in TikZ.
            ``templates``, ``command``
                A folder of your own Jinja2 templates; a line that says what made the file. Both
                are for LaTeX and modules.

        Returns
        -------
        str

        Examples
        --------
        >>> import symred
        >>> symred.derive("chain:2", 1).render("csv", content="modes").splitlines()[0]
        'node,mode,orders'
        """
        if format in (name for name in FORMATS if FORMATS[name].binary):
            raise InputError(f"{format} is not text; write it to a file with save()")
        return "".join(self._chunks(format, options))

    def save(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write a file in one of the output formats. If that fails, an older file stays intact.

        Parameters
        ----------
        path : str or path
            The file to write.
        format : {"table", "json", "csv", "latex", "numpy", "npz"}, optional
            By default it follows from the suffix: .json, .csv, .tex, .py or .npz, and else "table".
        **options
            As for `render`.

        Examples
        --------
        >>> import pathlib, tempfile, symred
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     symred.derive("chain:2").save(pathlib.Path(folder, "pair.tex"), standalone=True)
        """
        check_writable(path)
        write_atomically(path, self._chunks(format or format_of(path), options))

    def __str__(self) -> str:
        """Return the table."""
        return for_stdout(self.render())

    @property
    @abstractmethod
    def _record(self) -> object:
        """The record that its writers receive."""

    def _record_for(self, format: str, options: Options) -> object:
        """Return the record for one output. A subclass may complete it first."""
        return self._record

    def _chunks(self, format: str, options: dict[str, Any]) -> Iterable[Any]:
        """Check the options, and return the output in pieces of text or of bytes."""
        for name in options:
            if name not in self._OPTIONS:
                raise InputError(f"unknown option {name!r}{suggestion(name, self._OPTIONS)}")
        if not isinstance(options.get("templates"), str | os.PathLike | None):
            raise InputError(f"templates: expected a folder, not {options['templates']!r}")
        chosen = Options(**options)
        check(self._SUBJECT, format, chosen)  # before any work in `_record_for`
        return render(self._SUBJECT, self._record_for(format, chosen), format, chosen)


class Importable(Exportable):
    """Something that also comes as a numpy module."""

    def module(self) -> ModuleType:
        """Return the generated numpy module, already imported.

        It is the module that ``save("model.py")`` writes, and its docstring lists its functions.
        The module, its functions and the functions that they return can all be pickled.

        Returns
        -------
        module

        Examples
        --------
        >>> import symred
        >>> symred.derive("chain:2", 1, values={"c": 1, "beta": 0}).module().PARAMETERS
        ('alpha', 'omega_1', 'omega_2')
        """
        return GeneratedModule(self.render("numpy"))
