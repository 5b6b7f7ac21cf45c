"""Point out names that are valid, but that probably do not mean what the user thinks."""

from itertools import chain, islice

from sympy.core.alphabets import greeks

from symred.expressions.names import python_name
from symred.expressions.syntax import Call, Tree, names_of
from symred.network.binding.bind import Binding
from symred.network.building.forcing import ABOUT_TIME, PERIODIC_FUNCTIONS
from symred.network.model import BaseNetwork
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import suggestion

#: The most notes about new parameters. More, as from a node table of symbols, are deliberate.
_MAX_NOTES = 5
#: The most names among which a similar spelling is sought, since each comparison is slow.
_MAX_COMPARED_NAMES = 1000
#: Shorter names are all spelt alike, so a suggestion would be arbitrary.
_MIN_SUGGESTED_LENGTH = 3


def note_undeclared_time(binding: Binding) -> None:
    """Tell of a `t` in a sine, a cosine or an exponential that is a parameter, and so constant."""

    def is_in_periodic_function(tree: Tree) -> bool:
        if not isinstance(tree, Call):
            return False
        if tree.head in PERIODIC_FUNCTIONS:
            return "t" in names_of(tree)
        return any(map(is_in_periodic_function, tree.arguments))

    if "t" in binding.parameters:
        for tree, place in binding.spec.entries():
            if is_in_periodic_function(tree):
                note(f"t is a parameter here, so it is constant; {ABOUT_TIME}", place)
                return


def note_undeclared_epsilon(binding: Binding) -> None:
    """Tell of a parameter that is named like ε, since its terms do not count as higher orders."""
    spec, names = binding.spec, (binding.parameters, binding.new_parameters)
    for name in ("epsilon", "ε", "eps"):
        is_parameter = any(name in group for group in names)
        # A model's own `eps` is usually its ratio of time scales.
        is_own = name == "eps" and (bool(spec.model) or binding.values.has(name))
        if is_parameter and not is_own and name != spec.epsilon:
            hint = "" if spec.epsilon else f'; declare it with epsilon = "{name}"'
            entries = chain(spec.entries(), binding.new_parameters.values())
            note(
                f"{name} is an ordinary parameter here, not the small parameter that multiplies "
                f"the coupling, so it does not raise the order of a term{hint}",
                next(place for tree, place in entries if name in names_of(tree)),
            )


def note_new_parameters(binding: Binding, network: BaseNetwork) -> None:
    """Tell of the parameters that only a value brought in, since they may be misspelt."""
    if not binding.new_parameters:
        return
    remaining = set(network.parameters)
    known = list(islice(binding.parameters, _MAX_COMPARED_NAMES))
    for name in islice(filter(remaining.__contains__, binding.new_parameters), _MAX_NOTES):
        similar = known
        if name.lower() in greeks:  # Delta is spelt correctly, however much it resembles beta
            similar = [other for other in known if other.lower() == name.lower()]
        hint = suggestion(name, similar) if len(name) >= _MIN_SUGGESTED_LENGTH else ""
        note(f"{name} is a new parameter{hint}", binding.new_parameters[name].place)


def check_spellings(binding: Binding, network: BaseNetwork) -> None:
    """Refuse two parameters, such as `lambda` and `lambda_`, that results would spell alike."""
    # Listing the parameters of a large network takes a while, and is seldom needed here.
    written = chain(binding.parameters, binding.new_parameters, binding.values.values)
    if not any(name.endswith("_") for name in written):
        return
    names = set(network.parameters)
    for name in network.parameters:
        if name != python_name(name) and python_name(name) in names:
            raise InputError(
                f"the parameters {name} and {name}_ would both be {name}_ in results; rename one"
            )
