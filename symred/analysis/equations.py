"""The normal form whose states are sought, and which angles are slow if the user names none."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from symred.analysis.angles import SlowAngles
from symred.analysis.flow import SlowFlow
from symred.network.model import GeneralNetwork, Network
from symred.reduction.derive import derive
from symred.results.expansion import Expansion, Mode
from symred.support.errors import InputError
from symred.support.feedback import logger, note

#: The matrices of the analysis are dense.
_MOST_NODES = 2000


class SlowEquations(NamedTuple):
    """A normal form, with its slow angles."""

    angles: SlowAngles
    expansion: Expansion


def slow_equations(
    network: Network | GeneralNetwork, order: int, slow: Any, force: bool = False
) -> SlowEquations:
    """The normal form that keeps these angles and the exact resonances."""
    if len(network.nodes) > _MOST_NODES and not force:
        raise InputError(f"states takes up to {_MOST_NODES:,} nodes; --force lifts the limit")
    # To order 2 the closed form is never much longer than its table, and only it simplifies.
    form = "real" if order <= 2 and network.parameters else "auto"
    expansion = derive(network, order, normal_form=True, slow=slow, form=form, force=force)
    return SlowEquations(SlowAngles(network, expansion), expansion)


def default_slow(
    network: Network | GeneralNetwork, order: int, strongest: float, force: bool
) -> Sequence[Mode]:
    """Nothing but the exact resonances, or else the angles of locking at one frequency.

    It is the latter if there is no resonance, or if ε = `strongest` can bridge the frequencies.
    """
    with quietly():
        angles, _ = slow_equations(network, min(order, 2), (), force)
        first, *rest = angles.nodes[: angles.oscillators + 1]
        if angles.tie_all or not rest or (len(angles) and not strongest):
            return ()
        differences: list[Mode] = [((first, -1), (k, 1)) for k in rest]
        senses = np.ones(len(angles.nodes))
        if network.drives and _is_clockwise(angles, differences, force):
            differences[-1], senses[angles.oscillators] = ((first, 1), (rest[-1], 1)), -1
        if len(angles):
            flow = SlowFlow(*slow_equations(network, 1, differences, force))
            omega, pull = senses * flow.omega, strongest * abs(flow.phasors[1]).sum(axis=1)
            if np.max(omega - pull) > np.min(omega + pull):
                return ()
    if len(angles):
        note(
            f"|ε| = {strongest:g} can bridge the frequencies, so at every ε this is about 1:1 "
            "locking of all nodes; --normal-form keeps to the exact resonances"
        )
    else:
        note("the frequencies differ, so this is about 1:1 locking; --slow names other angles")
    return differences


def resonance_at(
    network: Network | GeneralNetwork, detuned: Network | GeneralNetwork, order: int, force: bool
) -> Sequence[Mode]:
    """The one slow angle that a network has by exact resonance, if it is lost on detuning."""
    with quietly():
        (angles, tuned), (off, _) = (
            slow_equations(each, min(order, 2), (), force) for each in (network, detuned)
        )
    if len(angles) != 1 or len(off) or not any(term.mode for term in tuned.phase):
        return ()
    return [tuple((angles.nodes[j], index) for j, index in angles.modes[0])]


def _is_clockwise(angles: SlowAngles, differences: Sequence[Mode], force: bool) -> bool:
    """Whether the first drive locks through exp(−iνt): that alone acts, or it is the nearer."""
    network, ((first, _), (drive, _)) = angles.network, differences[-1]
    if not isinstance(network, Network) or network.parameters:
        return False

    def acts(sign: int) -> bool:
        slow = [*differences[:-1], ((first, sign), (drive, 1))]
        terms = slow_equations(network, 1, slow, force).expansion.phase
        return any(drive in dict(term.mode) for term in terms)

    return acts(1) and (bool(network.omega[first] * network.omega[drive] < 0) or not acts(-1))


@contextmanager
def quietly() -> Iterator[None]:
    """Without the notes of a derivation that only serves a search."""

    def is_kept(record: logging.LogRecord) -> bool:
        return record.levelno != logging.WARNING

    logger.addFilter(is_kept)
    try:
        yield
    finally:
        logger.removeFilter(is_kept)
