"""Kills a worker together with the programs that it started, even after its parent has died.

This file is also the program of a watchdog, so it imports nothing from the package.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from contextlib import suppress


def kill_tree(leader: int) -> None:
    """Kill the process group of a worker. On Linux, also kill the programs that have left it."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        for group in {leader, *_groups_under(leader)}:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(group, signal.SIGKILL)


def start_watchdog(leader: int) -> subprocess.Popen[bytes]:
    """Start a process that kills the worker's tree when its input closes, as when we are killed.

    A thread of the worker could not do so while the function holds the GIL.
    """
    command = [sys.executable, "-I", "-S", __file__, str(leader)]
    return subprocess.Popen(
        command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
    )


def _groups_under(leader: int) -> set[int]:
    """The process groups in the worker's session, and those of their descendants."""
    children: dict[int, list[tuple[int, int]]] = {}
    found = []
    for name in os.listdir("/proc") if sys.platform == "linux" else ():
        if name.isdigit():
            with suppress(OSError, ValueError), open(f"/proc/{name}/stat", "rb") as file:
                parent, group, session = map(int, file.read().rpartition(b")")[2].split()[1:4])
                if session == leader:
                    found.append((int(name), group))
                else:
                    children.setdefault(parent, []).append((int(name), group))
    for process, _ in found:
        found.extend(children.pop(process, ()))
    return {group for _, group in found}


if __name__ == "__main__":
    sys.stdin.buffer.read()
    kill_tree(int(sys.argv[1]))
