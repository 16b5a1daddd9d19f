"""Input beyond a limit is refused before memory is taken, and an output that cannot be, at once."""

import io
import tracemalloc

import numpy as np
import pytest

import moarchive as mo
from moarchive.cli import _search, main
from moarchive.formats import read_tour
from moarchive.problems import TSP, Combinatorial, Continuous, MaxDiversity, RegionMapping
from tests.problems.combinatorial.samples import Words

BILLION = 10**9


def unbacked(*shape):
    return np.broadcast_to(0.0, shape)


def npy_claiming(*shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream := io.BytesIO(), header)
    return stream.getvalue() + bytes(80)


def assert_refused_at_once(call, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            call()
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mo.Archive(BILLION), "n_obj"),
        (lambda: mo.archives.EpsilonArchive(257, 0.1), "256"),
        (lambda: mo.archives.GridArchive(2, BILLION), "capacity"),
        (lambda: TSP.generate("random", n=BILLION), "10,?000,?000"),
        (lambda: TSP.generate("random", n=30_000), "20,?000"),
        (lambda: TSP.generate("random", n_obj=65), "64"),
        (lambda: TSP(unbacked(2, 20_001, 20_001)), "20,?000"),
        (lambda: TSP(unbacked(65, 1000, 1000)), "64"),
        (lambda: TSP.from_coordinates(unbacked(2, BILLION, 2)), "10,?000,?000"),
        (lambda: MaxDiversity(unbacked(20_001, 20_001), 2), "20,?000"),
        (lambda: MaxDiversity.from_features(unbacked(BILLION, 2), 2), "20,?000"),
        (lambda: RegionMapping.generate(n=BILLION), "10,?000"),
        (lambda: RegionMapping(range(BILLION), [], [0]), "10,?000"),
        (lambda: Continuous(abs, [0], [1], BILLION), "64"),
        (lambda: mo.problems.get("dtlz2", n_obj=BILLION), "64"),
        (lambda: mo.problems.get("zdt1", n_var=BILLION), "n_var"),
        (lambda: mo.problems.get("zdt1").front(BILLION), "count"),
        (lambda: mo.problems.get("wfg4", n_position=BILLION), "n_position"),
        (lambda: mo.archives.R2Archive(3, 5, weights=BILLION), "weights"),
        (lambda: Combinatorial.__init__(Words(), BILLION), "64"),
        (lambda: mo.solve(mo.problems.get("zdt1"), threads=BILLION), "threads"),
        (lambda: mo.algorithms.NSGA2(population=BILLION), "population"),
    ],
)
def test_arguments_beyond_a_limit(call, message):
    assert_refused_at_once(call, message)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (
            TSP.from_files,
            f"DIMENSION: {BILLION}\nEDGE_WEIGHT_TYPE: EUC_2D\n",
            "line 1: .*10,000,000",
        ),
        (
            TSP.from_files,
            "DIMENSION: 20000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
            "EDGE_WEIGHT_SECTION\n1 2 3\n",
            "line 4: this section has 3 numbers",
        ),
        (read_tour, f"DIMENSION: {BILLION}\nTOUR_SECTION\n1 2 3\n", "line 1: .*10,000,000"),
        (MaxDiversity.from_file, f"{BILLION} 2\n0 1 1\n", "20,000"),
        (MaxDiversity.from_file, "20000 2\n0 1 1\n", "pair 0 2 is missing"),
        (MaxDiversity.from_file, npy_claiming(20_000, 20_000), "damaged"),
    ],
    ids=range(6),
)
def test_headers_that_claim_too_much(tmp_path, read, content, message):
    (path := tmp_path / "input").write_bytes(getattr(content, "encode", lambda: content)())
    assert_refused_at_once(lambda: read(path), message)


APART = 1 - np.eye(4, dtype=np.int64)


@pytest.mark.parametrize(
    "call",
    [
        lambda: mo.Archive(2).add([2**53 + 1, 0]),
        lambda: mo.Archive(2).add([10**400, 0]),
        lambda: mo.Archive(2).extend(np.array([[2**64 - 1, 0]], np.uint64)),
        lambda: mo.indicators.nondominated([[2**53 + 1, 0.5]]),
        lambda: TSP(2**52 * APART),
        lambda: TSP(1e308 * APART),
        lambda: TSP.from_coordinates([[[0, 0], [1e308, 0], [-1e308, 0]]]),
        lambda: MaxDiversity(1e308 * APART, 3),
        lambda: MaxDiversity((2**53 + 1) * APART, 3),
        lambda: MaxDiversity.from_features([[1e200], [-1e200], [0]], 2),
    ],
)
def test_numbers_that_would_be_rounded_or_overflow(call):
    with pytest.raises(ValueError, match=r"2\*\*53|large|finite|overflow"):
        call()


@pytest.mark.parametrize("kind", [np.uint8, np.int16, np.int32])
def test_narrow_integers_do_not_wrap(kind):
    most = np.iinfo(kind).max
    costs = (most * APART).astype(kind)
    assert mo.solve(TSP([costs, costs]), iterations=1).points.tolist() == [[4 * most] * 2]
    assert mo.solve(MaxDiversity(costs, 3), iterations=1).points.tolist() == [[3 * most, most]]


@pytest.mark.parametrize("path", ["nowhere/out.png", "folder.png"])
@pytest.mark.parametrize(
    "command",
    [
        "tsp --generate random -o",
        "tsp --generate random --plot",
        "diversity items.txt -o",
        "regions --generate --scores",
        "regions --generate --plot-map",
    ],
)
def test_a_bad_output_path_is_found_before_the_search(tmp_path, monkeypatch, capsys, command, path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_search, "solve", lambda *_, **__: pytest.fail("the search began"))
    (tmp_path / "folder.png").mkdir()
    (tmp_path / "items.txt").write_text("3 2\n0 1 1\n0 2 2\n1 2 3\n", encoding="utf-8")
    assert main([*command.split(), path]) == 2
    assert path in capsys.readouterr().err
