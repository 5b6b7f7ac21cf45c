"""Expanding a tape into polynomials."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, I, Mul

from symred.algebra.gaussian import Polynomial, polynomial_ring, total
from symred.algebra.tape import ONE, Reference, Resolvent, Staged, Tape


class Phase(NamedTuple):
    """exp(i · angle)"""

    angle: Expr


class Pole(NamedTuple):
    """A resolvent, or its conjugate."""

    resolvent: Resolvent
    conjugated: bool


#: A variable of the polynomials. A bare expression is real.
Generator: TypeAlias = Expr | Phase | Pole
#: (x + i y) · Π generator^exponent
_LeafTerm: TypeAlias = tuple[Expr, Expr, dict[Generator, int]]


class Expanded(NamedTuple):
    """Polynomials, and what their variables stand for."""

    generators: list[Generator]
    polynomials: list[Polynomial]


class Budget(NamedTuple):
    """How many terms one polynomial may have, and how many all of them."""

    each: float = float("inf")
    total: float = float("inf")


class OverBudget(Exception):
    """The expansion was given up. The message goes on from "the closed form"."""


class Expander:
    """Expands steps of a tape. Expressions in `atoms` stay whole, each as one variable."""

    def __init__(self, tape: Tape, atoms: Collection[Expr] = (), budget: Budget | None = None):
        self._tape = tape
        self._atoms = {atom.as_coeff_mul()[1]: atom for atom in atoms}
        self._budget = budget or Budget()
        self._spent = 0
        self._leaves: dict[Reference, list[_LeafTerm]] = {}

    def generators(self, targets: Sequence[Staged]) -> list[Generator]:
        """The variables that the targets need."""
        return self._generators(self._tape.needed(targets))

    def expand(self, targets: Sequence[Staged]) -> Expanded:
        """The targets as polynomials in common variables."""
        needed = self._tape.needed(targets)
        generators = self._generators(needed)
        ring = polynomial_ring(len(generators))
        places = {generator: place for place, generator in enumerate(generators)}
        last_use = {f: step for step in needed for _, *fs in self._tape.products(step) for f in fs}
        wanted = {target.reference for target in targets}
        known: dict[Reference, Polynomial] = {}
        for step in needed:
            if products := self._tape.products(step):
                known[step] = total(self._product(known, *summand) for summand in products)
                for factor in {
                    f for _, *fs in products for f in fs if last_use[f] == step
                } - wanted:
                    del known[factor]
            else:
                known[step] = self._leaf_polynomial(step, ring, places)
            self._charge(len(known[step]), is_kept=step in wanted)
        return Expanded(generators, [known[t.reference].times(t.weight) for t in targets])

    def _charge(self, size: int, is_kept: bool) -> None:
        if size > self._budget.each:
            raise OverBudget(f"has coefficients of over {self._budget.each:,} terms")
        if self._spent + size > self._budget.total:
            raise OverBudget(f"has over {self._budget.total:,} terms")
        self._spent += size * is_kept

    def _product(
        self, known: dict[Reference, Polynomial], weight: complex, a: Reference, b: Reference
    ) -> Polynomial:
        if a == ONE:
            return known[b].times(weight)
        small, large = sorted((known[a], known[b]), key=len)
        return small.times(weight) * large

    def _generators(self, needed: list[Reference]) -> list[Generator]:
        leaves = (self._leaf(step) for step in needed)
        return list(dict.fromkeys(g for leaf in leaves for *_, powers in leaf for g in powers))

    def _leaf_polynomial(
        self, step: Reference, ring: fmpq_mpoly_ctx, places: dict[Generator, int]
    ) -> Polynomial:
        terms = []
        for x, y, powers in self._leaf(step):
            monomial = ring.constant(1)
            for generator, exponent in powers.items():
                monomial *= ring.gen(places[generator]) ** exponent
            terms.append(Polynomial(monomial * fmpq(x.p, x.q), monomial * fmpq(y.p, y.q)))
        leaf: Polynomial = total(terms)
        return leaf

    def _leaf(self, step: Reference) -> list[_LeafTerm]:
        """A constant or a resolvent, as a sum."""
        content = self._tape.steps[step >> 1].content
        if isinstance(content, list):
            return []
        if isinstance(content, Resolvent):
            return [(sympy.S.One, sympy.S.Zero, {Pole(content, bool(step & 1)): 1})]
        if step not in self._leaves:
            if step & 1:
                self._leaves[step] = [_conjugate(*term) for term in self._leaf(step - 1)]
            else:
                self._leaves[step] = list(map(self._term, Add.make_args(_multiplied(content))))
        return self._leaves[step]

    def _term(self, term: Expr) -> _LeafTerm:
        number, factors = term.as_coeff_mul()
        x, y = (sympy.S.Zero, number) if I in factors else (number, sympy.S.Zero)
        factors = tuple([factor for factor in factors if factor is not I])
        powers: dict[Generator, int] = {}
        for factor in [self._atoms[factors]] if factors in self._atoms else factors:
            for generator, exponent in _powers(factor):
                powers[generator] = powers.get(generator, 0) + exponent
        return x, y, powers


def _conjugate(x: Expr, y: Expr, powers: dict[Generator, int]) -> _LeafTerm:
    return x, -y, {Phase(-g.angle) if isinstance(g, Phase) else g: e for g, e in powers.items()}


def _multiplied(value: Expr) -> Expr:
    """The value as a sum of products of real factors, I and exp(I·angle).

    What has that form is returned as it is: SymPy takes a millisecond to build it again.
    """
    if value.is_Add or value.is_Mul:
        parts = tuple(map(_multiplied, value.args))
        if parts == value.args and (value.is_Add or not any(part.is_Add for part in parts)):
            return value
        if value.is_Add:
            return Add(*parts)
        return Add(*(Mul(*factors) for factors in product(*map(Add.make_args, parts))))
    if value.is_Atom or not value.has(I):
        return value
    if value.func is sympy.exp:
        growth, angle = _split(value.args[0])
        turns = angle.coeff(sympy.pi) if angle.has(sympy.pi) else sympy.S.Zero
        if turns != 0 and (12 * turns).is_Integer:  # a root of unity with short radicals
            unit = sympy.cos(turns * sympy.pi) + I * sympy.sin(turns * sympy.pi)
            return _multiplied(unit * sympy.exp(growth + I * (angle - turns * sympy.pi)))
        return value if growth == 0 and angle.is_Atom else sympy.exp(growth) * sympy.exp(I * angle)
    x, y = _split(value)
    return _multiplied(x + I * y)


def _split(value: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part, with every symbol taken as real."""
    if value.is_Mul and I in value.args and all(factor.is_Atom for factor in value.args):
        return sympy.S.Zero, Mul(*(factor for factor in value.args if factor is not I))
    x, rest = sympy.expand_mul(value).as_independent(I, as_Add=True)
    if not (y := sympy.expand_mul(rest / I)).has(I):
        return x, y
    real = {symbol: sympy.Dummy(positive=True) for symbol in value.free_symbols}
    back = {dummy: symbol for symbol, dummy in real.items()}
    x, y = value.xreplace(real).as_real_imag()
    if any(f.func not in (sympy.exp, sympy.sin, sympy.cos) for f in (x + y).atoms(sympy.Function)):
        raise OverBudget(f"cannot split {value} into a real and an imaginary part")
    return x.xreplace(back), y.xreplace(back)


def _powers(factor: Expr) -> Iterator[tuple[Generator, int]]:
    if factor.func is sympy.exp and factor.has(I):
        growth, angle = _split(factor.args[0])
        yield Phase(angle), 1
        if growth != 0:
            yield sympy.exp(growth), 1
    elif factor.is_Pow and factor.exp.is_Integer and factor.exp > 0:
        yield factor.base, int(factor.exp)
    elif factor != 1:
        yield factor, 1
