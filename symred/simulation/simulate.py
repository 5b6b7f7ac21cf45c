"""Derive a network's phase equations, and run them beside the full equations."""

from collections.abc import Iterable, Sequence

import numpy as np

from symred.network.model import AnyNetwork, GeneralNetwork
from symred.numeric.prepare import system_of
from symred.numeric.system import History, System
from symred.reduction.derive import derive
from symred.simulation.full import Grid, follow_full
from symred.simulation.phase_model import PhaseModel, TabulatedModel
from symred.simulation.record import Run
from symred.simulation.torus import Torus
from symred.support.arrays import FloatArray
from symred.support.errors import InputError, TorusTooLargeError
from symred.support.feedback import note, stage
from symred.support.spelling import option

#: The most numbers in a result. They take 400 MB, and twice that while they are gathered.
_MAX_NUMBERS = 50_000_000


def simulate(
    network: AnyNetwork,
    epsilon: float,
    time: float,
    orders: Sequence[int],
    start: FloatArray,
    *,
    samples: int,
    normal_form: bool,
    slow: str | Iterable[str],
    cutoff: float | None,
    force: bool,
) -> Run:
    """Run from the true phases `start`. The orders must ascend. See `symred.simulate`."""
    _check_size(network, len(orders), samples)
    system = system_of(network)
    grid = Grid.of(system, epsilon, time, samples)
    # The torus of an extreme cycle is costly or poor, and order 1 can do without it.
    is_on_torus = orders[-1] > 1 or not system.has_extreme_cycle
    changes_series = normal_form or slow or cutoff is not None
    # The tables would keep every order of a coupling that itself depends on ε.
    is_linear = isinstance(network, GeneralNetwork) and network.epsilon is None
    models: list[PhaseModel]
    if not is_on_torus and is_linear and not changes_series:
        models, history = [TabulatedModel(system, epsilon)], _start_on_cycles(system, start)
    else:
        try:
            expansion = derive(
                network,
                orders[-1],
                amplitudes=is_on_torus,
                normal_form=normal_form,
                slow=slow,
                cutoff=cutoff,
                force=force,
            )
        except TorusTooLargeError:
            advice = option("order", 1) if system.has_extreme_cycle else "fewer nodes or orders"
            raise InputError(
                f"the run must start on the torus of order {orders[-1]}, which takes too many "
                f"grid points for these cycles. Try {advice}; {option('force', True)} insists"
            ) from None
        with stage("finding the start"):
            models = [PhaseModel(system, expansion, order, epsilon) for order in orders]
            if is_on_torus:
                history, start = Torus(system, expansion, models[-1]).start(start)
            else:
                history = _start_on_cycles(system, start)
    start_angles = [model.angles(start) for model in models]
    with stage("integrating the full equations"):
        full, states = follow_full(system, history, start, epsilon, grid)
    with stage("integrating the phase equations"):
        phases = {
            model.order: _follow_model(model, start, angles, grid.in_more_blocks())
            for model, angles in zip(models, start_angles, strict=True)
        }
    return Run(
        nodes=tuple(network.nodes[k] for k in system.phase_nodes.tolist()),
        drives=network.drives,
        omega=system.omega[system.phase_nodes],
        epsilon=epsilon,
        times=np.linspace(0, time, samples),
        full=full,
        orders=phases,
        states=system.to_user(states),
    )


def random_phases(network: AnyNetwork, seed: int) -> FloatArray:
    """Return seeded phases for the nodes that have one. A drive's phase νt starts at 0."""
    oscillators = len(network.nodes) - len(network.damped_nodes) - network.drives
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, oscillators)
    return np.append(phases, np.zeros(network.drives))


def _start_on_cycles(system: System, phases: FloatArray) -> History:
    """Return the start on the uncoupled cycles, for a system without delays."""
    note(
        "the full equations start on the uncoupled cycles, since these have no cheap and accurate "
        "torus; the transient adds an error of order ε², like that of order 1 itself"
    )
    return lambda _: system.on_cycles(phases[:, None])


def _follow_model(
    model: PhaseModel, start: FloatArray, angles: FloatArray, grid: Grid
) -> FloatArray:
    """Return the true phases of a phase model, by node and sample, from these phases and angles."""
    blocks = model.trajectory(angles, grid.interval, grid.block_lengths)
    chosen = grid.samples_by_block(f"phase equations of order {model.order}")
    sampled = (model.phases(next(blocks)[:, samples].copy()) for samples in chosen)
    return np.hstack([start[:, None], *sampled])


def _check_size(network: AnyNetwork, orders: int, samples: int) -> None:
    """Refuse a result that would not fit in memory."""
    variables = np.prod(network.state_shape) * (1 if network.is_general else 2)
    most = _MAX_NUMBERS // int(variables + len(network.nodes) * (orders + 1))
    if samples > most:
        raise InputError(
            f"{samples:,} samples are too many for this network; "
            f"the limit is {option('samples', most)}"
        )
