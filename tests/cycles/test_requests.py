"""What a user may ask of a [model], and what is refused."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import symred
from symred import InputError
from symred.numeric.search.find import orbit_of
from symred.plots.cycles import cycle_figure
from symred.reduction.derive import derive


def amplitudes(terms, order):
    return np.array([np.hypot(term.cos, term.sin) for term in terms if term.order == order])


def test_the_cutoff_shortens_the_list_and_the_errors_hold(van_der_pol, distance, phasors):
    network = van_der_pol("x_2", "", mu=0.5)
    full, short = (derive(network, 2, cutoff=cutoff) for cutoff in (None, 1e-3))
    for n in (1, 2):
        sizes = amplitudes(full.phase, n)
        assert 1e-10 < sizes.min() / sizes.max() < 1e-8
        assert len(amplitudes(short.phase, n)) == (sizes > 1e-3 * sizes.max()).sum()
        same = [term for term in full.phase if term[:3] in phasors(short.phase)]
        assert distance(short.phase, same, n) <= short.errors[n - 1] < 1e-4


def test_an_order_that_vanishes_lists_no_round_off(model):
    circle = {"x": "x - y - (x^2 + y^2)*x", "y": "y + x - (x^2 + y^2)*y"}
    along = {"x": "-y_1 * x_2", "y": "x_1 * x_2"}  # dφ/dt = 1 + ε x_2, exactly
    outwards = {"x": "x_2 * y_3", "y": "y_2 * y_3"}
    result = derive(model(circle, along, {}, {}), 3, amplitudes=True)
    assert list(result.phase) == [(0, 1, ((1, 1),), pytest.approx(1), 0, None)]
    assert {term.order for term in result.state["x"]} == {0}
    assert not derive(model(circle, {}, outwards, {}), 2).phase


def test_units_do_not_matter(model, van_der_pol, distance):
    equations = {"x": "1e9 * v", "v": "(1 - (x/1e6)^2) * v / 2 - x/1e9"}
    scaled = model(equations, {"v": "x_2/1e9"}, {}, more="[initial]\nx = 2e6")
    plain = van_der_pol("x_2", "", mu=0.5)
    assert distance(derive(scaled, 2).phase, derive(plain, 2).phase) < 1e-9


def test_forcing_is_a_node_with_few_harmonics(van_der_pol, phasors):
    result = derive(van_der_pol("cos(0.81 * t)", mu=0.5, more='time = "t"'), 2)
    assert (result.drives, result.model[1].omega) == (1, 0.81)
    indices = {(t.node, t.order, abs(dict(t.mode).get(1, 0))) for t in result.phase}
    assert indices == {(0, 1, 1), (0, 2, 0), (0, 2, 2)}
    cos, sin = result.model[0].response["v"][1]
    assert phasors(result.phase)[0, 1, ((0, -1), (1, 1))] == pytest.approx((cos + 1j * sin) / 2)


def test_a_drive_of_either_sense_lies_on_its_own_cycle(model):
    equations = {"x": "v", "v": "(1 - x^2) * v / 5 - x", "z": "x - z"}
    network = model(equations, {"v": "sin(nu * t)"}, more='time = "t"\n[values]\nnu = -0.7')
    cycle = derive(network, 1).model[1].cycle
    states = np.array([[[2], [0], [0]], [np.array(cycle[name])[1:, 0] for name in equations]])
    assert np.sin(symred.phases(network, states)[0][1] / 2) == pytest.approx(0, abs=1e-8)
    field, _ = orbit_of(network, 1)
    assert field(states[1, :, 0]) == pytest.approx([0.7 * cycle[name][1][1] for name in equations])


def test_a_node_needs_only_its_neighbourhood(van_der_pol, distance):
    inputs = [f"x_{k + 1}" for k in range(1, 40)]
    mu = "[" + "0.2, " * 3 + "-1, " * 37 + "]"  # the far nodes have no cycle
    long = van_der_pol(*inputs, "", mu="mu", omega=f"1\nmu = {mu}")
    short = van_der_pol(*inputs[:2], "", mu=0.2)
    found, expected = (derive(network, 2, nodes=[1], cutoff=1e-4) for network in (long, short))
    assert found.phase == expected.phase and len(found.phase) > 20


def test_products_of_many_nodes_are_split_and_workers_change_nothing(van_der_pol):
    others = " + ".join(f"x_{k}" for k in range(2, 19))
    network = van_der_pol(f"v_1 * ({others})", *["x_1"] * 17, mu=0.2)
    with ThreadPoolExecutor(2) as executor:
        result = derive(network, 1, executor=executor)
    assert result == derive(network, 1)
    assert {max(dict(term.mode)) for term in result.phase if term.node == 0} == set(range(1, 18))


def test_a_near_resonance_is_named(van_der_pol, caplog):
    derive(van_der_pol("x_2", "", omega=[1, 1.001], mu=0.2), 1, normal_form=True)
    assert "slow='phi_1 - phi_2'" in caplog.text


@pytest.mark.parametrize(
    ("couplings", "order", "options", "message"),
    [
        (["abs(x_2 - x_1)", ""], 1, {}, r"\[coupling\], node '1': .* not smooth"),
        (["sqrt((x_2 - 1)^2 * v_1^2)", ""], 1, {}, "not smooth"),
        (["log(x_2 - 5)", ""], 1, {}, "not finite"),
        (["1 / (x_2 - x_1 - 0.1)", ""], 1, {}, "not finite on the cycle"),
        (["tan(x_2)", ""], 1, {}, "not finite on the cycle"),
        (["K * x_2", ""], 1, {}, "needs values for K"),
        (["x_2", ""], 1, {"cutoff": 1}, "cutoff=1: must be"),
        (["x_2", ""], 1, {"cutoff": float("nan")}, "cutoff=nan: must be"),
        (["x_2", "x_1"], 10**6, {}, "too large.* Try order="),
        (
            [f"x_{k % 8 + 1}" for k in range(1, 9)],
            7,
            {},
            "[345] phases in one.* Try order=[23]",
        ),
    ],
)
def test_refusals(van_der_pol, couplings, order, options, message):
    with pytest.raises(InputError, match=message):
        derive(van_der_pol(*couplings, mu=0.5), order, **options)


def test_a_corner_away_from_the_cycle_is_no_obstacle(van_der_pol, distance):
    bent, straight = (van_der_pol(g, "", mu=0.5) for g in ("abs(x_2 - 5)", "5 - x_2"))
    assert distance(derive(bent, 2).phase, derive(straight, 2).phase) < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "message"),
    [("(1 - abs(x)) * v - x", "not smooth"), ("40 * (1 - x^2) * v - x", "too sharp")],
)
def test_refused_oscillators(model, rate, message):
    with pytest.raises(InputError, match=message):
        derive(model({"x": "v", "v": rate}, {"v": "x_2"}, {}), 2)


def test_the_plot_draws_the_coupling_functions(van_der_pol):
    network = van_der_pol("x_2", "x_1", mu=0.5)
    raw = derive(network, 1, nodes=[1])
    portrait, *_, response, surface = cycle_figure(raw).axes
    x, z = portrait.lines[0].get_xdata(), response.lines[0].get_ydata()
    assert surface.images[0].get_array()[::3, ::3].data == pytest.approx(
        np.outer(x[::10], z[::10]), abs=1e-8
    )
    curve = cycle_figure(derive(network, 1, normal_form=True)).axes[-1].lines[0].get_ydata()
    assert curve[100] == pytest.approx(np.mean(z[:-1] * np.roll(x[:-1], -100)), abs=1e-8)
