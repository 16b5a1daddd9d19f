"""Slow and plain fronts of knapsacks, and instances to compare on."""

import numpy as np
from hypothesis import strategies as st

import moarchive as mo
from moarchive.problems import Knapsack


def front_of(points):
    points = np.unique(points, axis=0)
    return points[mo.indicators.nondominated(points, maximize=True)].tolist()


def found(result):
    return sorted(result.points.tolist())


def fits(problem, rows):
    """Exact for whole numbers."""
    return (rows @ problem.weights.T <= problem.capacity).all(axis=1)


def selections(problem):
    rows = (np.arange(2**problem.n_items)[:, None] >> np.arange(problem.n_items)) % 2 == 1
    return rows[fits(problem, rows)]


def exact_front(problem):
    """Nemhauser and Ullmann's dynamic programme, whose states are profits and negated loads."""
    n_obj = problem.n_obj
    items = np.vstack([problem.profits, -problem.weights]).T
    states = np.zeros((1, items.shape[1]))
    for item in items:
        states = np.vstack([states, states + item])
        states = states[(-states[:, n_obj:] <= problem.capacity).all(axis=1)]
        states = states[mo.indicators.nondominated(states, maximize=True)]
    return front_of(states[:, :n_obj])


@st.composite
def small_knapsacks(draw, most_items=9, most_objectives=4):
    """With ties, copies, zeros, losses, and items that never fit."""
    n, n_obj, k = (draw(st.integers(1, most)) for most in (most_items, most_objectives, 3))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    top = draw(st.sampled_from([1, 3, 50]))
    profits = rng.integers(draw(st.sampled_from([0, -top])), top + 1, (n_obj, n))
    weights = rng.integers(0, top + 1, (k, n))
    items = rng.integers(n, size=n) if draw(st.booleans()) else np.arange(n)
    share = draw(st.sampled_from([0, 0.2, 0.5, 0.7, 1]))
    return Knapsack(profits[:, items], weights[:, items], share * weights.sum(axis=1) // 1)


def correlated(kind, n, seed=1):
    rng = np.random.default_rng(seed)
    a, b, c, d = rng.integers(1, 101, (4, n))
    profits, weights = {
        "independent": ([a, b], c),
        "conflicting": ([a, 101 - a + b // 10], c),
        "conflicting, heavy": ([a, 101 - a + b // 10], 80 + b // 10 + c // 3),
        "strongly": ([c + 10, b], c),
        "subset sum": ([c, b], c),
        "straight": ([a // 4, 25 - a // 4], np.ones(n)),
        "cost": ([a, -b], c),
        "sparse": ([a, b * (d < 20)], c),
        "copies": ([a % 3 + 1, b % 3 + 1], c % 2 + 1),
        "two capacities": ([a, b], [c, d]),
        "one objective": ([a + c], c),
    }[kind]
    return Knapsack(profits, weights, np.sum(weights, axis=-1) // 2)
