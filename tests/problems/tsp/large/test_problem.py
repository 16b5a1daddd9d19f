"""A TSP that keeps only its coordinates behaves as one with a matrix."""

import pickle

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import TSP
from moarchive.problems._distances import _METRICS
from moarchive.problems.tsp.large import _sizes
from tests.problems.tsp.large.test_algorithm import FORMS, uniform


@pytest.fixture
def without_matrix(monkeypatch):
    def make(points, **options):
        with monkeypatch.context() as patch:
            patch.setattr(_sizes, "FEWEST_CITIES", 2)
            return TSP.from_coordinates(points, **options)

    return make


@pytest.fixture(scope="module")
def huge():
    return TSP.generate("euclidean", n=33_000, n_obj=1, seed=1, scale=10**6)


def has_matrix(problem):
    return "_matrix" in vars(problem)


@pytest.mark.parametrize("metric", _METRICS)
def test_every_metric_gives_the_values_of_the_matrix(without_matrix, metric):
    points = 170 * uniform(2, 30, _METRICS[metric][1] or 9) - 85
    lean, full = without_matrix(points, metric=metric), TSP.from_coordinates(points, metric=metric)
    tours = np.argsort(uniform(20, 30))
    assert np.array_equal(lean.evaluate(tours), full.evaluate(tours))
    assert not has_matrix(lean)
    assert np.array_equal(lean.costs, full.costs)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_form_gives_the_values_and_errors_of_the_matrix(without_matrix, form):
    def outcome(problem, row):
        try:
            return problem.evaluate([row]).tolist()
        except ValueError as error:
            return str(error)

    points, form = uniform(2, 12, 2), form | {"aggregate": ["max", "sum"]}
    lean, full = without_matrix(points, **form), TSP.from_coordinates(points, **form)
    found = mo.solve(lean, iterations=1, seed=1).solutions
    for row in [*found, *found[:, ::-1], *np.roll(found, 3, axis=1), *np.argsort(uniform(30, 12))]:
        assert outcome(lean, row) == outcome(full, row)
    assert not has_matrix(lean)


@pytest.mark.parametrize("name", ["weave", "pls", "nsga2"])
def test_named_algorithms_give_what_they_give_with_a_matrix(without_matrix, name):
    points = uniform(2, 30, 2)
    lean, full = (
        mo.solve(problem, name, evaluations=20_000, seed=1)
        for problem in (without_matrix(points), TSP.from_coordinates(points))
    )
    assert lean.solutions.dtype == full.solutions.dtype == np.int16
    assert np.array_equal(lean.solutions, full.solutions)


def test_a_checkpoint_that_was_made_with_the_matrix_goes_on(without_matrix, tmp_path):
    points, path = uniform(30, 2), tmp_path / "run"
    first = mo.solve(TSP.from_coordinates(points), evaluations=1000, seed=1, checkpoint=path)
    with pytest.raises(ValueError, match="differ in their data"):
        mo.solve(without_matrix(2 * points), checkpoint=path)
    later = mo.solve(without_matrix(points), evaluations=1000, checkpoint=path)
    assert np.array_equal(later.solutions, first.solutions)


def test_the_default_changes_with_the_size():
    small, large = (TSP.generate("euclidean", n=n, seed=1) for n in (100, _sizes.FEWEST_CITIES))
    assert mo.solve(small, evaluations=1).algorithm == "weave"
    assert mo.solve(large, evaluations=1).algorithm == "coordinate-lk"
    assert not has_matrix(large)


def test_a_maximised_objective_keeps_the_matrix(without_matrix):
    assert has_matrix(without_matrix(uniform(20, 2), maximize=True))


def test_more_cities_than_int16_holds(huge, tmp_path):
    result = mo.solve(huge, evaluations=1, seed=1)
    assert result.solutions.dtype == np.int32
    assert np.array_equal(result.points, huge.evaluate(result.solutions))
    assert result.points[0, 0] < 1.2 * 0.7124 * 10**6 * np.sqrt(33_000)
    result.save(tmp_path / "result")
    assert np.array_equal(mo.load(tmp_path / "result").solutions, result.solutions)
    assert mo.solve(huge, initial=result, evaluations=1000).points <= result.points


def test_a_pickle_holds_only_the_coordinates(huge, without_matrix):
    tour = [np.arange(huge.n_cities)]
    assert len(stored := pickle.dumps(huge)) < 40 * huge.n_cities
    assert pickle.loads(stored).evaluate(tour) == huge.evaluate(tour)
    path = pickle.loads(pickle.dumps(without_matrix(uniform(9, 2), closed=False, end=4)))
    assert (path.closed, path.end) == (False, 4)


def test_what_needs_the_matrix_is_refused_at_once(huge):
    with pytest.raises(ValueError, match="33,000 cities are too many for a matrix"):
        _ = huge.costs
    for name in "weave", "pls", "lin-kernighan":
        with pytest.raises(ValueError, match="coordinate-lk"):
            mo.solve(huge, name)
    with pytest.raises(ValueError, match="a maximised objective needs a matrix"):
        TSP.from_coordinates(huge.coordinates, maximize=True)
    with pytest.raises(ValueError, match="mixed objective 2 needs a matrix"):
        TSP.generate("mixed", n=20_001)
    with pytest.raises(ValueError, match="scale them down"):
        TSP.from_coordinates(1e300 * huge.coordinates[0])
