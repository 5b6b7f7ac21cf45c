"""Expand steps of a tape into polynomials, from which the closed form is written.

The variables of the polynomials, called generators, are whatever cannot be multiplied out: real
parameters, phase factors exp(i · angle), and resolvents. The leaves of the tape are its constants
and resolvents. They are converted first, and then each step is multiplied out in FLINT.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, I, Mul, Rational

from symred.algebra.gaussian import Polynomial, polynomial_ring, total
from symred.algebra.tape import ONE, Reference, Resolvent, Staged, Tape


class Phase(NamedTuple):
    """The generator exp(i · angle)."""

    angle: Expr


class Pole(NamedTuple):
    """A generator that is a resolvent, or the conjugate of one."""

    resolvent: Resolvent
    conjugated: bool


#: A variable of the polynomials. One that is a plain SymPy expression is real.
Generator: TypeAlias = Expr | Phase | Pole
#: (x, y, exponents), for the term (x + iy) · Π generator^exponent with rational x and y.
_LeafTerm: TypeAlias = tuple[Rational, Rational, dict[Generator, int]]


class Expanded(NamedTuple):
    """Polynomials, and what their variables stand for."""

    generators: list[Generator]
    polynomials: list[Polynomial]


class Budget(NamedTuple):
    """How many terms one polynomial may have, and how many all of them."""

    each: float = float("inf")
    total: float = float("inf")


class OverBudget(Exception):
    """The expansion was given up. The message completes a sentence about "the closed form"."""


class Expander:
    """Expands steps of a tape. Each expression in `atoms` stays in one piece, as one variable."""

    def __init__(self, tape: Tape, atoms: Collection[Expr] = (), budget: Budget | None = None):
        self._tape = tape
        #: The atoms by their factors, which is how they are recognised within a term.
        self._atoms = {atom.as_coeff_mul()[1]: atom for atom in atoms}
        self._budget = budget or Budget()
        self._spent = 0
        self._leaves: dict[Reference, list[_LeafTerm]] = {}

    def generators(self, targets: Sequence[Staged]) -> list[Generator]:
        """Return the variables that the targets' polynomials will have."""
        return self._generators(self._tape.needed(targets))

    def expand(self, targets: Sequence[Staged]) -> Expanded:
        """Return the targets as polynomials in common variables. Raise OverBudget if too large."""
        needed = self._tape.needed(targets)
        generators = self._generators(needed)
        ring = polynomial_ring(len(generators))
        places = {generator: place for place, generator in enumerate(generators)}
        # Polynomials are large, so each is freed after the last step that uses it.
        last_use = {
            factor: step
            for step in needed
            for _, *pair in self._tape.products(step)
            for factor in pair
        }
        wanted = {target.reference for target in targets}
        known: dict[Reference, Polynomial] = {}
        for step in needed:
            if products := self._tape.products(step):
                known[step] = total(self._product(known, *summand) for summand in products)
                factors = {factor for _, *pair in products for factor in pair}
                for factor in factors - wanted:
                    if last_use[factor] == step:
                        del known[factor]
            else:
                known[step] = self._leaf_polynomial(step, ring, places)
            self._charge(len(known[step]), is_kept=step in wanted)
        return Expanded(generators, [known[t.reference].times(t.weight) for t in targets])

    def _charge(self, size: int, is_kept: bool) -> None:
        """Count a new polynomial against the budget. Only those that are kept add up."""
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
        """Return a constant or a resolvent as a polynomial. `places` numbers the generators."""
        terms = []
        for x, y, powers in self._leaf(step):
            monomial = ring.constant(1)
            for generator, exponent in powers.items():
                monomial *= ring.gen(places[generator]) ** exponent
            terms.append(Polynomial(monomial * fmpq(x.p, x.q), monomial * fmpq(y.p, y.q)))
        leaf: Polynomial = total(terms)
        return leaf

    def _leaf(self, step: Reference) -> list[_LeafTerm]:
        """Return the terms of a constant or a resolvent, and none for any other step."""
        content = self._tape.steps[step >> 1].content
        if isinstance(content, list):
            return []
        if isinstance(content, Resolvent):
            return [(sympy.S.One, sympy.S.Zero, {Pole(content, bool(step & 1)): 1})]
        if step not in self._leaves:
            if step & 1:  # the conjugate of the reference before it
                self._leaves[step] = [_conjugate(*term) for term in self._leaf(step - 1)]
            else:
                self._leaves[step] = list(map(self._term, Add.make_args(_multiplied_out(content))))
        return self._leaves[step]

    def _term(self, term: Expr) -> _LeafTerm:
        """Split one product into its coefficient x + iy and its powers of generators."""
        number, factors = term.as_coeff_mul()
        assert isinstance(number, Rational)
        x, y = (sympy.S.Zero, number) if I in factors else (number, sympy.S.Zero)
        factors = tuple([factor for factor in factors if factor is not I])
        powers: dict[Generator, int] = {}
        for factor in [self._atoms[factors]] if factors in self._atoms else factors:
            for generator, exponent in _powers(factor):
                powers[generator] = powers.get(generator, 0) + exponent
        return x, y, powers


def _conjugate(x: Rational, y: Rational, powers: dict[Generator, int]) -> _LeafTerm:
    return x, -y, {Phase(-g.angle) if isinstance(g, Phase) else g: e for g, e in powers.items()}


def _multiplied_out(value: sympy.Basic) -> Expr:
    """Return the value as a sum of products of real factors, I and exp(I·angle).

    A value that has this form already is returned as it is, since SymPy is slow to rebuild it.
    """
    assert isinstance(value, Expr)
    if value.is_Add or value.is_Mul:
        parts = tuple(map(_multiplied_out, value.args))
        if parts == value.args and (value.is_Add or not any(part.is_Add for part in parts)):
            return value
        if value.is_Add:
            return Add(*parts)
        return Add(*(Mul(*factors) for factors in product(*map(Add.make_args, parts))))
    if value.is_Atom or not value.has(I):
        return value
    if isinstance(value, sympy.exp):
        return _separated_exp(value, value.exp)
    x, y = _real_and_imaginary(value)
    return _multiplied_out(x + I * y)


def _separated_exp(value: Expr, exponent: Expr) -> Expr:
    """Return the value, which is exp(exponent), in real factors, I and exp(I·angle)."""
    growth, angle = _real_and_imaginary(exponent)
    half_turns = angle.coeff(sympy.pi) if angle.has(sympy.pi) else sympy.S.Zero
    if half_turns != 0 and (12 * half_turns).is_Integer:  # cos and sin have short radicals
        unit = sympy.cos(half_turns * sympy.pi) + I * sympy.sin(half_turns * sympy.pi)
        return _multiplied_out(unit * sympy.exp(growth + I * (angle - half_turns * sympy.pi)))
    if growth == 0 and angle.is_Atom:
        return value
    separated: Expr = sympy.exp(growth) * sympy.exp(I * angle)
    return separated


def _real_and_imaginary(value: Expr) -> tuple[Expr, Expr]:
    """Return the real and the imaginary part, with every symbol taken as real."""
    if isinstance(value, Mul) and I in value.args and all(factor.is_Atom for factor in value.args):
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
    """Yield one factor of a term as generators with their exponents."""
    if isinstance(factor, sympy.exp) and factor.has(I):
        growth, angle = _real_and_imaginary(factor.exp)
        yield Phase(angle), 1
        if growth != 0:
            yield sympy.exp(growth), 1
    elif isinstance(factor, sympy.Pow) and factor.exp.is_Integer and factor.exp > 0:
        yield factor.base, int(factor.exp)
    elif factor != 1:
        yield factor, 1
