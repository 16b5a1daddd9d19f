"""When `Hybrid` hands over, and which algorithm a `Function` takes by default."""

import math

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms._proposing import Pace
from moarchive.extend import Budget
from moarchive.problems import Function, Real
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace

VARIABLES = {"x": Real(0, 1), "y": Real(0, 1)}
PROBLEM = Function(lambda x, y: (x, 1 - x + y), VARIABLES, ["f", "g"])


def notes(heights, budget, call_seconds=math.nan, workers=1):
    """Those after one proposal, when the trials so far were so high above the front."""
    n, rng = len(heights), np.random.default_rng(1)
    x, seen = rng.random(n), Observations(DesignSpace(VARIABLES), 2)
    seen.add(np.column_stack([x, heights]), np.column_stack([x, 1 - x + heights]), np.empty((n, 0)))
    proposer = mo.algorithms.Hybrid()._proposer(seen, rng)
    assert len(proposer.propose(1, Pace(budget, 0.5, n, 1.0, call_seconds, workers))) == 1
    return " ".join(proposer.notes())


@pytest.mark.parametrize(
    ("budget", "name"),
    [
        (Budget(), "bayesian"),
        (Budget(evaluations=1000), "bayesian"),
        (Budget(evaluations=2000), "hybrid"),
        (Budget(evaluations=20_000), "sms-emoa"),
        (Budget(seconds=60), "hybrid"),
        (Budget(seconds=60, evaluations=20_000), "hybrid"),
    ],
)
def test_the_default_follows_the_budget(budget, name):
    assert PROBLEM._default_algorithm(budget) == name


def test_it_hands_over_after_many_evaluations_or_a_stall():
    budget = Budget(evaluations=5000)
    assert notes(np.zeros(400), budget) == ""
    assert "1,000, bayesian handed over to sms-emoa" in notes(np.zeros(1000), budget)
    assert "few of its latest" in notes(np.repeat([0, 0.5], 200), budget)


@pytest.mark.parametrize(
    ("budget", "call_seconds", "workers", "hands_over"),
    [
        (Budget(seconds=60), 1e-5, 1, True),
        (Budget(seconds=60), 0.1, 1, False),
        (Budget(seconds=60), 0.1, 500, True),
        (Budget(seconds=60, evaluations=100), 1e-5, 1, False),
        (Budget(evaluations=5000), 1e-9, 1, False),
    ],
)
def test_only_a_limit_on_seconds_that_binds_makes_the_cost_of_a_call_count(
    budget, call_seconds, workers, hands_over
):
    assert bool(notes(np.zeros(10), budget, call_seconds, workers)) == hands_over


def test_until_then_it_is_bayesian():
    a, b = (mo.solve(PROBLEM, name, evaluations=10, seed=1) for name in ("hybrid", "bayesian"))
    assert a.solutions.tolist() == b.solutions.tolist()
