import copy
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moarchive.problems import TSP

TRIANGLE = np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]])


def symmetric(n, n_obj=2, seed=0):
    upper = np.triu(np.random.default_rng(seed).integers(-9, 9, (n_obj, n, n)), 1)
    return upper + upper.transpose(0, 2, 1)


@given(
    n=st.sampled_from([3, 4, 9, 127, 128, 129, 260]),
    maximize=st.lists(st.booleans(), min_size=1, max_size=4),
    unit=st.sampled_from([1, 0.25]),
    seed=st.integers(0, 99),
)
def test_lengths_are_sums_of_costs(n, maximize, unit, seed):
    costs = symmetric(n, len(maximize), seed) * unit
    problem = TSP(costs, maximize=maximize)
    tour = np.random.default_rng(seed).permutation(n)
    expected = [sum(layer[tour[i - 1], tour[i]] for i in range(n)) for layer in costs]
    assert problem.evaluate([tour]).tolist() == [expected]
    assert np.array_equal(problem.costs, costs)
    assert np.array_equal(problem._matrix, costs.T * np.where(maximize, -1, 1))
    assert problem._matrix.flags.c_contiguous
    assert problem._integral == (costs % 1 == 0).all()


def test_attributes_are_read_only():
    problem = TSP(TRIANGLE)
    assert (problem.n_obj, problem.n_cities, problem.maximize) == (1, 3, (False,))
    assert (problem.cities, problem.objectives) == (("0", "1", "2"), ("f1",))
    assert repr(problem) == "TSP(n_cities=3, objectives=('f1',))"
    with pytest.raises(AttributeError):
        problem.n_obj = 2
    with pytest.raises(ValueError, match="read-only"):
        problem.costs[0, 0, 1] = 5


@pytest.mark.parametrize("diagonal", [np.nan, np.inf, np.iinfo(np.int64).max])
def test_the_diagonal_is_ignored_and_the_input_unchanged(diagonal):
    costs = np.asfortranarray(np.where(np.eye(3), diagonal, TRIANGLE))
    before = costs.copy()
    assert np.array_equal(TSP(costs).costs, [TRIANGLE])
    np.testing.assert_array_equal(costs, before)


def test_huge_reals_are_not_taken_for_integers():
    assert not TSP(TRIANGLE * 1e200)._integral


def test_rounding_noise_is_not_asymmetry():
    costs = np.where(TRIANGLE, 0.3, 0)
    costs[0, 1] = 0.1 + 0.2
    assert np.array_equal(TSP(costs).costs[0], np.where(TRIANGLE, 0.3, 0))


@pytest.mark.parametrize(
    ("value", "message"),
    [(-np.inf, "city 200 to city 5 is -inf"), (np.nan, "city 200 to city 5 is NaN")],
)
def test_a_bad_cost_below_the_diagonal_is_named(value, message):
    costs = symmetric(210).astype(float)
    costs[1, 200, 5] = value
    with pytest.raises(ValueError, match=rf"costs\[1\]: .*{message}"):
        TSP(costs)


@pytest.mark.parametrize(
    ("costs", "options", "message"),
    [
        (np.zeros((1, 1)), {}, "from 2 to 20,000, not 1"),
        (np.broadcast_to(0, (20_001, 20_001)), {}, "not 20,001"),
        (np.zeros((65, 3, 3)), {}, "from 1 to 64, not 65"),
        (np.zeros((0, 3, 3)), {}, "from 1 to 64, not 0"),
        (np.zeros((3, 4)), {}, "must be square"),
        ([1, 2, 3], {}, "must have shape"),
        ([TRIANGLE, np.zeros((4, 4))], {}, "differ in size"),
        (TRIANGLE * 2**50, {}, r"could pass 2\*\*53"),
        (TRIANGLE * 2**60, {}, r"beyond 2\*\*53"),
        (np.where(TRIANGLE == 1, 0.5, 1e308), {}, "could overflow"),
        (TRIANGLE, {"cities": ["a", "b", "a"]}, "'a' more than once"),
        (TRIANGLE, {"cities": ["a", "b"]}, "2 names, but there are 3 cities"),
        (TRIANGLE, {"objectives": [" "]}, "empty name"),
    ],
)
def test_bad_values(costs, options, message):
    with pytest.raises(ValueError, match=message):
        TSP(costs, **options)


@pytest.mark.parametrize(
    ("costs", "options", "message"),
    [
        ("kroA100.tsp", {}, "from_files"),
        (TRIANGLE * 1j, {}, "real numbers"),
        (TRIANGLE, {"cities": "abc"}, "sequence of names"),
    ],
)
def test_bad_types(costs, options, message):
    with pytest.raises(TypeError, match=message):
        TSP(costs, **options)


@pytest.mark.parametrize(
    "tour", [[0, 1, 1], [0, 1, -1], [0, 1, 65538], [0, 1, 2.5], [0, 1, np.nan]]
)
def test_evaluate_names_the_row_that_is_no_tour(tour):
    with pytest.raises(ValueError, match=r"row 1 of solutions .* city 2 is missing"):
        TSP(TRIANGLE).evaluate(np.array([[2, 1, 0], tour]))


def test_evaluate_wants_rows():
    assert TSP(TRIANGLE).evaluate([]).shape == (0, 1)
    with pytest.raises(ValueError, match="put a single tour in a list"):
        TSP(TRIANGLE).evaluate([0, 1, 2])


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_copies(clone):
    problem = TSP(symmetric(3), maximize=[True, False], cities=[7, 8, 9], objectives=["a", "b"])
    twin = clone(problem)
    assert (repr(twin), twin.cities) == (repr(problem), ("7", "8", "9"))
    assert np.array_equal(twin._matrix, problem._matrix)


def test_a_newer_pickle_says_so():
    with pytest.raises(ValueError, match="version 3"):
        TSP.__new__(TSP).__setstate__(TSP(TRIANGLE).__getstate__() | {"version": 3})


@pytest.mark.parametrize(
    "make",
    [lambda: TSP.generate("mixed", n=1500), lambda: TSP([np.broadcast_to(1, (1500, 1500))] * 2)],
)
def test_no_second_matrix_is_made(make):
    tracemalloc.start()
    try:
        size = make().costs.nbytes
        assert size < tracemalloc.get_traced_memory()[1] < 1.25 * size
    finally:
        tracemalloc.stop()


def test_a_triangle_of_zeros_is_not_taken_for_one_way_costs_in_silence():
    costs = TSP.generate("euclidean", n=8, seed=1).costs
    with pytest.warns(UserWarning, match="triangle of zeros"):
        TSP(np.triu(costs))
    assert TSP([costs[0], np.triu(costs[1])]).n_cities == TSP(0 * costs).n_cities
