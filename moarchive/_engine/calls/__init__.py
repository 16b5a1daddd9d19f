"""The ways to make one call of a user's function: here, in a worker process or on an executor."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from moarchive._engine.calls.caller import (
    CallCancelled,
    Caller,
    CallResult,
    DirectCaller,
    describe_error,
)

__all__ = ["CallCancelled", "CallResult", "Caller", "describe_error", "open_caller"]


def open_caller(
    function: Callable[..., Any], *, threads: int, executor: Any | None, timeout: float | None
) -> Caller:
    """The caller that these settings ask for. It must be closed."""
    if executor is None and timeout is None:
        return DirectCaller(function, threads)
    # These load multiprocessing, which most runs do without.
    from moarchive._engine.calls import dask, executors, processes

    if executor is None:
        return processes.open_processes(function, threads, timeout)
    if dask.is_dask(executor):
        return dask.DaskCaller(function, executor, threads, timeout)
    return executors.open_executor(function, executor, threads, timeout)
