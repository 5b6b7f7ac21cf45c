"""Choose the branch of each min, max, heav, conditional and abs that holds on a cycle."""

from collections.abc import Callable

import sympy
from sympy import Expr

from symred.expressions.switches import on_branch
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.messages import quoted

#: A margin touches 0 if it comes within this fraction of its largest value. The fraction is
#: small because a variable that decays between spikes comes close to 0, but never reaches it.
_TOUCHING = 1e-12
#: The argument of abs may also touch 0 between two samples, where it is below about this fraction.
_TOUCHING_BETWEEN_SAMPLES = 1e-6


class NotSmoothError(InputError):
    """The equations have a corner or a jump on the cycle."""


def smooth_branch(
    expression: Expr, values: Callable[[Expr], FloatArray], *, allow_abs: bool = False
) -> Expr:
    """Return the smooth expression that equals this one near the cycle, or refuse its switch.

    `values` gives any part of the expression at many points of the cycle. With `allow_abs`, the
    corner of an absolute value is not refused, and the result only serves as a check.
    """

    def is_nonnegative(part: Expr, margin: Expr) -> bool:
        samples = values(margin)
        is_abs = isinstance(part, sympy.Abs)
        least = (_TOUCHING_BETWEEN_SAMPLES if is_abs else _TOUCHING) * abs(samples).max()
        if samples.min() <= least and samples.max() >= -least:
            if not is_abs:
                raise NotSmoothError(
                    f"{quoted(part)} switches on the cycle, where {quoted(margin)} reaches 0, but "
                    "phase reduction needs smooth equations. Round the switch off, as "
                    "1/(1 + exp(-x/0.1)) does for heav(x)"
                )
            if not allow_abs:
                raise corner_error(part, margin)
        return bool(samples.mean() >= 0)

    return on_branch(expression, is_nonnegative)


def corner_error(part: Expr, argument: Expr) -> NotSmoothError:
    """Return the refusal of a function that has no Taylor series where its argument is 0."""
    return NotSmoothError(
        f"{quoted(part)} is not smooth on the cycle, where {quoted(argument)} reaches 0. Round the "
        "corner off, as sqrt(x^2 + 0.1) does for abs(x), or use 'reconstruct'"
    )
