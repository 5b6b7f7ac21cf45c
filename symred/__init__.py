"""Exact high-order phase reduction of Stuart-Landau networks.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symred._version import __version__
from symred.support.errors import InputError

if TYPE_CHECKING:
    from symred.api import Reduction, Result, Term, derive, load_result
    from symred.api_formula import Formula, formula
    from symred.network.load import load_network
    from symred.numeric.fit import fit
    from symred.numeric.phase import phases
    from symred.numeric.reconstruct import reconstruct
    from symred.validation.verify import verify

__all__ = [
    "Formula",
    "InputError",
    "Reduction",
    "Result",
    "Term",
    "__version__",
    "derive",
    "fit",
    "formula",
    "load_network",
    "load_result",
    "phases",
    "reconstruct",
    "verify",
]

_HOMES = {
    "Formula": "api_formula",
    "Reduction": "api",
    "Result": "api",
    "Term": "api",
    "derive": "api",
    "fit": "numeric.fit",
    "formula": "api_formula",
    "load_network": "network.load",
    "load_result": "api",
    "phases": "numeric.phase",
    "reconstruct": "numeric.reconstruct",
    "verify": "validation.verify",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'symred' has no attribute {name!r}")
    return getattr(import_module(f"symred.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
