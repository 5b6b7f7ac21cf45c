"""From a network to its expansion: checks the request, and gathers the answer."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from numbers import Integral
from typing import Any, cast, get_args

from symred.expressions.python_values import is_whole
from symred.network.model import GeneralNetwork, Network
from symred.reduction.choice import Chooser
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Request, checked_order, position_of
from symred.reduction.resonance import note_small_divisor, rates_of, slow_angles
from symred.reduction.summary import expansion_of
from symred.results.expansion import Expansion, Form
from symred.support.errors import InputError
from symred.support.memory import no_cycle_collection
from symred.support.messages import listed, suggestion

FORMS = ("auto", *(form for form in get_args(Form) if form != "numbers"))
MOST_DIGITS = 4000


class Derivation:
    """The reduction of one network. Asking for a higher order costs only the new orders."""

    def __init__(
        self, network: Network | GeneralNetwork, *, exact: bool = False, digits: int | None = None
    ) -> None:
        if isinstance(network, GeneralNetwork):
            _refuse_for_model({"--exact": exact, "--digits": digits is not None})
        elif digits is not None:
            _check_digits(network, digits, exact)
        self._network, self._exact, self._digits = network, exact, digits

    @no_cycle_collection()
    def up_to(
        self,
        order: int,
        *,
        nodes: Iterable[str | int] | None = None,
        amplitudes: bool = False,
        form: str = "auto",
        force: bool = False,
        executor: Executor | None = None,
        normal_form: bool = False,
        slow: Any = (),
        cutoff: float | None = None,
    ) -> Expansion:
        """All terms of orders 1..order."""
        network = self._network
        order = checked_order(order)
        if form not in FORMS:
            raise InputError(f"unknown form {form!r}{suggestion(str(form), FORMS)}")
        if self._digits is not None and form not in ("auto", "real"):
            raise InputError(f"--form {form} writes formulas, and --digits numbers: choose one")
        angles = slow_angles(() if slow is None else slow, network)
        kept = angles if angles or normal_form else None
        request = Request(_positions(network, nodes), order, bool(amplitudes), kept)
        if isinstance(network, GeneralNetwork):
            from symred.reduction.cycles.derive import derive_cycles  # needs scipy

            _refuse_for_model({f"--form {form}": form not in ("auto", "real")})
            return derive_cycles(network, request, cutoff=cutoff, force=force, executor=executor)
        if cutoff is not None:
            raise InputError("--cutoff is for a [model]; here no term is left out for being small")
        found = self._chooser.answer(request, form, force, executor)
        expansion = expansion_of(self._chooser.equations, request, found, self._digits)
        if expansion.shift:
            note_small_divisor(expansion.shift, *rates_of(network), network.tags)
        return expansion

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(NetworkEquations(cast(Network, self._network)), self._exact, self._digits)


def derive(
    network: Network | GeneralNetwork,
    order: int = 2,
    *,
    exact: bool = False,
    digits: int | None = None,
    **options: Any,
) -> Expansion:
    """One derivation, with the options of `Derivation.up_to`."""
    return Derivation(network, exact=exact, digits=digits).up_to(order, **options)


def _refuse_for_model(options: Mapping[str, bool]) -> None:
    for flag in (flag for flag, is_given in options.items() if is_given):
        raise InputError(f"{flag} is not for a [model], whose coefficients are floats with errors")


def _check_digits(network: Network, digits: int, exact: bool) -> None:
    if not is_whole(digits, 1, MOST_DIGITS):
        raise InputError(f"--digits {digits!r}: must be a whole number from 1 to {MOST_DIGITS}")
    if exact:
        raise InputError("--exact writes formulas, and --digits numbers: choose one")
    if left := network.parameters:
        names = listed(left)
        raise InputError(f"--digits needs a value for every parameter; use --set for {names}")


def _positions(
    network: Network | GeneralNetwork, labels: Iterable[str | int] | None
) -> tuple[int, ...]:
    if labels is None:
        return tuple(range(len(network.nodes)))
    wanted = [str(labels)] if isinstance(labels, str | Integral) else list(map(str, labels))
    places = {label: k for k, label in enumerate(network.nodes)}
    if not wanted:
        raise InputError("nodes: the list is empty")
    return tuple(sorted({position_of(label, places) for label in wanted}))
