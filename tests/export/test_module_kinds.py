"""Modules of normal forms and of other kinds of node, against the original equations."""

import cmath
import doctest

import numpy as np
import pytest

import symred

LINKS = "".join(
    f"[[link]]\nfrom = {j}\nto = {k}\nstrength = {c}\nlag = 0\n"
    for j, k, c in [(1, 2, 1), (2, 1, 0.5), (2, 3, 0.8), (3, 2, 1.2)]
)
SLOW = pytest.mark.slow
MATRIX = np.array([[0, 0.5, 0], [1, 0, 1.2], [0, 0.8, 0]])
RELAY = f"""nodes = 3
[dimensional]
mu = [2, -1, 1]
nu = [1, 0.5, "theta"]
beta = 1
gamma = 0.3
{LINKS}"""
QUINTIC = f"""nodes = 3
[radial]
growth = "(1 - R^4/16)/2"
frequency = "w + theta*R^3/50"
radius = 2
[oscillators]
w = [1, 2.3, 4]
{LINKS}"""
VAN_DER_POL = """nodes = 2
[model]
x = "v"
v = "0.5*(1 - x^2)*v - x"
[coupling]
1 = {v = "x_2 - x_1"}
2 = {v = "x_1 - x_2"}
"""
DELAYED = """nodes = 2
[oscillators]
omega = [1, "w"]
alpha = 0.3
[[link]]
from = 1
to = 2
strength = 1
lag = 0.2
delay = "tau"
[[link]]
from = 2
to = 1
strength = 1
lag = 0
delay = 0.5
"""


def relay(z):
    return (np.array([2 + 1j, -1 + 0.5j, 1 + 2.5j]) - (1 + 0.3j) * abs(z) ** 2) * z


def quintic(z):
    return ((1 - abs(z) ** 4 / 16) / 2 + 1j * (np.array([1, 2.3, 4]) + abs(z) ** 3 / 20)) * z


@pytest.mark.parametrize(("text", "flow"), [(RELAY, relay), (QUINTIC, quintic)], ids=["Z", "R"])
@pytest.mark.parametrize("options", [pytest.param("--normal-form", marks=SLOW), "--set theta=2.5"])
def test_the_state_obeys_the_original_equations(derive, network, run_module, text, flow, options):
    module = run_module(derive(network(text), "--order", 3, *options.split(), "--format", "numpy"))
    given = dict.fromkeys(module.PARAMETERS, 2.5)
    angles = np.array([0.4, 2.0, -1.1])[: len(module.NODES)]

    def residual(epsilon):
        step = 1e-5 * module.vector_field(epsilon, **given)(0, angles)
        points = np.stack([angles - step, angles, angles + step], axis=1)
        before, z, after = module.state(points, epsilon, **given).T
        return abs((after - before) / 2e-5 - flow(z) - epsilon * MATRIX @ z).max()

    assert residual(0.04) / residual(0.02) == pytest.approx(16, rel=0.2)
    assert not doctest.testmod(module, verbose=False).failed


def test_damped_nodes_have_no_phase(derive, network, run_module, lint):
    source = derive(network(RELAY), "--normal-form", "--slow", "phi_1 - phi_3", "--format", "numpy")
    lint(source)
    module = run_module(source)
    assert (module.NODES, module.ALL_NODES) == (("1", "3"), ("1", "2", "3"))
    f, angles = module.vector_field(0.1, theta=1.5), np.array([0.3, 1.4])
    slopes = [(f(0, angles + h) - f(0, angles - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
    assert module.jacobian(0.1, theta=1.5)(0, angles) == pytest.approx(np.transpose(slopes), 1e-6)
    assert module.phases(np.zeros((2, 5)), 0.1, theta=1.5).shape == (2, 5)
    assert module.state(np.zeros((2, 5)), 0.1, theta=1.5).shape == (3, 5)


def test_phases_turns_the_normal_form_into_the_plain_equations():
    plain, normal = (
        symred.derive("examples/chain.toml", 3, normal_form=flag).module() for flag in (False, True)
    )
    theta = np.array([0.4, 2.0, -1.1])

    def miss(epsilon):
        step = 1e-5 * normal.vector_field(epsilon)(0, theta)
        before, phi, after = (normal.phases(theta + s * step, epsilon) for s in (-1, 0, 1))
        return abs((after - before) / 2e-5 - plain.vector_field(epsilon)(0, phi)).max()

    assert miss(0.04) / miss(0.02) == pytest.approx(16, rel=0.2)


@pytest.mark.filterwarnings("ignore:small divisor")
def test_a_vanishing_divisor_is_refused():
    network = symred.load_network("chain:3", {"c": 1, "beta": 0, "alpha": 0.5})
    module = symred.derive(network, 2, normal_form=True).module()
    with pytest.raises(ValueError, match=r'--slow "phi_1 - 2\*phi_2 \+ phi_3"'):
        module.coefficients(omega_1=0.1, omega_2=0.2, omega_3=[1, 0.3])
    assert module.coefficients(omega_1=0.1, omega_2=0.2, omega_3=0.3 + 1e-12)


@pytest.mark.slow
def test_delays_stay_accurate_near_equal_frequencies(network):
    module = symred.derive(network(DELAYED), 3).module()
    for w in (1, 1 + 1e-13, 1 + 1e-6, 40):
        fresh = symred.derive(symred.load_network(network(DELAYED), {"w": w, "tau": 2}), 3)
        expected = {term[:3]: (float(term.cos), float(term.sin)) for term in fresh.terms()}
        for key, parts in module.coefficients(w=w, tau=2).items():
            assert parts == pytest.approx(expected.get(key, (0, 0)), abs=1e-12)
    with pytest.raises(ValueError, match="delay from '1' to '2' is negative"):
        module.vector_field(0.1, w=w, tau=-1)


def test_the_mean_over_a_simplex(network):
    mean = symred.derive(network(DELAYED), 2).module()._mean_exp
    x, y = np.transpose([(0, 0), (3, 3), (3, 3 + 1e-9), (1e-9, -20)])
    # Gauss-Legendre on the square, of which (s, t) -> (s, t (1 - s)) makes the simplex.
    points, weights = np.polynomial.legendre.leggauss(40)
    s, t = np.meshgrid((points + 1) / 2, (points + 1) / 2)
    waves = np.exp(1j * (np.multiply.outer(x, s) + np.multiply.outer(y, t * (1 - s))))
    assert mean(x, y) == pytest.approx(waves * (1 - s) @ weights @ weights / 2, abs=1e-13)
    assert mean(1e4) == pytest.approx((cmath.exp(1e4j) - 1) / 1e4j, rel=1e-10)


@pytest.mark.parametrize(("name", "value", "p"), [("omega", "sqrt(p)", -1), ("c", "1/p", 0)])
def test_a_module_refuses_what_a_fresh_derivation_refuses(name, value, p):
    values = {"c": 1, "beta": 0, "alpha": 0, "omega": 1, name: value}
    result = symred.derive(symred.load_network("chain:2", values))
    with pytest.raises(symred.InputError):
        symred.derive(symred.load_network("chain:2", values | {"p": p}))
    with pytest.raises(ValueError, match=r"no finite real value|divides by p"):
        result.module().coefficients(p=[1, p])


@pytest.mark.parametrize("normal_form", [False, pytest.param(True, marks=SLOW)])
def test_the_state_of_a_model_obeys_its_equations(network, normal_form):
    result = symred.derive(network(VAN_DER_POL), 1, amplitudes=True, normal_form=normal_form)
    module, angles = result.module(), np.array([0.4, 2.0])
    assert (module.VARIABLES, module.state(angles, 0.1).shape) == (("x", "v"), (2, 2))

    def residual(epsilon):
        step = 1e-5 * module.vector_field(epsilon)(0, angles)
        points = np.stack([angles - step, angles, angles + step], axis=1)
        before, (x, v), after = module.state(points, epsilon).T
        flow = v, (1 - x**2) * v / 2 - x + epsilon * (x[::-1] - x)
        return abs((after - before) / 2e-5 - flow).max()

    assert residual(0.004) / residual(0.002) == pytest.approx(4, rel=0.05)
