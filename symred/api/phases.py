"""Measure the true phase and the phase velocity of given states."""

from concurrent.futures import Executor

import numpy as np
from numpy.typing import ArrayLike

from symred.network.load import as_network
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric.checks import checked_complex_array, checked_number
from symred.numeric.prepare import system_of
from symred.numeric.sampling import measure
from symred.support.arrays import FloatArray
from symred.support.errors import InputError


def phases(
    network: NetworkLike,
    states: ArrayLike,
    epsilon: float = 0.0,
    *,
    values: ParameterValues | None = None,
    executor: Executor | None = None,
) -> tuple[FloatArray, FloatArray]:
    """Return the true phases φ of a network's states, and their velocities dφ/dt.

    The true phase of a state is that of the point on the uncoupled cycle with which the state
    would end up in step. It is the phase that the derived equations describe, so this function
    lets you compare them with simulations of your own.

    Parameters
    ----------
    network : network or source
        A network from `load_network`, or anything that it reads. Every parameter needs a value.
    states : array_like
        For Stuart-Landau oscillators, the complex amplitudes of the N nodes (Z in the dimensional
        form), with the shape (N,), or (N, M) for M states. For a ``[model]`` with D variables,
        real numbers with the shape (N, D) or (N, D, M).
    epsilon : float, default 0
        The coupling strength ε. Only the velocities depend on it. It must be 0 if the network
        has delays, since the velocities then depend on the past too.
    values : dict, optional
        Values of parameters by name, as for `load_network`.
    executor : concurrent.futures.Executor, optional
        Spreads the states over its workers. The result is the same without it.

    Returns
    -------
    phases : ndarray of shape (N,) or (N, M)
        The phases, between 0 and 2π. Damped nodes have no phase, and so no row.
    velocities : ndarray of the same shape
        dφ/dt in the coupled network.

    Examples
    --------
    >>> import symred
    >>> values = {"omega": 1, "alpha": 0, "c": 1, "beta": 0}
    >>> phi, velocity = symred.phases("chain:2", [1, 1j], epsilon=0.1, values=values)
    >>> phi.round(4), velocity.round(4)
    (array([0.    , 1.5708]), array([1.1, 0.9]))
    """
    network = as_network(network, values)
    epsilon = checked_number("epsilon", epsilon)
    if network.has_delays and epsilon:
        raise InputError("with delays, dφ/dt depends on the past; a state gives it only at ε = 0")
    shape, given = network.state_shape, checked_complex_array("states", states)
    if given.shape[: len(shape)] != shape or given.ndim > len(shape) + 1 or not given.size:
        sizes = ", ".join(map(str, shape))
        raise InputError(f"states must have the shape {shape} or ({sizes}, M), not {given.shape}")
    system = system_of(network)
    rows = system.from_user(np.reshape(np.asarray(states), (*shape, -1)))
    phase, velocity = measure(system, rows, epsilon, executor)
    return (phase, velocity) if given.ndim > len(shape) else (phase[:, 0], velocity[:, 0])
