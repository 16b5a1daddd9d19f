"""Every combination of the options, against enumeration in plain Python."""

import itertools

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import TSP
from tests.problems.tsp.routes import FORMS, Form, check_routes, exact_front, instance, valuer

every_form = pytest.mark.parametrize("form", FORMS, ids=str)


def check_front(arguments, **budget):
    problem = TSP(**arguments)
    result = mo.solve(problem, seed=1, **budget)
    check_routes(result, problem, arguments)
    front = exact_front(arguments)
    assert result.points.shape == np.shape(front)
    assert np.allclose(result.points, front, rtol=0, atol=1e-9)


@every_form
def test_the_default_finds_the_exact_front(form):
    seed = FORMS.index(form)
    for n in range(2, 7):
        check_front(instance(form, n, [seed, n], n_obj=1 + (seed + n) % 3, real=n == 5))


def test_nine_cities():
    check_front(instance(Form(True, "open_start", True, True, True), 9, 0))


@every_form
def test_evaluate_takes_the_routes_and_nothing_else(form):
    arguments = instance(form, 4, FORMS.index(form))
    problem = TSP(**arguments)
    value = valuer(**arguments | ({"start": None} if problem.closed else {}))
    for route in itertools.permutations(range(4)):
        if value(route) is None:
            with pytest.raises(ValueError, match="row 0 of solutions"):
                problem.evaluate([route])
        else:
            assert tuple(problem.evaluate([route])[0]) == value(route)


@every_form
def test_a_genetic_algorithm_returns_routes(form):
    arguments = instance(form, 7, FORMS.index(form))
    problem = TSP(**arguments)
    result = mo.solve(problem, mo.algorithms.NSGA2(population=40), iterations=12, seed=1)
    assert len(result)
    check_routes(result, problem, arguments)


@pytest.mark.parametrize("form", [form for form in FORMS if not form.forbids], ids=str)
def test_random_solutions_have_the_ends_and_the_fixed_edges(form):
    for n in (2, 3, 4, 12):
        arguments = instance(form, n, [FORMS.index(form), n])
        rows = TSP(**arguments)._sample(20, np.random.default_rng(n)).tolist()
        assert None not in map(valuer(**arguments), rows)
