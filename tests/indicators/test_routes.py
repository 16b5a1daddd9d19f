"""Routes are compared by their own legs: with a direction, or with none back to the start."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.stats import spearmanr

import moarchive as mo
from moarchive.algorithms._archivers import make_archiver
from moarchive.indicators import global_convexity, mean_solution_distance
from moarchive.problems import TSP
from tests.problems.tsp.routes import Form, instance, legs_of


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("directed", [True, False])
def test_routes_are_compared_by_their_legs(closed, directed, tmp_path):
    form = Form(directed, "closed" if closed else "open", False, True, False)
    problem = TSP(**instance(form, 7, 1, n_obj=3))
    result = mo.solve(problem)
    kind = tuple if directed else frozenset
    legs = [set(map(kind, legs_of(route, closed))) for route in result.solutions.tolist()]
    apart = [len(a - b) for a, b in itertools.combinations(legs, 2)]
    gaps = [np.sqrt(((a - b) ** 2).sum()) for a, b in itertools.combinations(result.points, 2)]
    result.save(tmp_path / "routes.npz")
    for each in (result, mo.load(tmp_path / "routes.npz"), pickle.loads(pickle.dumps(result))):
        assert mean_solution_distance(each, metric="edges") == pytest.approx(np.mean(apart))
        convexity = global_convexity(each)
        assert convexity.edge_share == len(set.union(*legs)) / (42 if directed else 21)
        assert convexity.pair_correlation == pytest.approx(spearmanr(gaps, apart)[0])

    metrics = {"hamming": lambda a, b: len(a - b), "jaccard": lambda a, b: len(a ^ b) / len(a | b)}
    for name, metric in metrics.items():
        ours = make_archiver(name, problem, 4, 1)
        plain = mo.archives.DiversityArchive(3, 4, metric=metric, maximize=problem.maximize)
        ours.extend(result.points, list(result.solutions))
        plain.extend(result.points, legs)
        assert np.array_equal(ours.points, plain.points)
