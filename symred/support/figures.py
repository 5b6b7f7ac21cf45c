"""Saving plots, the same bytes each time."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from symred.support.errors import InputError
from symred.support.output import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: With what each format would stamp in, and so make two runs differ.
_FORMATS = {".png": {"Software": None}, ".pdf": {"CreationDate": None}}


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Fail before the work when the plot has nowhere to go."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png or .pdf")
    check_writable(path)


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    """Write the figure in the format of the suffix."""
    check_plot_path(path)
    suffix, buffer = Path(path).suffix.lower(), io.BytesIO()
    figure.savefig(buffer, format=suffix[1:], dpi=130, metadata=_FORMATS[suffix])
    write_atomically(path, [buffer.getvalue()])
