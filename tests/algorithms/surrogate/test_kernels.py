"""The compiled kernels, against their definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moarchive as mo
from moarchive.algorithms.surrogate._kernels import expected_improvements, matern, squared_distances

CHANCES = np.array([0.2, 0.5, 0.3])


def rays(n_obj, count):
    inside = 1 - np.random.default_rng(0).random((n_obj, count))
    return inside.max(axis=0) / inside


def mean_improvement(front, outcomes, chances, ref):
    before, total = mo.indicators.hypervolume(front, ref) if len(front) else 0, 0
    for picks in product(range(len(chances)), repeat=len(ref)):
        point = outcomes[range(len(ref)), picks]
        after = mo.indicators.hypervolume(np.vstack([front, point]), ref)
        total += chances[list(picks)].prod() * (after - before)
    return total


@given(st.integers(2, 4), st.integers(0, 6), st.integers(0, 10**6))
def test_the_expected_improvement_is_the_mean_over_all_outcomes(n_obj, n, seed):
    rng = np.random.default_rng(seed)
    front, ref = rng.integers(0, 7, (n, n_obj)).astype(float), np.full(n_obj, 5.0)
    outcomes = np.sort(rng.integers(-1, 7, (1, n_obj, 3))).astype(float)
    [found] = expected_improvements(front, outcomes, CHANCES, ref, rays(n_obj, 1))
    assert found == pytest.approx(mean_improvement(front, outcomes[0], CHANCES, ref), abs=1e-9)


def test_one_objective_gives_the_usual_expected_improvement():
    outcomes = np.array([[[0.0, 2, 9]], [[3.0, 4, 5]]])
    found = expected_improvements(np.array([[3.0]]), outcomes, CHANCES, np.array([8.0]), rays(1, 1))
    assert found.tolist() == pytest.approx([0.2 * 3 + 0.5 * 1, 0])


def test_the_estimate_for_many_objectives_is_near_the_exact_value():
    front = np.random.default_rng(1).dirichlet(np.ones(8), 20)
    outcomes, certain, ref = np.full((1, 8, 1), 0.05), np.ones(1), np.full(8, 0.5)
    exact = mean_improvement(front, outcomes[0], certain, ref)
    [found] = expected_improvements(front, outcomes, certain, ref, rays(8, 20_000))
    assert 1e-6 < abs(found / exact - 1) < 0.05


def test_all_values_of_an_unordered_variable_are_equally_far_apart():
    others = np.array([[0.1, 0.3, 0.9], [0.5, 0.5, 0.0]])
    found = squared_distances(
        np.array([[0.1, 0.5]]), others, np.array([2.0, 4.0]), np.array([True, False])
    )
    assert found.tolist() == [[0, 2, 3]]


def test_the_correlation_is_matern():
    values = np.array([[0, 0.01, 1, 30, 1e9]])
    r = np.sqrt(5 * values)
    slopes = matern(values)
    np.testing.assert_allclose(values, (1 + r + r**2 / 3) * np.exp(-r), atol=1e-14)
    np.testing.assert_allclose(slopes, -5 / 6 * (1 + r) * np.exp(-r), atol=1e-14)
