"""Calls on a real Dask cluster. It runs in a Python of its own, as it leaves threads behind."""

import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from moarchive._engine.calls import CallCancelled, dask, describe_error
from tests._engine.calls.simulator import (
    in_thread,
    noted,
    opened,
    wait_until,
    wait_until_ended,
)
from tests.processes import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@contextmanager
def local_client(folder, allowed_failures=3, **size):
    from dask import config
    from distributed import Client, LocalCluster

    config.set(
        {"distributed.scheduler.allowed-failures": allowed_failures, "temporary-directory": folder}
    )
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**size, **place) as cluster, Client(cluster) as client:
        yield client


def crashes(folder):
    """Dask itself would give up both calls, as it is allowed no failure."""
    with (
        local_client(folder, allowed_failures=0, n_workers=1, threads_per_worker=2) as client,
        opened(executor=client) as caller,
    ):
        assert caller.slots == 2
        assert describe_error(caller.call({"do": "raise"}).error) == "ValueError: mesh failed"
        log, culprit = Path(folder, "innocent"), Path(folder, "culprit")
        innocent = in_thread(caller.call, {"log": log, "seconds": 0.5})
        wait_until(lambda: noted(log))
        assert "code 3" in str(caller.call({"do": "os._exit", "log": culprit}).error)
        assert innocent.result().status == "ok"
        assert len(noted(culprit)) == 2  # in the worker, and then in a child of the next one
        wait_until_ended(noted(log))


def timeouts_and_losses(folder):
    with local_client(folder, n_workers=1, threads_per_worker=1) as client:
        log = Path(folder, "timeout")
        with opened(executor=client.get_executor(), timeout=0.5) as caller:
            calls = [in_thread(caller.call, {"do": "hang", "log": log}) for _ in range(2)]
            assert [call.result().status for call in calls] == ["timeout"] * 2
            wait_until_ended(noted(log))
            assert "SIGKILL" in str(caller.call({"do": "kill"}).error)

        log = Path(folder, "closed")
        with opened(executor=client, timeout=100) as caller:
            call = in_thread(caller.call, {"do": "hang", "log": log})
            wait_until(lambda: len(noted(log)) == 3)
        assert isinstance(call.exception(), CallCancelled)
        wait_until_ended(noted(log))

        def needs_its_worker():
            from distributed import get_worker

            address = get_worker().address
            if not Path(folder, "killed").exists():
                Path(folder, "killed").touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return address

        with opened(needs_its_worker, executor=client) as caller:
            assert caller.call({}).value.startswith("tcp://")
            client.cluster.scale(0)
            wait_until(lambda: not client.nthreads())
            dask.SECONDS_WITHOUT_WORKERS = 0.5
            with pytest.raises(ConnectionError, match="no worker"):
                caller.call({})

        dask.SECONDS_WITHOUT_WORKERS = 100
        with opened(executor=client) as caller:
            call = in_thread(caller.call, {})
            client.cluster.close()
            assert isinstance(call.exception(), ConnectionError)


def run_alone(scenario, *arguments):
    pytest.importorskip("distributed")
    program = f"import {scenario.__module__} as tests; tests.{scenario.__name__}{arguments!r}"
    status, _, err = run_python("-c", program)
    assert status == 0, err


def test_a_call_that_kills_its_dask_worker_fails_alone(tmp_path):
    run_alone(crashes, str(tmp_path))


def test_dask_stops_calls_and_reports_the_loss_of_its_workers_and_scheduler(tmp_path):
    run_alone(timeouts_and_losses, str(tmp_path))
