"""`Permutations`, `Subsets` and `Assignments` with vectorised functions."""

import pickle

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import Assignments, Permutations, Subsets
from tests.problems.discrete.samples import (
    FORMS,
    SIZES,
    Counted,
    constrained,
    every_row,
    exact_front,
    front_of,
    linear,
    linear_args,
    pose,
)

each_form = pytest.mark.parametrize("form", FORMS)
NOTHING_FEASIBLE = "no solution was feasible"


@each_form
@pytest.mark.parametrize("n_obj", [1, 2, 3])
def test_the_default_finds_the_exact_front(form, n_obj):
    values = linear(every_row(form, SIZES[form]), *linear_args(form, SIZES[form], n_obj))
    problem = constrained(form, n_obj=n_obj)
    result = mo.solve(problem, evaluations=12_000, seed=1)
    assert result.algorithm == "anytime-pls"
    assert front_of(result) == exact_front(values, n_obj)
    np.testing.assert_array_equal(problem.evaluate(result.solutions), result.points)


@each_form
@pytest.mark.parametrize("n", [1, 2, 6])
def test_a_tiny_problem_is_enumerated(form, n):
    result = mo.solve(constrained(form, n=n), seconds=1000, seed=1)
    assert result.stopped_by == "finished"
    assert front_of(result) == exact_front(linear(every_row(form, n), *linear_args(form, n)))


@each_form
@pytest.mark.parametrize("algorithm", ["anytime-pls", "pls", "2piplsd", "dmols", "ipls", "momad"])
def test_a_search_counts_every_row_and_keeps_feasible_ones(form, algorithm):
    function = Counted()
    problem = constrained(form, function, maximize=[True, False])
    result = mo.solve(problem, algorithm, evaluations=333, seed=1)
    assert len(function.rows) == result.evaluations <= 333
    values = linear(result.solutions, *linear_args(form, SIZES[form]))
    assert len(result)
    assert (values[:, 2] <= 0).all()
    np.testing.assert_array_equal(values[:, :2], result.points)


def test_sizes_hold_for_every_row_and_few_rows_are_repeated():
    function = Counted()
    args = np.random.default_rng(1).normal(size=(40, 2)), 0
    mo.solve(Subsets(function, 40, 2, size=(3, 10), args=args), evaluations=2000, seed=1)
    assert set(map(sum, function.rows)) <= set(range(3, 11))
    assert len(set(function.rows)) > 1900


def equality(rows, table, total, unit=1.0):
    excess = (rows @ table[:, 2] - total) * unit
    return np.column_stack([rows @ table[:, :2] * (1, -1), excess, -excess / unit])


@each_form
def test_an_equality_is_met_whatever_its_units(form):
    table = np.random.default_rng(1).integers(1, 300, (30, 3))
    total = (np.arange(30) % {"subsets": 2, "assignments": 3}.get(form, 30)) @ table[:, 2]
    one, other = (
        mo.solve(
            pose(form, equality, 30, args=(table, total, unit), n_constraints=2),
            evaluations=10_000,
            seed=1,
        )
        for unit in (1.0, 2.0**-60)
    )
    assert len(one)
    assert (one.solutions @ table[:, 2] == total).all()
    np.testing.assert_array_equal(one.solutions, other.solutions)


@pytest.mark.parametrize("n", [4, 30])
@pytest.mark.parametrize("algorithm", ["anytime-pls", "pls", "2piplsd"])
def test_with_nothing_feasible_the_nearest_is_shown(n, algorithm):
    def function(rows):
        return np.column_stack([rows[:, :2], 1 + (rows != np.arange(n) % 2).sum(axis=1)])

    problem = Subsets(function, n, 2, n_constraints=1)
    with pytest.warns(RuntimeWarning, match=NOTHING_FEASIBLE):
        result = mo.solve(problem, algorithm, evaluations=2000, seed=1)
    assert not len(result)
    assert result.least_violating == tuple(np.arange(n) % 2)


def test_an_infeasible_start_leaves_no_warning():
    result = mo.solve(constrained("subsets"), initial=[[1] * 14], evaluations=500, seed=1)
    assert len(result)
    assert result.least_violating is None


def test_infinite_constraints_and_changed_rows_do_no_harm():
    def function(rows, table, offsets):
        values = linear(rows, table, offsets)
        values[values[:, 2] > 0, 2] = np.inf
        rows[:] = 0
        return values

    result = mo.solve(constrained("subsets", function), evaluations=3000, seed=1)
    values = linear(result.solutions, *linear_args("subsets", 14))
    assert front_of(result) == exact_front(values) != set()


def test_an_error_keeps_what_was_found():
    def failing(rows, *args):
        if len(function.rows) > 200:
            raise KeyError("gone")
        return linear(rows, *args)

    function = Counted(failing)
    with pytest.raises(KeyError, match="gone") as caught:
        mo.solve(constrained("subsets", function), evaluations=1000, seed=1)
    assert len(caught.value.result)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: (x[0] + x[3], x[1]), "numba.njit"),
        (lambda x: (x.sum(), x.max()), "numba.njit"),
        (lambda x: (x[:, 0], x[:, 1]), "column_stack"),
        (lambda x: x[:, :3], r"shape \(1, 2\).*n_constraints"),
        (lambda x: x[:, :2] * np.nan, "NaN as objective 0"),
    ],
)
def test_a_wrong_function_gets_advice(function, message):
    with pytest.raises(ValueError, match=message):
        mo.solve(Permutations(function, 9, 2), evaluations=100)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Subsets(linear, 5, 2, size=6), "size"),
        (lambda: Subsets(linear, 5, 2, size=(3, 2)), "in that order"),
        (lambda: Subsets(linear, 5, 2, size=(1, 2, 3)), "pair"),
        (lambda: Subsets(linear, 5, 2, args=np.ones(3)), "tuple"),
        (lambda: Assignments(linear, 5, 0, 2), "choices"),
        (lambda: Permutations(None, 5, 2), "callable"),
        (lambda: Permutations(linear, 3, 2).evaluate([[0, 0, 1]]), "distinct"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


@each_form
def test_pickles_checkpoints_and_files(form, tmp_path):
    problem, path = constrained(form, objectives=["a", "b"], maximize=["b"]), tmp_path / "run"
    first = mo.solve(problem, evaluations=300, seed=1, checkpoint=path)
    copy = pickle.loads(pickle.dumps(problem))
    assert (repr(copy), copy.maximize) == (repr(problem), (False, True))
    assert front_of(mo.solve(copy, evaluations=300, seed=1)) == front_of(first)
    second = mo.solve(copy, evaluations=600, checkpoint=path)
    assert second.evaluations == 600
    second.to_csv(tmp_path / "front.csv")
    last = (tmp_path / "front.csv").read_text().splitlines()[-1].split(",")[-1]
    assert last.split() == [str(int(entry)) for entry in second.solutions[-1]]
