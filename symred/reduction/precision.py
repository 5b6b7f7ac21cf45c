"""How many bits the balls need, so that one around 0 does stand for zero.

A true coefficient can be far smaller than the terms that it is the sum of: by a ratio of the
network's scales, or a difference of its values, to a power that grows with the order.
"""

import math
from typing import NamedTuple

import sympy

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.network.model import Network

_FLOAT_BITS = 64
#: Cheap beside Python's own work, and enough for the next few orders of an ordinary network.
_LEAST_BITS = 384


class Scales(NamedTuple):
    """Both in bits."""

    #: Between the largest and the smallest value, counting 1.
    spread: int
    #: Of the longest numerator or denominator. Values differ by about 2 to minus this, or more.
    length: int

    def bits(self, order: int, digits: int | None = None) -> int:
        """The working precision for this order."""
        return max(_LEAST_BITS, wanted_bits(digits) + GUARD_BITS + 2 * order * max(self))


def wanted_bits(digits: int | None) -> int:
    """The accuracy at which a ball gives this many digits, or a float."""
    return math.ceil(digits * math.log2(10)) + 10 if digits else _FLOAT_BITS


def scales_of(network: Network) -> Scales:
    """Measured on every number, power and exponential in the network's values."""
    values = {*network.omega, *network.alpha, *network.mu, *(network.scale or ())}
    values.update(v for link in network.links for v in (link.strength, link.lag, link.delay))
    values.update(term.coefficient for terms in network.coupling.values() for term in terms)
    values.update(v for pair in (*network.radial.values(), *network.damped.values()) for v in pair)
    kinds = sympy.Rational, sympy.Pow, sympy.exp
    parts = {p for v in values for p in (v.atoms(*kinds) if v.args else [v]) if not p.is_Symbol}
    fractions = [(part.p.bit_length(), part.q.bit_length()) for part in parts if part.is_Rational]
    length = max(map(max, fractions), default=1)
    sizes = [0] + [top - bottom for top, bottom in fractions if top]
    with precision(GUARD_BITS + 2 * length):
        balls = map(Balls().constant, (part for part in parts if not part.is_Rational))
        sizes += [int(float(abs(b).log()) / math.log(2)) for b in balls if b is not None]
    return Scales(max(sizes) - min(sizes), length)
