"""Calls on the user's executor, which is never shut down."""

from __future__ import annotations

import pickle
import threading
import uuid
import weakref
from collections.abc import Callable
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from time import perf_counter
from typing import Any

from moarchive._engine.calls.caller import (
    SECONDS_BETWEEN_WAKES,
    CallCancelled,
    Caller,
    CallResult,
    describe_error,
)
from moarchive._engine.calls.processes import ProcessCaller, open_processes
from moarchive._engine.calls.remote import call_in_child, end_children
from moarchive._engine.calls.serving import initialized
from moarchive._engine.calls.starters import (
    ContextStarter,
    ForkStarter,
    InterpreterStarter,
    Starter,
)
from moarchive._engine.calls.transport import CannotSendError, Reply, call_and_reply

_PICKLING_ERRORS = (pickle.PickleError, AttributeError, ImportError, TypeError)

# The pools that a call has broken. The next run on one of them goes on as the last one did.
_broken_by_calls: weakref.WeakSet[Any] = weakref.WeakSet()


class Futures:
    """Submits tasks and waits for them, until it is closed."""

    def __init__(self, submit: Callable[..., Any]) -> None:
        self._submit = submit
        self.closed = False

    def finished(self, task: Callable[[], Reply], check: Callable[[], None] = lambda: None) -> Any:
        """The future of a task, once that is done. `check` may raise to end the wait."""
        if self.closed:
            raise CallCancelled
        future = self._submit(task)
        done = threading.Event()
        try:
            future.add_done_callback(lambda _: done.set())
            while not done.wait(SECONDS_BETWEEN_WAKES) and not self.closed:
                check()
            if self.closed:
                raise CallCancelled
        except BaseException:
            with suppress(Exception):  # a cluster may be out of reach
                future.cancel()
            raise
        return future


class ExecutorCaller(Caller):
    """Calls on anything with `submit`. A call with a timeout is made in a child of its worker."""

    def __init__(
        self, function: Callable[..., Any], executor: Any, slots: int, timeout: float | None
    ) -> None:
        self._slots = slots
        self._futures = Futures(executor.submit)
        self._run = uuid.uuid4().hex
        self._task: Callable[[dict[str, Any]], Reply] = partial(call_and_reply, function)
        if timeout is not None:
            self._task = partial(call_in_child, self._run, function, timeout)

    @property
    def slots(self) -> int:
        return self._slots

    def call(self, arguments: dict[str, Any]) -> CallResult:
        start = perf_counter()
        future = self._futures.finished(partial(self._task, arguments))
        try:
            result: CallResult = future.result().result
        except CancelledError as error:
            raise RuntimeError("the executor cancelled a call; was it shut down?") from error
        except (BrokenExecutor, CallCancelled, CannotSendError, ConnectionError):
            raise
        except _PICKLING_ERRORS as error:
            raise CannotSendError(
                f"the executor cannot send the function to its workers ({describe_error(error)});"
                " define it at the top level of a module"
            ) from error
        except Exception as error:  # this executor's way of saying that a worker has died
            return CallResult("failed", None, error, perf_counter() - start)
        return result

    def close(self) -> None:
        self._futures.closed = True
        end_children(self._run)  # in case the executor runs its tasks in this process


class ThreadPoolCaller(ExecutorCaller):
    """Calls with a timeout on a thread pool, whose threads wait for processes of our own."""

    def __init__(
        self, function: Callable[..., Any], executor: Any, slots: int, timeout: float
    ) -> None:
        super().__init__(function, executor, slots, None)
        self._processes = open_processes(function, slots, timeout)
        self._task = lambda arguments: Reply(self._processes.call(arguments))

    def close(self) -> None:
        super().close()
        self._processes.close()


class ProcessPoolCaller(ExecutorCaller):
    """Calls on a process pool, and on processes like its own where the pool cannot serve.

    A pool cannot stop a call. When a worker dies it fails all of its calls, and is broken for good.
    Those calls are then made again, each in its own process, so that only the culprit fails.
    """

    def __init__(
        self, function: Callable[..., Any], pool: Any, slots: int, timeout: float | None
    ) -> None:
        super().__init__(function, pool, slots, None)
        self._pool = pool
        self._uses_pool = timeout is None and pool not in _broken_by_calls
        self._processes = ProcessCaller(_starter_like(pool, function), slots, timeout)
        try:
            if pool not in _broken_by_calls:
                pool.submit(int)  # it forks its workers now, before the run has started threads
        except BaseException:
            self.close()
            raise

    def call(self, arguments: dict[str, Any]) -> CallResult:
        if self._uses_pool:
            try:
                return super().call(arguments)
            except BrokenProcessPool:
                self._uses_pool = False
                _broken_by_calls.add(self._pool)
        return self._processes.call(arguments)

    def close(self) -> None:
        super().close()
        self._processes.close()


def open_executor(
    function: Callable[..., Any], executor: Any, threads: int, timeout: float | None
) -> Caller:
    """The caller for any executor but Dask's."""
    slots = threads if threads > 1 else _worker_count(executor)
    if isinstance(executor, ProcessPoolExecutor) or _is_loky(executor):
        return ProcessPoolCaller(function, executor, slots, timeout)
    if isinstance(executor, ThreadPoolExecutor) and timeout is not None:
        return ThreadPoolCaller(function, executor, slots, timeout)
    return ExecutorCaller(function, executor, slots, timeout)


def _worker_count(executor: Any) -> int:
    for name in ("_max_workers", "max_workers", "num_workers"):  # the last is mpi4py's
        if isinstance(count := getattr(executor, name, None), int) and count > 0:
            return count
    return 1


def _is_loky(executor: Any) -> bool:
    return "loky" in type(executor).__module__.split(".")  # joblib has a copy of the package


def _starter_like(pool: Any, function: Callable[..., Any]) -> Starter:
    prepare = partial(initialized, function, pool._initializer, *pool._initargs)
    if _is_loky(pool):
        return InterpreterStarter(prepare)
    if pool._mp_context.get_start_method() == "fork":
        return ForkStarter(prepare)
    return ContextStarter(prepare, pool._mp_context)
