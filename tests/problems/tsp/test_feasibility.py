"""Problems that have no route, and searches that find none."""

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import TSP
from moarchive.problems.tsp._feasibility import matching_cause, plain_cause
from tests.problems.tsp.routes import FORMS, LOCAL_SEARCHES, exact_front, instance

PETERSEN = "AB BC CD DE EA AF BG CH DI EJ FH HJ JG GI IF"


def network(roads, **options):
    """The road AB goes both ways, and A>B one way."""
    cities = sorted(set(roads) - set(" >"))
    costs = np.full((len(cities), len(cities)), np.inf)
    for road in roads.split():
        a, b = cities.index(road[0]), cities.index(road[-1])
        costs[a, b] = 1
        if ">" not in road:
            costs[b, a] = 1
    return TSP(costs, cities=cities, **options)


@pytest.mark.parametrize(
    ("roads", "options", "cause"),
    [
        ("AB BC CA D>A", {}, "D cannot be reached$"),
        ("AB BC CA A>D", {}, "D cannot be left$"),
        (
            "AB BC CA A>D",
            {"closed": False, "end": "B"},
            "B cannot be reached from D|D cannot be left",
        ),
        ("AB BC CA DE EF FD D>A", {}, "D, E and F cannot be reached from A$"),
        ("AB BC CA DE EF FD A>D", {"start": "B"}, "B cannot be reached from D, E and F$"),
        ("AB CD", {"closed": False}, "C and D cannot be reached from A, or reach it"),
        ("AB A>C A>D C>B D>B", {}, "C and D can each be left only for B"),
        ("AB A>C B>D", {"closed": False}, "C and D would each have to come last"),
        ("AB BC CA CD", {}, "D is a dead end: its only neighbour is C"),
        ("AB BC CA AD BE CF", {"closed": False}, "D, E and F would each have to be an end"),
        ("AC CB AD DB AE EB", {}, "C, D and E would each have to be next to A"),
        ("AB AC AD BC BD CD DE DF DG EF EG FG", {}, "D is the only link"),
        ("AB BC CD DA AC", {"fixed": [("A", "C")]}, "next to A, given the route's fixed edges"),
        (" ".join(a + b for a in "ABC" for b in "DEFG"), {}, "G can go on only to A, B and C,"),
    ],
)
@pytest.mark.parametrize("algorithm", [None, "nsga2"])
def test_a_plain_cause_is_named(roads, options, cause, algorithm):
    problem = network(roads, **options)
    with pytest.raises(ValueError, match=f"no route through all the cities: .*({cause})"):
        mo.solve(problem, algorithm)


def test_a_cause_is_given_only_if_there_is_no_route():
    rng, explained, impossible = np.random.default_rng(1), 0, 0
    for seed, form in enumerate(FORMS * 3):
        arguments = instance(form, n := 2 + seed % 5, seed)
        cut = rng.random((n, n)) < 0.25
        for a, b in arguments["fixed"]:
            cut[a, b] = cut[b, a] = False
        arguments["costs"][0, cut if form.directed else cut | cut.T] = np.inf
        problem, exists = TSP(**arguments), bool(exact_front(arguments))
        if (circuit := problem._circuit) is not None:
            cause = plain_cause(circuit, problem.cities) or matching_cause(circuit, problem.cities)
            assert not (exists and cause)
            explained, impossible = explained + bool(cause), impossible + (not exists)
        if not exists:
            with pytest.raises(ValueError, match="no route"):
                mo.solve(problem)
    assert 50 < 0.9 * impossible < explained


def test_too_few_successors_are_named_after_a_search():
    problem = network(" ".join(a + b for a in "ABCDE" for b in "FGHIJK"))
    with pytest.raises(ValueError, match="can go on only to A, B, C, D and E,"):
        mo.solve(problem, "nsga2", iterations=1)


@pytest.mark.parametrize("algorithm", ["weave", "nsga2", *LOCAL_SEARCHES])
def test_a_search_that_finds_none_says_so_and_can_be_carried_on(algorithm):
    problem, result = TSP([network(PETERSEN).costs[0]] * 2), None
    for _ in range(2):
        with pytest.warns(RuntimeWarning, match="no solution was feasible"):
            result = mo.solve(problem, algorithm, evaluations=2000, seed=1, initial=result)
        assert result.solutions.shape == (0, 10)
        assert "no route was found" in result.summary()
        assert ("the default, 'weave'" in result.summary()) == (algorithm != "weave")


def test_a_route_that_follows_a_failed_run_is_not_warned_of():
    with pytest.warns(RuntimeWarning):
        failed = mo.solve(network(PETERSEN), "nsga2", iterations=1, seed=1)
    result = mo.solve(network(PETERSEN, closed=False), "nsga2", initial=failed, seed=1)
    assert (result.points.tolist(), result.least_violating, result.notes) == ([[9]], None, ())


def test_numbered_cities_are_called_cities():
    with pytest.raises(ValueError, match="cities 0, 1, 2, 3, 4 and 7 more cannot be reached"):
        mo.solve(TSP(np.full((12, 12), np.inf)))
