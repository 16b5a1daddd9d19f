"""Where runs are made: in local processes, on an executor, or on a Dask cluster."""

from __future__ import annotations

import queue
import uuid
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import closing, suppress
from importlib import import_module
from typing import Any, TypeAlias

from moarchive._engine.calls.caller import SECONDS_BETWEEN_WAKES
from moarchive.study._job import ATTEMPTS, Job, Key, Outcome, WorkerLostError, perform

SECONDS_TO_CONNECT = 10
RESUME = "the finished runs are stored, so start the study again"


Submit: TypeAlias = Callable[[Job], Any]  # which returns a future of the outcome


class Cluster:
    """A Dask scheduler, by its address or through the user's client."""

    def __init__(self, scheduler: object) -> None:
        distributed = import_module("distributed")
        self._owned = isinstance(scheduler, str)
        if not self._owned and not isinstance(scheduler, distributed.Client):
            raise TypeError(f"scheduler must be an address or a Dask Client, not {scheduler!r}")
        self._client: Any = scheduler
        if self._owned:
            self._client = distributed.Client(
                scheduler, timeout=SECONDS_TO_CONNECT, set_as_default=False
            )
        self._problems: dict[bytes, Any] = {}

    def submit(self, job: Job) -> Any:
        # A problem is sent once, as a task: scattered data would be lost with its worker.
        problem = self._problems.get(job.problem)
        if problem is None or problem.status == "error":
            problem = self._client.submit(bytes, job.problem, pure=False, priority=1)
            self._problems[job.problem] = problem
        return self._client.submit(_perform_on_dask, uuid.uuid4().hex, problem, *job[1:])

    def close(self) -> None:
        self._problems.clear()
        if self._owned:
            self._client.close()


def _perform_on_dask(name: str, *job: Any) -> Outcome:
    """Dask would let a run kill more workers. Events on the scheduler count the run's starts."""
    starts = [import_module("distributed").Event(f"{name}-{i}") for i in range(ATTEMPTS)]
    try:
        for start in starts:
            if not start.is_set():
                start.set()
                return perform(*job)
        raise WorkerLostError(f"it died {ATTEMPTS} times during this run")
    finally:
        for start in starts:
            start.clear()


def outcomes(submit: Submit, jobs: Mapping[Key, Job]) -> Generator[tuple[Key, Outcome], None, None]:
    """Each run as it ends. Closing the generator cancels the rest.

    Any of the runs on a Dask worker may have killed it. Those runs are made again at the end,
    one at a time, so that only a run which kills a worker by itself is recorded as failed.
    """
    batches = [list(jobs)]
    for batch in batches:
        with closing(_as_completed(submit, {key: jobs[key] for key in batch})) as completed:
            for key, outcome in completed:
                if not isinstance(outcome, Exception):
                    yield key, outcome
                elif len(batch) == 1:
                    yield key, f"the worker was lost: {outcome}"
                else:
                    batches.append([key])


def _as_completed(
    submit: Submit, jobs: Mapping[Key, Job]
) -> Generator[tuple[Key, Outcome | Exception], None, None]:
    ended: queue.SimpleQueue[Key] = queue.SimpleQueue()
    futures: dict[Key, Any] = {}
    waiting = iter(jobs.items())
    try:
        while True:
            # What has ended is stored first, as submitting may be slow or may make the run itself.
            if ended.empty() and (entry := next(waiting, None)):
                key, job = entry
                futures[key] = submit(job)
                futures[key].add_done_callback(lambda _, key=key: ended.put(key))
            elif not futures:
                return
            else:
                with suppress(queue.Empty):
                    key = ended.get(timeout=SECONDS_BETWEEN_WAKES)
                    yield key, _outcome(futures.pop(key))
    except BrokenExecutor as error:
        raise BrokenExecutor(f"the executor broke ({error}); {RESUME}") from error
    finally:
        for future in futures.values():
            with suppress(Exception):  # a cluster may be out of reach
                future.cancel()


def _outcome(future: Any) -> Outcome | Exception:
    """An exception is returned if the run has lost its worker."""
    try:
        outcome: Outcome = future.result()
    except CancelledError as error:
        raise ConnectionError(f"the cluster or executor dropped a run; {RESUME}") from error
    except BrokenExecutor:
        raise
    except Exception as error:
        if isinstance(error, WorkerLostError) or type(error).__name__ == "KilledWorker":  # Dask's
            return error.with_traceback(None)
        raise ChildProcessError(f"a worker cannot make runs: {error!r}") from error
    return outcome
