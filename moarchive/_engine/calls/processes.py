"""Calls in worker processes of our own, where one can be stopped, or crash, and harm no other."""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import perf_counter
from typing import Any

from moarchive._engine.calls.caller import (
    SECONDS_BETWEEN_WAKES,
    CallCancelled,
    Caller,
    CallResult,
    WorkerDiedError,
)
from moarchive._engine.calls.process_tree import kill_tree, start_watchdog
from moarchive._engine.calls.serving import closed_in_forks, initialized
from moarchive._engine.calls.starters import ForkStarter, InterpreterStarter, Process, Starter
from moarchive._engine.calls.transport import CannotSendError
from moarchive._engine.signals import interrupts_deferred

SECONDS_TO_EXIT = 1.0  # for a worker that is ending by itself
SECONDS_TO_DIE = 10.0  # for a killed one, which may have much memory to give back


class Worker:
    """A worker process and its watchdog. One thread talks to it, and any thread may stop it."""

    def __init__(self, process: Process) -> None:
        self.connection = process.connection
        self._process = process
        self._watchdog = start_watchdog(process.pid)
        closed_in_forks.add(self._watchdog.stdin)
        self._lock = threading.Lock()
        self._stopped = False
        self._exit_code: int | None = None

    def answers_within(self, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while not self.connection.poll(min(seconds, SECONDS_BETWEEN_WAKES)):
            if (seconds := deadline - perf_counter()) <= 0:
                return bool(self.connection.poll())
        return True

    def await_loading(self) -> None:
        """Wait until the worker has loaded what it was sent, which may mean slow imports."""
        self.answers_within(math.inf)
        if (error := self.connection.recv()) is not None:
            raise error

    def stop(self, grace: float = 0.0) -> int | None:
        """Kill the worker and its programs after `grace` seconds at most. Returns its exit code."""
        with interrupts_deferred(), self._lock:
            if not self._stopped:
                self._stopped = True
                code = self._process.wait(grace) if grace else None
                kill_tree(self._process.pid)
                if code is None:
                    code = self._process.wait(SECONDS_BETWEEN_WAKES)
                if code is None:  # it may be too young to lead a group
                    with suppress(OSError):
                        os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                    code = self._process.wait(SECONDS_TO_DIE)
                self._exit_code = code
                self._watchdog.kill()
                self._watchdog.communicate()
            return self._exit_code


class ProcessCaller(Caller):
    """Keeps a worker for each call that is out, and replaces those that time out or die."""

    def __init__(self, starter: Starter, slots: int, timeout: float | None) -> None:
        self._starter = starter
        self._slots = slots
        self._timeout = math.inf if timeout is None else timeout
        self._lock = threading.Lock()
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._closed = threading.Event()

    @property
    def slots(self) -> int:
        return self._slots

    def start_first_worker(self) -> None:
        """Find out now whether the function can be sent. If not, the caller is closed."""
        try:
            self._release(self._new_worker())
        except BaseException:
            self.close()
            raise

    def call(self, arguments: dict[str, Any]) -> CallResult:
        request = self._starter.dumps(arguments)
        while True:
            with self._lock:
                idle = self._idle.pop() if self._idle else None
            worker = idle or self._new_worker()
            try:
                worker.connection.send_bytes(request)
                worker.await_loading()
                return self._result(worker)
            except (EOFError, OSError):  # it died before the call began, which is not to blame
                ending = self._reap(worker)
                if idle is None:
                    raise CannotSendError(f"a worker {ending} as it loaded {arguments}") from None
            except BaseException:
                self._discard(worker)
                raise

    def close(self) -> None:
        with interrupts_deferred():
            with self._lock:
                self._closed.set()
                idle, self._idle = self._idle, []
                busy = self._workers.difference(idle)
            for worker in idle:
                worker.connection.close()  # it exits in the usual way, and so flushes its files
            for worker in busy:
                worker.stop()
            for worker in idle:
                worker.stop(SECONDS_TO_EXIT)
            self._starter.close()

    def _result(self, worker: Worker) -> CallResult:
        start = perf_counter()
        try:
            reply = worker.connection.recv() if worker.answers_within(self._timeout) else None
        except (EOFError, OSError):
            seconds = perf_counter() - start
            death = WorkerDiedError(f"the worker {self._reap(worker)} during this call")
            return CallResult("failed", None, death, seconds)
        if reply is None:
            seconds = perf_counter() - start
            self._discard(worker)
            late = TimeoutError(f"the call was stopped after {self._timeout:g} s")
            return CallResult("timeout", None, late, seconds)
        self._release(worker)
        result: CallResult = reply.result
        return result

    def _new_worker(self) -> Worker:
        with interrupts_deferred(), self._lock:
            if self._closed.is_set():
                raise CallCancelled
            worker = Worker(self._starter.start())
            self._workers.add(worker)
        try:
            worker.await_loading()
        except (EOFError, OSError):
            raise CannotSendError(f"a worker {self._reap(worker)} as it started") from None
        except BaseException:
            self._discard(worker)
            raise
        return worker

    def _release(self, worker: Worker) -> None:
        with self._lock:
            if self._closed.is_set():
                worker.connection.close()
            else:
                self._idle.append(worker)

    def _discard(self, worker: Worker, grace: float = 0.0) -> int | None:
        code = worker.stop(grace)
        with self._lock:
            self._workers.discard(worker)
            if worker in self._idle:
                self._idle.remove(worker)
        worker.connection.close()
        return code

    def _reap(self, worker: Worker) -> str:
        """Clear up after a worker that has died, and say how it did."""
        code = self._discard(worker, SECONDS_TO_EXIT)
        # A batch system sends SIGTERM to every process of a job. That stops the run, and is not
        # the failure of a call.
        if self._closed.wait(SECONDS_TO_EXIT if code == -signal.SIGTERM else 0):
            raise CallCancelled from None
        if code is None:
            return "was lost"
        if code >= 0:
            return f"exited with code {code}"
        names = {number.value: number.name for number in signal.Signals}
        return f"was killed by {names.get(-code, f'signal {-code}')}"


def open_processes(
    function: Callable[..., Any], slots: int, timeout: float | None
) -> ProcessCaller:
    """Workers that are new interpreters or, on Linux if the function cannot reach those, forks.

    Forks come second because OpenMP and CUDA hang or fail in a copy of a process that used them.
    """
    prepare = partial(initialized, function)
    try:
        caller = ProcessCaller(InterpreterStarter(prepare), slots, timeout)
        caller.start_first_worker()
    except CannotSendError:
        if sys.platform != "linux":
            raise
        caller = ProcessCaller(ForkStarter(prepare), slots, timeout)
    return caller
