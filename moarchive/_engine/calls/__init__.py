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
    raise NotImplementedError("executor= and timeout=")
