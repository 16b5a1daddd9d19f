import csv
import io
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given

import moarchive as mo
from moarchive.problems import Knapsack
from tests.problems.knapsack.plain import fits, found, selections, small_knapsacks

PROFITS, WEIGHTS = [[6, 1, 4], [1, 5, 4]], [1, 2, 3]
NAMES = ["tent", "camp stove", "rope"]


@given(small_knapsacks())
def test_evaluate_sums_what_fits_and_refuses_the_rest(problem):
    rows = selections(problem)
    np.testing.assert_array_equal(problem.evaluate(rows), rows @ problem.profits.T)
    for row in ~rows[~fits(problem, ~rows)][:5]:
        with pytest.raises(ValueError, match="row 1 of solutions does not fit"):
            problem.evaluate([rows[0], row])


def test_an_overfull_selection_is_told_its_load_and_the_capacity():
    problem = Knapsack(PROFITS, {"kg": WEIGHTS, "litres": [5, 5, 1]}, {"litres": 9, "kg": 3})
    with pytest.raises(ValueError, match="weigh 10, and capacity 'litres' is 9"):
        problem.evaluate([[1, 1, 0]])
    with pytest.raises(ValueError, match=r"initial must hold solutions.*does not fit"):
        mo.solve(problem, initial=[[1, 1, 0]])


@pytest.mark.parametrize("unit", [1, 3, 1e-3, 1e-300, 1e9, 1e300])
def test_rounding_does_not_decide_what_fits(unit):
    weights = np.array([0.1, 0.2, 0.3, 1e-9]) * unit
    problem = Knapsack([[2, 2, 3, 0.5]], weights, 0.3 * unit)
    assert problem.evaluate([[1, 1, 0, 0]]) == 4
    with pytest.raises(ValueError, match="does not fit"):
        problem.evaluate([[1, 1, 0, 1]])
    for algorithm in (None, "pls", "nsga2"):
        assert found(mo.solve(problem, algorithm, iterations=5, seed=1)) == [[4]]


def test_whole_numbers_are_compared_exactly():
    problem = Knapsack([[2, 1]], [2**52, 1], 2**52)
    assert found(mo.solve(problem)) == [[2]]
    with pytest.raises(ValueError, match="does not fit"):
        problem.evaluate([[1, 1]])


def test_only_what_weighs_nothing_fits_a_capacity_of_zero():
    assert found(mo.solve(Knapsack([[1, 2, 4]], [5e-324, 0, 1e308], 0))) == [[2]]


def test_totals_do_not_depend_on_the_order_of_the_items():
    rng = np.random.default_rng(1)
    profits = rng.normal(size=200) * 10.0 ** rng.integers(-5, 5, 200)
    for _ in range(5):
        problem = Knapsack([rng.permutation(profits)], np.zeros(200), 0)
        assert problem.evaluate(np.ones((1, 200))) == float(sum(map(Fraction, profits)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"profits": [[6, 1, 4], [1, np.nan, 4]]},
            "item 'camp stove' for objective 'f2' is missing",
        ),
        ({"profits": {"use": [6, 1, np.inf]}}, "item 'rope' for objective 'use' is infinite"),
        (
            {"profits": [[6, "n/a", 4]]},
            "item 'camp stove' for objective 'f1' is 'n/a', which is not",
        ),
        ({"profits": np.ma.masked_equal(PROFITS, 5)}, "'camp stove' for objective 'f2' is missing"),
        ({"profits": [[1e308, 1e308, 0]]}, "objective 'f1' add up to more than"),
        ({"profits": [[6, 1, 4], [1, 5]]}, "row 1 of profits has 2 items"),
        ({"profits": np.transpose(PROFITS)}, "transpose"),
        ({"profits": np.ones((1, 2, 3))}, r"shape \(1, 2, 3\)"),
        ({"weights": [1, -2, 3]}, "weights: .* item 'camp stove' for capacity 0 is negative: -2"),
        ({"weights": {"kg": [1, 2, None]}}, "item 'rope' for capacity 'kg' is None"),
        ({"weights": [WEIGHTS, WEIGHTS]}, "one number for each of the 2 rows"),
        ({"capacity": -1}, "the capacity is negative"),
        ({"capacity": np.nan}, "the capacity is missing"),
        ({"weights": [WEIGHTS, WEIGHTS], "capacity": [1, np.inf]}, "capacity 1 is infinite"),
        ({"profits": [[]], "weights": []}, "at least one item"),
        ({"names": ["a", "a", "b"]}, "'a' more than once"),
        ({"objectives": ["a"]}, "objectives has 1 names"),
        ({"profits": [{"a": 1, "b": 2, "c": 3}], "weights": {"a": 1, "b": 2, "d": 3}}, "in part"),
    ],
)
def test_bad_data_is_named(change, message):
    arguments = {"profits": PROFITS, "weights": WEIGHTS, "capacity": 3, "names": NAMES}
    with pytest.raises(ValueError, match=message):
        Knapsack(**arguments | change)


TABLE = pd.DataFrame({"use": PROFITS[0], "joy": PROFITS[1], "kg": WEIGHTS}, index=NAMES)


@pytest.mark.parametrize(
    "arguments",
    [
        (TABLE[["use", "joy"]].T, TABLE["kg"][::-1], 3),
        ({"use": TABLE["use"], "joy": TABLE["joy"][::-1]}, TABLE[["kg"]][::-1].T, {"kg": 3}),
        ({"use": PROFITS[0], "joy": pl.Series(PROFITS[1])}, TABLE["kg"].to_dict(), [3]),
        (pl.from_pandas(TABLE[["use", "joy"]].T.reset_index()), WEIGHTS, np.float32(3)),
    ],
)
def test_labelled_data_is_matched_by_label(arguments):
    problem = pickle.loads(pickle.dumps(Knapsack(*arguments)))
    assert (problem.names, problem.objectives) == (tuple(NAMES), ("use", "joy"))
    assert (problem.profits.tolist(), problem.weights.tolist()) == (PROFITS, [WEIGHTS])
    row = {"rope": False, "tent": True, "camp stove": True}
    assert problem.evaluate([row]).tolist() == [[7, 6]]


def test_the_same_names_set_the_order():
    problem = Knapsack(TABLE.T[:2], WEIGHTS, 3, names=NAMES[::-1], objectives=["joy", "use"])
    assert problem.profits.tolist() == [[4, 5, 1], [4, 1, 6]]
    assert problem.weights.tolist() == [[3, 2, 1]]


def test_the_data_is_copied():
    profits = np.array(PROFITS, float)
    problem = Knapsack(profits, WEIGHTS, 3)
    profits[:] = 0
    assert problem.profits.tolist() == PROFITS
    assert not problem.profits.flags.writeable


@pytest.mark.parametrize(
    ("names", "fields"),
    [(NAMES, ["", "tent", 'tent "camp stove"']), (None, ["0 0 0", "1 0 0", "1 1 0"])],
)
def test_a_csv_names_the_chosen_items(names, fields):
    result = mo.solve(Knapsack([[6, 1, 1], [-1, -5, -9]], WEIGHTS, 3, names=names))
    result.to_csv(file := io.StringIO())
    _, *rows = csv.reader(file.getvalue().splitlines())
    assert [row[2] for row in sorted(rows)] == fields


@pytest.mark.parametrize("extra", [0, 2])
def test_a_result_starts_a_run_whose_items_are_in_another_order(extra):
    data = Knapsack.generate(20 + extra, seed=1)

    def posed(items):
        names = [f"item {i}" for i in items]
        return Knapsack(data.profits[:, items], data.weights[:, items], 4000, names=names)

    earlier = mo.solve(posed(np.arange(20)))
    problem = posed(np.random.default_rng(1).permutation(20 + extra))
    later = mo.solve(problem, "pls", evaluations=1, initial=earlier, seed=1)
    assert set(map(tuple, found(earlier))) <= set(map(tuple, found(later)))


@pytest.mark.parametrize(("n_obj", "correlation"), [(2, -1), (2, 0.8), (3, -0.45), (4, 0)])
def test_generate(n_obj, correlation):
    options = {"n_obj": n_obj, "n_capacities": 2, "correlation": correlation, "tightness": 0.25}
    problem = Knapsack.generate(5000, **options, seed=1)
    assert np.corrcoef(problem.profits)[0, 1:] == pytest.approx(correlation, abs=0.05)
    assert 1 <= problem.profits.min() < problem.profits.max() <= 1000
    np.testing.assert_array_equal(problem.capacity, problem.weights.sum(axis=1) // 4)
    np.testing.assert_array_equal(
        problem.profits, Knapsack.generate(5000, **options, seed=1).profits
    )


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("index", [None, ["a", "b", "c"]])
def test_a_frame_may_have_a_row_for_each_item(count, index):
    items = pd.DataFrame({"value": [1, 9, 0], "fun": [5, 1, 0], "kg": [1, 2, 3]}, index)[:count]
    for weights in (items["kg"], items[["kg"]]):
        result = mo.solve(Knapsack(items[["value", "fun"]], weights, 2))
        assert (result.objectives, result.points.tolist()) == (("value", "fun"), [[1, 5], [9, 1]])
