"""Three ways to start a worker process: a new interpreter, a pool's context and a fork server."""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import threading
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing import reduction
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, TypeAlias

from moarchive._engine.calls import serving
from moarchive._engine.calls.transport import CannotSendError, dumps, dumps_by_value
from moarchive._engine.signals import interrupts_deferred

Prepare: TypeAlias = Callable[[], Callable[..., Any]]  # run once in a worker; gives the function

_PROGRAM = """
import sys
sys.path[:] = sys.argv[2:]
from moarchive._engine.calls.serving import serve_inherited
serve_inherited(int(sys.argv[1]))
"""


class Process(NamedTuple):
    """A started worker. `wait(seconds)` gives its exit code, or None if it is still running."""

    pid: int
    connection: Any
    wait: Callable[[float], int | None]


class Starter(ABC):
    """Starts workers for one function, from any thread."""

    @abstractmethod
    def start(self) -> Process: ...

    def dumps(self, arguments: dict[str, Any]) -> bytes:
        """The arguments in a form that these workers can load."""
        return dumps(arguments)

    def close(self) -> None:  # noqa: B027
        """Release what the starter holds, once its workers have ended."""


class InterpreterStarter(Starter):
    """Starts new interpreters, which do not run the user's script again. Threads do no harm."""

    def __init__(self, prepare: Prepare) -> None:
        if serving.is_loading:
            raise RuntimeError("importing the function's module starts a run of its own")
        self._pickled = dumps_by_value(prepare)

    def start(self) -> Process:
        ours, theirs = _pipe()
        with theirs:
            handle = theirs.fileno()
            options: dict[str, Any] = {"pass_fds": [handle], "start_new_session": True}
            if sys.platform == "win32":
                os.set_handle_inheritable(handle, True)
                inherited = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})
                options = {"startupinfo": inherited}
            command = [sys.executable, "-c", _PROGRAM, str(handle), *map(str, sys.path)]
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)

        def wait(seconds: float) -> int | None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(seconds)
            return process.returncode

        with suppress(OSError):  # its death is reported when it fails to answer
            ours.send((sys.argv, self._pickled))
        return Process(process.pid, ours, wait)

    def dumps(self, arguments: dict[str, Any]) -> bytes:
        return dumps_by_value(arguments)


class ContextStarter(Starter):
    """Starts processes as a pool does, so that its initializer may be given locks and queues."""

    def __init__(self, prepare: Prepare, context: Any) -> None:
        self._prepare = prepare
        self._context = context
        self._lock = threading.Lock()  # starting one process collects the exit codes of others

    def start(self) -> Process:
        ours, theirs = _pipe()
        process = self._context.Process(target=serving.serve, args=(theirs, self._prepare))
        with theirs, self._lock:
            try:
                process.start()
            except OSError:
                raise
            except Exception as error:
                raise CannotSendError(f"the function cannot reach a worker: {error}") from error

        def wait(seconds: float) -> int | None:
            with self._lock:
                process.join(seconds)
                code: int | None = process.exitcode
                return code

        return Process(process.pid, ours, wait)


class ForkStarter(Starter):
    """Starts copies of this process as it is now, for a function that cannot be pickled.

    Later, other threads may hold locks that a copy would never see released. So one copy is made
    at once, and that server, which has a single thread, forks the workers.
    """

    def __init__(self, prepare: Prepare) -> None:
        self._lock = threading.Lock()
        self._connection, theirs = _pipe()
        serving.flush_output()
        with theirs, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # that other threads exist
            self._pid = os.fork()
            if self._pid == 0:
                try:
                    _serve_forks(theirs, prepare)
                finally:
                    os._exit(0)

    def start(self) -> Process:
        with interrupts_deferred(), self._lock:
            self._connection.send(None)
            pid = self._connection.recv()
            connection = Connection(reduction.recv_handle(self._connection))
        serving.closed_in_forks.add(connection)
        return Process(pid, connection, partial(self._wait, pid))

    def close(self) -> None:
        with self._lock:
            if not self._connection.closed:
                self._connection.close()
                with suppress(ChildProcessError):
                    os.waitpid(self._pid, 0)

    def _wait(self, pid: int, seconds: float) -> int | None:
        with interrupts_deferred(), self._lock, suppress(EOFError, OSError):
            self._connection.send((pid, seconds))
            code: int | None = self._connection.recv()
            return code
        return None


def _serve_forks(connection: Any, prepare: Prepare) -> None:
    serving.leave_session()
    serving.closed_in_forks.add(connection)
    starter = ContextStarter(prepare, multiprocessing.get_context("fork"))
    waits = {}
    while True:
        if (request := connection.recv()) is None:
            process = starter.start()
            waits[process.pid] = process.wait
            connection.send(process.pid)
            with process.connection:
                reduction.send_handle(connection, process.connection.fileno(), os.getppid())
        else:
            pid, seconds = request
            code = waits[pid](seconds) if pid in waits else None
            if code is not None:
                del waits[pid]
            connection.send(code)


def _pipe() -> tuple[Any, Any]:
    ours, theirs = multiprocessing.Pipe()
    serving.closed_in_forks.add(ours)
    return ours, theirs
