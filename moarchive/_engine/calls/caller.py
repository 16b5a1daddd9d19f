"""What every way of calling a user's function offers, and the call itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from time import perf_counter
from typing import Any, Literal, NamedTuple

SECONDS_BETWEEN_WAKES = 0.1  # on Windows, Ctrl-C does not interrupt a wait


class CallResult(NamedTuple):
    """How a call ended. `seconds` leaves out the time in a queue and a worker's start."""

    status: Literal["ok", "failed", "timeout"]
    value: Any
    error: Exception | None
    seconds: float


class CallCancelled(Exception):
    """The caller was closed before the call ended."""


class WorkerDiedError(RuntimeError):
    """The process that made a call ended before the call did."""


class Caller(ABC):
    """A function, and the place where it runs."""

    @property
    @abstractmethod
    def slots(self) -> int:
        """How many calls may be out at once. It changes with the size of a cluster."""

    @property
    def queued(self) -> int:
        """How many more calls should wait near the workers, so that these need not wait for us."""
        return 0

    @abstractmethod
    def call(self, arguments: dict[str, Any]) -> CallResult:
        """Call the function with these keywords and wait for it. Any thread may do so.

        What is the function's fault is in the result. An exception means that no call can be made.
        """

    @abstractmethod
    def close(self) -> None:
        """Stop what can be stopped, from any thread. Waiting calls raise `CallCancelled`."""


class DirectCaller(Caller):
    """Calls the function in the thread that asks, where nothing can stop it."""

    def __init__(self, function: Callable[..., Any], slots: int) -> None:
        self._function = function
        self._slots = slots

    @property
    def slots(self) -> int:
        return self._slots

    def call(self, arguments: dict[str, Any]) -> CallResult:
        return call_here(self._function, arguments)

    def close(self) -> None:
        pass


def call_here(function: Callable[..., Any], arguments: dict[str, Any]) -> CallResult:
    """Time one call. An exception or `sys.exit` fails it, and Ctrl-C passes through."""
    start = perf_counter()
    try:
        return CallResult("ok", function(**arguments), None, perf_counter() - start)
    except Exception as error:
        return CallResult("failed", None, error, perf_counter() - start)
    except SystemExit as cause:
        failure = RuntimeError(f"the function called sys.exit({cause.code!r})")
        failure.__cause__ = cause
        return CallResult("failed", None, failure, perf_counter() - start)


def describe_error(error: BaseException) -> str:
    """The reason that a failed trial records, such as "ValueError: mesh failed"."""
    try:
        message = str(error)
    except Exception:
        message = ""
    return f"{type(error).__name__}: {message}" if message else type(error).__name__
