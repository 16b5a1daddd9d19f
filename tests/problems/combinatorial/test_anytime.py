"""The default search, on neighbourhoods that are listed one by one."""

import tracemalloc

import numpy as np
import pytest

import moarchive as mo
from moarchive.indicators import hypervolume
from moarchive.problems import Combinatorial
from tests.problems.combinatorial.orders import Schedule, Tour
from tests.problems.combinatorial.samples import assert_sound, front_of, knapsack


class Marks(Combinatorial):
    """Few zeros in the first half, and few ones there, if the second half is all ones.

    Each neighbour comes many times over, in one changing list.
    """

    def __init__(self, n, repeats):
        super().__init__(2)
        self.n, self.repeats = n, repeats

    def random_solution(self, rng):
        return [0] * (2 * self.n)

    def score(self, bits):
        ones, lacking = sum(bits[: self.n]), self.n - sum(bits[self.n :])
        return ones + lacking, self.n - ones + lacking

    def neighbours(self, bits):
        for i in range(2 * self.n):
            bits[i] ^= 1
            for _ in range(self.repeats):
                yield bits
            bits[i] ^= 1


@pytest.mark.parametrize(
    ("kind", "name"),
    [("Knapsack", "anytime-pls"), ("Batched", "anytime-pls"), ("Greedy", "2piplsd")],
)
def test_the_default(kind, name):
    assert mo.solve(knapsack(kind), evaluations=100, seed=1).algorithm == name


def test_it_reaches_the_last_moves_of_a_neighbourhood_that_is_larger_than_its_budget():
    problem = Marks(4, repeats=2000)
    result = mo.solve(problem, evaluations=12_000, seed=1)
    assert_sound(problem, result)
    assert front_of(result) == {(k, 4 - k) for k in range(5)}


def test_it_spans_the_front_in_a_tenth_of_the_budget():
    early = []

    def look(progress):
        if progress.evaluations <= 4000:
            early[:] = [progress.points]

    result = mo.solve(Tour(20), evaluations=40_000, seed=1, callback=look)
    reference = result.points.max(axis=0) + 0.1 * np.ptp(result.points, axis=0)
    assert hypervolume(early[0], reference) > 0.85 * hypervolume(result, reference)


def test_a_seed_repeats_whatever_the_units():
    class Rescaled(Schedule):
        def score(self, jobs):
            return np.multiply(super().score(jobs), (1024, 1 / 64))

    kinds = (Schedule, Rescaled)
    plain, rescaled = (mo.solve(kind(15, 4), evaluations=3000, seed=1) for kind in kinds)
    assert list(plain.solutions) == list(rescaled.solutions)


def test_no_neighbourhood_is_held_in_memory():
    problem = knapsack(n=200)
    tracemalloc.start()
    try:
        mo.solve(problem, evaluations=3000, seed=1)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
