import numpy as np
import pytest
from hypothesis import given

import moarchive as mo
from moarchive.problems import Knapsack
from tests.problems.knapsack.plain import correlated, exact_front, found, small_knapsacks


@given(small_knapsacks(most_items=12))
def test_it_finishes_with_the_exact_front(problem):
    result = mo.solve(problem, seed=1, threads=1)
    assert (result.algorithm, result.stopped_by) == ("core-search", "finished")
    assert found(result) == exact_front(problem)
    np.testing.assert_array_equal(problem.evaluate(result.solutions), result.points)


@pytest.mark.parametrize(
    "kind",
    [
        *("independent", "conflicting", "conflicting, heavy", "strongly", "subset sum", "straight"),
        *("cost", "sparse", "copies", "two capacities", "one objective"),
    ],
)
def test_the_bounds_end_the_search_of_correlated_items(kind):
    problem = correlated(kind, 26)
    result = mo.solve(problem, seed=1, threads=2)
    assert result.stopped_by == "finished"
    assert found(result) == exact_front(problem)


def test_a_run_that_is_cut_short_is_not_finished():
    problem = correlated("conflicting", 40)
    whole = mo.solve(problem, threads=1, seed=1)
    for evaluations in np.geomspace(1, whole.evaluations, 25).astype(int).tolist():
        result = mo.solve(problem, evaluations=evaluations, threads=1, seed=1)
        assert result.evaluations <= evaluations
        assert result.stopped_by == "evaluations" or found(result) == found(whole)


@pytest.mark.parametrize("units", [(1, 1, 1), (0.01, 1e7, 0.1), (1e-290, 1e290, 1e-300)])
def test_units_and_order_do_not_change_the_front(units):
    problem, order = Knapsack.generate(60, seed=2), np.random.default_rng(1).permutation(60)
    profits = problem.profits[:, order] * np.array(units[:2])[:, None]
    other = Knapsack(profits, problem.weights[:, order] * units[2], problem.capacity * units[2])
    result = mo.solve(other, seed=1)
    assert result.stopped_by == "finished"
    np.testing.assert_array_equal(other.evaluate(result.solutions), result.points)
    points = problem.evaluate(result.solutions[:, np.argsort(order)])
    assert sorted(points.tolist()) == found(mo.solve(problem))


@pytest.mark.parametrize(("n_obj", "k"), [(3, 1), (5, 1), (3, 3)])
def test_random_weights_find_the_front_of_more_objectives(n_obj, k):
    problem = Knapsack.generate(30 - 2 * n_obj - k, n_obj=n_obj, n_capacities=k, seed=1)
    result = mo.solve(problem, evaluations=500_000, seed=1)
    assert found(result) == exact_front(problem)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_a_seed_repeats(n_obj):
    problem = Knapsack.generate(200, n_obj=n_obj, seed=1)
    first, second = (mo.solve(problem, evaluations=100_000, seed=1, threads=2) for _ in range(2))
    np.testing.assert_array_equal(first.solutions, second.solutions)


def test_a_few_evaluations_span_a_large_front():
    problem = Knapsack.generate(10_000, seed=1)
    early, late = (mo.solve(problem, evaluations=count, seed=1) for count in (20, 20_000))
    ref = late.points.min(axis=0)
    volumes = [mo.indicators.hypervolume(result, ref, maximize=True) for result in (early, late)]
    assert volumes[0] > 0.95 * volumes[1]


def test_a_straight_front_is_spanned():
    result = mo.solve(correlated("straight", 400), iterations=4, seed=1, threads=1)
    first = np.sort(result.points[:, 0])
    assert np.diff(first).max() < 0.05 * np.ptp(first)


def test_a_front_that_outgrows_its_memory_keeps_its_ends():
    problem = Knapsack.generate(300, correlation=-0.5, seed=1)
    result = mo.solve(problem, memory=500_000, evaluations=10**6, seed=1, threads=1)
    assert "memory limit" in result.notes[0]
    ends = [mo.solve(Knapsack(row, problem.weights, problem.capacity)) for row in problem.profits]
    assert result.points.max(axis=0) == pytest.approx([end.points.item() for end in ends], rel=1e-3)


@pytest.mark.parametrize(
    "name", ["random_2D_300_1", "negative_2D_100_1_-0.500000", "random_4D_20_1"]
)
def test_published_fronts(data, name):
    path = data / f"knapsack/mobkp/{name}.in"
    problem = Knapsack.from_file(path)
    result = mo.solve(problem, seed=1)
    assert result.stopped_by == "finished"
    assert found(result) == sorted(np.loadtxt(path, skiprows=problem.n_items + 3).tolist())


def test_the_published_front_of_two_capacities(data):
    path = data / "knapsack/zitzler-thiele/knapsack.100.2"
    result = mo.solve(Knapsack.from_file(path), seed=1)
    assert found(result) == sorted(np.loadtxt(f"{path}.pareto").tolist())
