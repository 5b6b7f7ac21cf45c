from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import symred


@pytest.fixture(scope="session")
def formula():
    """`symred.formula`, with each variant derived once."""
    return cache(symred.formula)


@pytest.fixture(scope="session")
def digraph():
    """A seeded random network with self-links, and Ψ⁽ⁿ⁾ at random phases by its own `derive`."""

    @cache
    def make(
        order, *, identical=False, mean_field=False, diffusive=False, size=3, seed=0, **values
    ):
        random = np.random.default_rng([seed, order, size])
        strength = random.uniform(0.3, 1, (size, size)).round(3)
        lag = random.uniform(-3, 3, (size, size)).round(3)
        omega, alpha = random.uniform(-1, 1, size).round(3), round(random.uniform(0.3, 1), 3)
        if mean_field:
            strength[:], lag[:] = 0.6 / size, lag[0, 0]
        elif size > 2:
            strength[0, 1] = strength[-1, -1] = 0
        alpha, mu = values.get("alpha", alpha), values.get("mu", 1)
        lag[:] = values.get("beta", lag)
        if identical or mean_field:
            omega[:] = omega[0]
        links = [
            {"from": j + 1, "to": k + 1, "diffusive": diffusive}
            | {"strength": float(strength[j, k]), "lag": float(lag[j, k])}
            | {"delay": values.get("delay", 0)}
            for j in range(size)
            for k in range(size)
            if strength[j, k]
        ]
        oscillators = {"omega": omega.tolist(), "alpha": alpha, "mu": mu}
        network = symred.load_network({"nodes": size, "oscillators": oscillators, "link": links})
        model = symred.derive(network, order, amplitudes=order <= 5).module()
        phi = random.uniform(0, 2 * np.pi, (size, 4))
        sums = [model.vector_field(1.0, n)(0, phi) for n in range(order + 1)]
        return SimpleNamespace(
            K=strength * np.exp(1j * lag),
            lag=lag[0, 0],
            model=model,
            omega=omega[0] if identical or mean_field else omega,
            alpha=alpha,
            phi=phi,
            psi=dict(enumerate(np.diff(sums, axis=0), start=1)),
        )

    return make


@pytest.fixture
def derive_directly(monkeypatch):
    """`symred.derive` for a [model], with every node derived on its own and no trees."""
    from symred.reduction.cycles.motifs import reuse

    def derive(*arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(reuse, "_singles_out_nodes", lambda *_: True)
            return symred.derive(*arguments, **options)

    return derive
