import json

import numpy as np
import pytest

from moarchive.problems import TSP

PLACES = np.array([[48.86, 2.35], [45.76, 4.84], [50.63, 3.06]])
CITIES = ["Paris", "Lyon", "Lille"]
MATRIX = TSP([[0, 1, 2], [3, 0, 4], [5, 6, 0]], cities=CITIES, closed=False)


@pytest.fixture
def features(tmp_path):
    def written(problem, tour, **options):
        problem.to_geojson(tour, tmp_path / "route.geojson", **options)
        return json.loads((tmp_path / "route.geojson").read_bytes())["features"]

    return written


def test_a_closed_tour_is_written_from_its_start(features):
    problem = TSP.from_coordinates(PLACES, metric="great-circle", cities=CITIES, start="Lyon")
    line, *stops = features(problem, [0, 1, 2])
    assert line["geometry"]["coordinates"] == PLACES[[1, 2, 0, 1], ::-1].tolist()
    assert [stop["properties"]["name"] for stop in stops] == ["Lyon", "Lille", "Paris"]


@pytest.mark.parametrize("columns", [["lat", "Lon"], ["Lon", "lat"]])
def test_a_frame_is_matched_by_its_labels(features, columns):
    frame = pytest.importorskip("pandas").DataFrame(PLACES, CITIES, ["lat", "Lon"])
    for table in (frame[columns][::-1], frame[columns].reset_index()):
        line = features(MATRIX, [2, 0, 1], coordinates=table)[0]
        assert line["geometry"]["coordinates"] == PLACES[[2, 0, 1], ::-1].tolist()
        assert line["properties"] == {"f1": 6}


def test_x_and_y_are_degrees_with_a_warning_if_they_can_be(features):
    with pytest.warns(UserWarning, match="x is taken for the longitude"):
        line = features(MATRIX, [0, 1, 2], coordinates=PLACES)[0]
    assert line["geometry"]["coordinates"] == PLACES.tolist()
    with pytest.raises(ValueError, match="in degrees"):
        features(MATRIX, [0, 1, 2], coordinates=100 * PLACES)


def test_a_leg_across_the_antimeridian_is_cut(features):
    problem = TSP.from_coordinates([[0, 170], [20, 190]], metric="great-circle", closed=False)
    assert features(problem, [0, 1])[0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [[[170, 0], [180, 10]], [[-180, 10], [-170, 20]]],
    }


def test_the_waypoints_of_a_routing_service_place_the_cities(features, tmp_path):
    places = PLACES[:, ::-1].tolist()
    sources = [{"name": a, "location": place} for a, place in zip(CITIES, places, strict=True)]
    (path := tmp_path / "table.json").write_text(json.dumps({"sources": sources[::-1]}))
    assert features(MATRIX, [0, 1, 2], coordinates=path)[0]["geometry"]["coordinates"] == places
    path.write_text(json.dumps({"sources": [{"name": name} for name in CITIES]}))
    with pytest.raises(ValueError, match="there are no coordinates here"):
        features(MATRIX, [0, 1, 2], coordinates=path)


def test_a_file_must_place_every_city(features, tmp_path):
    (tmp_path / "places.csv").write_text("name,lat,lon\nParis,48,2\nLyon,45,4\n")
    with pytest.raises(ValueError, match="has no place for 'Lille'"):
        features(MATRIX, [0, 1, 2], coordinates=tmp_path / "places.csv")
