"""The constants of each node, from whichever form its oscillator was written in."""

from collections.abc import Callable, Mapping
from functools import cache

import sympy
from sympy import Expr, S

from symred.expressions.arithmetic import add, multiply, power
from symred.expressions.exact import Evaluator, negative, positive, real, sign
from symred.expressions.syntax import Tree
from symred.network.binding.values import Values, constant_evaluator
from symred.network.building.radial import nearest_stuart_landau, stable_radius
from symred.network.model import RADIUS, Network, RadialLaw
from symred.network.specification import Entry, Specification
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, located

_Rule = Callable[[Expr], Expr]


def uncoupled(spec: Specification, values: Values, stored: Values | None) -> Network:
    """The nodes alone. Values that are `stored` as defaults tell what symbols leave open."""
    column = _Columns(spec, values)
    if spec.radial:
        return _radial(spec, values, stored, column)
    if spec.dimensional:
        return _dimensional(spec, stored, column)
    return Network(spec.nodes, column("omega"), column("alpha"), column("mu", _stable))


class _Columns:
    """Computes one entry of [oscillators] or [dimensional] for every node."""

    def __init__(self, spec: Specification, values: Values) -> None:
        self.spec, self.values = spec, values

    def __call__(
        self, key: str, rule: _Rule = real, others: Mapping[int, _Rule] | None = None
    ) -> tuple[Expr, ...]:
        compute, column = constant_evaluator(self.spec, self.values), []
        for k, (tree, place) in enumerate(self.spec.oscillators[key]):
            try:
                column.append((others or {}).get(k, rule)(compute(tree)))
            except InputError as error:
                # A bare name is as good as its value, so the fault lies where that was given.
                entry = self.values.entry(tree) if isinstance(tree, str) else None
                where = f"{entry.place if entry else place}: {key} of node {self.spec.nodes[k]}"
                raise located(where, error) from None
        return tuple(column)


def _stable(mu: Expr) -> Expr:
    try:
        return positive(mu)
    except InputError as error:
        raise InputError(f"{error}{'; a damped node needs [dimensional]' * (mu != 0)}") from None


def _dimensional(spec: Specification, stored: Values | None, column: _Columns) -> Network:
    place = spec.oscillators["mu"][0].place.partition(", entry")[0]
    rates = (_Columns(spec, stored) if stored else column)("mu")
    passive = [k for k, rate in enumerate(rates) if sign(rate) == -1]
    if len(passive) == len(rates):
        raise located(place, "every node is damped, so none has a phase; make one mu positive")
    for rate in dict.fromkeys(rates):
        if sign(rate) is None and rate.is_Mul and rate.could_extract_minus_sign():
            note(f"{place}: {rate} is taken to be positive; a negative value makes a node damped")
    mu, nu = column("mu", positive, dict.fromkeys(passive, negative)), column("nu")
    beta, gamma = column("beta", positive, dict.fromkeys(passive, real)), column("gamma")
    damped, reduced = {k: (beta[k], gamma[k]) for k in passive}, cache(_dimensionless)
    with at(place):
        rows = [
            (nu[k], S.Zero, S.One) if k in damped else reduced(*row)
            for k, row in enumerate(zip(mu, nu, beta, gamma, strict=True))
        ]
    omega, alpha, scale = zip(*rows, strict=True)
    return Network(spec.nodes, omega, alpha, mu, scale=scale, damped=damped)


def _dimensionless(mu: Expr, nu: Expr, beta: Expr, gamma: Expr) -> tuple[Expr, Expr, Expr]:
    """ω = ν − μα, α = γ/β, and Z/A = √(μ/β)."""
    inverse = power(beta, S.NegativeOne)
    alpha = multiply([gamma, inverse])
    # With a root each, a μ or a β that two nodes share cancels from the link between them.
    scale = multiply([power(mu, S.Half), power(beta, -S.Half)])
    return add([nu, -multiply([mu, alpha])]), alpha, scale


def _radial(
    spec: Specification, values: Values, stored: Values | None, column: _Columns
) -> Network:
    for key in spec.oscillators:
        column(key)
    constant = constant_evaluator(spec, values)
    evaluate = Evaluator(
        lambda name: RADIUS if name == "R" else constant(name), dialect=spec.dialect
    )

    def in_radius(tree: Tree) -> Expr:
        # SymPy differentiates a root, but not the modulus of a symbol that may be complex.
        return real(evaluate(tree)).replace(sympy.Abs, lambda x: sympy.sqrt(x**2))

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
        names = sorted(map(str, law.growth.free_symbols - {RADIUS}))
        defaults = tuple((n, stored(n)) for n in names if stored and stored(n).is_number)
        with at(f"{spec.radial['growth'][k].place.partition(' growth')[0]}, node {label}"):
            radius = find(law.growth, own.get("radius"), defaults)
            rows.append((*nearest(law, radius), radius))
    omega, alpha, mu, scale = zip(*rows, strict=True)
    return Network(spec.nodes, omega, alpha, mu, scale=scale, radial=laws)
