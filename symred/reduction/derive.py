"""From a network to its expansion: checks the request, and gathers the answer."""

from collections.abc import Iterable
from concurrent.futures import Executor
from numbers import Integral
from typing import Any, get_args

from sympy import Symbol

from symred.expressions.names import python_name
from symred.network.model import GeneralNetwork, Network
from symred.reduction.choice import Chooser
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Request, checked_order, is_count, position_of
from symred.reduction.resonance import note_small_divisor, slow_angles
from symred.reduction.summary import node_model
from symred.results.expansion import Expansion, Form
from symred.support.errors import InputError, first_few, suggestion
from symred.support.memory import no_cycle_collection

FORMS = ("auto", *(form for form in get_args(Form) if form != "numbers"))
MOST_DIGITS = 4000


class Derivation:
    """The reduction of one network. Asking for a higher order costs only the new orders."""

    def __init__(
        self, network: Network | GeneralNetwork, *, exact: bool = False, digits: int | None = None
    ) -> None:
        if isinstance(network, GeneralNetwork):
            raise InputError(
                "only Stuart-Landau networks can be derived; for a [model], use 'reconstruct'"
            )
        if digits is not None:
            _check_digits(network, digits, exact)
        self._network = network
        self._equations = NetworkEquations(network)
        self._chooser = Chooser(self._equations, exact, digits)
        self._digits = digits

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
        found = self._chooser.formulas(request, form, force, executor)
        is_numeric = found.form == "numbers" and self._digits is None
        tables = {name: tuple(terms) for name, terms in found.tables.items()}
        if "shift" in tables:
            values = {Symbol(name): value for name, value in network.defaults.items()}
            omega = {
                k: w.xreplace(values)
                for k, w in enumerate(network.omega)
                if k not in network.damped
            }
            mu = [abs(float(m)) for m in set(network.mu) if m.is_number] or [1.0]
            numbers = {k: float(w) for k, w in omega.items() if w.is_number}
            note_small_divisor(tables["shift"], numbers, 2 * min(mu), network.tags)
        parts = ("re", "im") if amplitudes and network.damped else ()
        return Expansion(
            nodes=network.nodes,
            order=request.order,
            parameters=tuple(map(python_name, network.parameters)),
            definitions=found.definitions,
            phase=tables.get("phase", ()),
            amplitude=tables.get("amplitude", ()) if amplitudes else None,
            form=found.form,
            model={k: node_model(self._equations, k, is_numeric) for k in request.nodes},
            defaults={
                python_name(name): float(network.defaults[name])
                for name in network.parameters
                if name in network.defaults and network.defaults[name].is_number
            },
            digits=self._digits,
            shift=None if kept is None else tables.get("shift", ()),
            slow=angles,
            state={part: tables.get(part, ()) for part in parts},
        )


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


def _check_digits(network: Network, digits: int, exact: bool) -> None:
    if not is_count(digits) or digits > MOST_DIGITS:
        raise InputError(f"--digits {digits!r}: must be a whole number from 1 to {MOST_DIGITS}")
    if exact:
        raise InputError("--exact writes formulas, and --digits numbers: choose one")
    if left := network.parameters:
        names = first_few(left)
        raise InputError(f"--digits needs a value for every parameter; use --set for {names}")


def _positions(network: Network, labels: Iterable[str | int] | None) -> tuple[int, ...]:
    if labels is None:
        return tuple(range(len(network.nodes)))
    wanted = [str(labels)] if isinstance(labels, str | Integral) else list(map(str, labels))
    places = {label: k for k, label in enumerate(network.nodes)}
    if not wanted:
        raise InputError("nodes: the list is empty")
    return tuple(sorted({position_of(label, places) for label in wanted}))
