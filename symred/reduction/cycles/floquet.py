"""The Floquet exponents of a cycle: the rates at which disturbances of it decay.

A spiking cell has multipliers such as exp(−500), which no product of matrices can hold beside the
multiplier 1. So an orthonormal frame is carried around the cycle, and the logarithms of its
stretching are summed (the QR method). Directions that the frame does not separate within a few
periods have multipliers of similar size, and come from the eigenvalues of a small block.
"""

from itertools import pairwise

import numpy as np

from symred.numeric.collocation import Mesh, solve_elements
from symred.reduction.cycles.cycle import FourierCycle, linear_part
from symred.support.arrays import ComplexArray, FloatArray

#: In one element, the fastest direction may decay by e to this power. The polynomials of the
#: collocation still follow that to round-off.
_DECAY_PER_ELEMENT = 6
#: About a second's work. A stiffer cycle gets only the exponents on which two meshes agree.
_MOST_ELEMENTS = 4000
#: Two meshes agree on an exponent if they differ by less than this fraction of it.
_AGREEMENT = 1e-6
#: In that comparison, an exponent counts as at least this fraction of ω, since one of them is 0.
_LEAST_EXPONENT = 1e-3
#: Periods in which the frame settles. Unseparated multipliers then differ by less than 10⁴.
_PERIODS = 4
#: Two sets of directions are separated if one period mixes them by less than this.
_SEPARATED = 1e-12


def floquet_exponents(cycle: FourierCycle) -> list[complex]:
    """Return the exponents per unit of time, from 0 on by decreasing real part.

    Imaginary parts lie in (−ω/2, ω/2]. The fastest exponents of a very stiff cycle may be missing.
    """
    mesh, count = cycle.orbit.mesh, len(cycle.symbols)
    jacobians = _jacobians(cycle, mesh)
    decays = abs(np.linalg.eigvals(jacobians)).max(axis=(1, 2)) * mesh.widths / cycle.omega
    parts = np.ceil(decays / _DECAY_PER_ELEMENT) + 1  # into which each element is cut
    is_resolved = parts.sum() <= _MOST_ELEMENTS
    # If those are too many, lower the largest counts until a mesh twice as fine is affordable too.
    while parts.sum() > max(_MOST_ELEMENTS / 2, 2 * len(mesh)) and not is_resolved:
        parts = np.minimum(parts, np.ceil(0.8 * parts.max()) - 1)
    exponents = _exponents(cycle, _subdivided(mesh, parts))
    if not is_resolved:
        finer = _exponents(cycle, _subdivided(mesh, 2 * parts))
        sizes = np.maximum(abs(finer), _LEAST_EXPONENT * cycle.omega)
        agrees = abs(finer - exponents) <= _AGREEMENT * sizes
        first_to_differ = int(np.append(agrees, False).argmin())
        exponents = finer[:first_to_differ]
    if len(exponents) == count - 1:  # by Liouville's formula, they add up to the mean trace
        trace = mesh.mean(np.trace(jacobians, axis1=2, axis2=3))
        # The product of all multipliers is positive, so negative ones come in pairs.
        negative = round(abs(exponents.imag.sum()) / (cycle.omega / 2)) % 2
        exponents = np.append(
            exponents, trace - exponents.real.sum() + 0.5j * cycle.omega * negative
        )
    return [0j, *exponents[1:].tolist()]


def _jacobians(cycle: FourierCycle, mesh: Mesh) -> FloatArray:
    return linear_part(cycle.field(cycle.orbit.at(mesh.phases) / cycle.units, 1))[1]


def _subdivided(mesh: Mesh, parts: FloatArray) -> Mesh:
    """Return the mesh with each element cut into its number of equal parts."""
    counts = np.append(0, np.cumsum(parts))
    return Mesh(np.interp(np.arange(counts[-1] + 1), counts, mesh.edges))


def _exponents(cycle: FourierCycle, mesh: Mesh) -> ComplexArray:
    """Return all exponents as this mesh gives them, by decreasing real part."""
    transfers = solve_elements(mesh.widths, -_jacobians(cycle, mesh) / cycle.omega)[:, -1]
    count = len(cycle.symbols)
    frame = np.linalg.qr(np.random.default_rng(0).normal(size=(count, count)))[0]
    for _ in range(_PERIODS):
        start, triangles = frame, []
        for transfer in transfers:
            frame, triangle = np.linalg.qr(transfer @ frame)
            triangles.append(triangle)
    # In the settled frame, the monodromy matrix is `turn` times the product of the triangles. It is
    # block triangular, so each block on its diagonal gives some of the multipliers.
    turn = start.T @ frame
    cuts = [cut for cut in range(1, count) if abs(turn[cut:, :cut]).max() < _SEPARATED]
    logarithms = []
    for first, last in pairwise([0, *cuts, count]):
        block = slice(first, last), slice(first, last)
        product, logarithm = np.eye(last - first), 0.0
        for triangle in triangles:
            product = triangle[block] @ product
            size = abs(product).max()
            product, logarithm = product / size, logarithm + np.log(size)
        multipliers = np.linalg.eigvals(turn[block] @ product)
        logarithms += (logarithm + np.log(multipliers + 0j)).tolist()
    exponents = np.array(sorted(logarithms, key=lambda z: (-z.real, -z.imag)))
    return np.asarray(exponents / cycle.orbit.period)
