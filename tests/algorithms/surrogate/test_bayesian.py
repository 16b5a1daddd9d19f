"""Whole runs of `Bayesian` on each kind of function that it has to cope with."""

import math
import pickle

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms._proposing import Pace, next_rows
from moarchive.extend import Budget
from moarchive.problems import Choice, Function, Integer, Real
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace

SQUARE = {"x": Real(0, 1), "y": Real(0, 1)}
CUBE = SQUARE | {"z": Real(0, 1)}


def valley(x, y, **_):
    """The front is at y = 0.3, and its hypervolume up to (1, 1) is 2/3."""
    return {"f": x, "g": (1 - x) ** 2 + 4 * (y - 0.3) ** 2}


def solved(function, variables=SQUARE, evaluations=25, objectives=("f", "g"), **options):
    problem = Function(function, variables, list(objectives), **options)
    return mo.solve(problem, "bayesian", evaluations=evaluations, seed=1)


def quality(result):
    points = [list(valley(**design).values()) for design in result.solutions]
    return mo.indicators.hypervolume(points, [1, 1]) * 1.5


def with_outputs(**outputs):
    return lambda **design: valley(**design) | {k: f(**design) for k, f in outputs.items()}


def proposer(rows, function=valley):
    seen = Observations(DesignSpace(SQUARE), 2)
    points = np.array([list(function(*row).values()) for row in rows]).reshape(-1, 2)
    seen.add(rows, points, np.empty((len(rows), 0)))
    return mo.algorithms.Bayesian()._proposer(seen, np.random.default_rng(1))


def ask(proposer, count):
    return next_rows(proposer, count, Pace(Budget(), 0, 0, 0, math.nan, 1))


def test_it_suits_only_a_function():
    algorithm = mo.algorithms.Bayesian()
    assert algorithm.suits(Function(valley, SQUARE, ["f", "g"]))
    assert not algorithm.suits(mo.problems.get("zdt1"))


def test_it_finds_the_front_in_a_few_calls():
    assert quality(solved(valley)) > 0.95


def test_units_and_offsets_change_nothing():
    def designs(scale, offset):
        def function(x, y):
            f, g = valley(x, y).values()
            return f * scale - offset, g / scale, (x + y + offset) * scale

        constraints = {"h": (None, (0.9 + offset) * scale)}
        return solved(function, evaluations=15, constraints=constraints).solutions.tolist()

    assert designs(1, 0) == designs(1e150, 0) == designs(37.3, 11)


@pytest.mark.parametrize(
    "g",
    [
        lambda x, y: math.exp(8 * valley(x, y)["g"]) if y > 0.8 else valley(x, y)["g"],
        lambda x, y: 1e300 if y > 0.7 else valley(x, y)["g"],
        lambda x, y: valley(x, y)["g"] + 0.01 * math.sin(1e6 * (x + y)),
    ],
    ids=["cliff", "penalty", "noise"],
)
def test_awkward_objectives(g):
    assert quality(solved(with_outputs(g=g), evaluations=30)) > 0.9


def test_constant_objectives_and_variables():
    variables = SQUARE | {"fixed": Real(2, 2), "only": Choice(["one"])}
    assert solved(with_outputs(f=lambda **_: 7), variables, 20).points[0, 1] < 1e-3
    assert solved(lambda **_: (1, 2), variables, 12).evaluations == 12


def test_one_objective_of_mixed_variables():
    def function(rate, plies, size, kind):
        offset = {"a": 1, "b": 2, "c": 0, "d": 3}[kind]
        return [(math.log10(rate) + 3) ** 2 + (plies - 7) ** 2 / 10 + abs(size - 4) / 4 + offset]

    variables = {"rate": Real(1e-6, 1, log=True), "plies": Integer(1, 20)}
    variables |= {"size": Choice([8, 1, 4, 2]), "kind": Choice(list("abcd"))}
    assert solved(function, variables, 45, ["f"]).points[0, 0] < 0.05


def test_many_objectives():
    def function(x, y):
        return [(x - j / 7) ** 2 + 4 * (y - 0.3) ** 2 for j in range(8)]

    result = solved(function, evaluations=20, objectives="abcdefgh")
    assert sum(abs(design["y"] - 0.3) < 0.05 for design in result.solutions) >= 8


def test_many_variables():
    def function(**design):
        x, *others = design.values()
        return x, (1 - x) ** 2 + sum(others)

    result = solved(function, {f"x{i}": Real(0, 1) for i in range(20)}, 50)
    assert mo.indicators.hypervolume(result.points, [1, 1]) > 0.55


def test_it_finds_a_small_feasible_region():
    def distance(x, y, z):
        return math.inf if x < 0.2 else (x - 0.7) ** 2 + (y - 0.4) ** 2 + (z - 0.8) ** 2

    assert len(solved(with_outputs(h=distance), CUBE, 35, constraints={"h": (None, 0.005)})) >= 3


def test_it_finds_the_edge_of_a_constraint_that_is_a_violation():
    result = solved(lambda x, y: (x, y, max(1 - x - y, 0)), constraints={"h": (None, 0)})
    assert mo.indicators.hypervolume(result.points, [1, 1]) > 0.42


def test_it_finds_an_optimum_inside_the_box():
    def function(**design):
        x, *others = design.values()
        distance = 1 + ((np.array(others) - [0.2, 0.7, 0.35, 0.8, 0.5]) ** 2).sum()
        return distance * math.cos(x * math.pi / 2), distance * math.sin(x * math.pi / 2)

    result = solved(function, {f"x{i}": Real(0, 1) for i in range(6)}, 45)
    assert np.median(np.linalg.norm(result.points, axis=1)) < 1.08


def test_it_scores_what_the_repair_makes_of_a_candidate():
    def repair(design):
        return {"x": design["x"], "y": design["y"] ** 4}

    assert quality(solved(valley, repair=repair)) > 0.93


def test_it_meets_a_curved_equality():
    function = with_outputs(h=lambda x, y, z: math.exp(x) + y + 3 * math.sin(z))
    assert quality(solved(function, CUBE, 40, constraints={"h": (3.3, 3.3)})) > 0.9


@pytest.mark.parametrize("by", ["failure", "flag"])
def test_it_keeps_out_of_a_bad_region(by):
    calls = []

    def function(x, y):
        calls.append(y > 0.45)
        return valley(x, y) | {"ok": float(y <= 0.45) or (math.nan if by == "failure" else 0.0)}

    assert quality(solved(function, evaluations=30, constraints={"ok": (1, 1)})) > 0.9
    assert sum(calls[10:]) <= 3


def test_failures_at_random_do_no_harm():
    calls = iter(range(40))
    result = solved(lambda x, y: valley(x, y) if next(calls) % 4 else 1 / 0, evaluations=33)
    assert quality(result) > 0.9


def test_it_tries_every_design_of_a_small_space_once():
    variables = {"x": Integer(0, 4), "y": Choice([0.0, 0.3, 1.0])}
    assert solved(valley, variables, 100).evaluations == 15


def test_a_batch_and_the_designs_that_are_out_spread_along_the_front():
    rows = np.random.default_rng(0).random((15, 2))
    together, apart = proposer(rows), proposer(rows)
    for found in (ask(together, 6), np.vstack([ask(apart, 1) for _ in range(6)])):
        assert np.diff(np.sort(found[:, 0])).min() > 0.03
        assert np.abs(found[:, 1] - 0.3).max() < 0.1


def test_the_start_keeps_away_from_known_trials():
    known = np.array([[0.1, 0.1], [0.2, 0.3], [0.3, 0.2]])
    assert ask(proposer(known), 2).min() > 0.4


def test_thousands_of_trials_with_repeats():
    rows = np.random.default_rng(0).random((2500, 2))
    found = ask(proposer(np.vstack([rows, rows])), 3)
    assert np.abs(found[:, 1] - 0.3).max() < 0.01


@pytest.mark.parametrize("algorithm", ["bayesian", "hybrid"])
def test_a_pickle_goes_on_alike(algorithm):
    def step(optimiser):
        designs = optimiser.ask(3)
        optimiser.tell([list(valley(**design).values()) for design in designs], solutions=designs)
        return list(designs)

    optimiser = mo.AskTell(Function(None, SQUARE, ["f", "g"]), algorithm, seed=1)
    for _ in range(3):
        step(optimiser)
    copy = pickle.loads(pickle.dumps(optimiser))
    assert [step(copy), step(copy)] == [step(optimiser), step(optimiser)]
