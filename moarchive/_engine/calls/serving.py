"""The program of a worker process.

A worker says that it is ready, with None, or why it cannot be, with a `CannotSendError`. It answers
each request twice: in the same way once it has loaded the arguments, and then with a `Reply`.
"""

from __future__ import annotations

import os
import signal
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import connection as connections
from typing import Any

from moarchive._engine.calls.caller import describe_error
from moarchive._engine.calls.transport import CannotSendError, call_and_reply, loads

# A process learns of another's death when a pipe closes, so no fork may hold that pipe open.
closed_in_forks: weakref.WeakSet[Any] = weakref.WeakSet()
is_loading = False  # whether this is a worker that is importing the function's module


def _close_inherited() -> None:
    for pipe in list(closed_in_forks):
        with suppress(OSError):
            pipe.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_inherited)


def leave_session() -> None:
    """Lead a process group that the terminal's Ctrl-C does not reach, with default signals."""
    if sys.platform != "win32":
        with suppress(PermissionError):  # it already leads one
            os.setsid()
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN if sys.platform == "win32" else signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def flush_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):
            stream.flush()


def serve(connection: Any, prepare: Callable[[], Callable[..., Any]]) -> None:
    """Call the function that `prepare` returns for each request, until the connection closes."""
    global is_loading
    leave_session()
    closed_in_forks.add(connection)
    with suppress(Exception):  # what a call prints before it is killed must appear
        sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    with suppress(EOFError, OSError):
        try:
            is_loading = True
            function = _prepared(prepare)
            is_loading = False
            connection.send(None)
            while True:
                arguments = loads(connection.recv_bytes())
                connection.send(None)
                reply = call_and_reply(function, arguments)
                flush_output()
                connection.send(reply)
        except CannotSendError as error:
            connection.send(error)


def serve_inherited(handle: int) -> None:
    """Serve in a new interpreter, which has inherited the connection and is sent the function."""
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, False)
        connection = connections.PipeConnection(handle)
    else:
        os.set_inheritable(handle, False)
        connection = connections.Connection(handle)

    def prepare() -> Any:
        sys.argv[:], pickled = connection.recv()
        return loads(pickled)()

    serve(connection, prepare)


def initialized(
    function: Callable[..., Any], initializer: Callable[..., Any] | None = None, *arguments: Any
) -> Callable[..., Any]:
    """The function, after a pool's initializer has run."""
    if initializer is not None:
        initializer(*arguments)
    return function


def _prepared(prepare: Callable[[], Callable[..., Any]]) -> Callable[..., Any]:
    try:
        return prepare()
    except CannotSendError:
        raise
    except Exception as error:
        raise CannotSendError(f"a worker cannot start: {describe_error(error)}") from error
