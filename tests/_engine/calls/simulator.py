"""A function that misbehaves on request, in a module that a worker can import quickly."""

import ctypes
import faulthandler
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from moarchive._engine.calls import open_caller

LICENCE = None  # set by a pool's initializer


class MeshError(Exception):
    """It can be pickled, but not loaded again."""

    def __init__(self, cell, reason):
        super().__init__(f"cell {cell} {reason}")


class Unloadable:
    def __reduce__(self):
        return int, ("not a number",)


def simulate(do="pid", log=None, seconds=0.0):
    """Write this process's id to `log`, sleep, and then do as told."""
    if log is not None:
        note(log, os.getpid())
    time.sleep(seconds)
    match do:
        case "pid":
            return os.getpid()
        case "licence":
            return LICENCE.value
        case "raise":
            raise ValueError("mesh failed")
        case "raise what cannot be loaded":
            raise MeshError(7, "is flat")
        case "raise what cannot be pickled":
            raise ValueError("locked", threading.Lock())
        case "return what cannot be loaded":
            return Unloadable()
        case "return what cannot be pickled":
            return threading.Lock()
        case "sys.exit":
            sys.exit(3)
        case "os._exit":
            os._exit(3)
        case "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        case "segfault":
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            faulthandler.disable()
            ctypes.string_at(0)
        case "hang":  # with the GIL held, and with two programs, one of which leaves the group
            for alone in (False, True):
                note(log, subprocess.Popen(["sleep", "100"], start_new_session=alone).pid)
            ctypes.PyDLL(None).sleep(100)


def take_licence(licence):
    global LICENCE
    LICENCE = licence


def note(log, entry):
    with open(log, "a") as file:
        print(entry, file=file)


def noted(log):
    return list(map(int, Path(log).read_text().split())) if Path(log).exists() else []


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_until_ended(pids):
    assert pids
    wait_until(lambda: not any(map(is_running, pids)))


def opened(function=simulate, threads=1, executor=None, timeout=None):
    return closing(open_caller(function, threads=threads, executor=executor, timeout=timeout))


def in_thread(function, *arguments):
    """The future of a call in a thread of its own."""
    threads = ThreadPoolExecutor(1)
    future = threads.submit(function, *arguments)
    threads.shutdown(wait=False)
    return future
