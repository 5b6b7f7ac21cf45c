"""The recipes for JAX and numba in docs/modules.md. They need the extra `recipes`."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred

PAGE = Path(__file__).parents[2] / "docs" / "modules.md"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def module():
    return symred.derive("examples/chain.toml", 4, values={"alpha": 0.3}).module()


def run_recipe(library, module):
    """Run the page's block for this library, with the names that the page has defined by then."""
    pytest.importorskip(library)
    blocks = re.findall(r"^```py\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.M | re.S)
    (code,) = (block for block in blocks if block.startswith(f"import {library}\n"))
    scope = dict(zip(("omega", "modes", "cos", "sin"), module.arrays(0.05), strict=True))
    scope |= {"np": np, "solve_ivp": solve_ivp}
    scope |= {"phi": np.array([0.0, 1.0, 2.0]), "times": np.linspace(0, 100, 501)}
    exec(code, scope)
    return scope


def test_jax(module):
    scope = run_recipe("jax", module)
    phi = scope["phi"]
    for ours, theirs in ((module.vector_field, "jax_field"), (module.jacobian, "jax_jacobian")):
        assert np.asarray(scope[theirs](phi)) == pytest.approx(ours(0.05)(0, phi), abs=1e-14)


def test_numba(module):
    scope = run_recipe("numba", module)
    options = {"t_eval": scope["times"], "rtol": 1e-9, "atol": 1e-9}
    plain = solve_ivp(module.vector_field(0.05), (0, 100), scope["phi"], **options)
    assert scope["fast"].y == pytest.approx(plain.y, abs=1e-7)
