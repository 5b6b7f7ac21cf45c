"""The phase and the phase velocity of given states."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symred.network.load import as_network
from symred.network.model import GeneralNetwork, Network
from symred.network.substitute import require_values
from symred.numeric.checks import finite, number
from symred.numeric.field import Array
from symred.numeric.general import General
from symred.numeric.stuart_landau import StuartLandau
from symred.support.errors import InputError
from symred.support.parallel import spread

#: Both offer omega, phased, rate, pull, memory, extent, symmetric, frame, accuracy, costly, field
#: and corotating, and the methods on_cycles, first_order and measure.
System = StuartLandau | General

#: States in one piece of work. It is fixed, so that results do not depend on the executor.
PIECE = 8192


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
    epsilon, system = number("epsilon", epsilon), system_of(network)
    if system.memory and epsilon:
        raise InputError("with delays, dφ/dt depends on the past; a state gives it only at ε = 0")
    shape: tuple[int, ...] = (len(network.nodes),)
    if isinstance(network, GeneralNetwork):
        shape += (len(network.variables),)
    given = finite("states", states, complex if isinstance(system, StuartLandau) else float)
    if given.shape[: len(shape)] != shape or given.ndim > len(shape) + 1 or not given.size:
        sizes = ", ".join(map(str, shape))
        raise InputError(f"states must have the shape {shape} or ({sizes}, M), not {given.shape}")
    rows = np.ascontiguousarray(given.reshape(np.prod(shape), -1).T)
    if isinstance(system, StuartLandau):
        rows = (rows / system.scale).view(float)
    phase, velocity = measure(system, rows, epsilon, executor)
    return (phase, velocity) if given.ndim > len(shape) else (phase[:, 0], velocity[:, 0])


def system_of(network: Network | GeneralNetwork) -> System:
    """The network, ready to be simulated."""
    require_values(network)
    return StuartLandau(network) if isinstance(network, Network) else General(network)


def measure(
    system: System, states: Array, epsilon: float, executor: Executor | None
) -> tuple[Array, Array]:
    """The phases and velocities of many states."""
    work = partial(system.measure, epsilon=epsilon)
    parts = list(spread(work, pieces(states), executor, f"phases at ε = {epsilon:g}"))
    return np.hstack([part[0] for part in parts]), np.hstack([part[1] for part in parts])


def pieces(rows: Array) -> list[Array]:
    """The rows, cut into pieces of work."""
    return np.split(rows, range(PIECE, len(rows), PIECE))
