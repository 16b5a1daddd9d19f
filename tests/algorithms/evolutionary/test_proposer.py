"""The evolutionary algorithms on a function of named variables."""

import math
import pickle

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import MOEADDE, NSGA2, SMSEMOA
from moarchive.algorithms.evolutionary._violations import violations
from moarchive.problems import Choice, Function, Integer, Real
from tests.algorithms.evolutionary.by_hand import ALGORITHMS, Driver

VARIABLES = {
    "x": Real(0, 1),
    "rate": Real(1e-4, 1, log=True),
    "n": Integer(1, 40, log=True),
    "size": Choice([5, 1, 3]),
    "material": Choice(["a", "b", "c", "d"]),
    "fixed": Real(2, 2),
}
PLANE = {"x": Real(0, 1), "y": Real(0, 1)}
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def mixed(x, rate, n, size, material, fixed):
    gap = abs(math.log10(rate) + 2) + abs(n - 7) / 10 + abs(size - 3) + (material != "c")
    return x, fixed / 2 - x + gap


def plane(x, y):
    return x, 1 - x + y


def random_trials(driver, count):
    positions = np.random.default_rng(7).random((count, driver.space.n_var))
    driver.tell(driver.space.rows_at(positions))
    return driver


@each_algorithm
def test_it_finds_the_best_value_of_every_type_of_variable(algorithm):
    driver = Driver(mixed, VARIABLES).start(algorithm(population=20)).run(1500)
    assert driver.observations.n_designs == 1500
    assert mo.indicators.hypervolume(driver.observations.points, [1, 1]) > 0.42  # of 0.5


@each_algorithm
@pytest.mark.parametrize("n_out", [3, 19, 70])
def test_it_proposes_at_any_time_and_takes_trials_in_any_order(algorithm, n_out):
    driver, rng = Driver(plane, PLANE).start(algorithm(population=12)), np.random.default_rng(1)
    out = driver.ask(n_out)
    for _ in range(250):
        out, count = rng.permutation(out), rng.integers(1, 4)
        driver.tell(out[:count])
        out = np.vstack([out[count:], driver.ask(count)])
        assert len(out) == n_out
    assert np.median(driver.proposer.evolution.population.solutions[:, 1]) < 0.15


@each_algorithm
def test_trials_that_it_never_proposed_join_the_population(algorithm):
    driver = Driver(lambda x, y: (x + y, x + 2 * y), PLANE).start(algorithm(population=8)).run(16)
    random_trials(driver, 50).tell(np.zeros((1, 2)))
    driver.ask(1)
    assert [0, 0] in driver.proposer.evolution.population.solutions.tolist()


@each_algorithm
@pytest.mark.parametrize("count", [1, 9, 10, 3000])
def test_it_starts_from_any_number_of_trials(algorithm, count):
    driver = random_trials(Driver(plane, PLANE), count).start(algorithm(population=10))
    assert driver.proposer.batch == (10 - count if count < 10 else 10)
    assert driver.run(max(count, 10) + 29).proposer.iterations == 2
    assert driver.proposer.batch == 1
    assert driver.run(max(count, 10) + 30).proposer.iterations == 3


def test_the_first_population_is_the_feasible_front_whatever_dominates_it():
    driver = Driver(lambda x, y: (*plane(x, y), y - x / 2), PLANE, [(0, np.inf)])
    random_trials(driver, 3000).start(NSGA2(population=10)).ask(1)
    feasible = driver.observations.points[driver.is_feasible]
    front = feasible[mo.indicators.nondominated(feasible)].tolist()
    assert all(point in front for point in driver.proposer.evolution.population.points.tolist())


def test_an_iteration_of_sms_emoa_is_its_batch():
    proposer = Driver(plane, PLANE).start(SMSEMOA(population=10, batch=2)).run(20).proposer
    assert (proposer.iterations, proposer.batch) == (5, 2)


def test_a_late_child_competes_near_its_own_subproblem():
    driver = Driver(plane, PLANE).start(MOEADDE(population=30, neighbours=3, locality=1)).run(30)
    late = driver.ask(30)[7]
    evolution = driver.proposer.evolution
    neighbours = evolution.neighbours[evolution.targets[7]]
    driver.ask(30)
    driver.observations.add(late[None], np.full((1, 2), -1.0), np.empty((1, 0)))
    driver.ask(1)
    taken = np.flatnonzero((evolution.population.points == -1).all(axis=1))
    assert len(taken) == 2
    assert set(taken) <= set(neighbours)


@each_algorithm
@pytest.mark.parametrize("share", [0, 0.02, 0.5])
def test_failures_are_worst_and_break_nothing(algorithm, share):
    def function(x, y):
        return (*plane(x, y), x) if y < share else None

    driver = random_trials(Driver(function, PLANE, [(2, 3)]), 25)
    driver.start(algorithm(population=10)).run(400)
    assert driver.proposer.iterations == 37
    if share:
        assert np.isfinite(driver.proposer.evolution.population.points).all()


@each_algorithm
@pytest.mark.parametrize(
    "variables",
    [{"x": Integer(0, 5), "y": Choice([0, 1, 2])}, {"x": Real(1, 1), "y": Choice([2])}],
)
def test_it_repeats_no_design_of_a_small_space(algorithm, variables):
    driver = Driver(plane, variables).start(algorithm(population=6)).run(100)
    assert len(driver.observations) == driver.observations.n_designs > 0.9 * driver.space.size


@each_algorithm
def test_no_design_is_a_rounded_copy_of_another(algorithm):
    variables = {"x": Real(0.1, 0.7), "y": Real(1e-3, 3, log=True)}
    rows = Driver(plane, variables).start(algorithm(population=20)).run(200).observations.rows
    assert len(np.unique(rows.round(13), axis=0)) == 200


@each_algorithm
def test_the_repaired_design_joins_the_population(algorithm):
    driver = Driver(plane, PLANE, repair=lambda rows: np.sort(rows.round(2)))
    driver.start(algorithm(population=10)).run(200)
    for rows in (driver.observations.rows, driver.proposer.evolution.population.solutions):
        assert np.array_equal(rows, np.sort(rows.round(2)))


@each_algorithm
def test_the_units_of_the_constraints_do_not_matter(algorithm):
    def rows(unit):
        limits = [(1.9, np.inf), (-np.inf, -0.02 * unit)]
        driver = Driver(lambda x, y: (*plane(x, y), x + y, (x - y) * unit), PLANE, limits)
        driver.start(algorithm(population=10)).run(400)
        assert driver.is_feasible.any()
        return driver.observations.rows

    assert np.array_equal(rows(1), rows(2.0**40))


def test_violations_rank_infinite_outputs_between_finite_ones_and_failures():
    outputs = iter([0, 1, 2, 1e200, np.inf, None])
    driver = Driver(
        lambda x, y: None if (z := next(outputs)) is None else (x, y, z), PLANE, [(-1, 0)]
    )
    amounts = violations(random_trials(driver, 6).observations, np.arange(6))
    assert amounts[0] == 0
    assert (np.diff(amounts) > 0).all()


@each_algorithm
def test_a_pickled_ask_tell_goes_on_to_the_same_trials(algorithm):
    def tell(optimiser, designs):
        optimiser.tell([mixed(**design) for design in designs], solutions=designs)

    problem = Function(None, VARIABLES, ["a", "b"])
    optimiser = mo.AskTell(problem, algorithm(population=10), evaluations=200, seed=1)
    for _ in range(3):
        tell(optimiser, optimiser.ask(11))
    out, asked = optimiser.ask(12), []
    stored = pickle.dumps(optimiser)
    assert b"evolutionary._proposer" not in stored
    for each in (pickle.loads(stored), optimiser):
        tell(each, out[::-1])
        for _ in range(5):
            tell(each, last := each.ask(7))
        asked.append(list(last))
    assert asked[0] == asked[1]


@each_algorithm
@pytest.mark.parametrize("n_initial", [0, 4, 35])
def test_iterations_are_generations_after_the_initial_designs(algorithm, n_initial):
    initial = [{"x": i / 40, "y": 0.5} for i in range(n_initial)] or None
    problem = Function(plane, PLANE, ["a", "b"])
    result = mo.solve(problem, algorithm(population=10), iterations=3, initial=initial, seed=1)
    assert (result.iterations, len(result.trials)) == (3, max(n_initial, 10) + 30)


@each_algorithm
def test_a_run_tries_every_design_of_a_small_space(algorithm):
    problem = Function(plane, {"x": Integer(0, 9), "y": Integer(0, 14)}, ["a", "b"])
    assert len(mo.solve(problem, algorithm(population=20), seed=1).trials) == 150
