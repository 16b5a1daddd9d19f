"""The move table of a circuit, against every order of a few cities."""

import itertools

import numpy as np
import pytest

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.trees.factory import make_tree
from moarchive.problems import TSP
from tests.brute_force import pareto, rows
from tests.problems.tsp.routes import FORMS, instance

CIRCUITS = [form for form in FORMS if any(each is True for each in form) or "open" in form.ends]


def neighbours(cycle, level):
    """Each cycle that one move of the neighbourhoods up to this one gives, written plainly."""
    for shift in range(len(cycle)):
        first, *others = cycle[shift:] + cycle[:shift]
        for k in range(2, len(others) + 1):
            rest = [*others[k:], first]
            yield others[:k][::-1] + rest
            for j in range(1, k if level == 2 else min(k, 4)):
                a, b = others[:j], others[j:k]
                yield from (b + a + rest, b + a[::-1] + rest)
                if level == 2 and min(len(a), len(b)) > 1:
                    yield a[::-1] + b[::-1] + rest


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("form", CIRCUITS, ids=str)
def test_exploring_gives_the_front_of_the_feasible_neighbours(form, level):
    problem = TSP(**instance(form, 8, seed=level, n_obj=4))
    circuit, space = problem._circuit, problem._search_space()
    row = space._random_solution(Meter(), 1)[None]
    front = Front(make_tree(4), np.int16, 8)
    front.extend(circuit.points(row), row)
    for each in range(1, level + 1):
        space.explore(front, Meter(), points=circuit.points(row), solutions=row, neighbourhood=each)

    found = front.solutions(front.members())
    assert not circuit.violations(found).any()
    assert np.array_equal(circuit.points(found), front.points(front.members()))
    cycle = circuit.cycles(row)[0].tolist()
    near = circuit.rows(np.array([cycle, *neighbours(cycle, level)]))
    feasible = near[circuit.violations(near) == 0]
    assert rows(circuit.points(found)) == pareto(circuit.points(feasible))


def test_a_restriction_keeps_the_edges_that_all_its_tours_have():
    costs = np.random.default_rng(1).integers(100, size=(9, 9))
    problem = TSP([costs, 100 - costs])  # no tour dominates another
    tours = np.array([range(9), [0, 1, 2, 6, 7, 8, 3, 4, 5], [0, 1, 2, 3, 4, 5, 8, 7, 6]], np.int16)
    space, front = problem._search_space(), Front(make_tree(2), np.int16, 9)
    for level in 1, 2:
        space.explore(
            front,
            Meter(),
            points=problem.evaluate(tours[:1]),
            solutions=tours[:1],
            neighbourhood=level,
            restriction=space.restrict(tours),
        )
    found = front.solutions(front.members()).tolist()
    assert all(tour in found for tour in tours[1:].tolist())
    for tour in found:
        edges = set(map(frozenset, itertools.pairwise([*tour, 0])))
        assert all({a, a + 1} in edges for a in (0, 1, 3, 4, 6, 7))
