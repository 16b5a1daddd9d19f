"""Equality constraints are met without a repair."""

import math

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import NSGA2
from moarchive.algorithms._equalities import onto_equalities
from moarchive.algorithms._interpolation import POLYNOMIALS, Smooth
from moarchive.problems import Choice, Integer, Real
from tests.algorithms.evolutionary.by_hand import ALGORITHMS, Driver

CUBE = dict.fromkeys("xyz", Real(0, 1))
DENSITIES = {"foam": 0.7, "wood": 1.0, "steel": 1.6}


def driver_of(outputs, variables, targets):
    def function(**design):
        return design["x"], design["y"] + design["z"], *np.atleast_1d(outputs(**design))

    return Driver(function, variables, [(target, target) for target in targets])


def moved(driver, n_trials):
    """Random positions before and after the move, which are then evaluated."""
    rng, space = np.random.default_rng(1), driver.space
    driver.tell(space.rows_at(rng.random((n_trials, space.n_var))))
    before = rng.random((250, space.n_var))
    after = onto_equalities(driver.observations, before)
    driver.tell(space.rows_at(after))
    return before, after


@pytest.mark.parametrize(
    ("outputs", "variables", "targets", "n_trials"),
    [
        (lambda x, y, z: x + y + z, CUBE, [1], 7),
        (lambda x, y, z: x + y + z, CUBE, [2.99], 400),
        (lambda x, y, z: x + y + z, dict.fromkeys("xyz", Real(1e3, 1e7)), [1e7], 7),
        (lambda x, y, z: x + y + z, dict.fromkeys("xyz", Real(1e-3, 1, log=True)), [1], 12),
        (lambda x, y, z: (x + y + z, 2 * x + 2 * y + 2 * z), CUBE, [1, 2], 7),
        (lambda x, y, z: x * x + y * y + z * z, CUBE, [1], 10),
        (lambda x, y, z: (x * x + y * y + z * z, x - y), CUBE, [1, 0.1], 10),
        (lambda x, y, z, c: x + y + z + c, CUBE | {"c": Choice([0.9, 0, 0.1])}, [1], 8),
        (lambda x, y, z, n: x + n * y + z, CUBE | {"n": Integer(1, 9, log=True)}, [1], 30),
        (lambda x, y, z, m: DENSITIES[m] * x + y, CUBE | {"m": Choice(list(DENSITIES))}, [1], 40),
        (lambda x, y, z: x + y + z, CUBE | {"z": Real(0, 0)}, [1], 7),
        (lambda x, y, z: x * x * y * z, dict.fromkeys("xyz", Real(1, 10)), [500], 50),
    ],
)
def test_polynomial_equalities_are_met_at_once(outputs, variables, targets, n_trials):
    driver = driver_of(outputs, variables, targets)
    before, after = moved(driver, n_trials)
    assert driver.is_feasible[n_trials:].all()
    assert ((after >= 0) & (after <= 1)).all()
    is_discrete = driver.space.n_values < np.inf
    assert np.array_equal(after[:, is_discrete], before[:, is_discrete])


def test_the_move_is_the_shortest():
    before, after = moved(driver_of(lambda x, y, z: x + y, CUBE, [1]), 10)
    excess = before[:, :2].sum(axis=1, keepdims=True) - 1
    assert after == pytest.approx(before - excess * [0.5, 0.5, 0], abs=1e-6)


def test_an_equality_out_of_reach_leads_to_the_nearest_corner():
    _, after = moved(driver_of(lambda x, y, z: x + y + z, CUBE, [4]), 10)
    assert after == pytest.approx(1)


@pytest.mark.parametrize(
    ("outputs", "n_trials"),
    [(lambda x, y, z, n: x + y, 4), (lambda x, y, z, n: 1, 30), (lambda x, y, z, n: n, 30)],
    ids=["too few trials", "always met", "in an integer alone"],
)
def test_nothing_moves_without_a_slope(outputs, n_trials):
    before, after = moved(driver_of(outputs, CUBE | {"n": Integer(0, 5)}, [1]), n_trials)
    assert np.array_equal(before, after)


def test_failed_trials_are_left_out():
    driver = Driver(lambda x, y, z: (x, y, x + y) if z < 0.6 else None, CUBE, [(1, 1)])
    assert moved(driver, 20)[1][:, :2].sum(axis=1) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("kernel", [*POLYNOMIALS, Smooth(np.arange(3.0))])
def test_a_kernel_s_slopes_are_those_of_its_matrix(kernel):
    rng = np.random.default_rng(1)
    x, centres, weights = rng.random((4, 3)), rng.random((6, 3)), rng.normal(size=6)
    values, gradients = kernel.slopes(x, centres, weights)
    assert values == pytest.approx(kernel.matrix(x, centres) @ weights)
    nearby = np.transpose([kernel.matrix(x + step, centres) @ weights for step in 1e-7 * np.eye(3)])
    assert gradients == pytest.approx((nearby - values[:, None]) / 1e-7, abs=1e-5)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_finds_the_front_on_a_sphere(algorithm):
    driver = driver_of(lambda x, y, z: x * x + y * y + z * z, CUBE, [1])
    driver.start(algorithm(population=40)).run(800)
    assert driver.is_feasible.mean() > 0.95
    volume = mo.indicators.hypervolume(driver.observations.points[driver.is_feasible], [1, 1])
    assert volume > 0.9 * (1 - math.pi / 4)


def test_most_trials_come_to_meet_an_equality_that_is_no_polynomial():
    variables = CUBE | {"idle": Real(0, 1)}
    driver = driver_of(lambda x, y, z, idle: math.sin(3 * x) + math.exp(y * z), variables, [1.8])
    assert driver.start(NSGA2(population=40)).run(400).is_feasible[200:].mean() > 0.7


def test_a_near_miss_is_corrected_if_it_would_be_on_the_front():
    driver = driver_of(lambda x, y, z: x + y + z, CUBE, [1]).start(NSGA2(population=20)).run(40)
    driver.tell(np.array([[0.3, 0.3, 0.397]]))
    assert any(row == pytest.approx([0.301, 0.301, 0.398]) for row in driver.ask(20))
