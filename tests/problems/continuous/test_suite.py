"""`get`: names, sizes and refusals, and what every test problem promises."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from moarchive.extend import Problem
from moarchive.problems import Benchmark, get, names


@pytest.mark.parametrize("name", names())
def test_every_problem(name):
    problem = get(name.upper())
    assert isinstance(problem, Benchmark)
    assert isinstance(problem, Problem)
    assert problem._genome() is not None
    assert problem.name == name
    inside = problem._genome().sample(5, np.random.default_rng(1))
    solutions = np.vstack([problem.lower, problem.upper, inside])
    before = solutions.copy()
    points = problem.evaluate(solutions)
    assert np.isfinite(points[name == "re22" :]).all()  # which has a pole at its lower corner
    np.testing.assert_array_equal(solutions, before)
    np.testing.assert_array_equal(problem.evaluate(solutions[::-1]), points[::-1])
    assert problem.evaluate(solutions[:0]).shape == (0, problem.n_obj)
    for twin in (pickle.loads(pickle.dumps(problem)), eval(repr(problem))):
        np.testing.assert_array_equal(twin.evaluate(solutions), points)


@pytest.mark.parametrize(
    ("name", "options", "n_obj", "n_var"),
    [
        ("zdt1", {}, 2, 30),
        ("zdt4", {}, 2, 10),
        ("dtlz1", {"n_obj": 2}, 2, 6),
        ("dtlz6", {}, 3, 12),
        ("dtlz7", {}, 3, 22),
        ("wfg8", {}, 2, 24),
        ("wfg4", {"n_obj": 3}, 3, 24),
        ("wfg4", {"n_obj": 4}, 4, 26),
        ("uf10", {"n_obj": 3}, 3, 30),
        ("bt1", {}, 2, 30),
        ("idtlz1", {}, 3, 7),
        ("maf1", {}, 3, 12),
    ],
)
def test_default_sizes(name, options, n_obj, n_var):
    problem = get(name, **options)
    assert (problem.n_obj, problem.n_var) == (n_obj, n_var)


@pytest.mark.parametrize(("n_var", "k"), [(24, 4), (50, 8), (100, 16), (250, 40), (500, 82)])
def test_wfg_splits_its_variables_as_segura_does(n_var, k):
    assert repr(get("wfg2", n_obj=3, n_var=n_var)).endswith(f"n_position={k})")


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        (3, {}, TypeError, "name must be a string"),
        ("wgf8", {}, ValueError, "try wfg8"),
        ("zdt5", {}, ValueError, "not 'zdt5'"),
        ("uf1", {"n_obj": 3}, ValueError, "n_obj must be 2"),
        ("uf8", {"n_var": 4}, ValueError, "n_var must be from 5"),
        ("dent", {"n_var": 3}, ValueError, "n_var must be 2"),
        ("dtlz2", {"n_obj": 1}, ValueError, "n_obj"),
        ("dtlz2", {"n_obj": 10**12}, ValueError, "n_obj"),
        ("dtlz2", {"n_obj": 2.0}, TypeError, "n_obj"),
        ("dtlz2", {"n_obj": 5, "n_var": 4}, ValueError, "n_var must be from 5"),
        ("dtlz2", {"bias": 1}, TypeError, "no option 'bias'"),
        ("wfg1", {"n_obj": 3, "n_position": 3}, ValueError, "multiple of"),
        ("wfg1", {"n_var": 4, "n_position": 4}, ValueError, "n_var must be from 5"),
        ("wfg2", {"n_var": 25}, ValueError, "must be even"),
        ("bt1", {"bias": 0}, ValueError, "bias must be above 0"),
        ("bt1", {"bias": np.nan}, ValueError, "bias must be finite"),
        ("bt1", {"position_bias": 0.5}, TypeError, "bt3 and bt4"),
    ],
)
def test_refusals(name, options, error, message):
    with pytest.raises(error, match=message):
        get(name, **options)


def test_front_refuses_no_points():
    with pytest.raises(ValueError, match="count"):
        get("zdt1").front(0)


def test_threads_may_share_a_problem():
    problem = get("wfg9")
    batches = problem._genome().sample(24_000, np.random.default_rng(1)).reshape(4, 6000, -1)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(problem.evaluate, batches))
    np.testing.assert_array_equal(together, [problem.evaluate(batch) for batch in batches])
