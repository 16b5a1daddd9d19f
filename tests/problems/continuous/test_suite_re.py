"""The RE problems: the authors' values, the poles, and the absent fronts."""

import csv

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import get, names

NAMES = [f"re{number}" for number in (21, 22, 23, 24, 31, 33, 34, 37, 41, 61)]


def test_the_names():
    assert [name for name in names() if name.startswith("re")] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_the_values_are_the_authors(name, data):
    with (data / "re/check_values.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == name.upper()]
    solutions, points = (
        [[float(cell) for key, cell in row.items() if cell and key[0] == letter] for row in rows]
        for letter in "xf"
    )
    assert len(rows) == 5
    np.testing.assert_allclose(get(name).evaluate(solutions), points, rtol=1e-11, atol=1e-13)


@pytest.mark.parametrize("name", NAMES)
def test_the_front_is_not_shipped(name):
    with pytest.raises(ValueError, match=f"front of {name} is not shipped.*reproblems"):
        get(name).front()


@pytest.mark.parametrize("size", ["n_obj", "n_var"])
def test_the_sizes_are_fixed(size):
    with pytest.raises(ValueError, match=f"{size} must be"):
        get("re21", **{size: 5})


@pytest.mark.parametrize(("given", "area"), [(0.2, 0.2), (3.1, 3.08), (12.5, 12), (9.74, 10)])
def test_re22_takes_the_nearest_area(given, area):
    assert get("re22").evaluate([[given, 1, 0]])[0, 0] == 29.4 * area


def test_re23_rounds_halves_to_even():
    evaluate = get("re23").evaluate
    np.testing.assert_array_equal(evaluate([[2.5, 3.5, 50, 50]]), evaluate([[2, 4, 50, 50]]))


def test_the_poles_are_infinite_and_never_nan():
    assert get("re22").evaluate([[1, 0, 0], [1, 0, 5]]).tolist() == [[29.4, np.inf]] * 2
    at, beside = get("re33").evaluate([[78, 78, 2000, 15], [78, 78 + 1e-9, 2000, 15]])
    np.testing.assert_allclose(at, [0, beside[1], np.inf])


@pytest.mark.parametrize("algorithm", mo.algorithms.names(get("re22")))
@pytest.mark.parametrize(
    ("name", "poles"),
    [
        ("re22", [[0.2, 0, 0], [1, 0, 4], [0.2, 1e-320, 0], [0.2, 1e-300, 0]]),
        ("re33", [[80, 80, 3000, 20], [75, 75, 1000, 11]]),
    ],
)
def test_no_result_holds_a_pole(name, poles, algorithm):
    problem = get(name)
    result = mo.solve(problem, algorithm, evaluations=600, seed=1, initial=poles)
    assert len(result.points) > 5
    assert np.isfinite(result.points).all()
    np.testing.assert_array_equal(problem.evaluate(result.solutions), result.points)
