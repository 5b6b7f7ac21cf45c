"""Expanding a tape into polynomials."""

from collections.abc import Collection, Iterator, Sequence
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
        self._atoms = atoms
        self._budget = budget or Budget()
        self._spent = 0
        self._leaves: dict[Reference, list[tuple[Expr, Expr, dict[Generator, int]]]] = {}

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
                known[step] = total(self._product(known, *product) for product in products)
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
        return total(terms)

    def _leaf(self, step: Reference) -> list[tuple[Expr, Expr, dict[Generator, int]]]:
        """A constant or resolvent as terms (x + i y) · Π generator^exponent."""
        content = self._tape.steps[step >> 1].content
        if isinstance(content, list):
            return []
        if isinstance(content, Resolvent):
            return [(sympy.S.One, sympy.S.Zero, {Pole(content, bool(step & 1)): 1})]
        if step not in self._leaves:
            value = content.xreplace({I: -I}) if step & 1 else content
            self._leaves[step] = [self._term(term) for term in Add.make_args(_multiplied(value))]
        return self._leaves[step]

    def _term(self, term: Expr) -> tuple[Expr, Expr, dict[Generator, int]]:
        number, rest = term.as_coeff_Mul()
        factors = Mul.make_args(rest)
        x, y = (sympy.S.Zero, number) if I in factors else (number, sympy.S.Zero)
        rest = Mul(*(factor for factor in factors if factor is not I))
        powers: dict[Generator, int] = {}
        for factor in [rest] if rest in self._atoms else Mul.make_args(rest):
            for generator, exponent in _powers(factor):
                powers[generator] = powers.get(generator, 0) + exponent
        return x, y, powers


def _multiplied(value: Expr) -> Expr:
    """The value as a sum of products of real factors, I and exp(I·angle)."""
    if value.is_Add:
        return Add(*map(_multiplied, value.args))
    if value.is_Mul:
        terms = [sympy.S.One]
        for factor in value.args:
            terms = [t * part for t in terms for part in Add.make_args(_multiplied(factor))]
        return Add(*terms)
    if not value.has(I) or value is I:
        return value
    if value.func is sympy.exp:
        growth, angle = _split(value.args[0])
        turns = angle.coeff(sympy.pi)
        if turns != 0 and (12 * turns).is_Integer:  # a root of unity with short radicals
            unit = sympy.cos(turns * sympy.pi) + I * sympy.sin(turns * sympy.pi)
            return _multiplied(unit * sympy.exp(growth + I * (angle - turns * sympy.pi)))
        return sympy.exp(growth) * sympy.exp(I * angle)
    x, y = _split(value)
    return _multiplied(x + I * y)


def _split(value: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part, with every symbol taken as real."""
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
