import numpy as np
import pytest
from scipy.integrate import solve_ivp

from symred import InputError, load_network, phases, reconstruct
from symred.numeric.search.find import orbit_of

STUART_LANDAU = {
    "x": "(1 - x^2 - y^2) * (x - alpha * y) - omega * y",
    "y": "(1 - x^2 - y^2) * (y + alpha * x) + omega * x",
}
OSCILLATORS = {"omega": [1.3, 0.04], "alpha": [0.1, -0.7]}
LINKS = [
    {"from": 1, "to": 2, "strength": 1, "lag": 0},
    {"from": 2, "to": 1, "strength": 2, "lag": 0},
]
EXACT = {"nodes": 2, "oscillators": OSCILLATORS, "link": LINKS}
GENERAL = {
    "nodes": 2,
    "model": STUART_LANDAU,
    "oscillators": OSCILLATORS,
    "coupling": {"1": {"x": "2 * x_2", "y": "2 * y_2"}, "2": {"x": "x_1", "y": "y_1"}},
}


def single(model, **more):
    first = next(iter(model))
    return load_network({"nodes": 1, "model": model, "coupling": {"1": {first: "1"}}, **more})


def test_general_method_agrees_with_the_exact_phase():
    random = np.random.default_rng(0)
    radii = 1 + random.uniform(-1, 1, (2, 500)) * np.geomspace(1e-7, 0.8, 500)
    states = radii * np.exp(1j * random.uniform(0, 7, (2, 500)))
    exact = phases(load_network(EXACT), states, 0.1)
    general = phases(load_network(GENERAL), np.stack([states.real, states.imag], axis=1), 0.1)
    assert abs(np.exp(1j * exact[0]) - np.exp(1j * general[0])).max() < 1e-9
    assert abs(exact[1] - general[1]).max() < 1e-9


def test_general_method_fits_the_same_coefficients():
    exact, general = (
        reconstruct(load_network(source), 0.01, harmonics=6, all_modes=True).fits[0]
        for source in (EXACT, GENERAL)
    )
    assert abs(exact.cos - general.cos).max() < 1e-9
    assert abs(exact.sin - general.sin).max() < 1e-9


def test_dimensional_states_are_rescaled():
    table = {"mu": 2, "nu": 3, "beta": 0.5, "gamma": 1}
    network = load_network({"nodes": 1, "dimensional": table, "coupling": {"1": "I"}})
    phase, velocity = phases(network, [2j], 0.1)  # on the cycle, whose radius is 2
    assert phase == pytest.approx([np.pi / 2])
    assert velocity == pytest.approx([3 - 2 * 2 - 2 * 0.1 / 2])


def roessler(_, state):
    x, y, z = state
    return -y - z, x + 0.2 * y, 0.2 + z * (x - 3.5)


@pytest.mark.slow
def test_phase_in_three_dimensions_on_a_cycle_with_two_maxima():
    network = single({"x": "-y - z", "y": "x + 0.2 * y", "z": "0.2 + z * (x - 3.5)"})
    times = np.append(np.arange(10.0), np.linspace(300, 312, 2000))
    options = {"t_eval": times, "rtol": 1e-12, "atol": 1e-12}
    run = solve_ivp(roessler, (0, 312), [4, 1, 0.5], "DOP853", **options).y
    phase, velocity = phases(network, run[None])
    assert velocity == pytest.approx(2 * np.pi / 11.5452, rel=1e-5)
    assert np.ptp(np.exp(1j * (phase - velocity * times)).real) < 1e-8
    assert np.cos(phase[0, 10 + run[0, 10:].argmax()]) > 0.9999

    # The coupling adds ε to dx/dt, and so ε ∂φ/∂x to the velocity.
    shifted = run[:, 0, None] + np.outer([1e-4, 0, 0], [-1, 0, 1])
    phase, pushed = phases(network, shifted[None], 1)
    assert pushed[0, 1] - velocity[0, 0] == pytest.approx((phase[0, 2] - phase[0, 0]) / 2e-4, 1e-5)


@pytest.mark.slow
def test_relaxation_oscillator_has_its_known_period():
    velocity = phases(single({"x": "v", "v": "10 * (1 - x^2) * v - x"}), [[1, 1]])[1]
    assert 2 * np.pi / velocity == pytest.approx([19.07836957], abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("units", "third"),
    [((1e6, 1e-3), "-z"), ((1e-9, 1), "1e-9 * x - z"), ((1, 1), "x^2 + v^2 - 1 - z")],
)
def test_variables_may_have_any_units_or_be_constant_on_the_cycle(units, third):
    model = {"x": "(1 - x^2 - v^2) * x - v", "v": "(1 - x^2 - v^2) * v + x", "z": third}
    for name, unit in zip("xv", units, strict=True):
        model = {key: rate.replace(name, f"({name} / {unit})") for key, rate in model.items()}
        model[name] = f"{unit} * ({model[name]})"
    orbit = orbit_of(single(model, initial={"x": 2 * units[0], "z": 1}), 0)[1]
    assert orbit.period == pytest.approx(2 * np.pi, rel=1e-11)
    assert orbit.scale[:2] == pytest.approx(2 * np.array(units), rel=0.05)


def test_initial_chooses_between_cycles():
    growth = "(1 - x^2 - y^2) * (4 - x^2 - y^2) * (9 - x^2 - y^2) / 50"
    model = {"x": f"x * {growth} - y * (x^2 + y^2)", "y": f"y * {growth} + x * (x^2 + y^2)"}
    outer = single(model, initial={"x": 2.9, "y": 0})
    assert phases(single(model), [[1, 0]])[1] == pytest.approx([1])
    assert phases(outer, [[3, 0]])[1] == pytest.approx([9])
    with pytest.raises(InputError, match="does not return"):
        phases(outer, [[1, 0]])


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ({"x": "v", "v": "-x"}, "neutral, as when a quantity is conserved: [a-z ]*$"),
        ({"x": "v", "v": "1 - x - v"}, r"comes to rest at the fixed point \(1, 0\)"),
        ({"x": "-1", "v": "sqrt(x)"}, r"not finite near \(0, "),
        ({"x": "x*y - 2*z", "y": "1 - y", "z": "z - x*y/2"}, r"x/2 \+ z is a conserved quantity"),
        ({"x": "v", "v": "-x + v"}, "blows up"),
        ({"x": "1 - x"}, "two variables"),
        pytest.param(
            {"x": "10 * (y - x)", "y": "x * (28 - z) - y", "z": "x * y - 8 * z / 3"},
            "chaotic|multiplier",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_models_without_a_stable_cycle_are_refused(model, cause):
    with pytest.raises(InputError, match=cause):
        reconstruct(single(model), 0.01)


@pytest.mark.parametrize(
    ("source", "states", "message"),
    [
        (EXACT, [1, 0], "no phase"),
        (GENERAL, [[1, 0], [0, 0]], "no phase"),
        (EXACT, [1, 1, 1], "shape"),
        (GENERAL, [1, 1], "shape"),
        (EXACT, [1, np.inf], "finite"),
        ("chain:2", [1, 1], "needs values for alpha"),
    ],
)
def test_bad_states_are_refused(source, states, message):
    with pytest.raises(InputError, match=message):
        phases(load_network(source), states)


def test_a_state_beyond_all_measure_is_refused():
    with pytest.raises(InputError, match="has no phase"):
        phases(single({"x": "v", "v": "(1 - x^2) * v - x"}), [[1e200, 1e200]])
