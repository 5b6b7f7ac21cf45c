"""Derive the phase equations of a network."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import TypeVar, cast

from symred.api.recipe import Recipe
from symred.api.result import Label, Result, check_plottable
from symred.export.options import Options
from symred.network.load import as_network
from symred.network.sources import NetworkLike, ParameterValues
from symred.reduction.derive import Derivation
from symred.reduction.resonance import SlowAnglesLike

_T = TypeVar("_T")


def derive(
    network: NetworkLike,
    order: int = 2,
    *,
    nodes: Iterable[Label] | None = None,
    amplitudes: bool | None = None,
    form: str = "auto",
    exact: bool = False,
    digits: int | None = None,
    force: bool = False,
    executor: Executor | None = None,
    normal_form: bool = False,
    slow: SlowAnglesLike = (),
    cutoff: float | None = None,
    values: ParameterValues | None = None,
) -> Result:
    """Derive the phase equations of a network, as a series in the coupling strength ε.

    The equation of node k is dφ_k/dt = ω_k + ε Ψ_k⁽¹⁾(φ) + ε² Ψ_k⁽²⁾(φ) + …, and each Ψ_k⁽ⁿ⁾ is a
    sum of terms a cos(l·φ) + b sin(l·φ). The integer vector l is the term's Fourier mode. The
    coefficients a and b are formulas if any parameter has no value, and floats otherwise.

    Parameters
    ----------
    network : str, path, dict, graph, matrix or network
        A network from `load_network`, or anything that it reads, such as ``"chain:3"`` or the path
        of a network file.
    order : int, default 2
        The highest power of ε.
    nodes : iterable of str or int, optional
        Derive only the equations of the nodes with these labels. The cost then depends only on
        their neighbourhood.
    amplitudes : bool, optional
        Whether to derive the state on the torus too: the corrections r⁽ⁿ⁾ to ``|A|``, or the
        variables of a ``[model]``. By default they are left out, and the derivation is repeated
        with them if you ask for a module, whose function ``state`` needs them. True and False
        both avoid that second derivation.
    form : {"auto", "real", "complex", "staged"}, default "auto"
        How formulas are written: in closed form with cosines and sines, in closed form with
        complex exponentials, or as the steps of the recursion. "auto" means "real" while that is
        short, and "staged" otherwise.
    exact : bool, default False
        If every parameter has a value, give fractions and roots instead of floats.
    digits : int, optional
        If every parameter has a value, give this many correct digits instead of floats.
    force : bool, default False
        Start even if the estimated size of the result is beyond the limits.
    executor : concurrent.futures.Executor, optional
        Workers that share the nodes of a large numeric network.
    normal_form : bool, default False
        Average: change the variables by φ = θ + ξ(θ) so that only the resonant modes are left.
    slow : str or iterable of str, optional
        Angles such as ``"2*phi_1 - phi_2"`` that the normal form keeps although they are not
        exactly resonant. Naming one implies `normal_form`.
    cutoff : float, default 1e-10
        For a ``[model]``, leave out modes smaller than this fraction of the largest of their order.
    values : dict, optional
        Numbers or expressions for parameters, as ``--set`` gives them. A stem such as ``"omega"``
        sets ``omega_1``, ``omega_2`` and so on, to one value or to a list of values.

    Returns
    -------
    Result
        The equations. It prints as a table, and can be saved in every output format.

    Raises
    ------
    InputError
        If the network or an option is invalid, or the result would be too large.

    See Also
    --------
    Reduction : The same, keeping its work for a higher order.
    formula : Equations that are valid for every network.

    Examples
    --------
    >>> import symred
    >>> pair = symred.derive("chain:2", order=1, values={"c": 1, "beta": 0, "alpha": 0})
    >>> pair.equation(1)
    -epsilon*sin(phi_1 - phi_2) + omega_1
    """
    return Reduction(network, exact=exact, digits=digits, values=values).up_to(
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


class Reduction:
    """The phase reduction of one network, for raising the order step by step.

    It keeps what it has computed, so that a higher order usually costs only the new terms.

    Parameters
    ----------
    network : str, path, dict, graph, matrix or network
        A network from `load_network`, or anything that it reads.
    exact : bool, default False
        If every parameter has a value, give fractions and roots instead of floats.
    digits : int, optional
        If every parameter has a value, give this many correct digits instead of floats.
    values : dict, optional
        Numbers or expressions for parameters, as ``--set`` gives them.

    Examples
    --------
    >>> import symred
    >>> reduction = symred.Reduction("chain:3")
    >>> [len(reduction.up_to(n).terms(node=1, order=n)) for n in (1, 2)]
    [1, 4]
    """

    def __init__(
        self,
        network: NetworkLike,
        *,
        exact: bool = False,
        digits: int | None = None,
        values: ParameterValues | None = None,
    ) -> None:
        self._network, self._exact, self._digits = as_network(network, values), exact, digits
        self._derivation = Derivation(self._network, exact=exact, digits=digits)

    def up_to(
        self,
        order: int,
        *,
        nodes: Iterable[Label] | None = None,
        amplitudes: bool | None = None,
        form: str = "auto",
        force: bool = False,
        executor: Executor | None = None,
        normal_form: bool = False,
        slow: SlowAnglesLike = (),
        cutoff: float | None = None,
    ) -> Result:
        """Derive all terms of orders 1 to `order`.

        Parameters
        ----------
        order : int
            The highest power of ε.
        nodes, amplitudes, form, force, executor, normal_form, slow, cutoff : optional
            As for `derive`.

        Returns
        -------
        Result
            The same result that `derive` gives.

        Examples
        --------
        >>> import symred
        >>> symred.Reduction("chain:2").up_to(3).order
        3
        """
        recipe = Recipe(
            self._network,
            order,
            nodes=_kept(nodes),
            amplitudes=amplitudes,
            form=form,
            exact=self._exact,
            digits=self._digits,
            force=force,
            normal_form=normal_form,
            slow=_kept(slow),
            cutoff=cutoff,
        )
        return Result(recipe.run(executor, self._derivation), recipe)


def derive_for_output(
    recipe: Recipe, format: str, options: Options, *, plot: bool, executor: Executor | None
) -> Result:
    """Derive once for an output that is known beforehand, as it is on the command line.

    The file is the one that `derive` and `Result.save` write. An output or a plot that cannot be
    made is refused before the work.
    """
    if format == "npz":
        from symred.export.result.arrays import check  # needs numpy

        check(recipe.network.parameters, recipe.digits)
    if plot:
        check_plottable(recipe.network.is_general)
    recipe = recipe.for_output(format, options.content)
    return Result(recipe.run(executor), recipe)


def _kept(items: _T) -> _T:
    """Return a list in place of an iterable, which might be used up or changed by the caller."""
    if isinstance(items, Iterable) and not isinstance(items, str):
        return cast("_T", list(items))
    return items
