"""Calls in this process, and in worker processes of our own."""

import os
import signal
import sys
import threading
import traceback

import pytest

from moarchive._engine.calls import CallCancelled, describe_error
from tests._engine.calls.simulator import (
    in_thread,
    noted,
    opened,
    simulate,
    wait_until,
    wait_until_ended,
)
from tests.processes import PACKAGE, run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, and forks")


def unpicklable():
    lock = threading.Lock()
    return lambda **arguments: lock and simulate(**arguments)


@pytest.fixture(autouse=True)
def no_process_is_left():
    psutil = pytest.importorskip("psutil")
    before = set(psutil.Process().children())
    yield
    assert set(psutil.Process().children()) <= before


@pytest.fixture(params=["interpreter", "fork"])
def function(request):
    return simulate if request.param == "interpreter" else unpicklable()


def test_without_a_timeout_the_call_is_made_here():
    with opened(threads=3) as caller:
        assert caller.slots == 3
        assert caller.call({})[:3] == ("ok", os.getpid(), None)
        assert caller.call({"seconds": 0.01}).seconds >= 0.01
        assert describe_error(caller.call({"do": "raise"}).error) == "ValueError: mesh failed"
        assert "sys.exit(3)" in str(caller.call({"do": "sys.exit"}).error)
    with (
        opened(lambda: signal.raise_signal(signal.SIGINT)) as caller,
        pytest.raises(KeyboardInterrupt),
    ):
        caller.call({})


def test_a_worker_outlives_failed_calls_and_gives_their_reasons(function):
    reasons = {
        "raise": "ValueError: mesh failed",
        "sys.exit": "sys.exit(3)",
        "raise what cannot be loaded": "MeshError: cell 7 is flat",
        "raise what cannot be pickled": "ValueError: ('locked'",
        "return what cannot be loaded": "returned cannot be sent back",
        "return what cannot be pickled": "cannot pickle '_thread.lock'",
    }
    with opened(function, timeout=60) as caller:
        worker = caller.call({}).value
        for do, reason in reasons.items():
            result = caller.call({"do": do})
            assert result.status == "failed"
            assert reason in describe_error(result.error)
        error = caller.call({"do": "raise"}).error
        assert type(error) is ValueError
        assert "in simulate" in "".join(traceback.format_exception(error))
        assert caller.call({}).value == worker != os.getpid()


@pytest.mark.parametrize(
    ("do", "reason"), [("os._exit", "code 3"), ("kill", "SIGKILL"), ("segfault", "SIGSEGV")]
)
def test_a_call_that_kills_its_worker_fails_once(function, do, reason, tmp_path):
    with opened(function, timeout=60) as caller:
        result = caller.call({"do": do, "log": tmp_path / "log"})
        assert result.status == "failed"
        assert reason in str(result.error)
        assert len(noted(tmp_path / "log")) == 1


def test_a_worker_killed_between_calls_fails_none(function):
    with opened(function, timeout=60) as caller:
        os.kill(worker := caller.call({}).value, signal.SIGKILL)
        wait_until_ended([worker])
        assert caller.call({}).status == "ok"


def test_a_timeout_stops_c_code_and_its_programs(function, tmp_path):
    with opened(function, timeout=0.5) as caller:
        result = caller.call({"do": "hang", "log": tmp_path / "log"})
        assert (result.status, type(result.error)) == ("timeout", TimeoutError)
        assert result.seconds >= 0.5
        assert len(noted(tmp_path / "log")) == 3
        wait_until_ended(noted(tmp_path / "log"))
        assert caller.call({}).status == "ok"


def test_closing_cancels_the_calls_that_are_out(function, tmp_path):
    log = tmp_path / "log"
    with opened(function, threads=2, timeout=60) as caller:
        calls = [in_thread(caller.call, {"do": "hang", "log": log}) for _ in range(2)]
        wait_until(lambda: len(noted(log)) == 6)
    assert [type(call.exception()) for call in calls] == [CallCancelled] * 2
    wait_until_ended(noted(log))
    with pytest.raises(CallCancelled):
        caller.call({})


def test_an_argument_that_cannot_be_sent_is_an_error(function):
    with opened(function, timeout=60) as caller, pytest.raises(TypeError, match="cannot be sent"):
        caller.call({"do": threading.Lock()})


def test_a_function_that_a_new_interpreter_cannot_import_runs_in_a_fork(monkeypatch):
    module = type(sys)("made_in_memory")
    exec("def answer(): return 42", vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    with opened(module.answer, timeout=60) as caller:
        assert caller.call({}).value == 42


SCRIPT = """
import enum
from tests._engine.calls.simulator import opened

class Steel(enum.Enum):
    MILD = 1

class Buckled(Exception):
    pass

def load(steel, force):
    print("loading")
    if force > 1:
        raise Buckled(force)
    return steel

print("once")
with opened(load, timeout=60) as caller:
    assert caller.call({"steel": Steel.MILD, "force": 1}).value is Steel.MILD
    assert type(caller.call({"steel": Steel.MILD, "force": 2}).error) is Buckled
"""


def test_a_script_needs_no_guard_and_its_prints_appear(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    status, out, err = run_python(tmp_path / "script.py")
    assert (status, err) == (0, "")
    assert sorted(out.split()) == ["loading", "loading", "once"]


def test_a_module_that_makes_calls_as_it_is_imported_starts_no_chain_of_workers(tmp_path):
    (tmp_path / "design.py").write_text(SCRIPT)
    status, out, err = run_python("-c", "import design", path=[PACKAGE.parent, tmp_path])
    assert (status, err) == (0, "")
    assert out.count("loading") == 2
