import io
import math
import pickle
import threading
from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pytest

import moarchive as mo
from moarchive.problems import Choice, Function, Integer, Real
from tests.extend.strangers import RandomSearch
from tests.problems.function.beams import VARIABLES, Counting, beam, designs_of, make

QUICK = mo.algorithms.NSGA2(population=8)
SQUARE = {"x": Real(0, 1), "y": Real(0, 1)}
GRID = {"n": Integer(1, 6), "colour": Choice(["red", "green", "blue"])}


def algorithms():
    return [*mo.algorithms.names(make()), RandomSearch(batch=7)]


@pytest.mark.parametrize("algorithm", algorithms(), ids=str)
def test_the_result_is_the_front_of_all_feasible_trials(algorithm):
    function = Counting()
    evaluations = 30 if algorithm in ("bayesian", "hybrid") else 330
    result = mo.solve(make(function), algorithm, evaluations=evaluations, seed=1)
    assert designs_of(result.trials) == function.calls
    assert (
        len({tuple(call.values()) for call in function.calls}) == result.evaluations == evaluations
    )
    points = [[t["mass"], t["life"]] for t in result.trials if t["stress"] <= 250]
    archive = mo.Archive(2, maximize=[False, True])
    archive.extend(points)
    assert result.points.tolist() == sorted(archive.points.tolist())
    assert np.array_equal(make().evaluate(result.solutions), result.points)
    assert list(map(type, result.solutions[0].values())) == [float, float, int, str]


@pytest.mark.parametrize("algorithm", algorithms(), ids=str)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_run_ends_when_it_has_tried_every_design(algorithm, threads):
    problem = Function(lambda n, colour: (n, len(colour) / n), GRID, ["a", "b"])
    result = mo.solve(problem, algorithm, evaluations=500, seed=1, threads=threads)
    assert (result.stopped_by, result.evaluations, len(result)) == ("finished", 18, 6)
    assert len({(trial["n"], trial["colour"]) for trial in result.trials}) == 18


def test_a_seed_repeats():
    first, second = (mo.solve(make(), evaluations=25, seed=3).trials for _ in range(2))
    assert designs_of(first) == designs_of(second)


Pair = namedtuple("Pair", ["b", "a"])


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: (x, 1 - y),
        lambda y, x: np.array([x, 1 - y]),
        lambda x, y: {"b": np.float64(1 - y), "a": np.array(x), "more": [1, 2]},
        lambda x, y: pd.Series({"b": 1 - y, "a": x}),
        lambda x, y: Pair(1 - y, x),
        lambda **design: [design["x"], 1 - design["y"]],
    ],
)
def test_an_answer_goes_by_name_or_else_by_position(function):
    assert Function(function, SQUARE, ["a", "b"]).evaluate([{"y": 0.25, "x": 0.5}]).tolist() == [
        [0.5, 0.75]
    ]


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: (x, 1 - y),
        lambda x, y: np.column_stack([x, 1 - y]),
        lambda x, y: {"b": 1 - y, "a": x, "solver": "direct"},
        lambda x, y: pd.DataFrame({"b": 1 - y, "a": x}),
        lambda x, y: pl.DataFrame({"b": 1 - y, "a": x}),
    ],
)
def test_a_vectorized_function_gets_and_gives_columns(function):
    problem = Function(function, SQUARE, ["a", "b"], vectorized=True)
    trials = mo.solve(problem, QUICK, evaluations=34, seed=1).trials
    assert len(trials) == 34
    assert np.array_equal([trials["a"], trials["b"]], [trials["x"], 1 - trials["y"]])


def test_one_design_that_makes_a_vectorized_call_raise_fails_alone():
    def function(x, y):
        if (x > 0.8).any():
            raise ArithmeticError
        return x, y

    problem = Function(function, SQUARE, ["a", "b"], vectorized=True)
    trials = mo.solve(problem, "nsga2", evaluations=150, seed=1).trials
    assert len(trials) == 150
    assert np.array_equal(trials["status"] == "failed", trials["x"] > 0.8)


def fail(error):
    raise error


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda: fail(OSError("no licence")), "OSError: no licence"),
        (lambda: fail(SystemExit(3)), "sys.exit(3)"),
        (lambda: (1, math.nan, 1), "life is NaN"),
        (lambda: (-math.inf, 1, 1), "mass is -inf"),
        (lambda: (1, 1, None), "stress is NaN"),
        (lambda: {"mass": 1, "life": 2}, "returned no 'stress'"),
        (lambda: (1, 2), "returned 2 values"),
        (lambda: ("1", 2, 3), "'1' as mass"),
    ],
)
def test_a_failed_call_is_a_trial_with_its_reason(fault, reason):
    function = Counting(lambda count, design: count % 3 == 1 and fault())
    result = mo.solve(make(function), QUICK, evaluations=30, seed=1)
    assert result.trials["status"].tolist() == ["failed", "ok", "ok"] * 10
    assert reason in result.trials[0]["error"]
    assert result.trials[1]["error"] is None
    assert np.array_equal(make().evaluate(result.solutions), result.points)
    assert "10 of 30 trials failed" in result.summary()


@pytest.mark.parametrize("algorithm", [None, "nsga2", RandomSearch()], ids=str)
def test_ten_failures_at_the_start_raise_the_first_error(algorithm):
    function = Counting(lambda count, design: fail(KeyError(count)))
    with pytest.raises(KeyError) as caught:
        mo.solve(make(function), algorithm, evaluations=50, seed=1)
    assert (caught.value.args, len(function.calls)) == ((1,), 10)
    assert len(caught.value.result.trials) == 10


def test_nine_failures_at_the_start_do_not():
    function = Counting(lambda count, design: count != 10 and fail(KeyError(count)))
    assert mo.solve(make(function, constraints=None), QUICK, evaluations=40).evaluations == 40
    with pytest.warns(RuntimeWarning, match="every trial failed, the first with KeyError"):
        assert not len(mo.solve(make(function), QUICK, evaluations=4))


def test_ctrl_c_keeps_every_finished_call():
    function = Counting(lambda count, design: count == 14 and fail(KeyboardInterrupt()))
    with pytest.raises(mo.Interrupted) as caught:
        mo.solve(make(function), "nsga2", evaluations=500)
    assert designs_of(caught.value.result.trials) == function.calls[:13]


def test_no_worker_waits_for_a_slow_call():
    others_are_done = threading.Event()

    def fault(count, design):
        if count == 39:
            others_are_done.set()
        assert count != 1 or others_are_done.wait(20)

    result = mo.solve(make(Counting(fault)), QUICK, evaluations=40, threads=2)
    assert result.trials["status"].tolist() == ["ok"] * 40


def test_calls_that_are_out_when_the_run_stops_are_kept():
    function = Counting()
    result = mo.solve(make(function), "nsga2", threads=3, callback=lambda p: p.evaluations > 5)
    assert (result.stopped_by, len(result.trials)) == ("callback", len(function.calls))


def test_with_nothing_feasible_the_nearest_design_is_named_in_any_units():
    def nearest(unit):
        problem = Function(
            lambda x, y: {"a": x, "near": unit * (2 - x), "far": 2 - y},
            SQUARE,
            ["a"],
            constraints={"near": (None, 0), "far": (None, 0)},
        )
        with pytest.warns(RuntimeWarning, match="no solution was feasible"):
            result = mo.solve(problem, RandomSearch(), evaluations=50, seed=1)
        assert "misses the bounds of near by" in result.summary()
        return result.least_violating

    assert nearest(1e-6) == nearest(1e6)


def shares(x, y):
    return {"x": x / (x + y), "y": y / (x + y)}


@pytest.mark.parametrize(
    "repair",
    [shares, lambda d: shares(**d), lambda d: d.update(shares(**d)), lambda x, y: (x, 1 - x)],
)
def test_only_repaired_designs_are_evaluated(repair):
    problem = Function(lambda x, y: (x, y), SQUARE, ["a", "b"], repair=repair)
    trials = mo.solve(problem, QUICK, evaluations=60, seed=1).trials
    assert np.allclose(trials["x"] + trials["y"], 1)


def test_a_design_beyond_repair_is_left_out_but_a_repair_that_never_works_raises():
    def solve(repair):
        problem = Function(lambda n, colour: n, GRID, ["a"], repair=repair)
        return mo.solve(problem, QUICK, evaluations=50, seed=1)

    result = solve(lambda n, colour: {"n": n + n % 2 + 0 // (n - 1)})
    assert sorted(set(result.trials["n"])) == [2, 4, 6]
    assert (result.stopped_by, result.evaluations) == ("finished", 9)
    assert "repair failed on" in result.summary()
    with pytest.raises(ValueError, match="what repair returned has n = 9"):
        solve(lambda n, colour: {"n": 9})


def test_the_tables_own_columns_give_way_to_the_users():
    problem = Function(
        lambda x, y: {"error": x, "seconds": y, "x": 1}, SQUARE, ["error", "seconds"]
    )
    trials = mo.solve(problem, QUICK, evaluations=8).trials
    own = ("status", "trial_error", "trial_seconds")
    assert trials.names == ("x", "y", "error", "seconds", "output_x", *own)
    again = mo.solve(problem, QUICK, evaluations=1, initial=trials.to_pandas()).trials
    assert list(again[:8]) == list(trials)


def from_csv(trials):
    trials.to_csv(stream := io.StringIO())
    return pd.read_csv(io.StringIO(stream.getvalue()))


@pytest.mark.parametrize(
    "form",
    [
        lambda result: result,
        lambda result: result.trials,
        lambda result: list(result.trials),
        lambda result: pd.DataFrame(result.trials).iloc[:, ::-1],
        lambda result: pl.DataFrame(list(result.trials)),
        lambda result: {name: result.trials[name] for name in result.trials.names[:-3]},
        lambda result: from_csv(result.trials),
    ],
)
def test_earlier_trials_are_neither_evaluated_again_nor_counted(form):
    first = Counting(lambda count, design: count == 3 and fail(OSError()))
    earlier, function = mo.solve(make(first), QUICK, evaluations=20, seed=1), Counting()
    result = mo.solve(make(function), QUICK, evaluations=10, seed=1, initial=form(earlier))
    assert designs_of(result.trials) == first.calls + function.calls
    assert result.trials["status"].tolist() == ["ok"] * 2 + ["failed"] + ["ok"] * 27
    assert result.evaluations == 10
    assert not any(call in first.calls for call in function.calls)


@pytest.mark.parametrize("algorithm", [None, RandomSearch()], ids=str)
def test_designs_without_outputs_are_evaluated_first(algorithm):
    designs = [{"material": "cfrp", "plies": 4.0, "rate": 1, "width": w} for w in (2, 3, 2)]
    function = Counting()
    mo.solve(make(function), algorithm, evaluations=5, initial=designs)
    assert (function.calls[:2], len(function.calls)) == (designs[:2], 5)


def test_choices_are_found_as_a_file_spells_them():
    problem = Function(lambda k: 0, {"k": Choice([None, "=a", (8, 8), 3, max])}, ["a"])
    trials = mo.solve(problem, QUICK).trials
    assert list(mo.solve(problem, QUICK, initial=from_csv(trials)).trials["k"]) == list(trials["k"])


DESIGN = {"width": 2, "rate": 1, "plies": 4, "material": "cfrp"}


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ([DESIGN | {"width": 7}], r"row 0 of initial has width = 7, which is not in Real\(low=1"),
        ([DESIGN, DESIGN | {"material": "oak"}], "row 1 of initial has material = 'oak'"),
        ([DESIGN | {"plies": 2.5}], "plies = 2.5"),
        ([{"width": 2}], "lacks 'rate', 'plies', 'material'"),
        ([DESIGN | {"mass": 1, "life": 1}], "has no 'stress'"),
        ([DESIGN | {"Mass": 1}], "has 'Mass', but not 'mass'"),
        ([[2, 1, 4, "cfrp"]], "by name"),
        (DESIGN, "put a single design in a list"),
        ("trials.csv", "not a path"),
    ],
)
def test_a_bad_table_is_refused(initial, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mo.solve(make(), evaluations=1, initial=initial)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"function": lambda x: x}, "must take the variables as keywords"),
        ({"variables": [Real(0, 1)]}, "must be a mapping"),
        ({"variables": {"x": (0, 1)}}, "'x' must be a Real"),
        ({"objectives": "mass"}, "sequence of names"),
        ({"objectives": []}, "number of objectives"),
        ({"objectives": ["width"]}, "both a variable and an output"),
        ({"maximize": ["Life"]}, "maximize names 'Life'"),
        ({"constraints": {"stress": 250}}, "least and a greatest"),
        ({"constraints": {"stress": (2, 1)}}, "no value is within"),
        ({"constraints": {"stress": (math.nan, 1)}}, "no value is within"),
        ({"repair": lambda a, b: a}, "repair must take"),
        ({"timeout": 0}, "timeout must be above 0"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_a_bad_argument_is_refused(options, message):
    arguments = {"function": beam, "variables": VARIABLES, "objectives": ["mass", "life"]}
    with pytest.raises((TypeError, ValueError), match=message):
        Function(**arguments | options)


def test_a_result_is_stored_with_its_trials(tmp_path):
    function = Counting(lambda count, design: count == 2 and fail(OSError("full")))
    result = mo.solve(pickle.loads(pickle.dumps(make())), QUICK, evaluations=20, seed=1)
    result = mo.solve(make(function), QUICK, evaluations=5, initial=result)
    result.save(tmp_path / "result.npz")
    for copy in (mo.load(tmp_path / "result.npz"), pickle.loads(pickle.dumps(result))):
        assert copy.trials.to_pandas().equals(result.trials.to_pandas())
        assert list(copy.solutions) == list(result.solutions)
    result.to_csv(tmp_path / "front.csv")
    front = pd.read_csv(tmp_path / "front.csv")
    assert np.array_equal(make().evaluate(front), front[["mass", "life"]])


def test_an_output_that_is_not_plain_data_is_saved_as_text(tmp_path):
    problem = Function(lambda x, y: {"a": x, "model": range(3)}, SQUARE, ["a"])
    with pytest.warns(UserWarning, match="'model' are not plain data"):
        mo.solve(problem, QUICK, evaluations=3).save(tmp_path / "result.npz")
    assert mo.load(tmp_path / "result.npz").trials[0]["model"] == "range(0, 3)"


def test_an_archive_gets_the_designs_and_its_own_are_not_evaluated_again():
    problem = Function(lambda n, colour: (n, len(colour) / n), GRID, ["a", "b"])
    archive = mo.Archive(2)
    mo.solve(problem, QUICK, archive=archive)
    assert sorted(design["n"] for design in archive.payloads) == [1, 2, 3, 4, 5, 6]
    assert mo.solve(problem, QUICK, archive=archive).evaluations == 12
