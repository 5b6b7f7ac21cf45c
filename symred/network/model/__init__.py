"""The finished network, as the rest of symred sees it.

`base.py` has the interface of both kinds of network, `stuart_landau.py` the networks that are
reduced exactly, and `general.py` those with a [model], which are reduced in floats. A drive is an
extra node without inputs, whose phase is that of a periodic forcing.

Every value is an exact SymPy expression: 0.1 is the fraction 1/10, never a `Float`. Symbols carry
no assumptions but stand for real numbers, so conjugation is `I -> -I`. Nodes are positions 0 to
N − 1 here, and labels only where a user sees them.
"""

from symred.network.model.base import BaseNetwork
from symred.network.model.general import SOURCE_SUFFIX, GeneralLink, GeneralNetwork
from symred.network.model.stuart_landau import (
    RADIUS,
    AnyLink,
    DelayedLink,
    Link,
    Monomial,
    Network,
    RadialLaw,
    with_delay,
)

#: Either kind of network. With this union, unlike `BaseNetwork`, a type checker knows that what is
#: not a `Network` is a `GeneralNetwork`.
AnyNetwork = Network | GeneralNetwork

__all__ = [
    "RADIUS",
    "SOURCE_SUFFIX",
    "AnyLink",
    "AnyNetwork",
    "BaseNetwork",
    "DelayedLink",
    "GeneralLink",
    "GeneralNetwork",
    "Link",
    "Monomial",
    "Network",
    "RadialLaw",
    "with_delay",
]
