import pytest

from moarchive.formats import read_tour
from tests.formats.samples import read_cities

POINTS = (
    "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 5 6\n"
)
MATRIX = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}"
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_explicit_layouts(write, layout):
    cities = read_cities(write(MATRIX.format(layout, LAYOUTS[layout])))
    assert cities.names == ("1", "2", "3", "4")
    assert cities.values.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize("ending", ["", "EOF", " EOF \n\nSent by post\n", "COMMENT: late\nEOF\n"])
def test_endings(write, ending):
    assert read_cities(write(POINTS + ending)).values.tolist() == [[0, 0], [3, 4], [5, 6]]


def test_cities_come_in_the_order_of_their_ids(write):
    cities = read_cities(write(POINTS.replace("\n1 ", "\n010 ")))
    assert cities.names == ("2", "3", "10")
    assert cities.values.tolist() == [[3, 4], [5, 6], [0, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (POINTS.replace("TSP", "CVRP") + "DEMAND_SECTION\n", "line 1: TYPE is 'CVRP'"),
        ("TYPE: TOUR\nTOUR_SECTION\n1 2 3 -1", "line 1: TYPE is 'TOUR', where TSP"),
        (POINTS.replace("EUC_2D", "GEOM"), "line 3: EDGE_WEIGHT_TYPE 'GEOM'"),
        (POINTS.replace("EUC_2D", ""), "line 3: EDGE_WEIGHT_TYPE has no value"),
        (POINTS.replace("EUC_2D", "EUC_3D"), "line 5: EUC_3D needs an id and 3"),
        (POINTS.replace(": 3", ": 1000000000"), "line 2: .*, not 1,000,000,000"),
        (POINTS.replace(": 3", ": 3.000"), "line 2: DIMENSION must be a whole number"),
        (POINTS.replace(": 3", ": 4"), "line 4: this section has 3 cities, but DIMENSION is 4"),
        (POINTS.replace("DIMENSION: 3\n", ""), "DIMENSION is missing"),
        (POINTS.replace("\n3 ", "\n2 "), "line 7: city '2' is already on line 6"),
        (POINTS.replace("3 4", "3 nan"), "line 6: 'nan' is not a number"),
        (POINTS + "EDGE_WEIGHT_SECTION\n1 2 3", "line 8: .* not EXPLICIT"),
        (POINTS + "EOF\n" + POINTS, "line 9: TYPE is already on line 1"),
        ("SCALE: 10\n" + POINTS, "line 1: a scale factor"),
        (MATRIX.format("UPPER_ROW", "1 2 3 4 5"), "line 4: this section has 5 numbers, .* has 6"),
        (MATRIX.format("UPPER_ROW", "1 2 3\nx 5 6"), "line 6: 'x' is neither"),
        (MATRIX.format("SPIRAL", "1"), "line 3: EDGE_WEIGHT_FORMAT 'SPIRAL'"),
    ],
    ids=lambda value: value[:30],
)
def test_refused_instances(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_cities(write(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("TOUR_SECTION\n1 2 3 -1\n3 2 1 -1", "line 3: a second tour"),
        ("TOUR_SECTION\n1 2\n1 -1", "line 3: city '1' is already on line 2"),
        ("DIMENSION: 4\nTOUR_SECTION\n1 2 3", "3 cities, but DIMENSION is 4"),
        (POINTS, "TYPE is 'TSP', where TOUR"),
    ],
)
def test_refused_tours(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_tour(write(content))
