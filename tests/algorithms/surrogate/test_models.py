"""Gaussian processes, warps, plateaus and the model of success."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from moarchive.algorithms.surrogate._blas import one_blas_thread
from moarchive.algorithms.surrogate._gaussian_process import Covariance, GaussianProcess, loss
from moarchive.algorithms.surrogate._model import Model, first_settings, model_settings
from moarchive.algorithms.surrogate._success import SuccessModel, success_settings
from moarchive.algorithms.surrogate._warp import SHAPES, Warp

POSITIONS, OTHERS = np.random.default_rng(0).random((2, 60, 3))
ORDERED = np.zeros(3, bool)
PARAMETERS = np.log([0.3, 0.8, 2, 0.5, 1e-3])


def predictions(function, has_floor=False):
    values = function(POSITIONS)
    settings = first_settings(3)
    for _ in range(2):
        settings = model_settings([settings], POSITIONS, values, ORDERED, has_floor)
    model = Model(settings, POSITIONS, values, ORDERED, has_floor)
    return model.values(model.process.predict(OTHERS)[0])


def test_the_gradient_of_the_loss():
    positions = np.column_stack([POSITIONS[:, :2], POSITIONS[:, 2].round()])
    data = positions, np.sin(5 * positions).sum(axis=1), np.array([False, False, True])
    expected = approx_fprime(PARAMETERS, lambda at: loss(at, *data)[0], 1e-6)
    np.testing.assert_allclose(loss(PARAMETERS, *data)[1], expected, rtol=1e-3, atol=1e-3)


def test_the_posterior_is_the_textbook_one_and_visits_only_reduce_its_variance():
    k, targets = Covariance(PARAMETERS, ORDERED), np.sin(5 * POSITIONS[:40]).sum(axis=1)
    process = GaussianProcess(k, POSITIONS, targets, np.zeros(60))
    means, variances, _ = process.predict(OTHERS)
    matrix, cross = k(POSITIONS, POSITIONS) + 1e-3 * np.eye(60), k(OTHERS, POSITIONS)
    left = k(OTHERS, OTHERS) - cross @ np.linalg.solve(matrix, cross.T)
    np.testing.assert_allclose(means, cross[:, :40] @ np.linalg.solve(matrix[:40, :40], targets))
    np.testing.assert_allclose(variances, process.amplitude * left.diagonal())
    slope = approx_fprime(OTHERS[0], lambda at: process.predict(at[None])[0][0], 1e-7)
    np.testing.assert_allclose(process.gradients(OTHERS)[1][0], slope, atol=1e-4)


@pytest.mark.parametrize("shape", range(len(SHAPES)))
def test_a_warp_rises_and_can_be_undone(shape):
    warp, values = Warp(np.exp(5 * POSITIONS[:, 0]), shape), np.linspace(-50, 300, 99)
    assert (np.diff(warp(values)) > 0).all()
    np.testing.assert_allclose(warp.inverse(warp(values)), values, atol=1e-8)


def test_an_output_over_many_orders_of_magnitude_is_predicted_where_it_is_small():
    def steep(x):
        return np.exp(6 * x[:, 0] + 4 * x[:, 1])

    assert np.median(np.abs(predictions(steep) / steep(OTHERS) - 1)) < 0.02


def test_a_floor_gives_a_sharp_kink():
    def violation(x):
        return np.maximum(x.sum(axis=1) - 1.5, 0)

    errors = [np.abs(predictions(violation, flag) - violation(OTHERS)).max() for flag in (1, 0)]
    assert errors[0] < min(0.01, errors[1])


def chances(succeeds):
    signs = np.where(succeeds, 1.0, -1.0)
    settings = success_settings(POSITIONS, signs, ORDERED)
    return np.exp(SuccessModel(settings, POSITIONS, signs, ORDERED).log_chances(OTHERS))


def test_failures_in_a_region_are_told_from_failures_at_random():
    in_region = chances(POSITIONS[:, 0] < 0.6)
    assert in_region[OTHERS[:, 0] < 0.5].min() > 0.9
    assert in_region[OTHERS[:, 0] > 0.7].max() < 0.1
    assert chances(np.arange(60) % 4 > 0).min() > 0.5


def test_the_blas_threads_are_limited_and_then_restored():
    threadpoolctl = pytest.importorskip("threadpoolctl")

    def counts():
        pools = threadpoolctl.threadpool_info()
        return {pool["num_threads"] for pool in pools if pool["internal_api"] == "openblas"}

    with threadpoolctl.threadpool_limits(2):
        if counts() != {2}:
            pytest.skip("no OpenBLAS with threads")
        with one_blas_thread():
            with one_blas_thread():
                pass
            assert counts() == {1}
        assert counts() == {2}
