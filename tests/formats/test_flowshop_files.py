import numpy as np
import pytest

from moarchive.problems import FlowShop

TIMES = [[5, 8], [7, 2], [4, 9]]
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    " 3 2 8736 23 20\nprocessing times :\n 5 7 4\n 8 2 9\n"
)
PAIRS = "3 2\n0 5 1 8\n0 7 1 2\n0 4 1 9\n"
OR_LIBRARY = (
    f"This file has 2 instances.\n ++++\n\n instance car1\n\n ++++\n Small 3x2 instance\n{PAIRS}"
    " ++++\n instance reC05\n ++++\n Another one\n 1 2\n 0 6 1 3\n ++++ END OF DATA\n"
)
TABLE = "job,cut,paint,due\nA,5,8,20\nB,7,2,10\nC,4,9,30\n"
LATE = {"objectives": ["makespan", "tardiness"]}


def test_every_file_of_taillard(data):
    paths = sorted(data.glob("flowshop/instances/*.txt"))
    assert paths
    for path in paths:
        problem = FlowShop.from_file(path)
        assert np.array_equal(problem.times, np.loadtxt(path, skiprows=3).T)
        assert problem.objectives == ("makespan", "flowtime")


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        TAILLARD.replace(" ", "\t").replace("\n", "\r\n"),
        TAILLARD.partition("\n")[2],
        "3 2 8736 23 20\n5 7 4\n8 2 9\n",
        "3 2\n5 7 4\n8 2 9\n",
        "3,2,\n5,7,4\n8,2,9\n",
        PAIRS,
        "3 2\n1 5 2 8\n1 7 2 2\n1 4 2 9\n",
        "5,8\n7,2\n4,9\n",
        "A 5 8\nB 7 2\nC 4 9\n",
        "job,1,2\n1,5,8\n2,7,2\n3,4,9\n",
        ",0,1\n0,5,8\n1,7,2\n2,4,9\n",
        ",1,2\n1,5,8\n2,7,2\n3,4,9\n",
        "M1,M2\n5,8\n7,2\n4,9\n",
    ],
)
def test_layouts(write, text):
    assert FlowShop.from_file(write(text)).times.tolist() == TIMES


def test_rows_of_jobs_under_the_sizes(write):
    assert FlowShop.from_file(write("2 3\n5 7 4\n8 2 9\n")).times.T.tolist() == TIMES


def test_one_of_several_instances_must_be_chosen(write):
    path = write(TAILLARD.replace("5 7", "1 1") + TAILLARD)
    assert FlowShop.from_file(path, instance=2).times.tolist() == TIMES
    for instance in (None, 0, 3):
        with pytest.raises(ValueError, match=r"holds 2 instances.*its number from 1 to 2"):
            FlowShop.from_file(path, instance=instance)
    path = write(OR_LIBRARY)
    assert FlowShop.from_file(path, instance="car1").times.tolist() == TIMES
    assert FlowShop.from_file(path, instance="rec05").times.tolist() == [[6, 3]]
    with pytest.raises(ValueError, match="by its name: 'car1', 'reC05'"):
        FlowShop.from_file(path)


@pytest.mark.parametrize(
    ("text", "due"),
    [
        (TABLE, [20, 10, 30]),
        ("Deadline;cut;Order No;paint\n20;5;A;8\n-1;7;B;2\n30;4;C;9\n", [20, -1, 30]),
        ("job,cut,paint,due\nA,0:05,0:08,1:20\nB,0:07,0:02,0:10\nC,0:04,0:09,0", [80, 10, 0]),
        ("job,cut,paint,due\nA,5 s,8 s,1 min\nB,0:00:07,2 s,1h\nC,4s,9s,PT9S", [60, 3600, 9]),
        ("job,cut,paint,due,kind\nA,5,8,20,x\nB,7,2,10,x\nC,4,9,30,y\n", [20, 10, 30]),
    ],
)
def test_tables(write, text, due):
    problem = FlowShop.from_file(write(text), **LATE)
    assert (problem.times.tolist(), problem.due.tolist()) == (TIMES, due)
    assert (problem.names, problem.machines) == (("A", "B", "C"), ("cut", "paint"))


def test_units_in_the_headings_are_converted_if_they_differ(write):
    problem = FlowShop.from_file(write("job,cut (min),dry [h],due_days\nA,5,1.5,1\n"), **LATE)
    assert (problem.times.tolist(), problem.due.tolist()) == ([[300, 5400]], [86400])
    problem = FlowShop.from_file(write("job,cut,dry\nunit,min,h\nA,5,1.5\n"))
    assert problem.times.tolist() == [[300, 5400]]
    problem = FlowShop.from_file(write("job,cut (min),dry (min)\nA,5,90\n"))
    assert problem.times.tolist() == [[5, 90]]


def test_columns_can_be_chosen(write):
    problem = FlowShop.from_file(write(TABLE), times=["due", "cut"], due="paint", **LATE)
    assert (problem.times[0].tolist(), problem.due.tolist()) == ([20, 5], [8, 2, 9])


@pytest.mark.parametrize("heading", ["Total", "priority"])
def test_a_column_that_is_no_machine_is_left_out_with_a_warning(write, heading):
    with pytest.warns(UserWarning, match=f"left out the column '{heading}'"):
        assert FlowShop.from_file(write(TABLE.replace("due", heading))).times.tolist() == TIMES


def test_due_dates_that_nothing_needs_may_be_dates(write):
    assert FlowShop.from_file(write(TABLE.replace("20", "2024-01-31"))).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TAILLARD.replace("2 9", "-2 9"), {}, "line 5: for job 2 on machine 2, '-2' is negative"),
        (TAILLARD.replace("7 4", "7 x"), {}, "line 4: for job 3 on machine 1, 'x' is not a number"),
        (
            TAILLARD.replace(" 9", ""),
            {},
            "line 5: machine 2 of 2 has 2 cells, but line 2 calls for 3",
        ),
        (TAILLARD.replace(" 8 2 9", ""), {}, "line 4: the file ends here, after 1 machine"),
        (
            TAILLARD + "1 2 3\n",
            {},
            "line 6: there are more numbers after the 3 jobs and 2 machines",
        ),
        (
            TAILLARD.replace("3 2", "3 x"),
            {},
            "line 2: the numbers of jobs and machines are expected",
        ),
        (TAILLARD + TAILLARD[:40], {}, "line 6: the file ends before this instance"),
        (TAILLARD, LATE, "this benchmark file has none"),
        (TAILLARD, {"ignore": "1"}, "no columns to choose"),
        (
            PAIRS.replace("0 7 1 2", "1 7 0 2"),
            {},
            "line 3: job 2 has the machine 1 where job 1 has 0",
        ),
        (PAIRS.replace("1 2", "1 -2"), {}, "line 3: for job 2 on machine 2, '-2' is negative"),
        (PAIRS.replace("3 2", "4 2"), {}, "line 4: the file ends here, after 3 jobs"),
        (PAIRS.replace("3 2", "2 2"), {}, "line 4: there are more numbers"),
        ("3 3\n5 7 4\n8 2 9\n1 1 6\n", {}, "line 1: with as many jobs as machines"),
        ("3 2\n5 8\n7 2\n4 9\n", {}, "line 1: this row may be a job, or the numbers of jobs"),
        ("1,5,8\n2,7,2\n3,4,9\n", {}, "the column 1 may be a machine or may number the rows"),
        ("Auftrag,a,b\n1,5,8\n2,7,2\n", {}, "'Auftrag' may be a machine or may number the rows"),
        ("0,1\n5,8\n7,2\n", {}, "line 1: this row may be a job or a header"),
        ("machine,A,B,C\ncut,5,7,4\npaint,8,2,9\n", {}, "the rows do not seem to be jobs"),
        (",A,B,C\nM1,5,7,4\nM2,8,2,9\n", {}, "the rows do not seem to be jobs"),
        ("job,machine,time\nA,cut,5\nA,paint,8\n", {}, "the rows do not seem to be jobs"),
        ("facilities = 2 objectives = 1\n0 4\n4 0\n0 7\n7 0\n", {}, "line 1: this is neither"),
        (
            TABLE.replace("7,", "-7,"),
            {},
            "line 3: for job 'B' in the column 'cut', '-7' is negative",
        ),
        (
            TABLE.replace("7,", ","),
            {},
            "line 3: for job 'B' in the column 'cut', a number is missing",
        ),
        (TABLE.replace("7,", "7 min,"), {}, "line 3: '7 min' is not a number like"),
        (TABLE.replace("10", ""), LATE, "line 3: for job 'B' in the column 'due', a number is"),
        (TABLE.replace("10", "2024-01-31"), LATE, "line 3: in the column 'due', '2024-01-31' is a"),
        (TABLE.replace("due", "dry"), LATE, "tardiness needs due dates"),
        (TABLE, {"instance": 2}, "a table holds one instance"),
    ],
)
def test_a_fault_is_located(write, text, options, message):
    with pytest.raises(ValueError, match=r"input\.txt") as error:
        FlowShop.from_file(write(text), **options)
    assert message in str(error.value)
