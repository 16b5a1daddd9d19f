"""What coordinate-lk finds. Small instances are measured with their matrices, its plain twin."""

import itertools
import math

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import CoordinateLK
from moarchive.problems import TSP

FORMS = [
    {},
    {"start": 3},
    {"closed": False},
    {"closed": False, "start": 2},
    {"closed": False, "end": 2},
    {"closed": False, "start": 5, "end": 1},
    {"fixed": [(0, 4), (6, 4), (1, 2)]},
    {"closed": False, "start": 4, "end": 2, "fixed": [(0, 4), (1, 2), (5, 3)]},
]


def uniform(*shape, seed=0):
    return np.random.default_rng(seed).random(shape)


def solved(problem, iterations=2, **options):
    result = mo.solve(problem, "coordinate-lk", iterations=iterations, seed=1, **options)
    assert np.array_equal(result.points, problem.evaluate(result.solutions))
    return result


@pytest.mark.parametrize("aggregate", ["sum", "max"])
@pytest.mark.parametrize("form", FORMS, ids=str)
def test_each_form_gets_the_optimum_of_ten_cities(form, aggregate):
    points = uniform(10, 2)
    problem = TSP.from_coordinates(points, aggregate=aggregate, **form)
    assert solved(problem, 20).points[0, 0] == pytest.approx(optimum(problem))


def optimum(problem):
    """By Held and Karp's recursion over the sets of cities visited."""
    costs, n = problem.costs[0].tolist(), problem.n_cities
    join = max if problem.aggregate == ("max",) else float.__add__
    partners = [{b for pair in problem.fixed if a in pair for b in pair} - {a} for a in range(n)]
    starts = range(n) if problem.start is None else [problem.start]
    if problem.closed:  # from a city with no fixed edge
        starts = [partners.index(set())]
    paths = {(frozenset([a]), a): 0.0 for a in starts}
    for _ in range(n - 1):
        longer = {}
        for ((seen, a), cost), b in itertools.product(paths.items(), range(n)):
            if b not in seen and partners[a] - seen <= {b} and partners[b] & seen <= {a}:
                key = seen | {b}, b
                longer[key] = min(longer.get(key, math.inf), join(cost, costs[a][b]))
        paths = longer
    if problem.closed:
        return min(join(cost, costs[a][starts[0]]) for (_, a), cost in paths.items())
    return min(cost for (_, a), cost in paths.items() if problem.end in (None, a))


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_threads_keep_the_form_and_repeat(form):
    problem = TSP.from_coordinates(uniform(2000, 2), **form)
    first, second = (solved(problem, 1, threads=2) for _ in range(2))
    assert np.array_equal(first.solutions, second.solutions)
    assert first.points[0, 0] < 0.76 * math.sqrt(2000) + len(problem.fixed)


@pytest.mark.parametrize(
    ("name", "best"), [("pr2392", 378_032), ("att532", 27_686), ("gr666", 294_358)]
)
def test_it_comes_near_published_optima(data, name, best):
    assert best <= solved(TSP.from_files(data / "tsplib" / f"{name}.tsp")).points < 1.02 * best


def test_a_front_spans_both_ends_and_the_middle():
    n = 500
    points = solved(TSP.from_coordinates(uniform(2, n, 2)), 3).points / (0.7124 * math.sqrt(n))
    assert (points.min(axis=0) < 1.07).all()
    assert points.max(axis=1).min() < 4.5
    assert np.abs(np.diff(np.log(points), axis=0)).max() < 0.5


def test_a_longest_leg_is_traded_against_a_length():
    points = uniform(400, 2)
    front = solved(TSP.from_coordinates([points, points], aggregate=["sum", "max"]), 8).points
    shortest = solved(TSP.from_coordinates(points), 8)
    longest_leg = TSP.from_coordinates(points, aggregate="max").evaluate(shortest.solutions)
    assert front[:, 0].min() < 1.01 * shortest.points[0, 0]
    assert front[:, 1].min() < longest_leg[0, 0]


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_units_and_offsets_change_nothing(scale):
    points = np.floor(2**20 * uniform(2, 200, 2))
    moved = [(points[0] + 2.0**45) * scale, points[1]]
    tours = [solved(TSP.from_coordinates(each), 1).solutions for each in (points, moved)]
    assert np.array_equal(*tours)


@pytest.mark.parametrize(
    ("points", "best"),
    [
        (np.zeros((600, 2)), 0),
        (np.repeat([[0, 0], [0, 1], [1, 1], [1, 0]], 150, axis=0), 4),
        (np.arange(601)[:, None], 1200),
        (np.arange(601)[:, None] * [3, 4], 6000),
        (np.indices((4, 4, 4)).reshape(3, -1).T, 64),
        (np.repeat(np.indices((4, 4)).reshape(2, -1).T, 40, axis=0) + 1e-9 * uniform(640, 2), 16),
    ],
    ids=["one point", "duplicates", "one axis", "line", "three axes", "clusters"],
)
def test_degenerate_points_get_their_optimum(points, best):
    problem = TSP.from_coordinates(np.random.default_rng(0).permutation(points))
    assert solved(problem, 10).points[0, 0] == pytest.approx(best)


@pytest.mark.parametrize("spread", [0, 1e-6])
def test_tight_clusters_are_visited_in_a_good_order(spread):
    centres = uniform(150, 2)
    best = mo.solve(TSP.from_coordinates(centres), "lin-kernighan", seed=1, iterations=2)
    points = np.repeat(centres, 30, axis=0) + spread * uniform(4500, 2)
    assert solved(TSP.from_coordinates(points), 1).points < 1.025 * best.points


def test_great_circles_cross_the_date_line_and_the_poles():
    latitudes = np.linspace(-89, 89, 90)
    places = [(latitude, longitude) for latitude in latitudes for longitude in (0, 180, -180)]
    length = solved(TSP.from_coordinates(places, metric="great-circle")).points[0, 0]
    assert length == pytest.approx(2 * np.pi * 6371.0088)


@pytest.mark.parametrize("n_obj", [1, 2, 5])
@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_fewest_cities(n, closed, n_obj):
    assert len(solved(TSP.from_coordinates(uniform(n_obj, n, 2), closed=closed)))


@pytest.mark.parametrize("n_obj", [1, 2])
@pytest.mark.parametrize("evaluations", [1, 5000])
def test_evaluations_are_kept(evaluations, n_obj):
    problem = TSP.from_coordinates(uniform(n_obj, 2000, 2))
    result = solved(problem, None, evaluations=evaluations, threads=2)
    assert (result.evaluations, result.stopped_by) == (evaluations, "evaluations")


@pytest.mark.parametrize("n_obj", [1, 2])
def test_it_goes_on_from_a_result_and_from_a_checkpoint(n_obj, tmp_path):
    problem = TSP.from_coordinates(uniform(n_obj, 1500 // n_obj, 2))
    first = solved(problem, 1, checkpoint=tmp_path / "run")
    for later in solved(problem, 3, checkpoint=tmp_path / "run"), solved(problem, initial=first):
        assert later.points[:, 0].min() < first.points[:, 0].min()


def test_it_needs_coordinates_to_minimise():
    points = uniform(20, 2)
    assert not CoordinateLK().suits(TSP.from_coordinates(points, maximize=True))
    assert not CoordinateLK().suits(TSP(TSP.from_coordinates(points).costs))
