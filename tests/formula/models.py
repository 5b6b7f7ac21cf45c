"""Small general oscillators, and networks of them."""

import numpy as np

#: A circular cycle with shear. The interaction breaks its symmetry, and needs only small grids.
CIRCLE = {
    "model": {"x": "x - 2*y - (x - y/2)*(x^2 + y^2)", "y": "2*x + y - (x/2 + y)*(x^2 + y^2)"},
    "interaction": {"x": "x_from*(1 + y) - x/2", "y": "y_from/3"},
}
#: A cycle with no symmetry at all, and an interaction that is no polynomial.
SKEWED = {
    "model": {"x": "v", "v": "(1 - x^2)*v/4 - x + 0.2"},
    "interaction": {"v": "sin((x_from - x)/2) + v_from/4"},
}


def random_weights(size, seed):
    """K[source, target] with both signs, self-links, and one link missing."""
    K = np.random.default_rng([size, seed]).uniform(-1, 1, (size, size)).round(2)
    K[0, -1] = 0
    return K


def linked(cell, K):
    """The description of a network of this cell with the weights K."""
    links = [
        {"from": int(j) + 1, "to": int(k) + 1, "strength": float(K[j, k])}
        for j, k in zip(*K.nonzero(), strict=True)
    ]
    return cell | {"nodes": len(K), "link": links}
