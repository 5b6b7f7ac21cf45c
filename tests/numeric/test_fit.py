import tracemalloc
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symred import InputError, fit
from symred.numeric.basis import count_unknowns
from symred.numeric.reconstruct import powers_of_epsilon


def random_phases(nodes, samples, seed=0):
    return np.random.default_rng(seed).uniform(0, 2 * np.pi, (nodes, samples))


@given(st.integers(1, 4), st.integers(1, 2), st.booleans(), st.booleans(), st.integers(0, 99))
def test_equals_a_dense_least_squares_solution(nodes, harmonics, zero_sum, window, seed):
    harmonics, samples = (1 if nodes == 4 else harmonics), 900
    phi = random_phases(nodes, samples, seed) ** 1.1
    velocity = np.random.default_rng(seed + 1).normal(size=phi.shape)
    result = fit(phi, velocity, harmonics, zero_sum=zero_sum, window=window)

    box = product(range(-harmonics, harmonics + 1), repeat=nodes)
    wanted = {mode for mode in box if not (zero_sum and sum(mode))}
    assert {tuple(sign * mode) for mode in result.modes for sign in (1, -1)} == wanted
    assert 2 * len(result.modes) - 1 == len(wanted) == count_unknowns(nodes, harmonics, zero_sum)

    angles = (result.modes[1:] @ phi).T
    design = np.column_stack([np.full(samples, 0.5**0.5), np.cos(angles), np.sin(angles)])
    root = np.sin(np.pi * (np.arange(samples) + 0.5) / samples)[:, None] ** window
    solution, squares, _, singular = np.linalg.lstsq(design * root, velocity.T * root, rcond=None)
    solution[0] *= 0.5**0.5
    assert np.hstack([result.cos, result.sin[:, 1:]]) == pytest.approx(solution.T, abs=1e-11)
    assert result.residual == pytest.approx(np.sqrt(squares / (root**2).sum()))
    assert result.condition == pytest.approx(singular[0] / singular[-1])


def test_coefficients_are_found_with_either_sign_and_by_label():
    phi = random_phases(2, 500)
    wave = phi[1] - 2 * phi[0]
    result = fit(phi, [1 + 0.3 * np.cos(wave) + 0.2 * np.sin(wave), 0 * wave], 2)
    assert result.coefficient(1, (-2, 1)) == pytest.approx((0.3, 0.2))
    assert result.coefficient("1", {1: 2, 2: -1}) == pytest.approx((0.3, -0.2))
    assert result.coefficient(1, {}) == pytest.approx((1, 0))
    assert result.residual.max() < 1e-15
    with pytest.raises(InputError, match="not fitted"):
        result.coefficient(1, (3, 0))


def test_poor_coverage_is_reported_and_costs_few_digits(caplog):
    phi = random_phases(1, 2000) * 0.55
    result = fit(phi, 2 + np.sin(3 * phi), 4)
    assert 100 < result.condition < 1e4
    assert "poorly" in caplog.text
    assert result.coefficient(1, [3]) == pytest.approx((0, 1), abs=1e-12)


def test_noise_level_separates_a_weak_mode_from_random_errors():
    phi = random_phases(2, 20_000)
    errors = 1e-3 * np.random.default_rng(1).normal(size=phi.shape)
    result = fit(phi, 2e-4 * np.cos(phi[0] + phi[1]) + errors)
    for clear in result.amplitudes > result.noise:
        assert result.modes[clear].tolist() == [[1, 1]]


@pytest.mark.slow
def test_a_million_samples_by_729_unknowns_are_streamed():
    phi = random_phases(3, 10**6)
    velocity = 1 + np.sin(4 * phi[[1, 2, 0]] - phi)
    tracemalloc.start()
    result = fit(phi, velocity, 4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300e6
    assert result.coefficient(1, (-1, 4, 0)) == pytest.approx((0, 1), abs=1e-12)


LOCKED = np.arange(2000.0) + np.array([[0], [1]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LOCKED, LOCKED), "do not cover the torus"),
        ((LOCKED.T, LOCKED.T), "shape"),
        ((LOCKED, LOCKED[:1]), "shape"),
        ((LOCKED, LOCKED * np.nan), "finite"),
        ((LOCKED, LOCKED * 1j), "real numbers"),
        ((LOCKED, "fast"), "real numbers"),
        ((LOCKED, LOCKED, 0), "harmonics must be"),
        ((LOCKED, LOCKED, 2.5), "harmonics must be"),
        ((LOCKED, LOCKED, 30), "too few samples"),
        ((random_phases(5, 99),) * 2, "too many unknowns.*up to 2"),
    ],
)
def test_bad_data_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(*arguments)


def test_powers_come_from_the_smallest_values_above_the_noise():
    epsilons = np.array([0.8, 0.001, -0.002, 0, 0.004, 0.4])
    size = abs(epsilons)
    sizes = np.column_stack([size**2 + size**6, size**9 + 1e-16, 1e-16 + 0 * size, size**60])
    found = powers_of_epsilon(epsilons, sizes, np.full_like(sizes, 1e-15))
    assert found == pytest.approx([2, 9, np.nan, np.nan], nan_ok=True)
