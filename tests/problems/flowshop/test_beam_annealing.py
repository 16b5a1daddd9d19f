from itertools import permutations

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import BeamAnnealing
from moarchive.problems import FlowShop
from tests.problems.flowshop import plain


@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_small_fronts_are_exact(kind, seed):
    objectives = np.random.default_rng(seed).permutation(plain.ALL)[: 1 + seed % 3]
    problem = plain.instance(kind, 1 + seed, 1 + seed % 5, seed, objectives)
    result = mo.solve(problem, iterations=2, seed=seed, threads=1)
    assert result.algorithm == "beam-annealing"
    assert plain.as_set(result.points) == plain.front_of(problem, permutations(range(1 + seed)))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("evaluations", [1, 5, 1000, 300_000])
def test_a_budget_holds_and_a_seed_repeats(evaluations, threads):
    problem = plain.instance("real", 40, 4)
    first, second = (
        mo.solve(problem, evaluations=evaluations, seed=1, threads=threads) for _ in range(2)
    )
    assert first.evaluations == evaluations
    assert np.array_equal(first.solutions, second.solutions)
    assert np.array_equal(first.points, problem.evaluate(first.solutions))


@pytest.mark.parametrize(
    ("usual", "odd"), [(0, 0), (1e-320, 0), (1e-300, 1e290), (1, 1e290), (1e290, 1e-300), (0, 1)]
)
def test_extreme_times(usual, odd):
    times = np.random.default_rng(1).integers(1, 9, (6, 3)) * float(usual)
    times[2, 1] = odd
    problem = FlowShop(times, objectives=plain.ALL, due=[-1e290, 0, 1e308, usual, odd, 1])
    result = mo.solve(problem, iterations=2, seed=1, threads=1)
    assert plain.as_set(result.points) == plain.front_of(problem, permutations(range(6)))


def test_one_machine_takes_the_shortest_job_first():
    problem = FlowShop.generate(60, 1, seed=1)
    best = problem.evaluate([problem.times[:, 0].argsort()])
    assert np.array_equal(mo.solve(problem, iterations=1, seed=1).points, best)


def test_two_machines_reach_the_makespan_of_johnsons_rule():
    problem = FlowShop.generate(60, 2, objectives="makespan", seed=1)
    first, second = problem.times.T
    johnson = np.where(first < second, first, 1000 - second).argsort()
    result = mo.solve(problem, iterations=2, seed=1, threads=1)
    assert np.array_equal(result.points, problem.evaluate([johnson]))


def test_beam_search_alone_nears_the_best_known_flow_time(data):
    problem = FlowShop.from_file(data / "flowshop/instances/ta071.txt")
    result = mo.solve(problem, BeamAnnealing(annealings=0), iterations=4, seed=1, threads=1)
    assert result.points[:, 1].min() < 1.01 * 296_990


def test_a_small_budget_is_not_spent_on_one_unfinished_beam(data):
    problem = FlowShop.from_file(data / "flowshop/instances/ta071.txt")
    result = mo.solve(problem, evaluations=2000, seed=1, threads=2)
    assert result.points[:, 1].min() < 1.1 * 296_990


def test_annealing_alone_finds_the_best_known_ends(data):
    problem = FlowShop.from_file(data / "flowshop/instances/ta001.txt")
    result = mo.solve(problem, BeamAnnealing(beams=0), iterations=6, seed=1, threads=1)
    assert result.points.min(axis=0).tolist() == [1278, 14_033]
