"""`threads`, `timeout` and `executor` as a user meets them, with real crashes and signals."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import moarchive as mo
from moarchive.problems import Function, Integer
from tests._engine.calls.simulator import noted, simulate, wait_until, wait_until_ended
from tests._engine.calls.test_dask import local_client, run_alone
from tests.processes import start_python

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, and forks"),
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
]

DESIGNS = range(8)


def problem(function, **options):
    return Function(function, {"n": Integer(DESIGNS[0], DESIGNS[-1])}, ["up", "down"], **options)


def misbehaving(faults, n):
    simulate(faults.get(n, "pid"), os.devnull, 0.02)
    return n, -n


def failures(result):
    """Each design has one trial, and each that worked is on the front."""
    assert sorted(result.trials["n"]) == list(DESIGNS)
    failed = {t["n"]: (t["status"], t["error"]) for t in result.trials if t["status"] != "ok"}
    assert {design["n"] for design in result.solutions} == set(DESIGNS) - set(failed)
    return failed


def fork_pool():
    return ProcessPoolExecutor(3, multiprocessing.get_context("fork"))


@pytest.mark.parametrize("on_pool", [False, True])
def test_no_worker_waits_for_a_slow_call(on_pool):
    calls, others = [], threading.Semaphore(0)

    def first_waits_for_the_rest(n):
        calls.append(n)
        if n == calls[0]:
            assert all(others.acquire(timeout=10) for _ in DESIGNS[1:])
        others.release()
        return n, -n

    with ThreadPoolExecutor(2) as pool:
        function = problem(first_waits_for_the_rest, executor=pool if on_pool else None)
        assert not failures(mo.solve(function, "nsga2", evaluations=8, threads=1 if on_pool else 2))


@pytest.mark.parametrize("threads", [1, 3])
def test_errors_crashes_and_timeouts_are_trials(threads):
    faults = {1: "raise", 3: "hang", 5: "segfault"}
    function = problem(partial(misbehaving, faults), timeout=0.5)
    assert failures(mo.solve(function, evaluations=8, threads=threads, seed=1)) == {
        1: ("failed", "ValueError: mesh failed"),
        3: ("timeout", "TimeoutError: the call was stopped after 0.5 s"),
        5: ("failed", "WorkerDiedError: the worker was killed by SIGSEGV during this call"),
    }


def test_a_run_outlives_its_process_pool():
    with fork_pool() as pool:
        function = problem(partial(misbehaving, {2: "kill", 6: "os._exit"}), executor=pool)
        assert set(failures(mo.solve(function, evaluations=8, seed=1))) == {2, 6}


def test_a_function_that_cannot_be_sent_stops_the_run():
    with fork_pool() as pool, pytest.raises(TypeError, match="cannot send the function"):
        mo.solve(problem(lambda n: (n, -n), executor=pool), evaluations=8)


def test_the_first_error_of_a_worker_is_raised_if_ten_calls_fail():
    function = Function(lambda n: (n / 0, n), {"n": Integer(1, 50)}, ["up", "down"], timeout=60)
    with pytest.raises(ZeroDivisionError) as raised:
        mo.solve(function, evaluations=30)
    assert "in <lambda>" in str(raised.value.__cause__)


def solve_on_dask(folder):
    """Design 2 kills its worker, and the worker of design 5 is killed from outside."""
    log = Path(folder, "victim")

    def function(n):
        if n == 5 and not log.exists():
            simulate("pid", log, 60)
        return misbehaving({2: "kill"}, n)

    def kill_victim():
        wait_until(lambda: noted(log))
        os.kill(noted(log)[0], signal.SIGKILL)

    with local_client(folder, n_workers=2, threads_per_worker=1) as client:
        threading.Thread(target=kill_victim).start()
        assert set(failures(mo.solve(problem(function, executor=client), evaluations=8))) == {2}


def test_a_run_on_dask_loses_no_design_with_a_killed_worker(tmp_path):
    run_alone(solve_on_dask, str(tmp_path))


SCRIPT = """
import os, sys, threading
import moarchive as mo
from tests._engine.calls.simulator import note, noted, simulate

os.setsid()  # as a shell does, so that Ctrl-C can be sent to the group
threads, lock = int(sys.argv[1]), threading.Lock() if sys.argv[2] == "fork" else None

def function(n):
    if len(noted("finished")) >= 3 and not os.path.exists("resumed"):
        simulate("hang", "hanging")
    note("finished", n)
    return (n, -n) if lock is None or lock else None

problem = mo.problems.Function(function, {"n": mo.problems.Integer(0, 7)}, ["a", "b"], timeout=90)
try:
    result = mo.solve(problem, "nsga2", evaluations=8, threads=threads, checkpoint="run", seed=1)
except KeyboardInterrupt:
    sys.exit("interrupted")
print(*result.trials["status"])
"""


@pytest.mark.parametrize(
    ("name", "threads", "kind"),
    [
        ("SIGINT", 1, "interpreter"),
        ("SIGINT", 2, "fork"),
        ("SIGTERM", 2, "interpreter"),
        ("SIGKILL", 2, "interpreter"),
        ("SIGKILL", 2, "fork"),
    ],
)
def test_a_stopped_run_leaves_no_process_and_resumes(name, threads, kind, tmp_path):
    with start_python("-c", SCRIPT, threads, kind, cwd=tmp_path) as run:
        wait_until(lambda: len(noted(tmp_path / "hanging")) == 3 * threads)
        os.killpg(run.pid, getattr(signal, name))
        _, err = run.communicate(timeout=30)  # any process that is left holds these pipes open
    assert err == ("" if name == "SIGKILL" else "interrupted\n")
    wait_until_ended(noted(tmp_path / "hanging"))
    (tmp_path / "resumed").touch()
    with start_python("-c", SCRIPT, threads, kind, cwd=tmp_path) as run:
        out, err = run.communicate(timeout=30)
    assert out.split() == ["ok"] * 8, err
    assert sorted(noted(tmp_path / "finished")) == list(DESIGNS)
