"""Calls on the user's thread pool, process pool or other executor."""

import multiprocessing
import os
import sys
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from moarchive._engine.calls import CallCancelled, describe_error
from tests._engine.calls.simulator import (
    in_thread,
    noted,
    opened,
    take_licence,
    wait_until,
    wait_until_ended,
)

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, and forks"),
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
]


def process_pool(method="fork"):
    """Two workers, whose initializer takes an object that only a new process can be given."""
    if method == "loky":
        loky = pytest.importorskip("joblib.externals.loky")
        licence = SimpleNamespace(value=7)
        return loky.ProcessPoolExecutor(2, initializer=take_licence, initargs=(licence,))
    context = multiprocessing.get_context(method)
    return ProcessPoolExecutor(2, context, take_licence, (context.Value("i", 7),))


def only_submit(executor):
    return SimpleNamespace(submit=executor.submit)


def test_slots_are_the_executors_workers_unless_threads_are_given():
    with ThreadPoolExecutor(3) as pool:
        mpi = SimpleNamespace(submit=pool.submit, num_workers=5)
        cases = [(pool, 1, 3), (pool, 2, 2), (mpi, 1, 5), (only_submit(pool), 1, 1)]
        for executor, threads, slots in cases:
            with opened(executor=executor, threads=threads) as caller:
                assert caller.slots == slots


def test_a_thread_pool_pickles_nothing_and_stays_open():
    value = (i for i in range(3))
    with ThreadPoolExecutor(1) as pool:
        with opened(lambda: value, executor=pool) as caller:
            assert caller.call({}).value is value
        assert pool.submit(int).result() == 0


def test_closing_takes_a_call_out_of_the_queue(tmp_path):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(wait_until, (tmp_path / "go").exists)
        with opened(executor=pool) as caller:
            call = in_thread(caller.call, {"log": tmp_path / "log"})
            time.sleep(0.05)
        assert isinstance(call.exception(), CallCancelled)
        (tmp_path / "go").touch()
    assert not noted(tmp_path / "log")


def test_failed_calls_do_not_break_a_pool():
    with process_pool() as pool, opened(executor=pool) as caller:
        for do in ("sys.exit", "raise what cannot be loaded", "return what cannot be loaded"):
            assert caller.call({"do": do}).status == "failed"
        assert describe_error(caller.call({"do": "raise"}).error) == "ValueError: mesh failed"
        assert pool.submit(int).result() == 0


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver", "loky"])
def test_only_the_call_that_breaks_a_pool_fails(method, tmp_path):
    log = tmp_path / "log"
    with process_pool(method) as pool:
        with opened(executor=pool) as caller:
            innocent = in_thread(caller.call, {"do": "licence", "log": log, "seconds": 0.3})
            wait_until(lambda: noted(log))
            assert "SIGKILL" in str(caller.call({"do": "kill"}).error)
            assert innocent.result()[:2] == ("ok", 7)
        wait_until_ended(noted(log))
        with opened(executor=pool) as caller:  # the next run
            assert caller.call({"do": "licence"}).value == 7


@pytest.mark.parametrize("timeout", [None, 60])
def test_a_pool_that_cannot_work_is_an_error(timeout):
    with process_pool() as pool:
        pool.submit(os._exit, 1).exception()
        with pytest.raises(BrokenExecutor):
            opened(executor=pool, timeout=timeout)
    with process_pool() as pool:
        pass
    with pytest.raises(RuntimeError, match="shutdown"):
        opened(executor=pool, timeout=timeout)


def test_a_function_that_a_pool_cannot_send_is_an_error():
    with (
        process_pool() as pool,
        opened(lambda: 1, executor=pool) as caller,
        pytest.raises(TypeError, match="top level of a module"),
    ):
        caller.call({})


def test_an_initializer_that_fails_is_an_error():
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("fork"), int, ("x",)) as pool,
        opened(executor=pool, timeout=60) as caller,
        pytest.raises(TypeError, match="cannot start: ValueError"),
    ):
        caller.call({})


@pytest.mark.parametrize("kind", ["threads", "processes", "unknown"])
def test_a_timeout_on_an_executor_stops_the_call_and_leaves_out_the_queue(kind, tmp_path):
    log = tmp_path / "log"
    with ThreadPoolExecutor(2) if kind == "threads" else process_pool() as pool:
        executor = only_submit(pool) if kind == "unknown" else pool
        for _ in range(2):
            pool.submit(time.sleep, 0.8)
        with opened(executor=executor, timeout=0.5) as caller:
            assert caller.call({}).status == "ok"
            assert caller.call({"do": "hang", "log": log}).status == "timeout"
            wait_until_ended(noted(log))
        assert pool.submit(int).result() == 0
