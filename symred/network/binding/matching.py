"""Matches the names that were given values with the names that a network uses."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace as replace_fields

from symred.expressions.names import python_name
from symred.expressions.syntax import Tree, names_of, replace
from symred.network.binding.values import Layer, Values, stem_of
from symred.network.specification import Entry, LinkEntry, Specification
from symred.support import limits
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed, located, quoted, suggestion, unknown

_NOTED = 5


class Binding:
    """A spec with its values. `given` comes from the caller, `stored` from the file."""

    def __init__(
        self, spec: Specification, given: Sequence[Layer], stored: Sequence[Layer]
    ) -> None:
        used = spec.names()
        self.given, self.stored = [_as_written(layer, used) for layer in given], stored
        self.entries = [item for layer in (*self.given, *stored) for item in layer.items()]
        self.keys = {name for name, _ in self.entries}
        self.tags = spec.tag_positions
        self.spec = self._individualised(spec, used)
        used = used if self.spec is spec else self.spec.names()
        self.names = dict.fromkeys(name for name in used if not spec.is_variable(name))
        #: Names that only values use, each with the first value that does.
        self.helpers = self._helpers()
        self.stems = self._stems() if self.entries else {}
        self._check_keys()
        self._note_stems()

    def values(self, symbolic: bool) -> Values:
        """The value of every name; if symbolic, without those from the file."""
        layers = self.given if symbolic else (*self.given, *self.stored)
        values = Values(layers, self.stems, self.spec.dialect)
        if len(self.names) > limits.PARAMETERS:
            free = sum(values.entry(name) is None for name in self.names)
            limits.check_count(free, limits.PARAMETERS, "parameters without a value")
        for layer in layers:
            for name in layer:
                values(name)
        return values

    def note_new(self, parameters: Collection[str]) -> None:
        """Tell of the parameters that only a value brought in: they may be slips."""
        left = set(parameters)
        for name in [name for name in self.helpers if name in left][:_NOTED]:
            if name not in self.keys:
                hint = suggestion(name, list(self.names)[:1000]) if len(name) > 2 else ""
                note(f"{name} is a new parameter{hint}", self.helpers[name].place)

    def _individualised(self, spec: Specification, used: dict[str, None]) -> Specification:
        """Where `alpha_2` has a value, node 2 uses it in the place of the shared `alpha`."""
        spare = self.keys - used.keys()
        shared = {stem_of(name, self.tags) for name in spare} - {None}
        if not shared and spare.isdisjoint(spec.settable):
            return spec
        spec = replace_fields(spec)
        taken = {*used, *(stem_of(name, self.tags) for name in used)}

        def own(entry: Entry, tag: str, key: str | None = None) -> Entry:
            if key in spec.settable and key not in taken:
                for name in (f"{key}_{tag}", key):
                    if name in spare:
                        return Entry(name, entry.place)
            names = (
                name
                for name in names_of(entry.tree)
                if not (name in spec.state or name in spec.reserved)
            )
            swaps = {name: f"{name}_{tag}" for name in names if f"{name}_{tag}" in spare}
            if key is None:  # in [model], the names that [oscillators] defines are its business
                swaps = {name: new for name, new in swaps.items() if name not in spec.oscillators}
            return Entry(replace(entry.tree, swaps), entry.place)

        def on_link(tree: Tree, link: LinkEntry) -> Tree:
            if isinstance(tree, str) and tree in shared:
                name = spec.link_name(tree, link.source, link.target)
                return name if name in spare else tree
            return tree

        spec.oscillators = {
            key: [own(entry, tag, key) for entry, tag in zip(entries, spec.tags, strict=True)]
            for key, entries in spec.oscillators.items()
        }
        spec.model, spec.radial = (
            {key: list(map(own, entries, spec.tags)) for key, entries in table.items()}
            for table in (spec.model, spec.radial)
        )
        spec.links = [
            link._replace(lag=on_link(link.lag, link), delay=on_link(link.delay, link))
            for link in spec.links
        ]
        return spec

    def _helpers(self) -> dict[str, Entry]:
        helpers: dict[str, Entry] = {}
        for key, entry in self.entries:
            for name in names_of(entry.tree):
                if name in self.spec.reserved:
                    raise located(entry.place, self.spec.misplaced(name))
                if self.spec.is_variable(name):
                    raise located(entry.place, f"{name} is a variable, so no value can use it")
                if name not in self.names:
                    helpers.setdefault(name, entry)
            if entry.tree == key and any(layer.get(key) is entry for layer in self.stored):
                raise located(entry.place, f"circular values: {key} -> {key}")
        return helpers

    def _stems(self) -> dict[str, str]:
        stems = {}
        for name in (*self.names, *self.helpers):
            if stem := stem_of(name, self.tags):
                stems[name] = stem
                continue
            head = name.partition("_")[0]
            # `g` also stands for `g_in` and `g_out`, where it can mean nothing else.
            loose = name in self.names and head not in self.names and head not in self.helpers
            if loose and head:
                stems[name] = head
        if self.spec.dimensional and "beta" in self._oscillator_names():
            # The saturation β has nothing to do with the lags beta_j_k.
            for link in self.spec.links:
                stems.pop(self.spec.link_name("beta", link.source, link.target), None)
        return stems

    def _oscillator_names(self) -> set[str]:
        entries = (entry for entries in self.spec.oscillators.values() for entry in entries)
        return {name for entry in entries for name in names_of(entry.tree)}

    def _check_keys(self) -> None:
        stems = dict.fromkeys(self.stems.values())
        for key, entry in self.entries:
            if key in self.names or key in stems or self.helpers.get(key, entry) is not entry:
                continue
            if self.spec.is_variable(key):
                role = self.spec.reserved.get(key, "a variable").partition(",")[0]
                raise located(entry.place, f"{key} is {role}, not a parameter")
            raise located(entry.place, self._unknown(key, stems))

    def _unknown(self, key: str, stems: Iterable[str]) -> InputError:
        constant = stem_of(key, self.tags) or key
        valid = dict.fromkeys((*stems, *self.spec.settable, *self.names, *self.helpers))
        own = {*self.spec.settable, *self.names, *map(self.stems.get, self.names)}
        if constant in self.spec.oscillators and constant not in own:
            return InputError(f"unknown parameter {quoted(key)}: the file itself fixes {constant}")
        valid.pop(key, None)
        return unknown("parameter", key, valid)

    def _note_stems(self) -> None:
        """A name that is both a parameter and a stem sets more than the user may think."""
        both = self.keys & self.names.keys() & set(self.stems.values())
        for key in sorted(both):
            rest = [n for n in self.names if self.stems.get(n) == key and n not in self.keys]
            if rest:
                note(f"the value of {key} also goes to {listed(rest)}")


def _as_written(layer: Layer, used: Collection[str]) -> Layer:
    """Results spell the network's `lambda` as `lambda_`, so a caller may set it by either name."""

    def spelling(key: str) -> str:
        plain = key[:-1]
        renamed = python_name(plain) == key and plain in used
        return plain if renamed and key not in used and plain not in layer else key

    return {spelling(key): entry for key, entry in layer.items()}
