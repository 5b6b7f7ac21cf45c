"""Put the parts of a network together."""

from dataclasses import replace

from sympy import S, Symbol

from symred.network.binding.bind import Binding
from symred.network.building import slips
from symred.network.building.coupling import build_coupling
from symred.network.building.general import build_general
from symred.network.building.links import build_links
from symred.network.building.oscillators import build_oscillators
from symred.network.building.small_parameter import with_epsilon_in_coupling
from symred.network.model import AnyNetwork, Network
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.support.messages import located


def build(binding: Binding) -> AnyNetwork:
    """Return the finished network, or raise InputError at the first value that is not allowed."""
    spec, values, with_defaults = binding.spec, binding.values, binding.with_defaults
    slips.note_undeclared_time(binding)
    slips.note_undeclared_epsilon(binding)
    if spec.epsilon is not None and values.has(spec.epsilon):
        cause = f"{spec.epsilon} is the small parameter of the expansion, so it takes no value"
        raise located(values.places[spec.epsilon], cause)
    network: AnyNetwork
    if spec.model:
        network = build_general(spec, values)
    else:
        network = _build_stuart_landau(spec, values, with_defaults)
    slips.check_spellings(binding, network)
    slips.note_new_parameters(binding, network)
    defaults = {}
    if with_defaults is not None:
        candidates = {name: with_defaults(name) for name in network.parameters}
        defaults = {name: value for name, value in candidates.items() if value.is_number}
    return replace(network, bound=values.values, defaults=defaults)


def _build_stuart_landau(
    spec: Specification, values: ValueTable, with_defaults: ValueTable | None
) -> Network:
    if with_defaults is not None:  # a default must pass the same checks as a value
        build_oscillators(spec, with_defaults, None)
        if any(link.delay is not S.Zero for link in spec.links):
            build_links(spec, with_defaults)
    network, links = build_oscillators(spec, values, with_defaults), build_links(spec, values)
    coupling, forcing = build_coupling(spec, values)
    # Each drive is one more oscillator, on the unit circle and with α = 0.
    drives = len(forcing.labels)
    network = replace(
        network,
        nodes=(*network.nodes, *forcing.labels),
        omega=(*network.omega, *forcing.frequencies),
        alpha=network.alpha + (S.Zero,) * drives,
        mu=network.mu + (S.One,) * drives,
        scale=network.scale and network.scale + (S.One,) * drives,
        links=links,
        coupling=coupling,
        drives=drives,
        epsilon=None if spec.epsilon is None else Symbol(spec.epsilon),
    )
    return with_epsilon_in_coupling(network)
