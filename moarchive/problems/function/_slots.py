"""Threads that each keep one call out, so that no worker waits for another."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from moarchive._core.search.kernels import now

Job = TypeVar("Job")
Done = TypeVar("Done")

QUICK_SECONDS = 0.02  # for so long, the caller's own thread goes from one job to the next
SECONDS_BETWEEN_WAKES = 0.1


class Slots(Generic[Job, Done]):
    """Does jobs in the order given, as many at a time as `count` says.

    With one slot there is no thread, and `wait` does the work. The threads are daemons, since a
    call in this process cannot be stopped, and must not keep it from ending.
    """

    def __init__(self, work: Callable[[Job], Done], count: Callable[[], int]) -> None:
        self._work, self._count = work, count
        self._waiting: deque[Job] = deque()
        self._wake_ups = threading.Semaphore(0)  # at least one for each waiting job
        self._finished: SimpleQueue[tuple[Done] | BaseException] = SimpleQueue()
        self._n_threads = 0
        self._is_closed = False
        self.n_out = 0  # waiting, running, or finished and not yet taken

    def submit(self, jobs: list[Job]) -> None:
        self._waiting += jobs
        self.n_out += len(jobs)
        count = self._count()
        while count > max(self._n_threads, 1 if not self._n_threads else 0):
            serve = copy_context().run  # numpy keeps its `errstate` there
            threading.Thread(
                target=serve, args=[self._serve], name="moarchive", daemon=True
            ).start()
            self._n_threads += 1
        if self._n_threads and self._waiting:
            self._wake_ups.release(len(self._waiting))

    def wait(self, is_urgent: Callable[[Done], bool]) -> None:
        """Return once something has finished, or after a moment."""
        if self._n_threads:
            with suppress(Empty):
                self._finished.put(self._finished.get(timeout=SECONDS_BETWEEN_WAKES))
            return
        until = now() + QUICK_SECONDS
        while self._waiting:
            self._finished.put((done := self._work(self._waiting.popleft()),))
            if is_urgent(done) or now() > until:
                return

    def take(self) -> tuple[list[Done], BaseException | None]:
        """What has finished, and the first exception that `work` itself raised in a thread."""
        taken = [self._finished.get() for _ in range(self._finished.qsize())]
        self.n_out -= len(taken)
        errors = (each for each in taken if isinstance(each, BaseException))
        return [each[0] for each in taken if isinstance(each, tuple)], next(errors, None)

    def cancel(self) -> list[Job]:
        """Take back the jobs that have not started."""
        jobs = []
        with suppress(IndexError):
            while True:
                jobs.append(self._waiting.pop())
        self.n_out -= len(jobs)
        return jobs

    def close(self) -> None:
        self._is_closed = True
        self._wake_ups.release(self._n_threads + 1)

    def _serve(self) -> None:
        while self._wake_ups.acquire() and not self._is_closed:
            try:
                job = self._waiting.popleft()
            except IndexError:
                continue
            try:
                self._finished.put((self._work(job),))
            except BaseException as error:
                self._finished.put(error)
