"""Calls on a Dask cluster, whose workers may come, go and die."""

from __future__ import annotations

import sys
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from importlib import import_module
from time import perf_counter
from typing import Any

from moarchive._engine.calls.caller import Caller, CallResult, WorkerDiedError
from moarchive._engine.calls.executors import Futures
from moarchive._engine.calls.remote import call_in_child, end_children
from moarchive._engine.calls.transport import (
    CannotSendError,
    Reply,
    call_and_reply,
    dumps_by_value,
    loads,
)

SECONDS_BETWEEN_COUNTS = 1.0  # of the cluster's threads
SECONDS_WITHOUT_WORKERS = 30.0  # in which a nanny can start a new one
SECONDS_TO_FETCH = 60.0  # a result, before it is asked for again
SECONDS_TO_CLOSE = 5.0
SHORT_CALL = 5.0  # seconds, beside which the way to the scheduler and back is worth hiding
SUBMISSIONS = 3  # of a call that Dask gives up because its workers died


def is_dask(executor: object) -> bool:
    """Whether this is a Dask client or its executor. Dask is not imported to find out."""
    if "distributed" not in sys.modules:
        return False
    client = import_module("distributed").Client
    return isinstance(executor, (client, import_module("distributed.cfexecutor").ClientExecutor))


class DaskCaller(Caller):
    """Calls through a `Client`, or through the executor that it gives."""

    def __init__(
        self, function: Callable[..., Any], executor: Any, threads: int, timeout: float | None
    ) -> None:
        self._distributed = import_module("distributed")
        is_client = isinstance(executor, self._distributed.Client)
        self._client = executor if is_client else executor._client
        self._options = {} if is_client else executor._kwargs
        self._run = uuid.uuid4().hex
        # The function travels with each call. As a task of its own, it would draw the calls to the
        # worker that holds it. As bytes, it need not be loaded by the scheduler.
        self._function = dumps_by_value(function)
        self._threads = threads
        self._timeout = timeout
        self._futures = Futures(self._submit)
        self._counting = threading.Lock()
        self._cluster_threads = 0
        self._had_workers = self._has_short_calls = False
        self._next_count = self._last_with_workers = perf_counter()
        self._check_cluster()

    @property
    def slots(self) -> int:
        return self._threads if self._threads > 1 else max(self._cluster_threads, 1)

    @property
    def queued(self) -> int:
        uses_every_thread = self.slots >= self._cluster_threads > 1
        return -(-self.slots // 4) if self._has_short_calls and uses_every_thread else 0

    def call(self, arguments: dict[str, Any]) -> CallResult:
        start = perf_counter()
        name, pickled = uuid.uuid4().hex, dumps_by_value(arguments)
        task = partial(_call_on_dask, self._run, name, self._function, self._timeout, pickled)
        for _ in range(SUBMISSIONS):
            with suppress(self._distributed.KilledWorker):
                result = self._result(task)
                self._has_short_calls |= result.status == "ok" and result.seconds < SHORT_CALL
                return result
        death = WorkerDiedError("every Dask worker that was given this call died")
        return CallResult("failed", None, death, perf_counter() - start)

    def close(self) -> None:
        if self._futures.closed:
            return
        self._futures.closed = True
        if self._timeout is not None:  # in a thread, because a worker may never answer
            ending = threading.Thread(target=self._end_children, daemon=True)
            ending.start()
            ending.join(SECONDS_TO_CLOSE)

    def _submit(self, task: Callable[[], Reply]) -> Any:
        self._check_cluster()
        options = {**self._options, "key": f"moarchive-{uuid.uuid4().hex}", "pure": False}
        return self._client.submit(task, **options)

    def _result(self, task: Callable[[], Reply]) -> CallResult:
        future = self._futures.finished(task, self._check_cluster)
        while True:
            try:
                result: CallResult = future.result(SECONDS_TO_FETCH).result
                return result
            except self._distributed.TimeoutError:  # its worker may have died with the result
                self._check_cluster()
            except CancelledError as error:
                raise ConnectionError(f"the Dask cluster dropped a call: {error}") from error

    def _check_cluster(self) -> None:
        """Count the cluster's threads now and then, and raise if no call can ever end."""
        if self._client.status != "running":
            raise ConnectionError("the Dask client is closed, or has lost its scheduler")
        if perf_counter() >= self._next_count and self._counting.acquire(blocking=False):
            try:
                self._count_threads()
            finally:
                self._counting.release()

    def _count_threads(self) -> None:
        try:
            self._cluster_threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise ConnectionError("the Dask scheduler does not answer") from error
        now = perf_counter()
        self._next_count = now + SECONDS_BETWEEN_COUNTS
        self._had_workers |= self._cluster_threads > 0
        if self._cluster_threads or self._expects_workers():
            self._last_with_workers = now
        elif now - self._last_with_workers > SECONDS_WITHOUT_WORKERS:
            raise ConnectionError(
                f"the Dask cluster has had no worker for {SECONDS_WITHOUT_WORKERS:g} s"
            )

    def _expects_workers(self) -> bool:
        """Whether the cluster scales itself, or its first workers are in a batch system's queue."""
        cluster = self._client.cluster
        is_adaptive = getattr(cluster, "_adaptive", None) is not None
        return is_adaptive or (not self._had_workers and bool(getattr(cluster, "plan", None)))

    def _end_children(self) -> None:
        with suppress(Exception):  # the cluster may be out of reach
            self._client.run(end_children, self._run, on_error="ignore")


def _call_on_dask(
    run: str, name: str, pickled_function: bytes, timeout: float | None, pickled_arguments: bytes
) -> Reply:
    """Dask starts a task again when its worker dies, and we tell by the lock that was left held.

    The call may have killed that worker or may be innocent, so it is repeated in a child process.
    """
    function, arguments = loads(pickled_function), loads(pickled_arguments)
    if timeout is not None:
        return call_in_child(run, function, timeout, arguments)
    if (lock := _acquired(f"{name}-first")) is None:
        try:
            reply = call_in_child(run, function, None, arguments)
        except CannotSendError as unsent:
            reply = Reply(CallResult("failed", None, unsent, 0.0))
        error = reply.result.error
        if error is None or isinstance(error, WorkerDiedError):
            return reply
        # It raised, perhaps for want of something that only the worker itself has.
        if (lock := _acquired(f"{name}-second")) is None:
            return reply
    try:
        return call_and_reply(function, arguments)
    finally:
        threading.Thread(target=_release, args=[lock], daemon=True).start()  # the result goes first


def _acquired(name: str) -> Any:
    """A lock on the scheduler, or None if it is held. Unlike a `Lock`, it outlives its holder."""
    distributed = import_module("distributed")
    lock = distributed.MultiLock([name], distributed.get_client())
    return lock if lock.acquire(blocking=False) else None


def _release(lock: Any) -> None:
    with suppress(Exception):  # the scheduler may be out of reach
        lock.release()
