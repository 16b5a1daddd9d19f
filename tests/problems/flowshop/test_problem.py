import pickle
from itertools import permutations

import numpy as np
import pandas as pd
import polars as pl
import pytest

import moarchive as mo
from moarchive.problems import FlowShop
from tests.problems.flowshop import plain

TIMES = [[3, 1], [1, 4], [2, 0]]
FRAME = pd.DataFrame(TIMES, index=list("abc"), columns=["cut", "weld"])
SELECTIONS = [chosen for count in (1, 2, 3) for chosen in permutations(plain.ALL, count)]


def test_a_schedule_worked_by_hand():
    problem = FlowShop(TIMES, objectives=plain.ALL, due=[5, -1, 9.5])
    start, end = problem.schedule([1, 0, 2])
    assert start.tolist() == [[1, 5], [0, 1], [4, 6]]
    assert end.tolist() == [[4, 6], [1, 5], [6, 6]]
    assert problem.evaluate([[1, 0, 2]]).tolist() == [[6, 17, 7]]


@pytest.mark.parametrize("objectives", SELECTIONS)
def test_any_selection_of_objectives(objectives):
    for kind in plain.KINDS:
        problem = plain.instance(kind, 9, 4, objectives=objectives)
        order = np.random.default_rng(1).permutation(9)
        assert tuple(problem.evaluate([order])[0]) == plain.objectives(problem, order)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [[1, 2], [3, -4]]}, "job 1 on machine 1 is -4: none may be negative"),
        ({"times": FRAME.replace(4, np.nan)}, "job 'b' on machine 'weld' is nan"),
        ({"times": [[1, np.inf]]}, "job 0 on machine 1 is inf"),
        ({"times": [[1, 2], ["x", 4]]}, "job 1 on machine 0 is 'x', which is not a number"),
        ({"times": np.ma.masked_equal(TIMES, 4)}, "job 1 on machine 1 is None"),
        ({"times": [[1, 2], [1e308, 4]]}, "job 1 on machine 0 is 1e.308: too large"),
        ({"times": [[1, 2], [3]]}, "its rows differ in length"),
        ({"times": [1, 2]}, r"a column for each machine.*\(2,\)"),
        ({"times": np.empty((0, 3))}, "at least one of each"),
        ({"objectives": ["tardiness"]}, "tardiness needs due"),
        ({"objectives": ["cost"]}, "one of makespan, flowtime, tardiness, not 'cost'"),
        ({"objectives": ["makespan"] * 2}, "more than once"),
        ({"objectives": []}, "at least one"),
        ({"due": [1, 2]}, "each of the 3 jobs"),
        ({"due": [1, np.nan, 3]}, "due date of job 'b' is nan"),
        ({"due": [1, 2, -1e308]}, "job 'c' is -1e.308: too early"),
        ({"due": {"a": 1, "b": 2, "d": 3}}, "only due has 'd'"),
        ({"names": ["x", "y"]}, "there are 3 jobs"),
    ],
)
def test_bad_data_is_refused_by_its_place(options, message):
    with pytest.raises(ValueError, match=message):
        FlowShop(**{"times": FRAME} | options)


@pytest.mark.parametrize("solution", [[0, 1], [0, 1, 1], [0, 1, 3], [[0, 1, 2]]])
def test_only_an_order_has_a_schedule(solution):
    with pytest.raises(ValueError, match="solution"):
        FlowShop(TIMES).schedule(solution)


@pytest.mark.parametrize(
    "due",
    [
        [7, 8, 9],
        {"c": 9, "a": 7, "b": 8},
        pd.Series([8, 9, 7], index=list("bca")),
        pl.DataFrame({"job": list("cba"), "due": [9, 8, 7]}),
    ],
)
def test_due_dates_stay_with_their_jobs(due):
    assert FlowShop(FRAME, due=due).due.tolist() == [7, 8, 9]
    problem = FlowShop(FRAME, due=due, names=list("cab"), machines=["weld", "cut"])
    assert problem.due.tolist() == [9, 7, 8]
    assert problem.times.tolist() == [[0, 2], [1, 3], [4, 1]]


def test_the_data_is_copied_and_pickled():
    times = np.array(TIMES, float)
    problem = FlowShop(times, objectives="tardiness", due=[1, 2, 3], names=list("abc"))
    times[:] = 0
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy.times.tolist(), copy.names, copy.machines) == (TIMES, ("a", "b", "c"), None)
    assert copy.evaluate([[0, 1, 2]]).tolist() == [[14]]
    assert not copy.times.flags.writeable


def test_generated_instances():
    plain_one = FlowShop.generate(30, 4, seed=1)
    dated = FlowShop.generate(30, 4, objectives=plain.ALL, seed=1)
    assert plain_one.due is None
    assert np.array_equal(plain_one.times, dated.times)
    assert (dated.due >= dated.times.sum(axis=1)).all()


def test_a_column_of_ids_or_due_dates_is_not_taken_for_a_machine_in_silence():
    table = pd.DataFrame({"job": [1, 2], "M1": [3, 4], "Due date": [9, 20]})
    with pytest.warns(UserWarning, match="'job', 'Due date' too"):
        FlowShop(table)
    assert FlowShop(table, machines=table.columns).n_machines == 3


def test_a_tiny_shop_is_finished_at_once():
    result = mo.solve(FlowShop([[3, 1], [1, 4], [2, 2]]), seconds=60)
    assert (result.stopped_by, result.evaluations) == ("finished", 6)
