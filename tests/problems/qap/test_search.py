from functools import partial

import numpy as np
import pytest

import moarchive as mo
from moarchive._core.search.kernels import Front, Meter
from moarchive._core.trees.factory import make_tree
from moarchive.algorithms import AnnealingTabu
from moarchive.problems import QuadraticAssignment
from tests.problems.qap.plain import SHAPES, costs, exact_front, front_of, instance, neighbours
from tests.safety.subjects import algorithms_for


def empty_front(problem):
    return Front(make_tree(problem.n_obj), np.int32, problem.n_facilities)


def points_of(front):
    return sorted(front.points(front.members()).tolist())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("unit", [1, 0.25])
@pytest.mark.parametrize("way", ["all", "restricted", "shuffled"])
def test_exploring_finds_the_front_of_the_swaps(shape, unit, way):
    """The solutions are a few swaps apart, so the table of changes goes from one to the next."""
    problem, rng = instance(9, 4, shape, unit=unit), np.random.default_rng(1)
    solutions = [rng.permutation(9).astype(np.int32)]
    for _ in range(40):
        solutions.append(rng.choice(neighbours(solutions[-1])))
    solutions = np.array(solutions[::2])
    space, front, points = problem._search_space(), empty_front(problem), costs(problem, solutions)
    front.extend(np.ascontiguousarray(points), solutions)
    given = {"points": np.ascontiguousarray(points), "solutions": solutions}
    restriction = space.restrict(solutions[:3]) if way == "restricted" else None
    if way == "shuffled":
        assert space.scan(front, Meter(), until="all", seed=1, **given).all()
    else:
        space.explore(front, Meter(), restriction=restriction, **given)
    movable = np.flatnonzero(np.ptp(solutions[:3], axis=0)) if way == "restricted" else None
    seen = np.vstack([solutions, *(neighbours(each, movable) for each in solutions)])
    assert points_of(front) == front_of(costs(problem, seen))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("effort", [0, 1])
def test_the_optimiser_ends_in_a_local_optimum(shape, effort):
    problem, weights = instance(13, 2, shape), np.array([0.25, 3.0])
    front = empty_front(problem)
    best = problem._search_space().optimise(front, Meter(), weights=weights, seed=1, effort=effort)
    cost = costs(problem, [best])[0] @ weights
    assert cost <= (costs(problem, neighbours(best)) @ weights).min()
    assert cost == front.points(front.lowest(weights)) @ weights


def test_tabu_search_leaves_a_local_optimum():
    problem, weights = instance(8, 1), np.ones(1)
    search = partial(problem._search_space().anneal_and_tabu, sweeps=0)

    def reached(idle_steps):
        starts = range(10)
        found = [
            search(empty_front(problem), Meter(), weights, None, seed, idle_steps=idle_steps)
            for seed in starts
        ]
        return (problem.evaluate(found) == exact_front(problem)).sum()

    assert reached(1) < 5 < 8 <= reached(300)


def test_noise_changes_the_search_but_not_the_points():
    problem = instance(20)
    optimise = partial(problem._search_space().optimise, weights=np.ones(2), seed=1, effort=0)
    front, start = empty_front(problem), np.arange(20, dtype=np.int32)
    quiet, noisy = (optimise(front, Meter(), start=start, noise=noise) for noise in (0, 0.5))
    assert quiet.tolist() != noisy.tolist()
    assert points_of(front) == front_of(costs(problem, front.solutions(front.members())))


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_the_default_finds_the_exact_front(seed, shape):
    problem = instance(8, 1 + seed % 3, shape, seed, unit=0.1 if seed % 2 else 1)
    result = mo.solve(problem, iterations=40, seed=seed, threads=1 + seed // 4)
    assert sorted(result.points.tolist()) == exact_front(problem)
    np.testing.assert_array_equal(result.points, problem.evaluate(result.solutions))


def awkward(kind):
    flows, distances = (np.array(a) for a in (instance(8).flows, instance(8).distances))
    if kind == "forbidden":
        flows = np.maximum(flows - 20, 0)
        distances[0, 1] = distances[5, 2] = 1e100
    changes = {
        "huge": (flows * 1e280, distances),
        "tiny": (flows * 1e-150, distances * 1e-150),
        "mixed": ([flows[0] * 1e100, flows[1] * 1e-100], distances),
        "constant": ([flows[0], np.full((8, 8), 0.125)], distances),
        "no flows": (flows * 0, distances),
        "no distances": (flows, distances * 0),
    }
    return QuadraticAssignment(*changes.get(kind, (flows, distances)))


@pytest.mark.parametrize(
    "kind", ["forbidden", "huge", "tiny", "mixed", "constant", "no flows", "no distances"]
)
def test_awkward_data_does_not_hide_the_front(kind):
    problem = awkward(kind)
    result = mo.solve(problem, iterations=40, seed=1)
    np.testing.assert_array_equal(result.points, problem.evaluate(result.solutions))
    for point in np.array(exact_front(problem)):
        assert (result.points <= point + 1e-12 * np.abs(point)).all(axis=1).any()


@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_few_assignments_are_all_tried(n):
    result = mo.solve(instance(n), seconds=100)
    assert (result.stopped_by, sorted(result.points.tolist())) == (
        "finished",
        exact_front(instance(n)),
    )


@pytest.mark.parametrize("algorithm", algorithms_for(instance(9)))
@pytest.mark.parametrize("n", [1, 2, 9])
def test_every_algorithm_reports_true_costs_within_its_budget(algorithm, n):
    problem = instance(n, unit=0.1)
    result = mo.solve(problem, algorithm, evaluations=700, seed=1)
    assert 0 < result.evaluations <= 700
    np.testing.assert_array_equal(result.points, problem.evaluate(result.solutions))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_repeats_in_any_power_of_two(threads):
    run = partial(mo.solve, evaluations=300_000, seed=1, threads=threads)
    first, second = (run(instance(25, unit=unit)) for unit in (1, 2.0**-40))
    np.testing.assert_array_equal(first.solutions, second.solutions)


@pytest.mark.parametrize("option", ["effort", "exploring"])
def test_a_negative_option_is_refused(option):
    with pytest.raises(ValueError, match=option):
        AnnealingTabu(**{option: -1})


@pytest.mark.parametrize("name", ["1rl", "5rl", "1uni", "3uni"])
def test_the_exact_fronts_of_knowles_and_corne(data, name):
    path = data / "qap" / f"KC10-2fl-{name}.dat"
    result = mo.solve(QuadraticAssignment.from_file(path), iterations=100, seed=1)
    assert sorted(result.points.tolist()) == front_of(np.loadtxt(path.with_suffix(".PO"))[:, -2:])
