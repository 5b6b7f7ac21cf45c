"""Fit a Fourier series to measured phase velocities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from symred.numeric.basis import Basis
from symred.numeric.checks import checked_array, checked_integer
from symred.numeric.fit import least_squares, note_poor_coverage
from symred.support.arrays import FloatArray, IntArray
from symred.support.errors import InputError
from symred.support.messages import suggestion

#: A mode as users give it: all N indices, or the non-zero ones by label.
ModeLike = Sequence[int] | Mapping[str | int, int]


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A Fourier series for the phase velocity of each of N nodes, with L modes.

    `fit` returns one, and a `Reconstruction` has one for each ε. It stands for::

        dφ_k/dt ≈ Σ_i cos[k, i] · cos(modes[i]·φ) + sin[k, i] · sin(modes[i]·φ)

    Attributes
    ----------
    nodes : tuple of str
        The labels of the nodes, in the order of the arrays' rows and of a mode's indices.
    modes : ndarray of int, shape (L, N)
        The modes l. The first is the constant, and only one of l and −l is there.
    cos, sin : ndarray of shape (N, L)
        The coefficients. The constant in `cos` includes the natural frequency.
    noise : ndarray of shape (N, L)
        An amplitude below this cannot be told from round-off, or from leakage of modes that were
        not fitted.
    residual : ndarray of shape (N,)
        The root mean square of what the fit leaves unexplained.
    condition : float
        The condition number of the fit. It is 1 when the samples cover all phases evenly.
    samples : int
        The number of samples that were fitted.

    Examples
    --------
    >>> import numpy as np, symred
    >>> phi = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 500))
    >>> symred.fit(phi, 1 + np.sin(phi[::-1] - phi), harmonics=1).cos.shape
    (2, 5)
    """

    nodes: tuple[str, ...]
    modes: IntArray
    cos: FloatArray
    sin: FloatArray
    noise: FloatArray
    residual: FloatArray
    condition: float
    samples: int

    @property
    def amplitudes(self) -> FloatArray:
        """The size √(cos² + sin²) of each mode, in the shape (N, L)."""
        return np.hypot(self.cos, self.sin)

    def coefficient(self, node: str | int, mode: ModeLike) -> tuple[float, float]:
        """Return the factors of cos(l·φ) and sin(l·φ) in one node's equation.

        Parameters
        ----------
        node : str or int
            The label of the node.
        mode : sequence of int, or dict
            The mode l, with either sign: all N indices, or the non-zero ones by label.

        Returns
        -------
        cos, sin : float

        Examples
        --------
        >>> import numpy as np, symred
        >>> phi = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 500))
        >>> result = symred.fit(phi, 1 + 0.3 * np.sin(phi[::-1] - phi), harmonics=1)
        >>> cos, sin = result.coefficient(1, {2: 1, 1: -1})
        >>> round(sin, 9)
        0.3
        """
        k, place, sign = self._locate(node, mode)
        return float(self.cos[k, place]), float(sign * self.sin[k, place])

    def _locate(self, node: str | int, mode: ModeLike) -> tuple[int, int, int]:
        """Return the row and the column of a coefficient, and −1 if the opposite mode is stored."""
        if isinstance(mode, Mapping):
            given = {self._position(label): index for label, index in mode.items()}
            mode = [given.get(k, 0) for k in range(len(self.nodes))]
        if np.ndim(mode) != 1 or len(mode) != len(self.nodes):
            raise InputError(
                f"mode {mode!r:.60}: give {len(self.nodes)} indices, or a dictionary by label"
            )
        for sign in (1, -1):
            if (key := tuple(sign * index for index in mode)) in self._places:
                return self._position(node), self._places[key], sign
        raise InputError(f"the mode {tuple(mode)} was not fitted")

    def _position(self, label: str | int) -> int:
        if str(label) not in self.nodes:
            raise InputError(f"there is no node {label!r}{suggestion(str(label), self.nodes)}")
        return self.nodes.index(str(label))

    @cached_property
    def _places(self) -> dict[tuple[int, ...], int]:
        return {tuple(mode): place for place, mode in enumerate(self.modes.tolist())}

    def __repr__(self) -> str:
        """Return the size and the quality of the fit."""
        return (
            f"<Fit of {len(self.modes)} modes to {self.samples:,} samples: "
            f"residual {self.residual.max():.1e}, condition {self.condition:.3g}>"
        )


def fit(
    phases: ArrayLike,
    velocities: ArrayLike,
    harmonics: int = 4,
    *,
    zero_sum: bool = False,
    window: bool = False,
) -> Fit:
    """Fit each node's phase velocity with a Fourier series in all the phases.

    The data may come from `phases`, or from any simulation or experiment of your own.

    Parameters
    ----------
    phases : array_like of shape (N, M)
        M samples of the phases of N nodes, in radians. The nodes get the labels 1 to N.
    velocities : array_like of shape (N, M)
        dφ/dt at each sample.
    harmonics : int, default 4
        The fit has every mode l whose indices obey ``|l_j| <= harmonics``.
    zero_sum : bool, default False
        Keep only the modes whose indices sum to zero. That is right if the velocities depend only
        on differences of phases.
    window : bool, default False
        Use Hann weights. If the samples follow one trajectory at equal steps, these keep the
        modes that are not fitted from leaking into the others.

    Returns
    -------
    Fit
        The coefficients and their noise.

    Raises
    ------
    InputError
        If there are too few samples, or if they leave combinations of phases unvisited, as the
        samples of a synchronised network do.

    Examples
    --------
    >>> import numpy as np, symred
    >>> phi = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 500))
    >>> velocity = 1 + 0.3 * np.sin(phi[::-1] - phi)
    >>> symred.fit(phi, velocity, harmonics=2, zero_sum=True).amplitudes.round(9)
    array([[1. , 0.3, 0. ],
           [1. , 0.3, 0. ]])
    """
    phases, velocities = checked_array("phases", phases), checked_array("velocities", velocities)
    is_table = phases.ndim == 2 and 0 < len(phases) <= phases.shape[1]
    if not is_table or phases.shape != velocities.shape:
        raise InputError(
            "phases and velocities must both have the shape (nodes, samples), "
            f"not {phases.shape} and {velocities.shape}"
        )
    basis = Basis(len(phases), checked_integer("harmonics", harmonics, 1), zero_sum)
    result = least_squares(basis, phases, velocities, window)
    note_poor_coverage(result)
    return Fit(tuple(str(k + 1) for k in range(len(phases))), *result)
