"""The reduction of a [model] against what is known by other means."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred
from symred.numeric.search.find import orbit_of
from symred.reduction.derive import derive
from symred.results.columns import TermColumns

CHAIN = Path(__file__).parents[2] / "examples" / "van_der_pol.toml"


def summed(terms, k, n, phases):
    terms = TermColumns.of(terms).select(k, n)
    angles = (terms.indices[..., None] * phases[terms.axes]).sum(axis=1)
    return terms.cos @ np.cos(angles) + terms.sin @ np.sin(angles)


def misses(network, result, epsilon):
    """By how much each order misses `symred.phases` on the torus: in φ, and in dφ/dt."""
    nodes, orders = range(len(network.nodes)), np.arange(result.order + 1)
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (len(nodes), 24))

    def partial_sums(terms):
        parts = [[summed(terms, k, n, phases) * epsilon**n for k in nodes] for n in orders]
        return np.cumsum(parts, axis=0)[1:]

    states = np.stack([partial_sums(result.state[name]) for name in network.variables], axis=2)
    velocities = partial_sums(result.phase) + [[result.model[k].omega] for k in nodes]
    found = [symred.phases(network, state, epsilon) for state in states]
    slips = [abs(np.sin((phase - phases) / 2)).max() for phase, _ in found]
    return np.array([slips, abs(velocities - found[-1][1]).max(axis=(1, 2))])


def assert_converges(network, result, epsilon):
    slopes = np.log2(misses(network, result, epsilon) / misses(network, result, epsilon / 2))
    assert abs(slopes - np.arange(2, result.order + 2)).max() < 0.25


@pytest.mark.slow
def test_the_van_der_pol_chain(phasors):
    network = symred.load_network(CHAIN)
    result = derive(network, 4, amplitudes=True, cutoff=1e-9)
    omega = [node.omega for node in result.model.values()]
    assert omega == pytest.approx([0.94295585, 1.27990873, 1.72028108], abs=1e-8)
    found = phasors(result.phase)
    for order, mode, expected in [
        (1, ((0, -1), (1, 1)), -0.53456761 + 0.05268733j),
        (2, ((0, -1), (2, 1)), -0.00533780 + 0.11095352j),
        (2, (), -0.23051223),
        (3, ((0, -1), (1, 1)), 0.14377040 - 0.27193991j),
        (4, ((0, -1), (1, 2), (2, -1)), 0.11831855 - 0.03761321j),
    ]:
        assert found[0, order, mode] == pytest.approx(expected, abs=1e-8)
    assert_converges(network, result, 0.04)


@pytest.mark.slow
def test_any_smooth_coupling_converges_to_the_measured_phase(van_der_pol):
    couplings = "tanh(x_2 - v_1 / 2) + 1", "x_2 * sqrt(4 + x_1)"
    network = van_der_pol(*couplings, omega=[1, 1.3], mu=0.4)
    assert_converges(network, derive(network, 2, amplitudes=True), 0.01)


#: Further variables, which decay. They leave the phase of a Stuart-Landau oscillator as it is.
HIDDEN = {
    "resonant": ["-4*z + (1 - x**2 - y**2)**2"],
    "repeated": ["-2*z + 1 - x**2 - y**2"],
    "complex": ["-z - 0.37*w", "0.37*z - w"],
    "negative": ["-z - omega*w/2 + (x*z + y*w)/3", "omega*z/2 - w + (y*z - x*w)/3"],
}


def bent_pair(model, hidden, omega):
    """Two Stuart-Landau oscillators with α = 0.3, in coordinates that mix all variables."""
    straight = {"z": "r - p*q/4", "x": "p - (r - p*q/4)/3", "y": "q - sin(p)/3", "w": "s - q/2"}

    def bent(rates, own="", other=""):
        """The rates of p, q, r and s, from those of x, y, z and w."""

        def tagged(text, tag):
            return re.sub(r"\b[pqrs]\b", rf"\g<0>{tag}", text)

        dx, dy, dz, *dw = (
            re.sub(r"\b[xyzw]\b", lambda name: f"({tagged(straight[name[0]], other)})", f"({rate})")
            for rate in rates[: 2 + len(hidden)]
        )
        dp = f"({dx} + {dz}/3)"
        dq = f"({dy} + cos(p)*{dp}/3)"
        found = [dp, dq, f"{dz} + (p*{dq} + q*{dp})/4", *(f"{rate} + {dq}/2" for rate in dw)]
        return {name: tagged(rate, own) for name, rate in zip("pqrs", found, strict=False)}

    growth = "(1 - x**2 - y**2)"
    flow = [f"{growth}*(x - 0.3*y) - omega*y", f"{growth}*(y + 0.3*x) + omega*x", *hidden]
    push = ["0.8*x - 0.6*y", "0.6*x + 0.8*y", "x/5", "y/5"]
    couplings = bent(push, "_1", "_2"), bent(push, "_2", "_1")
    return model(bent(flow), *couplings, more=f"[oscillators]\nomega = {omega}")


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("hidden", "omega", "order", "options"),
    [
        ("repeated", [1, 1], 2, {"normal_form": True}),
        slow("resonant", [1, 1.7], 4, {}),
        slow("repeated", [1, 1.7], 4, {"normal_form": True}),
        slow("negative", [1, 1], 3, {}),
        slow("complex", [1, 1.1], 2, {"slow": ["phi_1 - phi_2"]}),
    ],
)
def test_bent_stuart_landau(model, load, distance, hidden, omega, order, options):
    link = '"(4 + 3*I) / 5 * A_{}"'.format
    text = f"nodes = 2\n[oscillators]\nomega = {omega}\nalpha = 0.3\n"
    plain = load(f"{text}[coupling]\n1 = {link(2)}\n2 = {link(1)}", name="plain.toml")
    exact = derive(plain, order, **options)
    found = derive(bent_pair(model, HIDDEN[hidden], omega), order, **options)
    for n, error in enumerate(found.errors, start=1):
        assert distance(found.phase, exact.phase, n) <= error < 1e-8
    assert [term[:3] for term in found.phase] == [term[:3] for term in exact.phase]
    assert (found.shift is None) == (exact.shift is None)
    if exact.shift:
        assert distance(found.shift, exact.shift) < 1e-8


def rate(a, shift):
    return f"{a}*(V + {shift})/(1 - exp(-(V + {shift})/10))"


OSCILLATORS = {
    "FitzHugh-Nagumo": {"V": "V - V^3/3 - w + 0.5", "w": "0.08*(V + 0.7 - 0.8*w)"},
    "Goodwin": {"V": "1/(1 + z^12) - 0.4*V", "y": "V - 0.4*y", "z": "y - 0.4*z"},
    "Hodgkin-Huxley": {
        "V": "10 - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.4)",
        "m": f"{rate(0.1, 40)}*(1 - m) - 4*exp(-(V + 65)/18)*m",
        "h": "0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))",
        "n": f"{rate(0.01, 55)}*(1 - n) - 0.125*exp(-(V + 65)/80)*n",
    },
}


def floquet_series(network, order, radius):
    """The slow exponent of the difference of the two nodes, by Cauchy's formula in ε."""
    field, orbit = orbit_of(network, 0)
    size, epsilons = len(orbit.start), radius * np.exp(2j * np.pi * np.arange(12) / 12)
    damping = 2 * epsilons[:, None, None] * np.diag(np.eye(size)[0])

    def rates(_, y):
        state, matrices = y[:size].real, y[size:].reshape(damping.shape)
        return np.append(field(state), (field.jacobian(state) - damping) @ matrices)

    start = np.append(orbit.start, np.eye(size) + 0 * damping)
    end = solve_ivp(rates, (0, orbit.period), start, "DOP853", rtol=1e-12, atol=1e-13).y[size:, -1]
    multipliers = np.linalg.eigvals(end.reshape(damping.shape))
    exponents = np.log([row[abs(row - 1).argmin()] for row in multipliers]) / orbit.period
    return [(exponents / epsilons**n).mean().real for n in range(1, order + 1)]


@pytest.mark.slow
@pytest.mark.parametrize("name", OSCILLATORS)
def test_synchrony_has_the_true_floquet_exponent(model, name):
    more = "[initial]\nV = -65\nm = 0.05\nh = 0.6\nn = 0.32" * (name == "Hodgkin-Huxley")
    network = model(OSCILLATORS[name], {"V": "V_2 - V_1"}, {"V": "V_1 - V_2"}, more=more)
    result = derive(network, 3, normal_form=True, nodes=[1])
    series = np.zeros(3)
    for term in result.phase:
        series[term.order - 1] += 2 * dict(term.mode).get(0, 0) * term.sin
    # The derivative multiplies what the cutoff leaves out by its harmonic, up to 200.
    assert series == pytest.approx(floquet_series(network, 3, 0.003), abs=3e-6)


@pytest.mark.parametrize("detuning", ["1e-6", "1e-8"])
def test_errors_hold_near_a_resonance(detuning, model, load, distance):
    own = f'[oscillators]\nomega = [1, "1 + {detuning}"]'
    equations = {"x": "-omega*y + (1 - x^2 - y^2)*x", "y": "omega*x + (1 - x^2 - y^2)*y"}
    planar = model(equations, {"x": "x_2", "y": "y_2"}, {"x": "x_1/2", "y": "y_1/2"}, more=own)
    exact = load(f'nodes = 2\ncoupling = {{ 1 = "A_2", 2 = "A_1/2" }}\n{own}\nalpha = 0')
    found, expected = (derive(each, 2, normal_form=True) for each in (planar, exact))
    assert distance(found.phase, expected.phase, 2) <= found.errors[1] < 1e-4 / float(detuning)
    assert found.errors[0] < 1e-10
