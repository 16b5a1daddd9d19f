"""`checkpoint=` on a `Function`."""

import os

import pytest

import moarchive as mo
from moarchive.problems import Function, Real
from tests.extend.strangers import RandomSearch
from tests.problems.function.beams import VARIABLES, Counting, beam, designs_of, make
from tests.processes import run_python

QUICK = mo.algorithms.NSGA2(population=8)

KILLED = """
import os, sys, moarchive as mo
from tests.problems.function.beams import Counting, make
function = Counting(lambda count, design: count == 20 and os.kill(os.getpid(), 9))
mo.solve(make(function), "nsga2", evaluations=30, checkpoint=sys.argv[1])
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_every_call_that_returned_survives_a_kill(path, pytestconfig):
    assert run_python("-c", KILLED, path, cwd=pytestconfig.rootpath)[0] == -9
    function = Counting()
    result = mo.solve(make(function), "nsga2", evaluations=30, checkpoint=path)
    assert (len(function.calls), len(result.trials), result.notes) == (11, 30, ())


@pytest.mark.parametrize("algorithm", [None, QUICK, RandomSearch(batch=1)], ids=str)
def test_a_run_goes_on_with_new_designs_and_the_same_trials(path, algorithm):
    function = Counting(lambda count, design: count == 2 and (1, None, 1))
    first, second, third = (
        mo.solve(make(function), algorithm, evaluations=evaluations, checkpoint=path)
        for evaluations in (24, 30, 30)
    )
    assert second.trials[:24].to_pandas().equals(first.trials.to_pandas())
    assert designs_of(third.trials) == function.calls
    assert len({tuple(call.values()) for call in function.calls}) == third.evaluations == 30
    assert third.points.tolist() == second.points.tolist()


def test_the_same_call_with_initial_trials_has_each_once(path):
    earlier = mo.solve(make(), QUICK, evaluations=5)
    for evaluations in (4, 9):
        result = mo.solve(make(), QUICK, evaluations=evaluations, initial=earlier, checkpoint=path)
    assert (len(result.trials), result.evaluations) == (14, 9)


def test_a_file_cut_in_a_record_loses_only_that(path):
    mo.solve(make(), QUICK, evaluations=12, checkpoint=path)
    path.write_bytes(path.read_bytes()[:-200])
    for expected in (4, 0):
        function = Counting()
        mo.solve(make(function), QUICK, evaluations=15, checkpoint=path)
        assert len(function.calls) == expected


def test_a_start_that_failed_ten_times_is_not_held_against_the_mended_function(path):
    with pytest.raises(NameError):
        mo.solve(make(lambda **design: mistyped), QUICK, checkpoint=path)  # noqa: F821
    result = mo.solve(make(), QUICK, evaluations=12, checkpoint=path)
    assert result.trials["status"].tolist() == ["ok"] * 12


def test_changed_code_is_noted_and_new_bounds_apply_to_old_trials(path):
    mo.solve(make(), QUICK, evaluations=30, seed=1, checkpoint=path)
    stricter = make(lambda **design: beam(**design), constraints={"stress": (None, 40)})
    result = mo.solve(stricter, QUICK, evaluations=30, checkpoint=path)
    assert "code has changed" in result.summary()
    assert max(beam(**design)["stress"] for design in result.solutions) <= 40


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (Function(beam, VARIABLES, ["mass", "life"]), "directions"),
        (
            Function(beam, VARIABLES | {"width": Real(1, 6)}, ["mass", "life"], maximize="life"),
            "variables",
        ),
        (make(constraints={"cost": (0, 1)}), "lack the output 'cost'"),
        (mo.problems.get("zdt1"), "kind"),
    ],
)
def test_the_checkpoint_of_another_problem_is_refused_and_kept(path, other, cause):
    mo.solve(make(), QUICK, evaluations=5, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"another problem: .*{cause}"):
        mo.solve(other, QUICK, evaluations=9, checkpoint=path)
    assert path.read_bytes() == before


def test_a_checkpoint_that_is_deleted_during_the_run_is_written_anew(path):
    function = Counting(lambda count, design: count == 5 and path.unlink())
    mo.solve(make(function), QUICK, evaluations=9, checkpoint=path)
    assert len(mo.solve(make(function), QUICK, evaluations=9, checkpoint=path).trials) == 9
    assert len(function.calls) == 9
