import pytest

from tests.formats.samples import read_cities

ABC = ("A", "B", "C")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("0,5,6\n5,0,7\n6,7,0", None),
        ("-,5,6\n5,-,7\n6,7,-", None),
        ("inf,5,6\n5,inf,7\n6,7,inf", None),
        (",A,B,C\nA,0,5,6\nB,5,0,7\nC,6,7,0", ABC),
        (",A,B,C\nA,,5,6\nB,5,,7\nC,6,7,", ABC),
        (",a,b,c\nA,0,5,6\nB,5,0,7\nC,6,7,0", ABC),
        ("city,9,8,7\n9,0,5,6\n8,5,0,7\n7,6,7,0", ("9", "8", "7")),
        ("A B C\nA 0 5 6\nB 5 0 7\nC 6 7 0", ABC),
        ("A,B,C\n0,5,6\n5,0,7\n6,7,0", ABC),
        ("A,0,5,6\nB,5,0,7\nC,6,7,0", ABC),
        ("km,C,A,B\nA,6,0,5\nB,7,5,0\nC,0,6,7", ABC),
        ("Roads, 2024\nkm,A,B,C\nA,0,5,6\nB,5,0,7\nC,6,7,0", ABC),
        (",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0", ("0", "1", "2")),
        ("0,1,2\n0,5,6\n5,0,7\n6,7,0", ("0", "1", "2")),
        ("01,0,5,6\n02,5,0,7\n03,6,7,0", ("01", "02", "03")),
        (",x,y,z\nx,0,5,6\ny,5,0,7\nz,6,7,0", ("x", "y", "z")),
        (',"A, a",B,C\n"A, a",0,5,6\nB,5,0,7\nC,6,7,0', ("A, a", "B", "C")),
    ],
)
def test_matrices(write, content, names):
    cities = read_cities(write(content))
    assert (cities.names, cities.metric) == (names, None)
    assert cities.values.tolist() == [[0, 5, 6], [5, 0, 7], [6, 7, 0]]


@pytest.mark.parametrize(
    ("content", "names", "metric"),
    [
        ("x,y\n1,2\n3,4\n5,6", None, "euclidean"),
        ("Y (km),X (km),City\n2,1,A\n4,3,B\n6,5,C", ABC, "euclidean"),
        (",x,y\n0,1,2\n1,3,4\n2,5,6", ("0", "1", "2"), "euclidean"),
        ("id,name,x,y\nA,P,1,2\nB,P,3,4\nC,Q,5,6", ABC, "euclidean"),
        ("Stops,2024\ntown,lng,lat,load\nA,2,1,9\nB,4,3,\nC,6,5,9", ABC, "great-circle"),
    ],
)
def test_coordinates(write, content, names, metric):
    cities = read_cities(write(content))
    assert (cities.names, cities.metric) == (names, metric)
    assert cities.values.tolist() == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3,4\n5,6\n7,8", "not a square matrix, and no header names coordinates"),
        ("A,1,2\nB,3,4\nC,5,6", "no header names coordinates"),
        ("0,5,6,1\n5,0,7,2\n6,7,0,3", "3 rows of 4 cells are not a square"),
        ("0,5,6\n5,0,7\n6,7,0\n1,2,3", "4 rows of 3 cells are not a square"),
        ("0,1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0", "line 1: this row may hold labels or costs"),
        (",7,8,9\n7,,5,6\n8,5,,7\n9,6,7,", "line 1: this row may hold labels or costs"),
        (",A,B,C\nA,0,5,6\nB,5,0,7\nD,6,7,0", "line 4: city 'D' has a row but no column"),
        (",A,B,C\nA,0,5,6\nB,5,0,7\nB,6,7,0", "line 4: city 'B' is already on line 3"),
        (",A,B,C\nA,0,5,6\nB,5,0\nC,6,7,0", "line 3: a number is missing"),
        ("name,x,y\nA,1,2\nB,3,4\nA,5,6", "line 4: city 'A' is already on line 2"),
        ("name,x,y\nA,1,2\n,3,4\nC,5,6", "line 3: a city has no name"),
        ("name,x,y\nA,1,2\nB,3,4,5\nC,5,6", "line 3: this row has 4 cells"),
        ("n/a,9,8,7\n9,0,5,6\n8,5,0,7\n7,6,7,0", "line 1: this row may hold labels or costs"),
        (",A,B,C\nA,0,5,6\nB,5,0,7\nb,6,7,0", "line 4: city 'B' is already on line 3"),
        ("x,y,x\n1,2,3\n3,4,5\n5,6,7", "more than one column is named x"),
        ("x,y,lat,lon\n1,2,3,4", "keep one pair"),
        ("lat,lon\n1,2\n93,4\n5,6", "line 3: 93 is not a latitude"),
        ("x,y\n1,2", "from 2 to .*, not 1"),
    ],
)
def test_refusals(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_cities(write(content))
