"""Instances of every shape, and their costs by the definition."""

from itertools import combinations, permutations, product

import numpy as np

from moarchive.indicators import nondominated
from moarchive.problems import QuadraticAssignment

# Whether the flows are symmetric, whether the distances are, and whether there are diagonals.
SHAPES = list(product([False, True], repeat=3))


def instance(n, n_obj=2, shape=(False, False, True), seed=0, unit=1):
    rng = np.random.default_rng(seed)
    *are_symmetric, has_diagonals = shape
    data = [rng.integers(-9, 30, size) for size in [(n_obj, n, n), (n, n)]]
    data = [a + a.swapaxes(-1, -2) * both for a, both in zip(data, are_symmetric, strict=True)]
    flows, distances = (a * (1 - np.eye(n) * (not has_diagonals)) for a in data)
    return QuadraticAssignment(flows * unit, distances)


def costs(problem, solutions):
    places = np.asarray(solutions)
    distances = problem.distances[places[:, :, None], places[:, None, :]]
    return np.einsum("kij,sij->sk", problem.flows, distances)


def neighbours(solution, facilities=None):
    pairs = list(combinations(range(len(solution)) if facilities is None else facilities, 2))
    swapped = np.tile(solution, (len(pairs), 1))
    for row, (r, s) in zip(swapped, pairs, strict=True):
        row[[r, s]] = row[[s, r]]
    return swapped


def front_of(points):
    points = np.unique(points, axis=0)
    return points[nondominated(points)].tolist()


def exact_front(problem):
    return front_of(problem.evaluate(list(permutations(range(problem.n_facilities)))))
