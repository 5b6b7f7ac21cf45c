import os
import subprocess
import sys

import numpy as np
import pytest
from sympy import Rational, exp, log, sin, tanh

from symred import phases
from symred.numeric.field import VectorField, coordinates
from symred.numeric.removable import regular

x, y = coordinates(2)
HODGKIN_HUXLEY = {
    "V": "10 - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.4)",
    "m": "0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m",
    "h": "0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))",
    "n": "0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n",
}


@pytest.mark.parametrize(
    ("rate", "root"),
    [
        ((x + 40) * (1 - y) / (1 - exp(-(x + 40) / 10)), -40),
        (x * (y - 2 * exp(-x / 25)) / (1 - exp(-x / 25)), 0),
        (y + 1 / tanh(x - 1) - 1 / (x - 1), 1),
        (sin(x - y) / (x - y), 2),
        (log(x) / (x - 1), 1),
        ((x / (1 - exp(-x)) - 1) / x, 0),
        (y * (sin(x) / x - 1) / x**2, 0),
    ],
)
def test_values_and_slopes_keep_their_digits_near_a_removable_singularity(rate, root):
    field = VectorField((regular(rate), y)).tangent
    for offset in (0, 1e-9, -1e-5, 0.01, 0.07, -0.3, 0.9):
        place = {x: Rational(root + offset) + Rational(1, 10**25), y: 2}
        exact = [float(each.xreplace(place).evalf(20, maxn=300)) for each in (rate, rate.diff(x))]
        found = field(np.array([root + offset, 2, 1, 0.0]))[::2]
        assert found == pytest.approx(exact, abs=2e-13), offset


@pytest.mark.parametrize("rate", [y + 1 / x, sin(x) / x**2, x / abs(x), exp(-1 / x**2)])
def test_other_singularities_stay(rate):
    assert regular(rate) == rate


@pytest.mark.slow
def test_the_hodgkin_huxley_neuron_has_its_period():
    start = {"V": -65, "m": 0.05, "h": 0.6, "n": 0.32}
    network = {"nodes": 1, "model": HODGKIN_HUXLEY, "initial": start}
    velocity = phases(network, [[-40, 0.3, 0.4, 0.45]])[1]
    assert 2 * np.pi / velocity == pytest.approx([14.638325], abs=1e-6)


@pytest.mark.slow
def test_simulations_work_without_llvm():
    code = """if True:
        import symred
        values = {"c": 1, "beta": 0, "alpha": 0, "omega_1": 1, "omega_2": 2}
        network = symred.load_network("chain:2", values)
        for protocol in ("ensemble", "trajectory"):
            fit = symred.reconstruct(network, 1e-3, harmonics=1, samples=500, protocol=protocol)
            print(fit.fits[0].coefficient(1, (-1, 1))[1])
    """
    environment = os.environ | {"SYMENGINE_LAMBDIFY_BACKEND": "lambda"}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert list(map(float, run.stdout.split())) == pytest.approx([1e-3] * 2, rel=0.01), run.stderr
