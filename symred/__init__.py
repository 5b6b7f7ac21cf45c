"""Exact high-order phase reduction of Stuart-Landau networks.

The names in `__all__` are the whole public interface. They load on first use, so that the
command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symred._version import __version__
from symred.support.errors import InputError

if TYPE_CHECKING:
    from symred.api.coupling_functions import CouplingFunctions, coupling_functions
    from symred.api.derive import Reduction, derive
    from symred.api.fit import Fit, fit
    from symred.api.formula import Formula, formula
    from symred.api.limit_cycle import LimitCycle, limit_cycle
    from symred.api.phases import phases
    from symred.api.reconstruct import Reconstruction, reconstruct
    from symred.api.result import Result, Term, load_result
    from symred.api.simulate import Simulation, simulate
    from symred.api.states import States, states
    from symred.api.verify import Verification, verify
    from symred.network.load import load_network

__all__ = [
    "CouplingFunctions",
    "Fit",
    "Formula",
    "InputError",
    "LimitCycle",
    "Reconstruction",
    "Reduction",
    "Result",
    "Simulation",
    "States",
    "Term",
    "Verification",
    "__version__",
    "coupling_functions",
    "derive",
    "fit",
    "formula",
    "limit_cycle",
    "load_network",
    "load_result",
    "phases",
    "reconstruct",
    "simulate",
    "states",
    "verify",
]

_HOMES = {
    "api.coupling_functions": ("CouplingFunctions", "coupling_functions"),
    "api.derive": ("Reduction", "derive"),
    "api.formula": ("Formula", "formula"),
    "api.result": ("Result", "Term", "load_result"),
    "api.simulate": ("Simulation", "simulate"),
    "api.states": ("States", "states"),
    "network.load": ("load_network",),
    "api.fit": ("Fit", "fit"),
    "api.limit_cycle": ("LimitCycle", "limit_cycle"),
    "api.phases": ("phases",),
    "api.reconstruct": ("Reconstruction", "reconstruct"),
    "api.verify": ("Verification", "verify"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"symred.{module}"), name)
    raise AttributeError(f"module 'symred' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
