import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moarchive.problems import Choice, Integer, Real
from moarchive.problems.function._space import DesignSpace

KINDS = [
    Real(-3, 7),
    Real(1e-300, 1e300, log=True),
    Real(2, 2),
    Integer(-2, 3),
    Integer(1, 10**6, log=True),
    Integer(0, 2**40),
    Choice([8, 0.5, 4]),
    Choice(["a", None, (1, 2), True, 1]),
]


@pytest.mark.parametrize("kind", KINDS, ids=repr)
@given(positions=st.lists(st.floats(0, 1), min_size=1))
def test_every_position_is_a_design_that_comes_back(kind, positions):
    space = DesignSpace({"x": kind})
    rows = space.rows_at(np.array(positions)[:, np.newaxis])
    assert np.array_equal(space.rows(space.designs(rows), "designs"), rows)
    again = space.rows_at(space.positions(rows))
    assert (
        np.allclose(again, rows, rtol=1e-9, atol=1e-12)
        if space.size > 2**50
        else (again == rows).all()
    )
    assert pickle.loads(pickle.dumps(kind)) == kind


def test_positions_are_even_in_the_values_or_in_their_logarithms():
    space = DesignSpace({"a": Real(1e-4, 1, log=True), "b": Integer(1, 4), "c": Choice([8, 2, 4])})
    rows = space.rows_at(np.repeat([[0], [0.26], [0.5], [1]], 3, axis=1))
    assert space.values(rows) == {
        "a": [1e-4, pytest.approx(10**-2.96), pytest.approx(1e-2), 1],
        "b": [1, 2, 3, 4],
        "c": [2, 2, 4, 8],
    }


def test_a_finite_space_lists_each_design_once():
    space = DesignSpace({"a": Integer(-1, 40), "b": Choice(["x", "y", "z"]), "c": Real(2, 2)})
    designs = [tuple(d.values()) for rows in space.every_row() for d in space.designs(rows)]
    assert designs == [(a, b, 2.0) for a in range(-1, 41) for b in "xyz"]


@pytest.mark.parametrize(
    ("kind", "arguments", "options", "message"),
    [
        (Real, (2, 1), {}, "low must be at most high"),
        (Real, (0, 1), {"log": True}, "low must be above 0"),
        (Real, (0, np.inf), {}, "high"),
        (Real, (-1e308, 1e308), {}, "too wide"),
        (Real, ("0", 1), {}, "low must be a number"),
        (Integer, (0, 2.5), {}, "high must be an integer"),
        (Integer, (0, 2**60), {}, "high"),
        (Choice, ([],), {}, "at least one"),
        (Choice, ("abc",), {}, "must be a sequence"),
        (Choice, ({"a", "b"},), {}, "must be a sequence"),
        (Choice, (["a", "b", "a"],), {}, "'a' more than once"),
    ],
)
def test_a_bad_variable_is_refused(kind, arguments, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kind(*arguments, **options)
