"""Pickles that outlast a release, and open under any supported numpy.

They give a class by its public name, and an array without numpy's private modules. Stored pickles
refer to `blank` and `called` in this module, so those two can never move.
"""

from __future__ import annotations

import copyreg
import sys
from importlib import import_module
from typing import Any

import numpy as np

VERSION = 1  # of the pickles whose classes have no version of their own

_PACKAGES = ("", ".archives", ".algorithms", ".interop", ".problems", ".problems.regions", ".study")
_USERS_OWN = ("payloads", "attributes")  # keys of a state whose values are left as they are


def blank(name: str) -> Any:
    """An object of a public class, which `__setstate__` is yet to fill."""
    cls = _resolve(name)
    return cls.__new__(cls)


def called(name: str, version: int, arguments: dict[str, Any]) -> Any:
    """What a public class or function returns."""
    check_version(version, VERSION, f"this pickle of {name}")
    return _resolve(name)(**arguments)


def check_version(version: object, readable: int, source: str) -> None:
    """Refuse a format that this release does not know."""
    if version != readable:
        newer = isinstance(version, int) and version > readable
        advice = "it comes from a newer moarchive, so upgrade" if newer else "it is damaged"
        raise ValueError(f"{source} has format version {version!r}, not {readable}: {advice}")


def as_call(name: str, /, **arguments: Any) -> tuple[Any, ...]:
    """The `__reduce__` of an object that a public call makes again."""
    return called, (name, VERSION, portable(arguments))


def as_state(instance: Any) -> tuple[Any, ...]:
    """The `__reduce__` of an object with `__getstate__` and `__setstate__`.

    The state is set once the object exists, so it may refer back to that.
    """
    cls, state = type(instance), portable(instance.__getstate__())
    if name := _public_name(cls):
        return blank, (name,), state
    return copyreg.__newobj__, (cls,), state  # type: ignore[attr-defined]


def shallow_copy(instance: Any) -> Any:
    """The `__copy__` that goes with `as_state`, whose arrays only a pickle or a deep copy opens."""
    copy = instance.__new__(type(instance))
    copy.__setstate__(instance.__getstate__())
    return copy


class Stored:
    """Pickles by its public name. Unless it says otherwise, its state is its attributes."""

    def __reduce__(self) -> tuple[Any, ...]:
        return as_state(self)

    def __copy__(self) -> Any:
        return shallow_copy(self)

    def __getstate__(self) -> Any:
        return {
            "version": VERSION,
            "fields" if _public_name(type(self)) else "attributes": vars(self),
        }

    def __setstate__(self, state: Any) -> None:
        check_version(state.get("version"), VERSION, f"this pickled {type(self).__name__}")
        vars(self).update(state.get("fields") or state.get("attributes", {}))


def portable(value: Any) -> Any:
    """Nested dicts, lists and tuples, in which numpy's values pickle alike in all its versions."""
    if type(value) is np.ndarray:
        return PortableArray(value)
    if isinstance(value, np.generic):
        return value.item()
    if type(value) is dict:
        return {
            key: item if key in _USERS_OWN and not isinstance(item, np.ndarray) else portable(item)
            for key, item in value.items()
        }
    if type(value) in (list, tuple):
        return type(value)(map(portable, value))
    return value


class PortableArray:
    """Unpickles as the array. numpy 2 itself would name `numpy._core`, which 1.24 lacks."""

    def __init__(self, array: np.ndarray[Any, Any]) -> None:
        self.array = array

    def __reduce__(self) -> tuple[Any, ...]:
        return np.ndarray, (0,), self.array.__reduce__()[2]


def _public_name(cls: type) -> str | None:
    for package in (f"moarchive{suffix}" for suffix in _PACKAGES):
        if getattr(sys.modules.get(package), cls.__name__, None) is cls:
            return f"{package}.{cls.__name__}"
    return None


def _resolve(name: str) -> Any:
    package, _, attribute = name.rpartition(".")
    try:
        return getattr(import_module(package), attribute)
    except AttributeError:
        raise ValueError(
            f"this pickle holds a {name}, from a newer moarchive, so upgrade"
        ) from None
