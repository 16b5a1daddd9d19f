"""The methods of a user's problem, as the search calls them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from moarchive._core.validation import Floats
from moarchive.problems.combinatorial._scores import Scorer


@dataclass(frozen=True, kw_only=True)
class Methods:
    """A hook that the user has not written is None."""

    random_solution: Callable[[np.random.Generator], Any]
    score: Scorer
    neighbourhoods: tuple[Callable[..., Iterable[Any]], ...]
    copy: Callable[[Any], Any]
    changes: Callable[..., Any] | None
    apply: Callable[[Any, Any], Any]
    optimise: Callable[..., Any] | None
    restrict: Callable[[list[Any]], Any] | None

    def __post_init__(self) -> None:
        if self.restrict is None:
            return
        for function in filter(None, (*self.neighbourhoods, self.changes)):
            try:
                inspect.signature(function).bind_partial(within=None)
            except TypeError:
                raise TypeError(
                    f"{name_of(function)} must take the keyword within, as the problem has restrict"
                ) from None

    def keywords(self, restriction: object) -> dict[str, object]:
        """What a neighbourhood or `changes` is told of a restriction."""
        return {} if self.restrict is None else {"within": restriction}

    def listed(self, solution: Any, level: int, restriction: object) -> Iterable[Any]:
        """The neighbours of a copy of the solution."""
        function = self.neighbourhoods[level - 1]
        neighbours = function(self.copy(solution), **self.keywords(restriction))
        if not isinstance(neighbours, Iterable):
            raise TypeError(f"{name_of(function)} must yield solutions, not {neighbours!r:.80}")
        return neighbours

    def batched(self, solution: Any, level: int, restriction: object) -> tuple[Any, Floats] | None:
        """The moves from `changes` and their minimised changes, or None if they must be listed."""
        if self.changes is None:
            return None
        answer = self.changes(self.copy(solution), level, **self.keywords(restriction))
        return None if answer is None else self.score.changes(answer)


def name_of(function: object) -> str:
    return getattr(function, "__name__", "a neighbourhood")


def as_solution(answer: object, source: str) -> Any:
    if answer is None:
        raise TypeError(f"{source} must give a solution, not None")
    return answer
