"""The phase and the phase velocity of given states."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symred.network.load import as_network
from symred.network.model import GeneralNetwork
from symred.numeric.checks import checked_array, checked_complex_array, checked_number
from symred.numeric.field import Array
from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import measure, system_of
from symred.support.errors import InputError


def phases(
    network: Any,
    states: ArrayLike,
    epsilon: float = 0.0,
    *,
    executor: Executor | None = None,
) -> tuple[Array, Array]:
    """The phases φ in [0, 2π) of a network's states, and dφ/dt at the coupling strength ε.

    For a Stuart-Landau network, `states` holds complex amplitudes (Z in the dimensional form),
    with the shape (N,) or (N, M). For a `[model]` with D variables the shape is (N, D) or
    (N, D, M). Both results have the shape (N,) or (N, M), less the rows of damped nodes.
    """
    network = as_network(network)
    epsilon, system = checked_number("epsilon", epsilon), system_of(network)
    if system.memory and epsilon:
        raise InputError("with delays, dφ/dt depends on the past; a state gives it only at ε = 0")
    shape: tuple[int, ...] = (len(network.nodes),)
    if isinstance(network, GeneralNetwork):
        shape += (len(network.variables),)
    given = (checked_complex_array if isinstance(system, StuartLandau) else checked_array)(
        "states", states
    )
    if given.shape[: len(shape)] != shape or given.ndim > len(shape) + 1 or not given.size:
        sizes = ", ".join(map(str, shape))
        raise InputError(f"states must have the shape {shape} or ({sizes}, M), not {given.shape}")
    rows = np.ascontiguousarray(given.reshape(np.prod(shape), -1).T)
    if isinstance(system, StuartLandau):
        rows = (rows / system.scale).view(float)
    phase, velocity = measure(system, rows, epsilon, executor)
    return (phase, velocity) if given.ndim > len(shape) else (phase[:, 0], velocity[:, 0])
