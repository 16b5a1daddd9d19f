"""The default search on problems with aggregate="max"."""

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import TSP
from moarchive.problems.tsp._bottleneck_levels import Levels
from tests.problems.tsp.held_karp import exact_front

ROUTES = {
    "closed": {},
    "open": {"closed": False, "start": 2},
    "fixed": {"closed": False, "start": 1, "end": 4, "fixed": [(5, 6), (7, 3)]},
}


def kinds(letters):
    return [{"s": "sum", "m": "max"}[letter] for letter in letters]


def random_costs(n_obj, n, *, symmetric, gaps=0.0, seed=0):
    rng = np.random.default_rng(seed)
    costs = rng.integers(-100, 400, (n_obj, n, n)).astype(float)
    costs[:, rng.random((n, n)) < gaps] = np.inf
    return costs + costs.transpose(0, 2, 1) if symmetric else costs


def tours(result):
    return sorted(result.solutions.tolist())


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(
    ("letters", "n", "route", "gaps"),
    [
        ("m", 11, "closed", 0.1),
        ("sm", 12, "closed", 0),
        ("ms", 12, "fixed", 0.1),
        ("mm", 10, "open", 0),
        ("mmm", 10, "closed", 0),
        ("smm", 10, "open", 0.1),
        ("sms", 11, "fixed", 0),
    ],
)
def test_finds_the_exact_front(letters, n, route, gaps, symmetric):
    costs, options = random_costs(len(letters), n, symmetric=symmetric, gaps=gaps), ROUTES[route]
    problem = TSP(costs, aggregate=kinds(letters), **options)
    result = mo.solve(problem, iterations=8, seed=1, threads=2)
    assert sorted(result.points.tolist()) == exact_front(costs, kinds(letters), **options)
    assert np.array_equal(problem.evaluate(result.solutions), result.points)


def test_finds_the_exact_front_of_a_length_and_its_longest_leg():
    costs = TSP.generate("euclidean", n=11, n_obj=1, seed=3).costs[[0, 0]]
    result = mo.solve(TSP(costs, aggregate=kinds("sm")), iterations=2, seed=1)
    assert len(result) > 1
    assert sorted(result.points.tolist()) == exact_front(costs, kinds("sm"))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("letters", "symmetric", "route"),
    [
        ("m", True, "open"),
        ("sm", False, "closed"),
        ("mm", False, "fixed"),
        ("mms", True, "closed"),
        ("sms", False, "open"),
    ],
)
def test_only_the_order_of_a_maximums_costs_matters(letters, symmetric, route, threads):
    costs = random_costs(len(letters), 18, symmetric=symmetric)
    is_max = np.equal(kinds(letters), "max")[:, None, None]

    def solved(transformed):
        problem = TSP(
            np.where(is_max, transformed, costs), aggregate=kinds(letters), **ROUTES[route]
        )
        return tours(mo.solve(problem, iterations=1, seed=1, threads=threads))

    assert solved(costs) == solved(np.exp(costs / 2)) == solved(costs**3 * 1e-20 - 1e-9)


@pytest.mark.parametrize("symmetric", [False, True])
def test_stops_at_a_planted_bottleneck_tour(symmetric):
    rng = np.random.default_rng(1)
    costs, order = rng.uniform(0, 50, (150, 150)), rng.permutation(150)
    costs[order, np.roll(order, 1)] = 1
    costs[order[0]] = costs[:, order[0]] = np.maximum(costs[order[0]], 2)
    costs[order[0], order[-1]] = costs[order[1], order[0]] = 1
    costs = np.minimum(costs, costs.T) if symmetric else costs
    result = mo.solve(TSP(costs, aggregate="max"), iterations=20, seed=1)
    assert (result.points.tolist(), result.stopped_by) == ([[1]], "finished")


def test_searches_by_thresholds_when_the_matrix_is_built_on_demand(monkeypatch):
    monkeypatch.setattr("moarchive.problems.tsp._routing.goes_without_matrix", lambda *_: True)
    problem = TSP.from_coordinates([[x, x % 2 / 10] for x in range(30)], aggregate="max")
    result = mo.solve(problem, "weave", iterations=5, seed=1)
    assert (result.points.tolist(), result.stopped_by) == ([[2]], "finished")


def bound(costs):
    levels = Levels(TSP(costs, aggregate="max")._circuit)
    levels.raise_least(0, costs.max(), lambda: False)
    return levels.least[0]


def test_the_bound_sees_that_two_clusters_need_two_links():
    costs = np.full((8, 8), 9.0)
    costs[:4, :4] = costs[4:, 4:] = 1
    costs[0, 4] = costs[4, 0] = 3
    costs[1, 5] = costs[5, 1] = 5
    assert bound(costs) == 5


def test_the_bound_sees_cities_with_too_few_successors():
    costs = np.ones((9, 9))
    costs[:4, :6], costs[0, 1], costs[8, 0] = 7, 4, 9
    assert bound(costs) == 4


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_is_never_above_the_optimum(seed):
    costs = random_costs(1, 4 + seed % 4, symmetric=seed % 3 == 0, seed=seed) // 20 + 10
    assert bound(costs[0]) <= exact_front(costs, ["max"])[0][0]


@pytest.mark.parametrize("letters", ["m", "sm", "smm", "ssm"])
@pytest.mark.parametrize("evaluations", [1, 5000])
def test_keeps_to_its_evaluations(letters, evaluations):
    problem = TSP(random_costs(len(letters), 40, symmetric=True), aggregate=kinds(letters))
    result = mo.solve(problem, evaluations=evaluations, seed=1, threads=2)
    assert len(result)
    assert result.evaluations <= evaluations


@pytest.mark.parametrize("letters", ["m", "sm", "mm", "ssm"])
def test_equal_costs_give_one_point(letters):
    problem = TSP(np.zeros((len(letters), 12, 12)), aggregate=kinds(letters), closed=False)
    assert mo.solve(problem, iterations=1, seed=1).points.tolist() == [[0] * len(letters)]
