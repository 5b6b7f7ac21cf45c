"""The entry to a derivation: check the arguments, run the recursion, and return the expansion."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from numbers import Integral
from typing import Any, cast, get_args

from symred.expressions.python_values import is_integer
from symred.network.model import AnyNetwork, GeneralNetwork, Network
from symred.reduction.choice import Chooser
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Request, checked_order, position_of
from symred.reduction.resonance import SlowAnglesLike, note_averaged_angle, rates_of, slow_angles
from symred.reduction.summary import expansion_of
from symred.results.expansion import Expansion, Form
from symred.results.small_divisors import note_small_divisor
from symred.support.errors import InputError
from symred.support.memory import no_cycle_collection
from symred.support.messages import listed, suggestion
from symred.support.spelling import option

FORMS = ("auto", *(form for form in get_args(Form) if form != "numbers"))
#: Python refuses to convert integers of more than 4,300 digits to text.
MOST_DIGITS = 4000


class Derivation:
    """The reduction of one network. Asking for a higher order costs only the new orders."""

    def __init__(
        self, network: AnyNetwork, *, exact: bool = False, digits: int | None = None
    ) -> None:
        if network.is_general:
            _refuse_for_model({option("exact", True): exact, option("digits"): digits is not None})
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
        slow: SlowAnglesLike | None = (),
        cutoff: float | None = None,
        summed: bool = False,
    ) -> Expansion:
        """Return all terms of orders 1 to `order`. The arguments are those of `symred.derive`.

        `summed` says that the caller only evaluates the normal form, and never lists its terms. A
        [model] then keeps even the smallest modes, and skips the change of variables.
        """
        network = self._network
        order = checked_order(order)
        if form not in FORMS:
            raise InputError(f"unknown form {form!r}{suggestion(str(form), FORMS)}")
        if self._digits is not None and form not in ("auto", "real"):
            raise InputError(_formulas_or_digits(option("form", form)))
        angles = slow_angles(() if slow is None else slow, network)
        kept = angles if angles or normal_form else None  # naming an angle implies a normal form
        request = Request(_positions(network, nodes), order, bool(amplitudes), kept)
        if isinstance(network, GeneralNetwork):
            from symred.reduction.cycles.derive import derive_cycles  # needs scipy

            _refuse_for_model({option("form", form): form not in ("auto", "real")})
            expansion = derive_cycles(
                network, request, cutoff=cutoff, force=force, executor=executor, summed=summed
            )
        elif cutoff is not None:
            raise InputError(
                f"{option('cutoff')} is for a [model]; here no term is left out for being small"
            )
        else:
            found = self._chooser.answer(request, form, force, executor)
            expansion = expansion_of(self._chooser.equations, request, found, self._digits)
            if expansion.shift:
                note_small_divisor(expansion.shift, *rates_of(network), network.tags)
        note_averaged_angle(expansion, network)
        return expansion

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(NetworkEquations(cast(Network, self._network)), self._exact, self._digits)


def derive(
    network: AnyNetwork,
    order: int = 2,
    *,
    exact: bool = False,
    digits: int | None = None,
    **options: Any,
) -> Expansion:
    """Run one derivation, with the options of `Derivation.up_to`."""
    return Derivation(network, exact=exact, digits=digits).up_to(order, **options)


def _refuse_for_model(options: Mapping[str, bool]) -> None:
    """Refuse the first of these options that was given."""
    for name, is_given in options.items():
        if is_given:
            raise InputError(
                f"{name} is not for a [model], whose coefficients are floats with errors"
            )


def _formulas_or_digits(formulas_option: str) -> str:
    return f"{formulas_option} writes formulas, and {option('digits')} numbers: choose one"


def _check_digits(network: AnyNetwork, digits: int, exact: bool) -> None:
    if not is_integer(digits, 1, MOST_DIGITS):
        raise InputError(f"{option('digits', digits)}: must be an integer from 1 to {MOST_DIGITS}")
    if exact:
        raise InputError(_formulas_or_digits(option("exact", True)))
    if left := network.parameters:
        names = listed(left)
        raise InputError(
            f"{option('digits')} needs a value for every parameter; "
            f"use {option('values')} for {names}"
        )


def _positions(network: AnyNetwork, labels: Iterable[str | int] | None) -> tuple[int, ...]:
    """Return the sorted positions of the labelled nodes, or of all nodes."""
    if labels is None:
        return tuple(range(len(network.nodes)))
    wanted = [str(labels)] if isinstance(labels, str | Integral) else list(map(str, labels))
    places = {label: k for k, label in enumerate(network.nodes)}
    if not wanted:
        raise InputError("nodes: the list is empty")
    return tuple(sorted({position_of(label, places) for label in wanted}))
