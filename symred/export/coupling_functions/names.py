"""The names under which the coupling functions are printed, in tables and in LaTeX."""

from symred.export.formula.names import SymbolNames
from symred.export.options import Options
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.results.formula.variant import INDICES

#: The symbols that always keep their names.
_FIXED = ("epsilon", "theta", "psi", "N")


def names_of(formula: ModelFormula, options: Options) -> SymbolNames:
    """Return the names for one output. It defines the functions, and takes K and ω as given."""
    stems = dict.fromkeys(map(stem_of, formula.functions))
    return SymbolNames(options, ("K", "omega"), stems, [*_FIXED, *INDICES[: formula.order + 1]])


def stem_of(function: MotifFunction) -> str:
    """Return the letter by which options name a function: H, P, C, or F for all higher ones."""
    return function.name[0]


def number_of(function: MotifFunction) -> str:
    """Return the 2 of F3_2, the second function of order 3. H, P and C have no number."""
    return function.name.partition("_")[2]
