"""How a problem's solutions are stored."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import DTypeLike, NDArray

from moarchive._engine.memory import DEFAULT_MEMORY

Solution: TypeAlias = NDArray[Any]
Solutions: TypeAlias = NDArray[Any]  # one solution a row, or a flat array of objects


@dataclass(frozen=True, kw_only=True)
class Encoding:
    """How a solution is stored, as `width` entries, and what a user calls it and its entries.

    `labels` name the values of its entries or, in a row of booleans, their positions.
    The problem itself takes `data_bytes` of memory, and `thread_bytes` more in each thread.
    A run that is given no limit on its memory takes at most `default_memory`.
    Two solutions differ by their `parts`, as in `DiversityArchive`'s `over` or in `LEGS`, or by
    `distance`. `rewrite` changes the front's rows, in place, into the equal ones that users get.
    With the dtype `object`, a solution is one object, `copy` makes another that shares nothing with
    it, and `width` is only a guide to the problem's size.
    """

    dtype: DTypeLike
    width: int
    name: str
    labels: tuple[str, ...] | None = None
    parts: str | None = "positions"
    distance: Callable[[Any, Any], float] | None = None
    copy: Callable[[Any], Any] | None = None
    rewrite: Callable[[Solutions], object] | None = None
    thread_safe: bool = True
    data_bytes: int = 0
    thread_bytes: int = 0
    default_memory: float = DEFAULT_MEMORY

    def rewritten(self, solutions: Solutions) -> Solutions:
        """The same array, with its rows as users get them."""
        if self.rewrite is not None:
            self.rewrite(solutions)
        return solutions
