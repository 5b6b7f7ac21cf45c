"""The kinds of node whose equations a result can hold."""

from typing import NamedTuple

#: A float, or a formula in the language of `symred.expressions`.
Value = float | str


class StuartLandauNode(NamedTuple):
    """dA/dt = iωA + μ (1 + iα)(1 − |A|²) A + ε G"""

    omega: Value
    alpha: Value
    mu: Value
    #: Z / A in the dimensional form, else 1.
    scale: Value
    #: G as a formula in `A_<tag>` and `conj(A_<tag>)`, for readers.
    coupling: str
    #: The other nodes that appear in G.
    sources: tuple[int, ...]


NodeModel = StuartLandauNode
