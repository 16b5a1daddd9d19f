"""Sends functions, arguments and results between processes, with clear errors where that fails."""

from __future__ import annotations

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from moarchive._engine.calls.caller import CallResult, call_here, describe_error


class CannotSendError(TypeError):
    """The function or its arguments cannot reach a worker, so no call can be made there."""


class RemoteTraceback(Exception):
    """The traceback of an error in another process. It is shown as that error's cause."""


def dumps_by_value(thing: object) -> bytes:
    """A pickle for a process that has not run the user's script."""
    try:
        pickled: bytes = import_module("cloudpickle").dumps(thing)
    except Exception as error:
        reason = describe_error(error)
        raise CannotSendError(f"{thing!r} cannot be sent to another process: {reason}") from error
    return pickled


def dumps(thing: object) -> bytes:
    """A pickle that refers to the script's classes and functions by name where it can."""
    try:
        return pickle.dumps(thing)
    except Exception:
        return dumps_by_value(thing)


def loads(pickled: bytes) -> Any:
    """Load the function or its arguments in a worker."""
    try:
        return pickle.loads(pickled)
    except Exception as error:
        reason = describe_error(error)
        raise CannotSendError(f"a worker cannot load what it was sent: {reason}") from error


class Reply:
    """A result that can always be pickled and loaded: what cannot be becomes a failed call.

    An executor that stays in this process never pickles it, and so hands over the very objects.
    """

    def __init__(self, result: CallResult) -> None:
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        status, value, error, seconds = self.result
        if error is None:
            try:
                return _load_value, (dumps(value), seconds)
            except CannotSendError as unsent:
                status, error = "failed", _value_error(unsent.__cause__ or unsent)
        pickled = b""
        with suppress(CannotSendError):
            pickled = dumps(error)
        trace = "".join(traceback.format_exception(error)) if error.__traceback__ else None
        if isinstance(error.__cause__, RemoteTraceback):  # it is on its second journey
            trace = error.__cause__.args[0]
        return _load_error, (status, pickled, describe_error(error), trace, seconds)


def call_and_reply(function: Callable[..., Any], arguments: dict[str, Any]) -> Reply:
    """Make a call on behalf of another process."""
    return Reply(call_here(function, arguments))


def _load_value(pickled: bytes, seconds: float) -> Reply:
    try:
        return Reply(CallResult("ok", pickle.loads(pickled), None, seconds))
    except Exception as error:
        return Reply(CallResult("failed", None, _value_error(error), seconds))


def _load_error(
    status: Any, pickled: bytes, description: str, trace: str | None, seconds: float
) -> Reply:
    error: Exception = RuntimeError(description)
    with suppress(Exception):
        # An exception with a constructor of its own may load with another message, or not at all.
        if describe_error(original := pickle.loads(pickled)) == description:
            error = original
    if trace is not None:
        error.__cause__ = RemoteTraceback(trace)
    return Reply(CallResult(status, None, error, seconds))


def _value_error(cause: BaseException) -> TypeError:
    return TypeError(f"what the function returned cannot be sent back: {describe_error(cause)}")
