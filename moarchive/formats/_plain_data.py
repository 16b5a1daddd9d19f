"""Solutions that are Python objects, as JSON. Only plain data has such a form."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

_ATOMS = (type(None), bool, int, float, str)
_COLLECTIONS = {kind.__name__: kind for kind in (tuple, set, frozenset)}
_ARRAY_KINDS = "biufU"


class _NotPlainError(Exception):
    """Its argument names the type."""


def each(convert: Callable[[Any], Any], solutions: Iterable[Any]) -> list[Any]:
    """The solutions, converted by `tagged` or `untagged`. An error names the one that cannot be."""
    converted: list[Any] = []
    try:
        for solution in solutions:
            converted.append(convert(solution))
    except (_NotPlainError, RecursionError) as error:
        what = error if isinstance(error, _NotPlainError) else "structure that contains itself"
        raise TypeError(
            f"solution {len(converted)} cannot be stored: it is or holds a {what}. Only numbers, "
            "strings, bytes, None, arrays, and tuples, lists, sets and dicts of them can be. "
            "Convert them with dataclasses.replace(result, solutions=[...]), or pickle the result"
        ) from None
    return converted


def tagged(value: Any) -> Any:
    """A form that `restored` turns back. What JSON lacks is an object whose one key is the type."""
    value = _checked(value)
    kind = type(value)
    if kind in _ATOMS:
        return value
    if kind is bytes:
        return {"bytes": value.hex()}
    if kind is np.ndarray:
        return {"array": [value.dtype.str, value.shape, value.ravel().tolist()]}
    if kind is dict:
        return {"dict": [[tagged(key), tagged(item)] for key, item in value.items()]}
    items = list(map(tagged, _in_order(value)))
    return items if kind is list else {kind.__name__: items}


def tagged_or_text(value: Any) -> Any:
    """As `tagged`, with the `repr` of whatever is not plain data."""
    try:
        return tagged(value)
    except (_NotPlainError, RecursionError):
        return repr(value)


def is_plain(value: Any) -> bool:
    return isinstance(value, str) or not isinstance(tagged_or_text(value), str)


def restored(form: Any) -> Any:
    if isinstance(form, list):
        return list(map(restored, form))
    if not isinstance(form, dict):
        return form
    ((tag, content),) = form.items()
    if tag == "bytes":
        return bytes.fromhex(content)
    if tag == "array":
        dtype, shape, entries = content
        if np.dtype(dtype).kind not in _ARRAY_KINDS or math.prod(shape) != len(entries):
            raise ValueError(f"a solution is not an array of {dtype} with shape {shape}")
        return np.array(entries, dtype).reshape(shape)
    return (dict if tag == "dict" else _COLLECTIONS[tag])(restored(content))


def untagged(value: Any) -> Any:
    """A form for other programs, in which every collection is a list, or a dict by strings."""
    value = _checked(value)
    if type(value) in _ATOMS:
        return value
    if type(value) is bytes:
        return value.hex()
    if type(value) is np.ndarray:
        return value.tolist()
    if type(value) is dict and all(isinstance(key, str) for key in value):
        return {key: untagged(item) for key, item in value.items()}
    return list(map(untagged, value.items() if type(value) is dict else _in_order(value)))


def _checked(value: Any) -> Any:
    """Plain data, with numpy's scalars as Python's. A subclass would not come back as itself."""
    if isinstance(value, np.generic) or type(value) is np.ndarray:
        too_precise = value.dtype.kind == "f" and value.dtype.itemsize > 8
        if value.dtype.kind not in _ARRAY_KINDS or too_precise:
            raise _NotPlainError(f"numpy value of type {value.dtype}")
        return value.item() if isinstance(value, np.generic) else value
    if type(value) not in (*_ATOMS, *_COLLECTIONS.values(), list, dict, bytes):
        raise _NotPlainError(type(value).__name__)
    return value


def _in_order(items: Any) -> Any:
    """A set's own order may differ from one process to the next."""
    if not isinstance(items, set | frozenset):
        return items
    if all(isinstance(item, int | float | np.integer | np.floating) for item in items):
        return sorted(items)
    return sorted(items, key=lambda item: str(untagged(item)))
