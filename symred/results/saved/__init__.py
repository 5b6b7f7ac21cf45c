"""The saved form of a result, which is JSON. `load` gives back what `dump` was given.

`writer.py` shows the layout of the file. `reader.py` reads it, with `models.py` for the entries of
the nodes and `fields.py` for the checks of single values. docs/data.md describes the format.
"""

from symred.results.saved.reader import load
from symred.results.saved.writer import dump

__all__ = ["dump", "load"]
