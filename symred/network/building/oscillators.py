"""Compute ω, α and μ of each node, from [oscillators], [dimensional] or [radial]."""

from collections.abc import Mapping
from functools import cache
from typing import cast

import sympy
from sympy import Expr, S

from symred.expressions.arithmetic import add, multiply, power
from symred.expressions.exact import Check, Evaluator, negative, positive, real, sign
from symred.expressions.syntax import Tree
from symred.network.building.constants import constant_evaluator
from symred.network.building.radial import nearest_stuart_landau, stable_radius
from symred.network.model import RADIUS, Network, RadialLaw
from symred.network.specification import Specification
from symred.network.value_table import ValueTable
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, located


def build_oscillators(
    spec: Specification, values: ValueTable, with_defaults: ValueTable | None
) -> Network:
    """Return the network without its links and its coupling.

    Where symbols leave open whether a node is damped, or which root is its radius, the values
    `with_defaults` decide.
    """
    column = _Columns(spec, values)
    if spec.radial:
        return _radial(spec, values, with_defaults, column)
    if spec.is_dimensional:
        return _dimensional(spec, with_defaults, column)
    return Network(spec.nodes, column("omega"), column("alpha"), column("mu", _positive_rate))


class _Columns:
    """Computes one entry of [oscillators] or [dimensional] for every node."""

    def __init__(self, spec: Specification, values: ValueTable) -> None:
        self.spec, self.values = spec, values

    def __call__(
        self, key: str, check: Check = real, exceptions: Mapping[int, Check] | None = None
    ) -> tuple[Expr, ...]:
        """Return the values under a key. `exceptions` has another check for some nodes."""
        compute, column = constant_evaluator(self.spec, self.values, real), []
        for k, (tree, place) in enumerate(self.spec.oscillators[key]):
            try:
                column.append((exceptions or {}).get(k, check)(compute(tree)))
            except InputError as error:
                # If the entry is only a name, the fault lies where that name was given its value.
                where = self.values.places.get(tree, place) if isinstance(tree, str) else place
                raise located(f"{where}: {key} of node {self.spec.nodes[k]}", error) from None
        return tuple(column)


def _positive_rate(mu: Expr) -> Expr:
    try:
        return positive(mu)
    except InputError as error:
        hint = "" if mu == 0 else "; a damped node needs [dimensional]"
        raise InputError(f"{error}{hint}") from None


def _dimensional(
    spec: Specification, with_defaults: ValueTable | None, column: _Columns
) -> Network:
    """Convert dZ/dt = (μ + iν)Z − (β + iγ)|Z|²Z to the standard form. Damped nodes keep theirs."""
    place = spec.oscillators["mu"][0].place.partition(", entry")[0]
    rates = (_Columns(spec, with_defaults) if with_defaults else column)("mu")
    damped_nodes = [k for k, rate in enumerate(rates) if sign(rate) == -1]
    if len(damped_nodes) == len(rates):
        raise located(place, "every node is damped, so none has a phase; make one mu positive")
    for rate in dict.fromkeys(rates):
        if sign(rate) is None and rate.is_Mul and rate.could_extract_minus_sign():
            note(f"{place}: {rate} is taken to be positive; a negative value makes a node damped")
    mu, nu = column("mu", positive, dict.fromkeys(damped_nodes, negative)), column("nu")
    beta, gamma = column("beta", positive, dict.fromkeys(damped_nodes, real)), column("gamma")
    damped = {k: (beta[k], gamma[k]) for k in damped_nodes}
    dimensionless = cache(_dimensionless)
    with at(place):
        rows = [
            (nu[k], S.Zero, S.One) if k in damped else dimensionless(*row)
            for k, row in enumerate(zip(mu, nu, beta, gamma, strict=True))
        ]
    omega, alpha, scale = zip(*rows, strict=True)
    return Network(spec.nodes, omega, alpha, mu, scale=scale, damped=damped)


def _dimensionless(mu: Expr, nu: Expr, beta: Expr, gamma: Expr) -> tuple[Expr, Expr, Expr]:
    """Return ω = ν − μα, α = γ/β, and the scale Z/A = √(μ/β)."""
    inverse = power(beta, S.NegativeOne)
    alpha = multiply([gamma, inverse])
    # With a root each, a μ or a β that two nodes share cancels from the link between them.
    scale = multiply([power(mu, S.Half), power(beta, -S.Half)])
    return add([nu, -multiply([mu, alpha])]), alpha, scale


def _radial(
    spec: Specification, values: ValueTable, with_defaults: ValueTable | None, column: _Columns
) -> Network:
    """Find each node's stable radius, and the nearest Stuart-Landau oscillator."""
    for key in spec.oscillators:  # only to check them, with the best place for a message
        column(key)
    constant = constant_evaluator(spec, values, real)
    evaluate = Evaluator(
        lambda name: RADIUS if name == "R" else constant(name), dialect=spec.dialect
    )

    def in_radius(tree: Tree) -> Expr:
        # SymPy differentiates a root, but not the modulus of a symbol that may be complex.
        return cast("Expr", real(evaluate(tree)).replace(sympy.Abs, lambda x: sympy.sqrt(x**2)))

    @cache
    def entry(written: Entry, is_radius: bool) -> Expr:
        with at(written.place):
            return positive(constant(written.tree)) if is_radius else in_radius(written.tree)

    find, nearest = cache(stable_radius), cache(nearest_stuart_landau)
    laws, rows = {}, []
    for k, label in enumerate(spec.nodes):
        own = {
            key: entry(Entry(spec.at_node(row[k].tree, k), row[k].place), key == "radius")
            for key, row in spec.radial.items()
        }
        law = laws[k] = RadialLaw(own["growth"], own["frequency"])
        defaults = _defaults_in(law.growth, with_defaults) if with_defaults else ()
        heading = spec.radial["growth"][k].place.rpartition(" growth")[0]
        with at(f"{heading}, node {label}"):
            radius = find(law.growth, own.get("radius"), defaults)
            rows.append((*nearest(law, radius), radius))
    omega, alpha, mu, scale = zip(*rows, strict=True)
    return Network(spec.nodes, omega, alpha, mu, scale=scale, radial=laws)


def _defaults_in(growth: Expr, with_defaults: ValueTable) -> tuple[tuple[str, Expr], ...]:
    """Return the name and the number of each parameter in the growth that has a default."""
    names = sorted(map(str, growth.free_symbols - {RADIUS}))
    return tuple((name, with_defaults(name)) for name in names if with_defaults(name).is_number)
