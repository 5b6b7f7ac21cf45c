"""From a network to its result."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from symred.api.result import Label, Result
from symred.network.load import as_network
from symred.reduction.derive import Derivation


class Reduction:
    """The reduction of one network, for raising the order step by step.

    It keeps what it has computed. The arguments are those of `derive`.
    """

    def __init__(self, network: Any, *, exact: bool = False, digits: int | None = None) -> None:
        self._derivation = Derivation(as_network(network), exact=exact, digits=digits)

    def up_to(
        self,
        order: int,
        *,
        nodes: Iterable[Label] | None = None,
        amplitudes: bool = False,
        form: str = "auto",
        force: bool = False,
        executor: Executor | None = None,
        normal_form: bool = False,
        slow: str | Iterable[str] = (),
        cutoff: float | None = None,
    ) -> Result:
        """All terms of orders 1 to `order`."""
        expansion = self._derivation.up_to(
            order,
            nodes=nodes,
            amplitudes=amplitudes,
            form=form,
            force=force,
            executor=executor,
            normal_form=normal_form,
            slow=slow,
            cutoff=cutoff,
        )
        return Result(expansion)


def derive(
    network: Any,
    order: int = 2,
    *,
    nodes: Iterable[Label] | None = None,
    amplitudes: bool = False,
    form: str = "auto",
    exact: bool = False,
    digits: int | None = None,
    force: bool = False,
    executor: Executor | None = None,
    normal_form: bool = False,
    slow: str | Iterable[str] = (),
    cutoff: float | None = None,
) -> Result:
    """The phase equations of a network, through ε^order.

    network: from `load_network`, or anything that it reads, such as "chain:3".
    nodes: derive only these, and pay only for their neighbourhood.
    amplitudes: also derive the corrections r⁽ⁿ⁾ to |A|.
    form: "real" or "complex" for a closed form, or "staged"; "auto" is "real" while it is short.
    exact, digits: with no symbol left, give formulas or so many digits in the place of floats.
    force: start even if the estimated size is beyond the limits.
    executor: a `concurrent.futures` executor for the nodes of a large numeric network.
    normal_form: keep only the resonant modes, by a change of variables φ = θ + ξ(θ).
    slow: angles such as "2*phi_1 - phi_2" that it keeps too; they imply `normal_form`.
    cutoff: for a [model], leave out modes below this share of their order's largest (1e-10).
    """
    return Reduction(network, exact=exact, digits=digits).up_to(
        order,
        nodes=nodes,
        amplitudes=amplitudes,
        form=form,
        force=force,
        executor=executor,
        normal_form=normal_form,
        slow=slow,
        cutoff=cutoff,
    )
