"""The genetic algorithms on a user's own problem."""

import pickle
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import NSGA2, CustomVariation
from moarchive.problems import Combinatorial
from tests.problems.combinatorial.samples import (
    Words,
    assert_sound,
    exact_front,
    front_of,
    knapsack,
)

SMALL = NSGA2(population=20)


class Crossed(Words):
    crossings = 0

    def crossover(self, a, b, rng):
        self.crossings += 1
        a[rng.integers(len(a) + 1) :] = b[rng.integers(len(b) + 1) :]
        return a


class Line(Combinatorial):
    """The neighbours of any solution are the numbers below `size`, in one changing list."""

    def __init__(self, size):
        super().__init__(2)
        self.size, self.listed = size, 0

    def random_solution(self, rng):
        return [0]

    def score(self, solution):
        return solution[0], -solution[0]

    def neighbours(self, solution):
        for solution[0] in range(self.size):
            self.listed += 1
            yield solution


def children_of(problem, count, generations):
    genome, rng = problem._genome_to_vary(), np.random.default_rng(1)
    first, parents = genome.sample(1, rng), np.zeros((count, 2), np.intp)
    return [x for _ in range(generations) for (x,) in genome.offspring(first, parents, rng)]


@pytest.mark.parametrize("name", ["nsga2", "nsga3", "spea2", "sms-emoa"])
@pytest.mark.parametrize("kind", ["Knapsack", "Batched", "Restricted"])
def test_it_finds_the_front_of_a_small_knapsack(kind, name):
    problem = knapsack(kind, n=8)
    result = mo.solve(problem, name, evaluations=1500, seed=1)
    assert_sound(problem, result)
    assert front_of(result) == exact_front(problem)


@pytest.mark.parametrize("count", [1, 7])
def test_the_neighbours_of_a_small_neighbourhood_are_equally_likely(count):
    counts = Counter(children_of(Line(40), count, 4000 // count))
    assert len(counts) == 40
    assert 65 < min(counts.values()) <= max(counts.values()) < 135


def test_a_huge_neighbourhood_is_not_listed_in_full_but_is_drawn_from_far_along():
    problem = Line(10**9)
    assert max(children_of(problem, 1, 200)) > 5000
    assert problem.listed < 200 * 5000


def test_a_solution_without_neighbours_is_its_own_child():
    assert children_of(Line(0), 3, 1) == [0, 0, 0]


def test_crossover_makes_every_child_and_may_change_its_arguments():
    problem = Crossed()
    result = mo.solve(problem, SMALL, iterations=30, seed=1)
    assert_sound(problem, result)
    assert (front_of(result), problem.crossings) == (Words.FRONT, 600)


@pytest.mark.parametrize("attribute", [0.9, "uniform", None, lambda self, a, b: 1 / 0])
def test_another_attribute_named_crossover_is_left_alone(attribute):
    mixin = type("Mixin", (), {"crossover": attribute})
    problem = type("Problem", (Words, mixin), {})()
    assert type(problem).crossover is attribute
    assert front_of(mo.solve(problem, SMALL, iterations=30, seed=1)) == Words.FRONT


def test_a_crossover_that_returns_nothing_is_refused():
    problem = type("Problem", (Words,), {"crossover": lambda self, a, b, rng: None})()
    with pytest.raises(TypeError, match="crossover must give a solution, not None"):
        mo.solve(problem, SMALL, seed=1)


def test_only_feasible_solutions_are_varied():
    class Rare(Line):
        def random_solution(self, rng):
            return [int(rng.integers(100))]

        def score(self, solution):
            return super().score(solution) if solution[0] < self.size - 1 else None

        def neighbours(self, solution):
            assert self.score(solution)
            return super().neighbours(solution)

    assert len(mo.solve(Rare(3), NSGA2(population=4), iterations=200, seed=1)) == 2
    nothing = mo.solve(Rare(0), SMALL, iterations=2, seed=1)
    assert (len(nothing), nothing.notes) == (
        0,
        ("no solution was feasible, so the front is empty",),
    )


def test_it_goes_on_from_initial_solutions_and_from_a_checkpoint(tmp_path):
    assert len(mo.solve(Line(0), SMALL, initial=[[5], [6]], iterations=1, seed=1)) == 3
    problem, path = knapsack(n=30), tmp_path / "run.ckpt"
    first = mo.solve(problem, SMALL, evaluations=400, seed=1, checkpoint=path)
    second = mo.solve(problem, SMALL, evaluations=420, checkpoint=path)
    assert_sound(problem, second)
    assert second.evaluations == 420
    assert (second.points.max(axis=0) >= first.points.max(axis=0)).all()


def test_a_pickled_ask_tell_gives_the_result_of_solve_whatever_is_done_to_its_solutions():
    problem = Crossed()
    optimiser = mo.AskTell(problem, SMALL, iterations=5, seed=1)
    assert optimiser.result().solutions.shape == (0,)
    while not optimiser.done:
        asked = optimiser.ask()
        scores = list(map(problem.score, asked))
        for solution in (*asked, *optimiser.result().solutions):
            solution.clear()
        optimiser = pickle.loads(pickle.dumps(optimiser))
        optimiser.tell([s or (0, 0) for s in scores], constraints=[[0 if s else 1] for s in scores])
    result = mo.solve(problem, SMALL, iterations=5, seed=1)
    assert list(optimiser.result().solutions) == list(result.solutions)


def test_a_custom_variation_gets_copies_of_the_objects():
    @dataclass(frozen=True, kw_only=True)
    class Step(CustomVariation):
        def vary(self, parents, rng):
            for first, _ in parents:
                first[0] += 1
            return parents[:, 0]

    problem = Line(0)
    result = mo.solve(problem, NSGA2(population=20, variation=Step()), iterations=2, seed=1)
    assert_sound(problem, result)
    assert list(result.solutions) == [[0], [1], [2]]
