"""Functions of one row that numba compiles."""

import pickle
import sys

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import Permutations, Subsets
from tests.problems.discrete.samples import constrained, front_of

numba = pytest.importorskip("numba")


@numba.njit
def spoiling(row, table, offsets):
    first, second, load = 0, 0.0, 0.0
    for i in range(len(row)):
        first += int(row[i] * table[i, 0])
        second += row[i] * table[i, 1]
        load += row[i] * table[i, 2]
        row[i] = 0
    return first, second, load - offsets[2]


def test_it_finds_what_numpy_does_and_repeats_on_two_threads():
    problem = constrained("permutations", spoiling)
    one, other = (mo.solve(problem, evaluations=50_000, threads=2, seed=1) for _ in range(2))
    assert (one.threads, one.evaluations) == (2, 50_000)
    np.testing.assert_array_equal(one.solutions, other.solutions)
    np.testing.assert_array_equal(problem.evaluate(one.solutions), one.points)
    assert front_of(one) == front_of(mo.solve(constrained("permutations"), seed=1))


def test_the_arguments_are_released():
    table = np.ones((3, 3))
    before = sys.getrefcount(table)
    Permutations(spoiling, 3, 2, args=(table, np.ones(3)), n_constraints=1)
    assert sys.getrefcount(table) == before


@numba.njit("float64[:](int64[:], int64[:])")
def faulty(order, state):
    """After state[1] calls it goes wrong, once, in the way that state[2] says."""
    state[0] += 1
    values = np.empty(2)
    values[0], values[1] = order[0], order[-1]
    if state[0] == state[1]:
        if state[2] == 0:
            raise KeyError("call", state[0])
        values[1] = np.nan
        return values[: state[2]]
    return values


@pytest.mark.parametrize(
    ("fault", "error", "message"),
    [
        (0, KeyError, "'call', 500"),
        (1, ValueError, "2 values"),
        (2, ValueError, "NaN"),
    ],
)
def test_a_fault_reaches_the_user_with_the_result(fault, error, message):
    problem = Permutations(faulty, 9, 2, args=(np.array([0, 500, fault]),))
    with pytest.raises(error, match=message) as caught:
        mo.solve(problem, evaluations=1000, threads=2, seed=1)
    assert len(caught.value.result)
    assert "writes to an array in args" in caught.value.result.notes[0]


def test_typed_containers_are_passed_and_pickled():
    @numba.njit
    def function(chosen, sizes, pair, bonus=1):
        return [sizes[0] * chosen[0] + bonus, pair[0] * pair[1][chosen.argmin()]]

    args = numba.typed.List([4.0]), (np.float32(2), np.arange(3.0))
    copy = pickle.loads(pickle.dumps(Subsets(function, 3, 2, args=args)))
    assert copy.evaluate([[True, True, False]]).tolist() == [[5, 4]]


@pytest.mark.parametrize(
    ("function", "message"),
    [(lambda x: (1, 2, 3), "2 values, not 3"), (lambda x: x[:, :2], "gets one row")],
)
def test_a_wrong_function_is_refused_at_once(function, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Permutations(numba.njit(function), 4, 2)
