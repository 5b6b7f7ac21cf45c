"""Match the keys that were given values with the names that a network uses.

A key is either a full name, such as `omega_2`, or a stem, such as `omega`, which sets every name
of its family. A key that matches nothing is refused, since it is probably misspelt.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

from symred.expressions.syntax import names_of
from symred.network.binding.values import Layer
from symred.network.specification import Specification, names_of_entries, stem_of
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed, located, quoted, unknown


class Matching:
    """The names that a network has, and the stem that sets each.

    The constructor raises InputError for a key that matches none of them.
    `used` are the names in the specification. The `given` layers come from the caller, and the
    `stored` ones from the file.
    """

    def __init__(
        self,
        spec: Specification,
        used: Iterable[str],
        given: Sequence[Layer],
        stored: Sequence[Layer],
    ) -> None:
        self.spec, self._stored = spec, stored
        self._items = [item for layer in (*given, *stored) for item in layer.items()]
        #: The names and stems that were given a value, as an ordered set.
        self.keys = dict.fromkeys(key for key, _ in self._items)
        #: The parameters that the specification uses, as an ordered set.
        self.parameters = dict.fromkeys(name for name in used if not spec.is_variable(name))
        #: The names that occur only in values, each with the first value that uses it.
        self.auxiliary = self._find_auxiliary()
        #: The stem of each name that has one.
        self.stems = self._find_stems() if self._items else {}
        self._check_keys()
        self._note_keys_that_are_also_stems()

    def _find_auxiliary(self) -> dict[str, Entry]:
        auxiliary: dict[str, Entry] = {}
        for key, entry in self._items:
            for name in names_of(entry.tree):
                if name in self.spec.reserved:
                    raise located(entry.place, self.spec.misplaced(name))
                if self.spec.is_variable(name):
                    raise located(entry.place, f"{name} is a variable, so no value can use it")
                if name not in self.parameters:
                    auxiliary.setdefault(name, entry)
            # From the caller, `alpha=alpha` keeps a symbol. In a file it must be a mistake.
            if entry.tree == key and any(layer.get(key) is entry for layer in self._stored):
                raise located(entry.place, f"circular values: {key} -> {key}")
        return auxiliary

    def _find_stems(self) -> dict[str, str]:
        stems = {}
        for name in (*self.parameters, *self.auxiliary):
            if name in self.spec.cell_values:
                continue  # in XPPAUT, `k_1` has nothing to do with `k`
            if stem := stem_of(name, self.spec.tag_positions):
                stems[name] = stem
                continue
            # `g` also stands for `g_in` and `g_out`, where it can mean nothing else.
            head = name.partition("_")[0]
            is_free = head not in self.parameters and head not in self.auxiliary
            if head and is_free and name in self.parameters:
                stems[name] = head
        constants = chain(*self.spec.oscillators.values())
        if self.spec.is_dimensional and "beta" in names_of_entries(constants):
            # The saturation β has nothing to do with the lags beta_j_k.
            for link in self.spec.links:
                stems.pop(self.spec.link_name("beta", link.source, link.target), None)
        return stems

    def _check_keys(self) -> None:
        stems = dict.fromkeys(self.stems.values())
        definitions = self.spec.vocabulary.definitions
        for key, entry in self._items:
            if key in definitions.quantities:
                cause = f"{key} is defined in [define]; only parameters can be given values"
                raise located(entry.place, cause)
            is_used_by_another_value = self.auxiliary.get(key, entry) is not entry
            if key in self.parameters or key in stems or is_used_by_another_value:
                continue
            if self.spec.is_variable(key):
                raise located(entry.place, self.spec.not_a_parameter(key))
            # The file may give a value that only a definition needs, even an unused one.
            if key not in definitions.names or self.spec.values.get(key) is not entry:
                raise located(entry.place, self._unknown_key(key, stems))

    def _unknown_key(self, key: str, stems: Iterable[str]) -> InputError:
        spec = self.spec
        constant = stem_of(key, spec.tag_positions) or key
        open_names = {*spec.settable, *self.parameters, *map(self.stems.get, self.parameters)}
        if constant in spec.oscillators and constant not in open_names:
            return InputError(f"unknown parameter {quoted(key)}: the file itself fixes {constant}")
        valid = dict.fromkeys((*stems, *spec.settable, *self.parameters, *self.auxiliary))
        valid.pop(key, None)
        return unknown("parameter", key, valid)

    def _note_keys_that_are_also_stems(self) -> None:
        """Tell of a key that sets both a parameter and a family, which the user may not expect."""
        both = self.keys.keys() & self.parameters.keys() & set(self.stems.values())
        for key in sorted(both):
            rest = [n for n in self.parameters if self.stems.get(n) == key and n not in self.keys]
            if rest:
                note(f"the value of {key} also goes to {listed(rest)}")
