"""A user's `repair`, as a function of rows."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from moarchive._core.labels import listed
from moarchive._core.validation import Floats
from moarchive._engine.calls import describe_error
from moarchive._words import counted
from moarchive.problems.function._space import Design, DesignSpace

MOST_FIRST_FAILURES = 100


class Repair:
    """Gives a row of NaN where the repair raises, or leaves the variables' ranges.

    A search tries extremes that a user has not thought of, such as shares that are all 0, and these
    should not end a run. But a repair that has never worked is a mistake, and its error is raised.
    """

    def __init__(self, repair: Callable[..., Any], space: DesignSpace) -> None:
        self._repair, self._space = repair, space
        self._takes_mapping = _takes_mapping(repair, space)
        self._has_worked = False
        self._n_failures = 0
        self._first_failure = ""

    def __call__(self, rows: Floats) -> Floats:
        repaired = np.full_like(rows, np.nan)
        for i, design in enumerate(self._space.designs(rows)):
            try:
                repaired[i] = self._space.row(self._repaired(design), "what repair returned")
                self._has_worked = True
            except Exception as error:
                self._n_failures += 1
                self._first_failure = self._first_failure or describe_error(error)
                if not self._has_worked and self._n_failures >= MOST_FIRST_FAILURES:
                    raise
        return repaired + 0.0

    def notes(self) -> list[str]:
        if not self._n_failures:
            return []
        return [
            f"repair failed on {counted(self._n_failures, 'candidate')}, which were left out; "
            f"the first error was {self._first_failure}"
        ]

    def _repaired(self, design: Design) -> Design:
        returned = self._repair(design) if self._takes_mapping else self._repair(**design)
        names = self._space.names
        if returned is None and self._takes_mapping:  # it has changed the dict itself
            return design
        if isinstance(returned, tuple | list | np.ndarray) and len(returned) == len(names):
            return getattr(returned, "_asdict", lambda: dict(zip(names, returned, strict=True)))()
        if not isinstance(returned, Mapping):
            raise TypeError(f"repair must return the variables by name, not {returned!r:.80}")
        if unknown := [str(name) for name in returned if name not in design]:
            raise ValueError(f"repair returned {listed(unknown)}, which are not variables")
        return design | dict(returned)


def _takes_mapping(repair: Callable[..., Any], space: DesignSpace) -> bool:
    """Whether it takes a design as one dict, since it cannot take the variables as keywords."""
    fault = call_fault(repair, **dict.fromkeys(space.names))
    if fault and call_fault(repair, {}):
        raise TypeError(f"repair must take the variables as keywords, or as one dict: {fault}")
    return bool(fault)


def call_fault(function: Callable[..., Any], /, *args: object, **kwargs: object) -> str:
    """Why a function cannot be called so. Nothing if it can, or if its signature is unknown."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return ""
    try:
        signature.bind(*args, **kwargs)
    except TypeError as error:
        return str(error)
    return ""
