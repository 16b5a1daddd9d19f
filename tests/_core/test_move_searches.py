"""Exploring, descent, iterated local search and tabu search, against slow and plain twins."""

from dataclasses import dataclass
from itertools import count, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moarchive._core.search.kernels import Front, Meter, PythonTable, WeightedSearch, explore
from moarchive._core.search.object_front import as_objects, make_front
from moarchive._core.trees.factory import make_tree
from moarchive.problems.diversity._kernels import Swaps

SIZE = 8
KICK_SIZE = 3


@dataclass
class Toy:
    """The solutions are the numbers below SIZE, and every neighbourhood is written out."""

    points: list  # of each solution
    infeasible: set  # never holds 0, where every search starts
    neighbourhoods: list  # for each, and for each solution, its neighbours in batches

    def batches(self, pair, neighbourhood, shuffled):
        for batch in self.neighbourhoods[neighbourhood - 1][pair[1]]:
            self.batch = batch
            yield np.array([self.points[other] for other in batch], float)

    def build(self, row):
        other = self.batch[row]
        return None if other in self.infeasible else (self.points[other], other)

    def neighbours(self, solution, neighbourhood=1):
        return [
            other for batch in self.neighbourhoods[neighbourhood - 1][solution] for other in batch
        ]


def lists(elements, size):
    return st.lists(elements, min_size=size, max_size=size)


@st.composite
def toys(draw):
    n_obj, solutions = draw(st.integers(1, 4)), st.integers(0, SIZE - 1)
    wide = st.floats(-1e300, 1e300)
    values = draw(st.sampled_from([st.integers(-3, 3).map(float), wide]))
    batches = st.lists(st.lists(solutions, min_size=1, max_size=3), max_size=3)
    return Toy(
        draw(lists(lists(values, n_obj), SIZE)),
        draw(st.sets(st.integers(1, SIZE - 1), max_size=3)),
        draw(lists(lists(batches, SIZE), 2)),
    )


def covers(point, other):
    return all(a <= b for a, b in zip(point, other, strict=True))


class Twin:
    """The searches as one would write them first, over a list for a front."""

    def __init__(self, toy, allowance=None, weights=None, lookahead=1):
        self.toy, self.weights, self.lookahead = toy, weights, lookahead
        self.front, self.evaluations = [], 0
        self.allowance = np.inf if allowance is None else allowance

    def offer(self, solution):
        points = self.toy.points
        if any(covers(points[member], points[solution]) for member in self.front):
            return False
        kept = [member for member in self.front if not covers(points[solution], points[member])]
        self.front = [*kept, solution]
        return True

    def explore(self, solution, neighbourhood, until):
        origin = self.toy.points[solution]
        for other in self.toy.neighbours(solution, neighbourhood):
            if self.evaluations == self.allowance:
                return False
            self.evaluations += 1
            if other in self.toy.infeasible:
                continue
            point = self.toy.points[other]
            taken = not covers(origin, point) and self.offer(other)
            if until == "random" or (taken and until == "non-dominated"):
                return False
            if taken and until == "dominating" and covers(point, origin):
                return False
        return self.evaluations < self.allowance

    def cost(self, solution):
        total = 0.0
        for weight, value in zip(self.weights, self.toy.points[solution], strict=True):
            total += weight * value
        return total

    def better_neighbour(self, solution, neighbourhood):
        best, seen = solution, []
        for batch in self.toy.neighbourhoods[neighbourhood - 1][solution]:
            self.evaluations += len(batch)
            seen += batch
            feasible = [other for other in seen if other not in self.toy.infeasible]
            best = min([solution, *feasible], key=self.cost)
            if best != solution and len(seen) >= self.lookahead:
                break
        return best

    def descend(self, solution, neighbourhoods):
        neighbourhood = 1
        while neighbourhood <= neighbourhoods:
            better = self.better_neighbour(solution, neighbourhood)
            neighbourhood = neighbourhood + 1 if better == solution else 1
            solution = better
        self.offer(solution)
        return solution

    def perturb(self, solution):
        """The toy never shuffles, so a random neighbour is its first feasible one."""
        for _ in range(KICK_SIZE):
            for other in self.toy.neighbours(solution):
                self.evaluations += 1
                if other not in self.toy.infeasible:
                    solution = other
                    break
        return solution

    def iterated_local_search(self, kicks, neighbourhoods):
        best = self.descend(0, neighbourhoods)
        for _ in range(kicks):
            best = min(self.descend(self.perturb(best), neighbourhoods), best, key=self.cost)
        return best


def table_of(toy, meter, **options):
    front = make_front(make_tree(len(toy.points[0])), object, 1)
    return PythonTable(toy, front, meter, **options), front


def members(front):
    return sorted(front.solutions(front.members()))


@pytest.mark.parametrize("until", ["all", "dominating", "non-dominated", "random"])
@given(toys(), st.integers(1, 2), st.none() | st.integers(1, 20))
def test_exploring(until, toy, neighbourhood, allowance):
    neighbourhood = 1 if until == "random" else neighbourhood
    solutions = sorted(set(range(SIZE)) - toy.infeasible)
    twin, meter = Twin(toy, allowance), Meter(allowance=allowance)
    table, front = table_of(toy, meter)
    points = np.array(toy.points)[solutions]
    exhausted = explore(
        table, points, as_objects(solutions), neighbourhood=neighbourhood, until=until
    )
    assert exhausted.tolist() == [twin.explore(each, neighbourhood, until) for each in solutions]
    assert (members(front), meter.evaluations) == (sorted(twin.front), twin.evaluations)


@given(toys(), lists(st.integers(0, 3), 4), st.integers(0, 3), st.integers(1, 2), st.integers(1, 5))
def test_descent_and_iterated_local_search(toy, weights, kicks, neighbourhoods, lookahead):
    weights, meter = weights[: len(toy.points[0])], Meter()
    twin = Twin(toy, weights=weights, lookahead=lookahead)
    table, front = table_of(toy, meter, lookahead=lookahead)
    table.start_from((toy.points[0], 0))
    WeightedSearch(table, weights).iterated_local_search(kicks, neighbourhoods)
    assert table.saved_solution()[1] == twin.iterated_local_search(kicks, neighbourhoods)
    assert (members(front), meter.evaluations) == (sorted(twin.front), twin.evaluations)


@given(toys(), st.integers(0, 30))
def test_a_search_keeps_to_its_allowance_and_still_offers_a_solution(toy, allowance):
    meter = Meter(allowance=allowance)
    table, front = table_of(toy, meter)
    table.start_from((toy.points[0], 0))
    WeightedSearch(table, np.ones(len(toy.points[0]))).iterated_local_search(50, 2)
    assert meter.evaluations <= allowance
    assert len(front)
    assert toy.infeasible.isdisjoint(members(front))


def random_numbers(seed):
    """SplitMix64, of which the kernels use the high half."""
    for step in count(1):
        word = (seed + step * 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        yield (word ^ word >> 31) >> 32


def plain_tabu_search(matrix, chosen, max_idle_steps, seed):
    """For the greatest sum. Returns the best subset, and how many swaps were evaluated."""

    def total(items):
        return matrix[np.ix_(list(items), list(items))].sum()

    items, numbers, tabu_until = set(range(len(matrix))), random_numbers(seed), {}
    best, best_step, evaluations = chosen, 0, 0
    for step in count():
        if total(chosen) > total(best):
            best, best_step = chosen, step
        if step == best_step + max_idle_steps:
            return sorted(best), evaluations
        free = {item for item in items if tabu_until.get(item, 0) <= step}
        swaps = list(product(free & chosen, free - chosen))
        evaluations += len(swaps)
        if swaps:
            out, into = max(swaps, key=lambda swap: total(chosen ^ set(swap)))
            for item, among in ((out, len(items - chosen)), (into, len(chosen))):
                tabu_until[item] = step + 2 + (next(numbers) * (1 + among // 4) >> 32)
            chosen = chosen ^ {out, into}


@given(st.integers(4, 14), st.integers(2, 8), st.integers(1, 12), st.integers(0, 10**6))
def test_tabu_search(n, m, max_idle_steps, seed):
    """On the diversity problem's table, since tabu search needs a table's elements."""
    m, meter = min(m, n - 1), Meter()
    upper = np.triu(np.random.default_rng(seed).integers(2**36, size=(n, n)), 1)  # nothing ties
    matrix = (upper + upper.T).astype(float)
    table = Swaps(matrix, m, Front(make_tree(2), np.int32, m), meter, seed, has_tenure=True)
    table.start_from(np.arange(m))
    WeightedSearch(table, [1, 0]).tabu_search(max_idle_steps)
    found = sorted(table.saved_solution().tolist()), meter.evaluations
    assert found == plain_tabu_search(matrix, set(range(m)), max_idle_steps, seed)


def test_what_does_not_fit_a_table_is_refused():
    table = Swaps(np.ones((4, 4)) - np.eye(4), 2, Front(make_tree(2), np.int32, 2), Meter())
    with pytest.raises(ValueError, match="do not fit"):
        explore(table, np.zeros((2, 2)), [[0, 1]])
    with pytest.raises(ValueError, match="not a solution"):
        table.start_from([0, 1, 2])
    with pytest.raises(ValueError, match="must have 2 entries"):
        WeightedSearch(table, [1])
    with pytest.raises(ValueError, match="no elements"):
        WeightedSearch(table_of(Toy([[0]], set(), []), Meter())[0], [1]).tabu_search(1)


def test_annealing_crosses_a_ridge_only_when_it_is_warm():
    class Line:
        def __init__(self):
            self.rng = np.random.default_rng(1)

        def batches(self, pair, neighbourhood, shuffled):
            self.other = int(np.clip(pair[1] + self.rng.choice([-1, 1]), 0, 2))
            yield [[1.0, 3.0, 0.0][self.other]]

        def build(self, row):
            return [[1.0, 3.0, 0.0][self.other]], self.other

    for hot, best in ((0, 0), (0.05, 0), (2, 2)):
        front, meter = make_front(make_tree(1), object, 1), Meter()
        table = PythonTable(Line(), front, meter)
        table.start_from(([1.0], 0))
        WeightedSearch(table, [1.0]).simulated_annealing(200, hot, hot / 10)
        assert table.saved_solution()[1] == best
        assert front.solutions(front.members()).tolist() == [best]
        assert meter.evaluations == 200
