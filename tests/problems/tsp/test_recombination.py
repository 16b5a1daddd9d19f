"""Edge assembly crossover and learned moves."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.trees.factory import make_tree
from moarchive.problems import TSP
from moarchive.problems.tsp._kernels import LearnedMoveSearch
from moarchive.problems.tsp._searches import GENERATIONS
from tests.brute_force import edges, lengths, random_costs, rows

seeds = st.integers(0, 2**32)


def set_up(costs, count, seed):
    problem, rng = TSP(costs), np.random.default_rng(seed)
    tours = np.array([rng.permutation(problem.n_cities) for _ in range(count)], np.int16)
    return problem._search_space(), Front(make_tree(len(costs)), np.int16, len(tours[0])), tours


def assert_members_are_true(costs, front):
    tours = front.solutions(front.members())
    assert (np.sort(tours) == np.arange(costs.shape[1])).all()
    assert np.array_equal(lengths(costs, tours), front.points(front.members()))


@given(n=st.integers(3, 60), count=st.integers(1, 12), top=st.sampled_from([2, 1000]), seed=seeds)
def test_a_tour_is_replaced_only_by_a_better_one(n, count, top, seed):
    costs = random_costs(n, 2, seed, top)
    space, front, tours = set_up(costs, count, seed)
    weights = np.random.default_rng(seed).uniform(0.1, 1, (count, 2))
    evolved, changes = space.evolve(front, Meter(), tours.copy(), weights, seed)
    assert (np.sort(evolved) == np.arange(n)).all()
    gains = ((lengths(costs, tours) - lengths(costs, evolved)) * weights).sum(axis=1)
    changed = np.array([edges(a) != edges(b) for a, b in zip(tours, evolved, strict=True)])
    assert (gains[changed] > 0).all()
    assert changed.sum() <= changes <= GENERATIONS * changed.sum()
    assert changes or n < 20 or count < 4
    assert_members_are_true(costs, front)


@given(n=st.integers(3, 40), count=st.integers(1, 12), n_missed=st.integers(0, 50), seed=seeds)
def test_learned_moves_give_true_tours_of_the_same_edges(n, count, n_missed, seed):
    costs = random_costs(n, 3, seed)
    space, front, tours = set_up(costs, count, seed)
    front.extend(lengths(costs, tours).astype(float), tours)
    search = space.kernel(LearnedMoveSearch, front, Meter())
    search.search(tours, np.full(3, 100.0), 50, n_missed, seed)
    assert_members_are_true(costs, front)
    used = set().union(*map(edges, tours))
    assert all(edges(tour) <= used for tour in front.solutions(front.members()))


def test_separate_differences_are_combined_in_every_way():
    """Two tours differ by four swaps of neighbours, and no two of the 16 mixtures tie."""
    first = np.zeros((24, 24))
    for bit, city in enumerate(range(2, 24, 6)):
        first[city - 1, city + 1] = first[city + 1, city - 1] = 2**bit
    costs = np.array([first, -first])
    space, front, _ = set_up(costs, 1, 0)
    tours = np.tile(np.arange(24, dtype=np.int16), (2, 1))
    tours[1, 2::6], tours[1, 3::6] = tours[0, 3::6], tours[0, 2::6]
    front.extend(lengths(costs, tours), tours)
    space.kernel(LearnedMoveSearch, front, Meter()).search(tours, np.ones(2), 99, 0, 1)
    assert rows(front.points(front.members())) == [(k, -k) for k in range(16)]
