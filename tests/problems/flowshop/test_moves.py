"""The kernels of every instruction set against the definition."""

import numpy as np
import pytest

from moarchive._core.search.kernels import Front, Meter, explore
from moarchive._core.trees.factory import make_tree
from moarchive.problems import FlowShop
from moarchive.problems.flowshop._guides import Guide
from moarchive.problems.flowshop._kernels import Moves, instruction_sets
from moarchive.problems.flowshop._space import OrderSpace, compiled_shop
from moarchive.problems.flowshop._whole_times import whole_times
from tests.problems.flowshop import plain

RANKS = range(len(instruction_sets()))


def new_front(problem):
    return Front(make_tree(problem.n_obj), np.int32, problem.n_jobs)


def points_of(front):
    return plain.as_set(front.points(front.members()))


def space_of(problem, rank):
    data = problem.times, problem.due, problem.objectives
    return OrderSpace(compiled_shop(*data, rank), *data)


def check_exploring(problem, *, shuffled=False):
    order = np.random.default_rng(2).permutation(problem.n_jobs)
    others = plain.neighbours(order.tolist())
    expected = plain.front_of(problem, [order, *others])
    for rank in RANKS:
        front, meter, points = new_front(problem), Meter(), problem.evaluate([order])
        front.extend(points, [order])
        shop = compiled_shop(problem.times, problem.due, problem.objectives, rank)
        explore(Moves(shop, front, meter, 1), points, [order], shuffled=shuffled)
        assert points_of(front) == expected
        assert meter.evaluations == len(others)


@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize(("n", "m"), [(1, 1), (2, 3), (5, 1), (9, 4), (32, 2), (33, 7), (70, 3)])
def test_exploring_finds_the_front_of_the_neighbours(kind, n, m):
    check_exploring(plain.instance(kind, n, m), shuffled=n % 2)


@pytest.mark.parametrize("last", [65_535, 65_536])
def test_a_schedule_as_long_as_16_bits_can_hold(last):
    times = np.random.default_rng(1).integers(1, 3000, (20, 1))
    times[0] += last - times.sum()
    problem = FlowShop(times, objectives=plain.ALL, due=np.arange(20) * 3500)
    assert (whole_times(problem.times, problem.due) is None) == (last > 65_535)
    check_exploring(problem)


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 60, 3600, 1e-200, 1e200])
def test_times_in_any_unit_are_whole(unit):
    times, due = np.array([[6, 0], [9, 98]]), np.array([-2.5, 1e9])
    whole = whole_times(times * unit, due * unit)
    assert whole.rows.tolist() == [[6, 0, 0], [9, 98, 65_535]]
    assert (whole.unit / unit, whole.overdue / unit) == pytest.approx((1, 2.5))


@pytest.mark.parametrize("times", [[[0.0, 0.0]], [[1, 2**0.5]], [[1, 1 + 1e-12]], [[1e-30, 1]]])
def test_other_times_are_not_rounded(times):
    assert whole_times(np.array(times), np.zeros(1)) is None


@pytest.mark.parametrize("kind", plain.KINDS)
def test_every_instruction_set_searches_alike(kind):
    problem, found = plain.instance(kind, 45, 5), set()
    start = np.arange(45, dtype=np.int32)
    for rank in RANKS:
        space, front = space_of(problem, rank), new_front(problem)
        guide = Guide(np.full(5, 0.2), 0.1, 1.0)
        space.beam_search(front, Meter(), guide=guide, width=5, start=start, kept=7)
        best = space.anneal(
            front,
            Meter(),
            weights=1 / space.scales,
            start=start,
            kept=7,
            steps=3000,
            temperature=0.1,
            seed=1,
        )
        assert (front.solutions(front.members())[:, :7] == start[:7]).all()
        costs = problem.evaluate([best, start]) @ (1 / space.scales)
        assert costs[0] < costs[1]
        found.add((frozenset(points_of(front)), best.tobytes()))
    assert len(found) == 1


def test_a_beam_of_every_partial_schedule_finds_the_exact_front():
    problem = plain.instance("real", 6, 3)
    front, guide = new_front(problem), Guide(np.ones(3), 0.0, 0.0)
    least = space_of(problem, 0).beam_search(
        front, Meter(), guide=guide, width=720, start=np.arange(6)
    )
    exact = plain.front_of(problem, plain.permutations(range(6)))
    assert points_of(front) == exact
    assert least.tolist() == np.min(list(exact), axis=0).tolist()
