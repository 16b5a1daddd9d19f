"""`AskTell` on a `Function`."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import moarchive as mo
from moarchive.problems import Function, Integer
from tests.problems.function.beams import beam, designs_of, make


def outputs(designs):
    return [beam(**design) for design in designs]


@pytest.mark.parametrize("algorithm", mo.algorithms.names(make()))
def test_designs_come_back_in_any_order_and_a_pickle_goes_on_alike(algorithm):
    budget = 30 if algorithm in ("bayesian", "hybrid") else 260

    def run(between):
        optimiser, out = mo.AskTell(make(None), algorithm, evaluations=budget, seed=1), []
        rng = np.random.default_rng(0)
        while not optimiser.done:
            out += list(optimiser.ask(9))
            rng.shuffle(out)
            back, out = out[:7], out[7:]
            optimiser.tell(outputs(back), solutions=back)
            optimiser = between(optimiser)
        assert not out
        return designs_of(optimiser.result().trials)

    designs = run(lambda optimiser: optimiser)
    assert len({tuple(design.values()) for design in designs}) == budget
    assert run(lambda optimiser: pickle.loads(pickle.dumps(optimiser))) == designs


@pytest.mark.parametrize(
    "arguments",
    [
        lambda table: {"points": table},
        lambda table: {"points": table.to_dict("list")},
        lambda table: {"points": table.to_numpy()},
        lambda table: {"points": table.to_numpy()[:, :2], "constraints": table["stress"]},
        lambda table: {"points": table[["life", "mass"]], "constraints": table[["stress"]]},
    ],
)
def test_values_are_told_by_name_or_by_position(arguments):
    optimiser = mo.AskTell(make(None), seed=1)
    table = pd.DataFrame(outputs(optimiser.ask(3))).drop(columns="solver")
    optimiser.tell(**arguments(table))
    assert optimiser.result().trials.to_pandas()[table.columns].equals(table)


def test_nan_or_none_is_a_failure_and_one_design_needs_no_list():
    optimiser = mo.AskTell(make(None), seed=1)
    a, b, c, d = optimiser.ask(4)
    optimiser.tell([[math.nan, math.nan], None], solutions=[d, b])
    optimiser.tell(beam(**c), solutions=c)
    assert list(optimiser.ask()) == [a]
    optimiser.tell([1, 2, 3])
    trials = optimiser.result().trials
    assert designs_of(trials) == [d, b, c, a]
    assert trials["status"].tolist() == ["failed", "failed", "ok", "ok"]


def test_designs_may_be_told_rounded_or_without_being_asked_for():
    optimiser = mo.AskTell(make(None), "nsga2", evaluations=12, seed=1)
    own = {"width": 5, "rate": 1, "plies": 16, "material": "cfrp"}
    optimiser.tell(outputs([own]), solutions=[own])
    for _ in range(11):
        (design,) = optimiser.ask(1)
        design["width"] = round(design["width"], 1)
        optimiser.tell(outputs([design]), solutions=[design])
    assert optimiser.done
    assert own in list(optimiser.result().solutions)


def test_a_refused_tell_changes_nothing():
    optimiser = mo.AskTell(make(None), seed=1)
    designs = optimiser.ask(2)
    for arguments, message in [
        ({"points": [[1, 2, 3]]}, "1 row, but must have one for each of 2"),
        ({"points": [[1, 2, 3], [1, 2]]}, "row 1 of points has 2 values"),
        ({"points": [[1, 2, 3]], "solutions": [designs[0] | {"plies": 1}]}, "plies = 1"),
    ]:
        with pytest.raises(ValueError, match=message):
            optimiser.tell(**arguments)
    assert (optimiser.evaluations, list(optimiser.ask())) == (0, list(designs))


def test_it_is_done_when_every_design_has_been_told():
    problem = Function(None, {"n": Integer(1, 5)}, ["a"])
    optimiser = mo.AskTell(problem, initial=[{"n": 2, "a": 0}, {"n": 4}])
    designs = optimiser.ask(9)
    assert (designs[0], len(designs), len(optimiser.ask(1))) == ({"n": 4}, 4, 0)
    optimiser.tell([design["n"] for design in designs])
    assert optimiser.done
    assert list(optimiser.result().solutions) == [{"n": 2}]


def test_other_problems_point_to_function():
    optimiser = mo.AskTell(mo.problems.get("zdt1"))
    with pytest.raises(TypeError, match=r"problems\.Function"):
        optimiser.ask(3)
    with pytest.raises(ValueError, match="only AskTell"):
        mo.solve(make(None))
