import numpy as np
import pytest

from moarchive.problems import TSP


def edges(problem):
    rows, columns = np.triu_indices(problem.n_cities, 1)
    return problem.costs[:, rows, columns]


def is_metric(costs):
    """Whether no detour saves more than rounding can."""
    return (costs[:, None, :] <= costs[:, :, None] + costs[None] + 1).all()


@pytest.mark.parametrize(
    ("kind", "metric"),
    [
        ("euclidean", [1, 1, 1]),
        ("clustered", [1, 1, 1]),
        ("random", [0, 0, 0]),
        ("mixed", [1, 0, 1]),
    ],
)
def test_kinds(kind, metric):
    problem = TSP.generate(kind, n=30, n_obj=3, seed=1)
    assert problem._integral
    assert [is_metric(costs) for costs in problem.costs] == metric
    assert not np.array_equal(problem.costs[0], problem.costs[2])
    assert np.array_equal(problem.costs, TSP.generate(kind, n=30, n_obj=3, seed=1).costs)
    assert not np.array_equal(problem.costs, TSP.generate(kind, n=30, n_obj=3, seed=2).costs)


def test_random_costs_are_uniform_and_independent():
    costs = edges(TSP.generate("random", n=400, seed=1))
    assert (costs.min(), costs.max()) == (0, 4473)
    assert np.histogram(costs, 10)[0] == pytest.approx(costs.size / 10, rel=0.03)
    assert abs(np.corrcoef(costs)[0, 1]) < 0.02


@pytest.mark.parametrize(("scale", "side"), [(None, 3163), (10**6, 10**6)])
def test_euclidean_cities_fill_the_square(scale, side):
    costs = edges(TSP.generate("euclidean", n=500, seed=1, scale=scale))
    assert costs.mean() == pytest.approx(0.5214 * side, rel=0.03)  # the mean for a unit square


def test_clusters_keep_to_their_radius():
    problem = TSP.generate("clustered", n=200, seed=1, scale=10**6, clusters=1, radius=10**4)
    assert 18_000 < problem.costs.max() <= 20_000


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("grid", {}, "kind must be one of"),
        ("random", {"n": 10**9}, "n must be from 2 to 10000000"),
        ("random", {"n_obj": 65}, "n_obj must be"),
        ("random", {"radius": 5}, "for the kind 'clustered'"),
        ("clustered", {"clusters": 101}, "clusters must be"),
        ("euclidean", {"scale": 0}, "scale must be"),
    ],
)
def test_refusals(kind, options, message):
    with pytest.raises(ValueError, match=message):
        TSP.generate(kind, **options)
