import gzip

import numpy as np
import pytest

from moarchive.formats._reports import listening
from moarchive.problems import Knapsack

MOBKP = "3 2\n9\n4 10 1\n5 2 20\n6 7 7\n1\n12 21\n"
ZITZLER_THIELE = (
    "knapsack problem specification (2 knapsacks, 2 items)\n=\n"
    "knapsack 1:\n capacity: +7.5\n"
    " item 1:\n  weight: +4\n  profit: +10\n item 2:\n  weight: +5\n  profit: +2\n=\n"
    "knapsack 2:\n capacity: +8\n"
    " item 1:\n  weight: +6\n  profit: +1\n item 2:\n  weight: +3\n  profit: +20\n"
)
TABLE = "name,weight,value,fun\ntent,4,10,1\nstove,5,2,20\nbook,6,7,7\n"
PROFITS = [[10, 2, 7], [1, 20, 7]]


def contents(problem):
    return problem.profits.tolist(), problem.weights.tolist(), problem.capacity.tolist()


def reported(path, **options):
    lines = []
    with listening(lambda line, routine: lines.append(line)):
        return Knapsack.from_file(path, **options), *lines


def test_every_mobkp_file(data):
    paths = sorted(data.glob("knapsack/mobkp/*.in"))
    assert paths
    for path in paths:
        problem = Knapsack.from_file(path)
        n, m, capacity, *rest = map(int, path.read_text().split())
        table = np.reshape(rest[: n * (m + 1)], (n, m + 1)).T.tolist()
        assert contents(problem) == (table[1:], table[:1], [capacity])


def test_a_published_front_is_made_of_selections_that_fit(data):
    path = data / "knapsack/mobkp/random_3D_20_1.in"
    problem = Knapsack.from_file(path)
    totals = np.zeros((1, 4), dtype=np.int64)
    for item in np.vstack([problem.weights, problem.profits]).T.astype(np.int64):
        totals = np.vstack([totals, totals[totals[:, 0] + item[0] <= problem.capacity[0]] + item])
    front, keys = np.loadtxt(path, skiprows=23, dtype=np.int64), [1, 2**16, 2**32]
    assert np.isin(front @ keys, totals[:, 1:] @ keys).all()
    assert (front.max(axis=0) == totals[:, 1:].max(axis=0)).all()


def test_every_file_of_zitzler_and_thiele(data):
    paths = sorted(data.glob("knapsack/zitzler-thiele/*.[234]"))
    assert paths
    for path in paths:
        problem, words = Knapsack.from_file(path), path.read_text().split()
        n, m = map(int, path.name.split(".")[1:])
        assert problem.profits.shape == problem.weights.shape == (m, n)
        for key, values in zip(("profit:", "weight:", "capacity:"), contents(problem), strict=True):
            stated = [float(words[i + 1]) for i, word in enumerate(words) if word == key]
            assert np.ravel(values).tolist() == stated


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("\n", " \r\n\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.replace(" ", "\t").encode()),
        lambda text: text.replace(" ", ";").replace(".", ","),
        lambda text: f"My instance\n# by me\n{text}The end",
    ],
)
def test_benchmark_files_in_other_forms(write, change):
    assert contents(Knapsack.from_file(write(change(MOBKP)))) == (PROFITS, [[4, 5, 6]], [9])
    problem = Knapsack.from_file(write(change(ZITZLER_THIELE)))
    assert contents(problem) == ([[10, 2], [1, 20]], [[4, 5], [6, 3]], [7.5, 8])


def test_the_front_and_the_title_are_optional(write):
    assert Knapsack.from_file(write(MOBKP.removesuffix("1\n12 21\n"))).n_items == 3
    assert Knapsack.from_file(write(ZITZLER_THIELE.partition("\n")[2])).weights.shape == (2, 2)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MOBKP, "5 2 20", "-5 2 20", "line 4: for the weight of item 2, '-5' is negative"),
        (MOBKP, "5 2 20", "5 2 2O", "line 4: for profit 2 of item 2, '2O' is not a number"),
        (MOBKP, "5 2 20", "5 nan 20", "line 4: for profit 1 of item 2, 'nan' is not"),
        (MOBKP, "5 2 20", "5 2", "line 4: item 2 of 3 has 2 cells, but line 1 calls for 3"),
        (MOBKP, "9\n", "-9\n", "line 2: for the capacity, '-9' is negative"),
        (MOBKP, "9\n", "", "line 2: the capacity must stand alone"),
        (MOBKP, "3 2", "4 2", "line 6: item 4 of 4 has 1 cell"),
        (MOBKP, "3 2", "2 2", "line 5: there are more numbers after the 2 items of line 1"),
        (MOBKP, "3 2", "0 2", "line 1: there must be at least one item"),
        (MOBKP, "6 7 7\n1\n12 21\n", "", "line 4: the file ends here, after 2 items"),
        (MOBKP, "12 21\n", "", "line 6: the file ends here, after 0 points"),
        (ZITZLER_THIELE, "+6", "-6", "line 15: for the weight of item 1 in knapsack 2, '-6' is"),
        (ZITZLER_THIELE, "+10", "", "line 7: for the profit of item 1 in knapsack 1, a number is"),
        (ZITZLER_THIELE, "  weight: +5\n", "", "line 9: 'profit: +2' stands where the weight of"),
        (
            ZITZLER_THIELE,
            "  profit: +20\n",
            "",
            "line 18: the file ends where the profit of item 2",
        ),
        (ZITZLER_THIELE, "2 items", "3 items", "line 12: 'knapsack 2:' stands where item 3 in"),
        (ZITZLER_THIELE, "2 items", "1 items", "line 8: 'item 2:' stands where knapsack 2"),
        (
            ZITZLER_THIELE,
            "2 knapsacks",
            "1 knapsacks",
            "line 12: 'knapsack 2:' stands where the end",
        ),
    ],
)
def test_a_fault_in_a_benchmark_file_is_located(write, text, old, new, message):
    with pytest.raises(ValueError, match=r"input\.txt, ") as error:
        Knapsack.from_file(write(text.replace(old, new)))
    assert message in str(error.value)


def test_a_benchmark_file_has_no_columns_to_choose(write):
    with pytest.raises(ValueError, match="has its own capacities"):
        Knapsack.from_file(write(MOBKP), capacity=5)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TABLE, {"capacity": 9}),
        (TABLE, {"capacity": {"WEIGHT": np.int64(9)}}),
        (TABLE, {"capacity": {"2": "9"}, "maximize": ["value", "fun"]}),
        (TABLE + "Capacity,9\n", {}),
        ("capacity:,9\n" + TABLE, {}),
        ("Nr.,Ding,weight,value,fun\n1,tent,4,10,1\n2,stove,5,2,20\n3,book,6,7,7", {"capacity": 9}),
        (TABLE + "Capacity,50,,\n", {"capacity": 9}),
        (TABLE.replace("fun", "fun,capacity").replace(",1\n", ",1,9\n"), {}),
        (TABLE.replace("weight", "load"), {"capacity": 9, "maximize": ["value", "fun"]}),
        (TABLE.replace("weight", "Weight (kg)"), {"capacity": "9000 g"}),
        (TABLE.replace("weight", "Weight [kg]"), {"capacity": {"weight": 9}}),
        (TABLE.replace("fun", "fun\n,kg,EUR,points"), {"capacity": "9000 g"}),
        (TABLE.replace("fun", "fun,notes"), {"capacity": 9}),
        (TABLE.removeprefix("name,"), {"capacity": 9}),
        ("Camping, 2024\n\n" + TABLE.replace(",", ";").replace("4", "4,0"), {"capacity": 9}),
        ("value,id,fun,weight,item\n10,7,1,4,tent\n2,3,20,5,stove\n7,9,7,6,book", {"capacity": 9}),
        (
            ",name,mass,value,fun\n0,tent,4 kg,$10,1\n1,stove,5000 g,$2,20\n2,book,6kg,$7,7",
            {"capacity": "9 kg"},
        ),
    ],
)
def test_tables(write, text, options):
    problem = Knapsack.from_file(write(text), **options)
    assert contents(problem) == (PROFITS, [[4, 5, 6]], [9])
    assert (problem.names, problem.objectives) == (("tent", "stove", "book"), ("value", "fun"))


def test_several_capacities_and_a_cost(write):
    options = {"capacity": {"fun": 21, "weight": 9}, "minimize": "weight"}
    problem = Knapsack.from_file(write(TABLE), **options)
    assert contents(problem) == ([[10, 2, 7], [-4, -5, -6]], [[1, 20, 7], [4, 5, 6]], [21, 9])
    assert problem.objectives == ("value", "minus weight")


def test_the_report_says_what_each_column_was_taken_for(write):
    path = write(TABLE + "Total,15,19,28\ncapacity,9,,\n")
    assert reported(path, maximize="fun")[1] == (
        f"{path}: read 3 items with 1 profit; left out the last row 'Total' as a total (move it up "
        "if it is data); took the column 'name' for names; limited the column 'weight' to 9; "
        "maximised the column 'fun'; left out the column 'value'"
    )


def with_ids(heading, ids):
    return f"{heading},weight,value\n" + "".join(f"{each},4,5\n" for each in ids)


@pytest.mark.parametrize("heading", ["id", "Item", "No.", "#", "", "item_id", "SKU", "PartNumber"])
def test_numbers_headed_as_ids_are_names(write, heading):
    problem = Knapsack.from_file(write(with_ids(heading, [17, 4, 9])), capacity=9)
    assert (problem.names, problem.objectives) == (("17", "4", "9"), ("value",))


def test_numbers_that_may_be_ids_are_no_profit_in_silence(write):
    with pytest.raises(ValueError, match="'Posten' may be a profit or may number the rows"):
        Knapsack.from_file(path := write(with_ids("Posten", [1, 2, 3])), capacity=9)
    assert Knapsack.from_file(path, capacity=9, label_column="Posten").n_obj == 1
    assert Knapsack.from_file(path, capacity=9, maximize=["Posten", "value"]).n_obj == 2
    for ids in ([3, 1, 2], [11, 14, 70], [804, 117, 350], ["07", "3", "50"]):
        with pytest.warns(UserWarning, match="'Posten' for a profit, though it may be ids"):
            Knapsack.from_file(write(with_ids("Posten", ids)), capacity=9)


def test_a_profit_is_not_left_out_in_silence(write):
    problem = Knapsack.from_file(write(TABLE.replace("fun", "code quality index")), capacity=9)
    assert problem.profits.tolist() == PROFITS
    for text in (
        TABLE.replace("fun", "part no").replace("20", "7"),
        TABLE.replace(",1\n", ",low\n").replace("20", "high"),
    ):
        with pytest.warns(UserWarning, match="left out the column '(part no|fun)', as"):
            Knapsack.from_file(write(text), capacity=9)


def test_a_bare_capacity_for_converted_weights_is_said_aloud(write):
    path = write("name,time,value\na,1 h,3\nb,30 min,4\n")
    assert Knapsack.from_file(path, capacity="2 h").capacity.tolist() == [7200]
    with pytest.warns(UserWarning, match="limited the column 'time' to 2 s"):
        Knapsack.from_file(path, capacity=2)


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("5,2", "-5,2", {}, "line 3: for item 'stove' in the column 'weight', '-5' is negative"),
        ("5,2", "5,", {}, "line 3: for item 'stove' in the column 'value', a number is missing"),
        ("5,2", "5,two", {}, "line 3: for item 'stove' in the column 'value', 'two' is not a"),
        (",7,7", "", {}, "line 4: for item 'book' in the column 'value', a number is missing"),
        (",4,10,1", "", {}, "line 2: for item 'tent' in the column 'weight', a number is missing"),
        ("5,2", "5,2,3", {}, "line 3: this row has 5 cells, where 4 are expected"),
        ("stove", "tent", {}, "line 3: item 'tent' is already on line 2"),
        (",fun", "", {}, "line 1: the header has 3 cells for 4 columns"),
        ("fun", "value", {}, "line 1: more than one column is named 'value'"),
        ("fun", "cost", {}, "line 1: the column 'cost' does not look like a profit"),
        ("fun", "weight 2", {}, "say which column the capacity limits, as in weight=50"),
        ("name,weight,value,fun\n", "", {}, "nor a header such as name,weight,profit"),
        ("", "", {"capacity": None}, "there is no capacity"),
        ("", "", {"capacity": -1}, "for the capacity of the column 'weight', '-1' is negative"),
        ("", "", {"capacity": "1,500"}, "'1,500' may be a fraction or a whole number"),
        (",", ";", {"capacity": "1.500"}, "'1.500' may be a fraction or a whole number"),
        ("", "", {"capacity": "9 kg"}, "'9 kg' has a unit, unlike the column"),
        ("", "", {"capacity": {"mass": 9}}, "no column is named 'mass'"),
        ("", "", {"maximize": "fun", "ignore": "fun"}, "both asked for and ignored"),
        ("", "", {"ignore": ["value", "fun"]}, "no column of numbers to maximise"),
    ],
)
def test_a_fault_in_a_table_is_located(write, old, new, options, message):
    with pytest.raises(ValueError, match=r"input\.txt") as error:
        Knapsack.from_file(write(TABLE.replace(old, new)), **{"capacity": 9} | options)
    assert message in str(error.value)


@pytest.mark.parametrize("options", [{"capacity": [9]}, {"capacity": True}, {"maximize": [2]}])
def test_arguments_of_the_wrong_type(write, options):
    with pytest.raises(TypeError, match=next(iter(options))):
        Knapsack.from_file(write(TABLE), **options)
