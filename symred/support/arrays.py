"""The types of numpy arrays, named by their elements. Docstrings give the shapes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
#: Integers of any width: indices, modes, or residues modulo a prime.
IntArray: TypeAlias = NDArray[np.integer[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]
#: Real or complex floats, for code that takes both.
InexactArray: TypeAlias = NDArray[np.inexact[Any]]
#: Python objects, such as the balls of FLINT.
ObjectArray: TypeAlias = NDArray[np.object_]
