"""Copying a user's solutions, so that nothing done to one later changes a result."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np

_NUMBERS = (kind for kind in np.sctypeDict.values() if issubclass(kind, np.number | np.bool_))
_IMMUTABLE = frozenset({int, float, bool, str, bytes, frozenset, range, type(None), *_NUMBERS})
_COLLECTIONS = (list, tuple, set, frozenset, dict)


class Copier:
    """A deep copy, quick for plain data, that stops at what belongs to the problem.

    A solution may refer to the problem, or to objects that it holds, such as items. Those are
    shared, as are the elements of sets and the keys of dicts: a copy might not equal them.
    """

    def __init__(self, problem: object) -> None:
        self._problem = problem

    def __call__(self, solution: Any) -> Any:
        if type(solution) in _IMMUTABLE or type(solution) in _COLLECTIONS:
            return self._copy(solution)
        return self._copy_object(solution)

    def __getstate__(self) -> dict[str, object]:
        """What is shared is known by its ids, which a pickle does not keep."""
        return {"_problem": self._problem}

    def _copy(self, value: Any) -> Any:
        kind = type(value)
        if kind in _IMMUTABLE:
            return value
        if kind is list or kind is tuple:
            flat = _IMMUTABLE.issuperset(map(type, value))
            return kind(value if flat else map(self._copy, value))
        if kind is set:
            return value.copy()
        if kind is dict:
            return {key: self._copy(item) for key, item in value.items()}
        return value if id(value) in self._shared else self._copy_object(value)

    def _copy_object(self, value: Any) -> Any:
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return value.copy()
        memo = self._shared.copy()
        memo.pop(id(value), None)
        try:
            return deepcopy(value, memo)
        except TypeError as error:
            raise TypeError(
                f"a {type(value).__name__} cannot be copied ({error}): define copy(self, solution)"
            ) from error

    @cached_property
    def _shared(self) -> dict[int, Any]:
        held = (item for value in vars(self._problem).values() for item in _contents(value))
        return {id(item): item for item in (self._problem, *held) if _has_identity(item)}


def _contents(value: Any) -> Iterator[Any]:
    yield value
    if isinstance(value, _COLLECTIONS):
        yield from value
    if isinstance(value, dict):
        yield from value.values()


def _has_identity(value: object) -> bool:
    """Is it an object of some class, and not plain data that a solution might be built in?"""
    plain = (*_COLLECTIONS, bytearray, np.ndarray)
    return type(value) not in _IMMUTABLE and not isinstance(value, plain)
