"""Anytime Pareto local search."""

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms.local_search._anytime_effort import Shares
from moarchive.problems import Subsets


def profits(n, n_obj=2):
    return np.random.default_rng(1).integers(-100, 100, (n, n_obj))


@pytest.mark.parametrize("n_obj", [2, 4])
def test_the_ends_are_near_after_a_tenth_of_the_budget(n_obj):
    table, seen = profits(100, n_obj), []

    def function(rows):
        seen.extend(rows @ table)
        return rows @ table

    mo.solve(
        Subsets(function, 100, n_obj, maximize=True),
        evaluations=200_000,
        seed=1,
        callback=lambda progress: progress.evaluations >= 20_000,
    )
    assert (np.max(seen[:20_000], axis=0) >= 0.97 * table.clip(0).sum(axis=0)).all()


def test_a_concave_front_is_filled():
    def function(rows):
        ones, flaws = rows[:, :40].sum(axis=1), rows[:, 40:].sum(axis=1)
        return np.sqrt(np.column_stack([ones, 40 - ones])) + flaws[:, np.newaxis]

    result = mo.solve(Subsets(function, 80, 2), evaluations=20_000, seed=1)
    np.testing.assert_allclose(np.square(result.points[:, 0]), np.arange(41))


def test_tasks_longer_than_an_iteration_do_not_end_the_run():
    tours = mo.problems.TSP.generate("euclidean", n=5, seed=1)
    result = mo.solve(
        tours, "anytime-pls", evaluations=10**7, callback=lambda now: now.iterations == 25, seed=1
    )
    assert result.stopped_by == "callback"


def test_with_no_budget_it_ends_when_the_front_stalls():
    result = mo.solve(Subsets(np.dot, 15, 2, args=(profits(15),)), seed=1)
    assert result.stopped_by == "finished"


def test_effort_goes_to_what_pays_and_is_ready():
    shares, chosen = Shares(3, np.random.default_rng(1)), []
    for turn in range(300):
        chosen.append(shares.choose([False, True, True]))
        shares.reward(chosen[-1], (chosen[-1] == 2) * 0.99**turn)
    counts = np.bincount(chosen)
    assert counts[0] == 0 < counts[1] < 30


def test_the_span_is_a_share():
    with pytest.raises(ValueError, match="span"):
        mo.algorithms.AnytimePLS(span=2)
