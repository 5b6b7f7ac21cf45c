"""Section 3.3 of Gengel, Teichmann, Rosenblum and Pikovsky (arXiv:2007.14077)."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from symred import derive, load_network, reconstruct
from symred.numeric.prepare import system_of
from symred.numeric.sampling import ensemble

CHAIN = Path(__file__).parents[2] / "examples" / "chain.toml"
CASES = {"I": {}, "II": {"omega_1": -0.055, "omega_2": 0, "omega_3": 0.33}}
#: The leading power of a mode shows at weak coupling; the residual needs more to leave round-off.
WEAK, STRONG = (0.005, 0.01, 0.02), (0.02, 0.04, 0.08)

both_cases = pytest.mark.parametrize("case", CASES)


@cache
def network(case):
    return load_network(CHAIN, CASES[case])


@cache
def sweep(case, epsilons=WEAK):
    return reconstruct(network(case), epsilons, harmonics=8)


@cache
def series(case):
    """cos + i·sin by order 0..10, node and fitted mode."""
    places = {tuple(mode): place for place, mode in enumerate(sweep(case).modes.tolist())}
    table = np.zeros((11, 3, len(places)), dtype=complex)
    table[0, :, 0] = [float(omega) for omega in network(case).omega]
    for node, order, mode, cos, sin in derive(network(case), 10).terms():
        for sign in (1, -1) if mode else (1,):
            indices = tuple(sign * dict(mode).get(label, 0) for label in "123")
            if indices in places:
                table[order, int(node) - 1, places[indices]] = complex(cos, sign * sin)
    return table


def difference(case, fit, epsilon, order):
    theory = np.tensordot(epsilon ** np.arange(order + 1), series(case)[: order + 1], axes=1)
    return abs(fit.cos + 1j * fit.sin - theory)


def first_order(case):
    return (series(case)[1:] != 0).argmax(axis=0) + 1


def slope(epsilons, sizes):
    return np.polyfit(np.log(epsilons), np.log(sizes), 1)[0]


@both_cases
def test_every_coefficient_agrees_with_the_tenth_order(case):
    assert difference(case, sweep(case).fits[2], 0.02, 10).max() < 1e-10


def test_one_trajectory_agrees_too():
    result = reconstruct(network("I"), 0.02, harmonics=8, protocol="trajectory", samples=20_000)
    assert difference("I", result.fits[0], 0.02, 10).max() < 1e-10


@both_cases
def test_second_order_theory_is_off_by_the_third_and_fourth_power(case):
    errors = np.array(
        [difference(case, *pair, 2) for pair in zip(sweep(case).fits, WEAK, strict=True)]
    )
    for order in (1, 2):
        chosen = series(case)[order] != 0
        slopes = slope(WEAK, errors[:, chosen])
        assert len(slopes) == (4, 13)[order - 1]
        assert slopes == pytest.approx(order + 2, abs=0.2)


@both_cases
def test_other_modes_scale_with_the_order_at_which_they_appear(case):
    for order, count in ((3, 18), (4, 24), (5, 30), (6, 36)):
        chosen = first_order(case) == order
        powers = sweep(case).powers[chosen]
        hidden = np.isnan(powers)
        assert len(powers) == count
        assert powers[~hidden] == pytest.approx(order, abs=0.05)
        # Only what the series itself puts at the level of round-off may stay unseen.
        assert (WEAK[1] ** order * abs(series(case)[order][chosen][hidden]) < 2e-14).all()


@both_cases
def test_residual_scales_as_the_first_order_that_leaves_the_box(case):
    full = reconstruct(network(case), STRONG, harmonics=4, all_modes=True, samples=3500)
    for result, power in ((sweep(case, STRONG), 9), (full, 5)):
        residuals = [fit.residual.max() for fit in result.fits]
        assert slope(STRONG, residuals) == pytest.approx(power, abs=0.3)
    assert np.isnan(full.powers[:, full.modes.sum(axis=1) != 0]).all()


def test_runs_are_shortened_when_the_phases_lock_early(caplog):
    fit = reconstruct(network("II"), 0.2, harmonics=8).fits[0]
    assert "runs were cut" in caplog.text
    # The series converges too slowly here to judge the fit; fully settled runs can.
    starts = np.random.default_rng(1).uniform(0, 2 * np.pi, (3, 200))
    phases, velocities = ensemble(system_of(network("II")), 0.2, starts, 16, None)
    angles = fit.modes @ phases
    missed = fit.cos @ np.cos(angles) + fit.sin @ np.sin(angles) - velocities
    assert abs(missed).max() < 10 * fit.residual.max() < 1e-4
