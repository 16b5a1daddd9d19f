import pickle

import numpy as np
import pytest

from moarchive.plotting import plot_tour
from moarchive.problems import TSP

PLACES = np.array([[0, 0], [4, 0], [0, 3]])
TWO_MAPS = TSP.from_coordinates([PLACES, 2 * PLACES], cities=["a", "$b^$", "c"])
MATRIX = TSP(TWO_MAPS.costs)


def drawn(ax):
    return ax.lines[-1].get_xydata().tolist()


def test_a_tour_is_closed_and_its_cities_are_named_once():
    ax = plot_tour(TWO_MAPS, [0, 1, 2])
    plot_tour(TWO_MAPS, [2, 1, 0], ax=ax)
    assert drawn(ax) == PLACES[[2, 1, 0, 2]].tolist()
    assert len(ax.texts) == 3
    ax.figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (TWO_MAPS, {"objective": 1}),
        (pickle.loads(pickle.dumps(TWO_MAPS)), {"objective": "f2"}),
        (MATRIX, {"coordinates": 2 * PLACES}),
        (TSP.from_coordinates(np.column_stack([2 * PLACES, [7, 8, 9]])), {}),
    ],
)
def test_where_the_cities_are(problem, options):
    assert drawn(plot_tour(problem, [0, 1, 2], **options))[:3] == (2 * PLACES).tolist()


@pytest.mark.parametrize(("metric", "longitude"), [("great-circle", 10.3), ("GEO", 10.5)])
def test_north_is_up(metric, longitude):
    problem = TSP.from_coordinates([[60, 10.3], [59, 0], [61, 0]], metric=metric)
    ax = plot_tour(problem, [0, 1, 2])
    assert drawn(ax)[0] == pytest.approx([longitude, 60])
    assert ax.get_aspect() == pytest.approx(2)


def test_coordinates_follow_the_cities_of_the_first_file(tmp_path):
    (tmp_path / "a.csv").write_text("city,p,q,r\np,0,1,2\nq,1,0,3\nr,2,3,0\n")
    (tmp_path / "b.csv").write_text("name,x,y\nr,0,3\np,0,0\nq,4,0\n")
    problem = TSP.from_files(tmp_path / "a.csv", tmp_path / "b.csv")
    assert problem.coordinates[0] is None
    assert problem.coordinates[1].tolist() == PLACES.tolist()
    problem.coordinates[1].fill(9)
    assert drawn(plot_tour(problem, [0, 1, 2]))[:3] == PLACES.tolist()


@pytest.mark.parametrize(
    ("problem", "tour", "options", "message"),
    [
        (PLACES, [0, 1, 2], {}, "must be a TSP"),
        (MATRIX, [0, 1, 2], {}, "pass coordinates"),
        (MATRIX, [0, 1, 2], {"coordinates": PLACES[:2]}, r"shape \(3, 2\)"),
        (MATRIX, [0, 1, 2], {"coordinates": PLACES + np.inf}, "infinity in row 0"),
        (TWO_MAPS, [[0, 1, 2]], {}, "tour must have shape"),
        (TWO_MAPS, [0, 1, 1], {}, "city 2 is missing"),
        (TWO_MAPS, [0, 1, 2], {"objective": 2}, "objective must be from 0 to 1"),
        (TWO_MAPS, [0, 1, 2], {"objective": "f3"}, "objective must be one of"),
        (TWO_MAPS, [0, 1, 2], {"objective": 0, "coordinates": PLACES}, "not both"),
    ],
)
def test_bad_arguments_are_named(problem, tour, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        plot_tour(problem, tour, **options)


def test_an_open_path_shows_its_ends_and_its_direction():
    problem = TSP.from_coordinates(PLACES, cities=list("abc"), closed=False)
    ax = plot_tour(problem, [1, 0, 2])
    arrows, start, end = ax.collections
    assert drawn(ax) == PLACES[[1, 0, 2]].tolist()
    assert [text.get_text() for text in ax.texts] == ["b (start)", "c (end)", "a"]
    assert [*start.get_offsets().tolist(), *end.get_offsets().tolist()] == [[4, 0], [0, 3]]
    assert np.column_stack([arrows.U, arrows.V]).tolist() == [[-1, 0], [0, 1]]


def test_cities_in_one_place_have_no_direction():
    ax = plot_tour(TSP.from_coordinates(np.ones((3, 2))), [0, 1, 2])
    ax.figure.draw_without_rendering()
    assert not ax.collections


def test_a_long_tour_is_shaded_in_the_order_of_travel():
    places = np.random.default_rng(1).random((2100, 2))
    problem = TSP.from_coordinates(places)
    ax = plot_tour(problem, range(2100))
    pieces = np.concatenate([line.get_xydata()[:-1] for line in ax.lines])
    assert np.array_equal(pieces, places)
    assert sum(ax.lines[0].get_color()) < sum(ax.lines[-1].get_color())
    assert len(plot_tour(problem, range(2100), color="red").lines) == 1
