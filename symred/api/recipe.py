"""The arguments of one derivation, and how they depend on the output that it is for.

Some outputs need more than was asked for: a module has a function `state`, which needs the
amplitudes. Others are cheaper in another form. These rules live here, so that the command line and
`Result.save` write the same file.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from symred.network.model import AnyNetwork
from symred.reduction.derive import Derivation
from symred.reduction.resonance import SlowAnglesLike
from symred.results.expansion import Expansion

#: Up to this order and this number of parameters, a module has closed forms, which are easier to
#: read. Beyond either, the staged form is shorter, and quicker to derive and to run.
_MAX_CLOSED_ORDER = 2
_MAX_CLOSED_PARAMETERS = 200


@dataclass(frozen=True)
class Recipe:
    """The arguments of `symred.derive`, with the network loaded."""

    network: AnyNetwork
    order: int
    nodes: Iterable[str | int] | None = None
    #: None means "only for an output that needs them".
    amplitudes: bool | None = None
    form: str = "auto"
    exact: bool = False
    digits: int | None = None
    force: bool = False
    normal_form: bool = False
    slow: SlowAnglesLike = ()
    cutoff: float | None = None

    def for_output(self, format: str, content: str) -> "Recipe":
        """Return the recipe with the choices that were left open made for this output."""
        amplitudes, form = self.amplitudes, self.form
        is_module = format == "numpy"
        if amplitudes is None and (content == "amplitudes" or (is_module and self.nodes is None)):
            amplitudes = True
        if form == "auto" and (parameters := len(self.network.parameters)):
            is_long = self.order > _MAX_CLOSED_ORDER or parameters > _MAX_CLOSED_PARAMETERS
            shows_no_formula = content in ("modes", "hypergraph")
            if (is_module and is_long) or shows_no_formula:
                form = "staged"
        return replace(self, amplitudes=amplitudes, form=form)

    def run(
        self, executor: Executor | None = None, derivation: Derivation | None = None
    ) -> Expansion:
        """Derive. A `derivation` of the same network supplies the orders that it has already."""
        derivation = derivation or Derivation(self.network, exact=self.exact, digits=self.digits)
        return derivation.up_to(
            self.order,
            nodes=self.nodes,
            amplitudes=bool(self.amplitudes),
            form=self.form,
            force=self.force,
            executor=executor,
            normal_form=self.normal_form,
            slow=self.slow,
            cutoff=self.cutoff,
        )
