"""Keeps OpenBLAS to one thread while the models are at work.

numpy and scipy each bring a copy with a thread for every core. On matrices of a few hundred rows
those threads mostly wait for each other, and for the user's workers, and they change the rounding.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any

_lock = threading.Lock()
_users: list[None] = []  # an entry for each thread that is in the block
_counts: list[int] = []  # what the first of them found


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting is that of the whole process, so the last thread to leave restores it."""
    controls = _controls()
    with _lock:
        if not _users:
            _counts[:] = [get() for get, _ in controls]
            for _, set_ in controls:
                set_(1)
        _users.append(None)
    try:
        yield
    finally:
        with _lock:
            _users.pop()
            if not _users:
                for (_, set_), count in zip(controls, _counts, strict=True):
                    set_(count)


@cache
def _controls() -> list[tuple[Any, Any]]:
    """The functions that get and set the number of threads. Other BLAS libraries have none."""
    from numpy.linalg import _umath_linalg
    from scipy.linalg import cython_blas

    controls = []
    for module in (_umath_linalg, cython_blas):
        library = ctypes.CDLL(module.__file__)  # a search in it covers what it is linked to
        for prefix, suffix in product(("scipy_", ""), ("64_", "")):
            names = [f"{prefix}openblas_{verb}_num_threads{suffix}" for verb in ("get", "set")]
            if all(hasattr(library, name) for name in names):
                controls.append((library[names[0]], library[names[1]]))
    return controls
