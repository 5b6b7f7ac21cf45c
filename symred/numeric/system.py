"""A network that is ready to be simulated."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from symred.network.model import GeneralNetwork, Network
from symred.network.substitute import require_values
from symred.numeric.field import Array
from symred.numeric.general import General
from symred.numeric.stuart_landau import StuartLandau
from symred.support.parallel import spread

#: Both offer omega, phased, rate, pull, memory, extent, symmetric, frame, accuracy, costly, field
#: and corotating, and the methods on_cycles, first_order and measure.
System = StuartLandau | General

#: States in one piece of work. It is fixed, so that results do not depend on the executor.
PIECE = 8192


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
