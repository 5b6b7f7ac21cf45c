"""Choose how many bits the balls need, so that a ball that contains 0 really is zero.

A true coefficient can be far smaller than the terms that add up to it. The factor is a ratio of the
network's scales, or a difference of its values, raised to a power that grows with the order.
"""

import math
from typing import NamedTuple

import sympy

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.network.model import Network

#: The accuracy at which a ball gives every digit of a float, whose mantissa has 53 bits.
_FLOAT_BITS = 64
#: Bits beyond the last digit that is asked for, so that it is rounded correctly.
_ROUNDING_BITS = 10
#: This many bits cost little beside Python's own work, and last for the first several orders.
_LEAST_BITS = 384


class Scales(NamedTuple):
    """How widely a network's numbers differ in size, and how finely they are written."""

    #: The binary logarithm of the ratio of the largest to the smallest value, with 1 among them.
    spread: int
    #: The bits of the longest numerator or denominator. Unequal values differ by 2^−length or so.
    length: int

    def bits(self, order: int, digits: int | None = None) -> int:
        """Return the working precision for this order, in bits."""
        cancelled = 2 * order * max(self.spread, self.length)
        return max(_LEAST_BITS, wanted_bits(digits) + GUARD_BITS + cancelled)


def wanted_bits(digits: int | None) -> int:
    """Return the bits that a ball needs to give this many digits or, for None, a float."""
    return math.ceil(digits * math.log2(10)) + _ROUNDING_BITS if digits else _FLOAT_BITS


def scales_of(network: Network) -> Scales:
    """Measure every number, power and exponential among the network's values."""
    values = {*network.omega, *network.alpha, *network.mu, *(network.scale or ())}
    values.update(v for link in network.links for v in (link.strength, link.lag, link.delay))
    values.update(term.coefficient for terms in network.coupling.values() for term in terms)
    values.update(v for pair in (*network.radial.values(), *network.damped.values()) for v in pair)
    kinds = sympy.Rational, sympy.Pow, sympy.exp
    parts = {part for value in values for part in (value.atoms(*kinds) if value.args else [value])}
    rationals = {part for part in parts if isinstance(part, sympy.Rational)}
    irrationals = (part for part in parts - rationals if not part.is_Symbol)
    fractions = [(part.p.bit_length(), part.q.bit_length()) for part in rationals]
    length = max(map(max, fractions), default=1)
    sizes = [0] + [top - bottom for top, bottom in fractions if top]  # binary logarithms
    with precision(GUARD_BITS + 2 * length):
        balls = map(Balls().constant, irrationals)
        sizes += [int(float(abs(b).log()) / math.log(2)) for b in balls if b is not None]
    return Scales(max(sizes) - min(sizes), length)
