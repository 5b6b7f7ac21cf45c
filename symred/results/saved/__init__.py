"""The saved form of a result, which is JSON. `load` gives back what `dump` was given."""

from symred.results.saved.reader import load
from symred.results.saved.writer import dump

__all__ = ["dump", "load"]
