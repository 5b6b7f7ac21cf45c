"""Derive the normal form whose states are sought, and choose its slow angles if none is named.

In a locked state every sum of slow angles stands still too, so none may be averaged away. The slow
angles are therefore the span of the named ones and of the exact resonances that occur in the
equations. If a derivation shows a resonance outside that span, it is repeated with the larger one.
The span of *all* exact resonances would be too large, since rational frequencies have resonances
of very high order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symred.algebra.modes import Span
from symred.analysis.angles import SlowAngles, equal_pairs
from symred.analysis.flow import SlowFlow
from symred.network.model import AnyNetwork, GeneralNetwork
from symred.reduction.derive import derive
from symred.reduction.resonance import averaged_angle, averaged_angle_message
from symred.results.conditions import slow_option
from symred.results.expansion import Expansion, Mode
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import HeldNotes, held_notes, note
from symred.support.messages import listed
from symred.support.spelling import option

#: Exact resonances are first sought up to this order, which has those of direct and relayed links.
_PROBING_ORDER = 2
#: Resonances of higher order are sought only in networks up to this size. In larger ones, the
#: search costs as much as the answer, and they would leave most nodes unlocked anyway.
_MAX_NODES_PROBED_FULLY = 8
#: The sense of a force is sought up to this order, which covers a chain of three damped nodes.
_MAX_ORDER_OF_FORCE = 4


class SlowEquations(NamedTuple):
    """A normal form with its slow angles, and the network if that is known."""

    angles: SlowAngles
    expansion: Expansion
    network: AnyNetwork | None

    def checked(self) -> "SlowEquations":
        """Return these equations, or refuse them if they can have no locked states."""
        angles = self.angles
        if len(angles.nodes) == 1:
            raise InputError(
                f"a single oscillator has no slow angle that could lock; {option('at', 'sync')} "
                f"without {option('epsilon')} gives its frequency as a series"
            )
        if not len(angles):
            raise InputError(
                f"there is no slow angle that could lock among the nodes {listed(angles.labels)}; "
                f"name one, as in {slow_option('phi_1 - phi_2')}"
            )
        if angles.drives > 1 and 0 in angles.omega[angles.oscillators :]:
            raise InputError("a forcing of frequency 0 is a constant; for states, write it as one")
        if angles.has_tied_drives:
            raise InputError(
                "states takes no forcing whose frequencies are in an integer ratio. Make the "
                "lowest an oscillator without inputs, and write the others as powers of it"
            )
        return self


def normal_form(
    network: AnyNetwork, order: int, slow: Sequence[Mode], force: bool, form: str = "auto"
) -> Expansion:
    """Derive the normal form that keeps the exact resonances and the span of these angles."""
    # To order 2 the closed form is never much longer than its table, and only it simplifies.
    if form == "auto" and order <= 2 and network.parameters:
        form = "real"
    return derive(network, order, normal_form=True, slow=slow, form=form, force=force, summed=True)


def given_normal_form(expansion: Expansion) -> SlowEquations:
    """Return the equations of a result that the user derived, if it suits a search for states."""
    if expansion.shift is None:
        raise InputError("states needs a normal form; derive it with normal_form=True or slow=")
    if len(expansion.model) < len(expansion.nodes):
        raise InputError("states needs the equations of all nodes; derive it without nodes=")
    if averaged := averaged_angle(expansion):
        raise InputError(f"in this normal form, {averaged_angle_message(expansion, averaged)}")
    return SlowEquations(SlowAngles(expansion), expansion, None)


class NormalForms:
    """The normal forms of one network, each derived only once.

    The notes of a derivation are held back until it is used for an answer.
    """

    def __init__(self, network: AnyNetwork, force: bool, form: str = "auto") -> None:
        self.network, self._force, self._form = network, force, form
        self._known: dict[object, tuple[SlowEquations, HeldNotes]] = {}

    def final(self, order: int, slow: Sequence[Mode]) -> SlowEquations:
        """Return the equations in which nothing that stands still is averaged, with their notes."""
        equations, notes = self._derived(order, slow)
        notes.show()
        return equations

    def probe(self, order: int, slow: Sequence[Mode]) -> SlowEquations:
        """Return the same as `final`, but without any note."""
        return self._derived(order, slow)[0]

    def default_slow(self, order: int, strongest: float) -> Sequence[Mode]:
        """Choose the slow angles besides the exact resonances, for |ε| up to `strongest`.

        These are all phase differences (1:1 locking) if there is no exact resonance, or if the
        coupling can bridge the frequencies. Otherwise there are none.
        """
        network = self.network
        if _are_alike(network):
            return ()
        is_model_pair = network.is_general and len(network.nodes) == 2
        angles = self.probe(1 if is_model_pair else min(order, _PROBING_ORDER), ()).angles
        first, *rest = angles.nodes[: angles.oscillators + 1]
        if angles.are_all_differences or not rest or (len(angles) and not strongest):
            return ()
        differences: list[Mode] = [((first, -1), (k, 1)) for k in rest]
        senses = np.ones(len(angles.nodes))  # −1 for a drive that locks clockwise
        if network.drives and self._locks_clockwise(order, differences):
            differences[-1] = (first, 1), (rest[-1], 1)
            senses[angles.oscillators] = -1

        may_resonate = order > _PROBING_ORDER and len(network.nodes) <= _MAX_NODES_PROBED_FULLY
        if len(angles) or (may_resonate and not network.is_general):
            is_bridged = strongest and self._can_bridge(order, differences, senses, strongest)
            if not is_bridged and (len(angles) or len(self.probe(order, ()).angles)):
                return ()
        if len(angles):
            note(
                f"|ε| = {strongest:g} can bridge the frequencies, so at every ε this is about 1:1 "
                f"locking of all nodes; {option('normal_form', True)} keeps to the exact resonances"
            )
        else:
            other = f"{option('slow')} names other angles"
            note(f"the frequencies differ, so this is about 1:1 locking; {other}")
        return differences

    def fewest_angles(self, slow: Sequence[Mode]) -> int:
        """Return a lower bound on the number of slow angles, without deriving anything."""
        network = self.network
        if network.is_general and _are_alike(network):
            return len(network.nodes) - 1
        return len(_independent([*slow, *_equal_frequency_pairs(network)]))

    def resonance_lost_in(self, detuned: "NormalForms", order: int) -> Sequence[Mode]:
        """Return this network's exact resonances, if they act and `detuned` lacks one of them."""
        if self.network.is_general or len(self.network.nodes) > _MAX_NODES_PROBED_FULLY:
            order = min(order, _PROBING_ORDER)
        angles, expansion, _ = self.probe(order, ())
        if not any(term.mode for term in expansion.phase):
            return ()
        # Several resonances may act from different orders on, so they are counted at the same one.
        compared = order if len(angles) > 1 else min(order, _PROBING_ORDER)
        remaining = detuned.probe(compared, ()).angles
        return angles.network_modes if len(remaining) == len(angles) - 1 else ()

    def _derived(self, order: int, slow: Sequence[Mode]) -> tuple[SlowEquations, HeldNotes]:
        """Derive with ever more slow angles, until no resonance appears outside their span."""
        network = self.network
        # Without named angles, sums of exact resonances are exact resonances and are kept anyway.
        kept = _independent([*slow, *_equal_frequency_pairs(network)]) if slow else ()
        while True:
            if (order, kept) not in self._known:
                with held_notes() as notes:
                    expansion = normal_form(network, order, kept, self._force, self._form)
                angles = SlowAngles(expansion, network.exact_frequencies)
                self._known[order, kept] = SlowEquations(angles, expansion, network), notes
            equations, notes = self._known[order, kept]
            if not kept or len(equations.angles) == len(kept):
                return equations, notes
            kept = _independent([*kept, *equations.angles.network_modes])

    def _can_bridge(
        self, order: int, differences: Sequence[Mode], senses: FloatArray, epsilon: float
    ) -> bool:
        """Return whether the leading order of the coupling could give all nodes one frequency."""
        leading = min(order, 2) if self.network.damped_nodes else 1  # a relay acts from order 2
        angles, expansion, _ = self.probe(leading, differences)
        flow = SlowFlow.of(angles, expansion)
        by_term = epsilon ** np.arange(leading + 1) @ abs(flow.phasors[0])
        omega, bound = senses * flow.omega[0], flow.layout.by_node @ by_term
        return bool(np.max(omega - bound) <= np.min(omega + bound))

    def _locks_clockwise(self, order: int, differences: Sequence[Mode]) -> bool:
        """Return whether the first drive locks through exp(−iνt), as the only or nearer sense."""
        (first, _), (drive, _) = differences[-1]
        omega = self.network.exact_frequencies
        if omega is None or self.network.parameters:
            return False

        def acts(sign: int, n: int) -> bool:
            slow = [*differences[:-1], ((first, sign), (drive, 1))]
            terms = self.probe(n, slow).expansion.phase
            return any(drive in dict(term.mode) for term in terms)

        # A force that passes through damped nodes, or has a factor ε, first acts at order n > 1.
        for n in range(1, min(order, _MAX_ORDER_OF_FORCE) + 1):
            if acts(1, n):
                return bool(omega[first] * omega[drive] < 0) or not acts(-1, n)
            if acts(-1, n):
                break
        return False


def _are_alike(network: AnyNetwork) -> bool:
    """Return whether all nodes with a phase plainly have one frequency."""
    if isinstance(network, GeneralNetwork):
        return len(set(network.flow)) == 1 and len(set(network.initial or ())) <= 1
    phase_nodes = len(network.nodes) - len(network.damped_nodes)
    return len(_equal_frequency_pairs(network)) == phase_nodes - 1


def _equal_frequency_pairs(network: AnyNetwork) -> list[Mode]:
    damped, frequencies = network.damped_nodes, enumerate(network.exact_frequencies or ())
    pairs = equal_pairs((k, omega) for k, omega in frequencies if k not in damped)
    return [((first, -1), (k, 1)) for first, k in pairs]


def _independent(modes: Sequence[Mode]) -> tuple[Mode, ...]:
    distinct = list(dict.fromkeys(modes))
    redundant = set(Span(distinct).redundant)
    return tuple(mode for mode in distinct if mode not in redundant)
