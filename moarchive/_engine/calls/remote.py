"""Runs on an executor's worker, and makes calls in child processes of it, which can be killed.

The children serve one run. Nothing tells a worker that the run is over, so they end when they have
been idle for a while.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from moarchive._engine.calls.processes import ProcessCaller
from moarchive._engine.calls.serving import initialized
from moarchive._engine.calls.starters import InterpreterStarter
from moarchive._engine.calls.transport import Reply

SECONDS_IDLE = 3.0


@dataclass
class _Children:
    caller: ProcessCaller
    calls_out: int = 0
    expiry: threading.Timer | None = None


_lock = threading.Lock()
_by_run: dict[str, _Children] = {}


def call_in_child(
    run: str, function: Callable[..., Any], timeout: float | None, arguments: dict[str, Any]
) -> Reply:
    """Make a call for the run of that name."""
    with _lock:
        if run not in _by_run:
            starter = InterpreterStarter(partial(initialized, function))
            _by_run[run] = _Children(ProcessCaller(starter, 1, timeout))
        children = _by_run[run]
        children.calls_out += 1
        if children.expiry is not None:
            children.expiry.cancel()
    try:
        return Reply(children.caller.call(arguments))
    finally:
        with _lock:
            children.calls_out -= 1
            if not children.calls_out:
                children.expiry = threading.Timer(SECONDS_IDLE, end_children, (run, False))
                children.expiry.daemon = True
                children.expiry.start()


def end_children(run: str, even_if_busy: bool = True) -> None:
    """End the child processes that serve a run."""
    with _lock:
        children = _by_run.get(run)
        if children is None or (children.calls_out and not even_if_busy):
            return
        del _by_run[run]
    children.caller.close()
