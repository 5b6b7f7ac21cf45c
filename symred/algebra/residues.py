"""Exact arithmetic modulo a prime, which tells a zero from a small number.

Floats cannot say whether 1e-17 is a true coefficient or the round-off of a sum that cancels. So a
computation is repeated on residues, the values modulo a large prime p, where nothing is rounded. A
true zero has the residue 0, and anything else has it only by a chance of about 1/p.

Fractions have residues of their own, and i is a square root of −1 modulo p. Conjugation is not an
operation on residues, so callers carry two: that of the value, and that of its conjugate, for which
i is the other square root. An exponential is a power of a fixed base, so exp, cos and sin keep
their addition theorems. Any other irrational number, and each symbol, gets a seeded random residue.
That can miss a zero, such as (√2 + 1)(√2 − 1) − 1, but it does not invent one.
"""

import math
import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING

import sympy
from flint import fmpz
from sympy import Expr, I

if TYPE_CHECKING:
    from symred.support.arrays import IntArray

#: p − 1 is a multiple of this, so that exp(iθ) is exact for every multiple θ of π/12.
ROOTS_OF_UNITY = 24
#: A prime q for which p = 24q + 1 is a prime too, and small enough for products to fit in 64 bits.
#: Exponents, such as the angle θ of exp(iθ), are taken modulo q, and all other numbers modulo p.
ANGLE_PRIME = 89_478_199
PRIME = ROOTS_OF_UNITY * ANGLE_PRIME + 1
#: Another such prime, for Python's own integers. A false zero has a chance of 1 in 10¹⁸.
LARGE_PRIME = ROOTS_OF_UNITY * (2**57 - 1999) + 1


class Residues:
    """The residues of SymPy expressions, whose symbols are real unless `define` says otherwise.

    A division by a residue that is zero raises ZeroDivisionError: the prime was unlucky.

    Parameters
    ----------
    prime : int
        The modulus p. `ROOTS_OF_UNITY` must divide p − 1.
    angle_denominator : int, optional
        By default, angles are taken modulo the prime (p − 1)/24. If that is no prime, give the
        `common_denominator` of all values: angles are then counted in steps of one over it.
    """

    def __init__(self, prime: int = PRIME, angle_denominator: int | None = None) -> None:
        self.prime = prime
        self._generator = int(sympy.primitive_root(prime))
        self._angle_denominator = angle_denominator or 1
        self._angle_prime = ANGLE_PRIME if angle_denominator else (prime - 1) // ROOTS_OF_UNITY
        #: After so many steps, the powers of a base repeat.
        self._period = prime - 1 if angle_denominator else self._angle_prime
        #: exp(iθ) is `phase_base` to the power θ, and exp(x) is `_growth_base` to the power x.
        self.phase_base, self._growth_base = self._base("phase"), self._base("growth")
        self._defined: set[sympy.Basic] = set()
        self._irrationals: dict[tuple[sympy.Basic, int], int] = {}

    def of(self, value: sympy.Basic, sign: int = 1) -> int:
        """Return the residue of the value or, for `sign` = −1, that of its conjugate."""
        return self._evaluate(value, self.prime, sign)

    def angle(self, value: sympy.Basic) -> int:
        """Return a real value as an exponent of `phase_base`: its residue modulo (p − 1)/24."""
        return self._evaluate(value, self._angle_prime, 1)

    def define(self, symbol: sympy.Symbol, value: Expr) -> None:
        """Let the symbol stand for a value, which may be complex and use earlier definitions."""
        self._irrationals |= {(symbol, sign): self.of(value, sign) for sign in (1, -1)}
        self._defined.add(symbol)

    def root_of_unity(self, turns: Fraction) -> int:
        """Return the residue of exp(2πi · turns). The denominator of `turns` must divide p − 1."""
        return _power(self._generator, int(turns * (self.prime - 1)), self.prime)

    def _evaluate(self, value: sympy.Basic, modulus: int, sign: int) -> int:
        """Return the value, or for `sign` = −1 its conjugate, modulo either of the two primes."""
        if isinstance(value, sympy.Rational):
            return int(value.p * _power(value.q, -1, modulus) % modulus)
        if value.is_Add:
            return sum(self._evaluate(term, modulus, sign) for term in value.args) % modulus
        if value.is_Mul:
            return math.prod(self._evaluate(part, modulus, sign) for part in value.args) % modulus
        if isinstance(value, sympy.Pow) and value.exp.is_Integer:
            return _power(self._evaluate(value.base, modulus, sign), int(value.exp), modulus)
        if modulus != self.prime:  # within an angle, anything irrational is simply random
            return random.Random(f"angle {value}").randrange(1, modulus)
        if (value, sign) not in self._irrationals:
            self._irrationals[value, sign] = self._irrational(value, sign) % modulus
        return self._irrationals[value, sign]

    def _irrational(self, value: sympy.Basic, sign: int) -> int:
        """Return the residue of what is no fraction, sum, product or integer power."""
        if value is I:
            return self.root_of_unity(Fraction(sign, 4))
        if not value.args:
            return random.Random(str(value)).randrange(1, self.prime)
        argument = value.args[0]
        if isinstance(value, sympy.conjugate):
            return self.of(argument, -sign)
        if isinstance(value, sympy.re | sympy.im):
            own, conjugate = self.of(argument), self.of(argument, -1)
            if isinstance(value, sympy.re):
                return (own + conjugate) * self.of(sympy.S.Half)
            return (own - conjugate) * self.of(-I / 2)
        if isinstance(value, sympy.exp):
            return self._exp(argument, sign)
        if isinstance(value, sympy.cos | sympy.sin):
            forward = self._exp(I * argument, sign)
            backward = _power(forward, -1, self.prime)
            if isinstance(value, sympy.cos):
                return (forward + backward) * self.of(sympy.S.Half)
            return (forward - backward) * self.of(-I / 2, sign)
        return self._unknown_function(value.func.__name__, value.args, sign)

    def _unknown_function(self, name: str, arguments: Iterable[sympy.Basic], sign: int) -> int:
        """Return a random function of the arguments' residues, which is real where they are."""
        residues = [(self.of(argument, sign), self.of(argument, -sign)) for argument in arguments]
        return random.Random(f"{name} {residues}").randrange(1, self.prime)

    def _exp(self, exponent: sympy.Basic, sign: int) -> int:
        factors = (self._exp_term(multiple, unit, sign) for multiple, unit in _terms(exponent))
        return math.prod(factors) % self.prime

    def _exp_term(self, multiple: Fraction, unit: Expr, sign: int) -> int:
        """Return the residue of exp(multiple · unit)."""
        angle = unit.as_coefficient(I)
        real_unit = unit if angle is None else angle
        if angle is sympy.pi and (multiple * ROOTS_OF_UNITY / 2).denominator == 1:
            return self.root_of_unity(sign * multiple / 2)
        steps = multiple * self._angle_denominator
        is_real = not real_unit.has(I) and not real_unit.free_symbols & self._defined
        if not is_real or math.gcd(steps.denominator, self._period) > 1:
            # No power of a fixed base will do, so exp(unit / denominator) gets a random residue.
            base = self._unknown_function(f"exp 1/{multiple.denominator}", [unit], sign)
            return _power(base, multiple.numerator, self.prime)
        exponent = steps.numerator * pow(steps.denominator, -1, self._period)
        exponent *= self.angle(real_unit)
        if angle is None:
            return pow(self._growth_base, exponent % self._period, self.prime)
        return pow(self.phase_base, sign * exponent % self._period, self.prime)

    def _base(self, seed: str) -> int:
        """Return a seeded random residue whose powers repeat after exactly `_period` steps."""
        start = random.Random(seed).randrange(2, self._period)
        exponent = next(n for n in count(start) if math.gcd(n, self._period) == 1)
        return pow(self._generator, exponent * (self.prime - 1) // self._period, self.prime)


def common_denominator(values: Iterable[Expr]) -> int:
    """Return the least common denominator of the terms inside every exp, cos and sin."""
    calls = {call for value in values for call in value.atoms(sympy.exp, sympy.cos, sympy.sin)}
    return math.lcm(*(part.denominator for call in calls for part, _ in _terms(call.args[0])))


def primes_below(limit: int, roots_of_unity: int) -> Iterator[int]:
    """Yield the primes that suit `Residues` and have these roots of unity too, largest first."""
    step = math.lcm(roots_of_unity, ROOTS_OF_UNITY)
    return (p for p in range(limit // step * step + 1, 1, -step) if fmpz(p).is_prime())


def remainders(integers: "IntArray", modulus: int = PRIME) -> "IntArray":
    """Return the integers modulo `modulus`. numpy is faster this way than with `%`."""
    return integers - integers // modulus * modulus


def inverses(residues: "IntArray", prime: int = PRIME) -> "IntArray":
    """Return the inverse of each residue. None may be zero, and products must fit in 64 bits.

    An inversion costs far more than a product, so each pair shares one: 1/a = b · 1/(ab).
    """
    import numpy as np

    if residues.size <= 1:
        inverted = [_power(int(residue), -1, prime) for residue in residues.flat]
        return np.array(inverted, dtype=np.int64).reshape(residues.shape)
    pairs = np.append(residues, np.ones(residues.size % 2, np.int64)).reshape(2, -1)
    of_products = inverses(remainders(pairs[0] * pairs[1], prime), prime)
    both = remainders(pairs[::-1] * of_products, prime)
    return both.ravel()[: residues.size].reshape(residues.shape)


def _terms(value: sympy.Basic) -> Iterator[tuple[Fraction, Expr]]:
    """Yield the pairs (multiple, unit) for which the value is Σ multiple · unit."""
    assert isinstance(value, Expr)
    expanded = sympy.expand_mul(value) if value.has(sympy.Add) else value
    for term in sympy.Add.make_args(expanded):
        multiple, unit = term.as_coeff_Mul(rational=True)
        assert isinstance(multiple, sympy.Rational)
        yield Fraction(multiple.p, multiple.q), unit


def _power(base: int, exponent: int, modulus: int) -> int:
    """Return `pow`, but raise ZeroDivisionError, not ValueError, for the inverse of zero."""
    if exponent < 0 and base % modulus == 0:
        raise ZeroDivisionError
    return pow(base, exponent, modulus)
