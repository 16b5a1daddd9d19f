"""A function's `args` in a form that pickles as it is, which numba's typed containers do not."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np


def stored_args(value: Any) -> tuple[str, Any]:
    """What kind of value it is, and its contents."""
    typed = sys.modules.get("numba.typed")
    if type(value) is tuple:
        return "tuple", list(map(stored_args, value))
    if isinstance(value, np.generic):  # which would be stored as a Python number, of another type
        return "scalar", np.asarray(value)
    if typed is not None and isinstance(value, typed.List | typed.Dict):
        is_list, kind = isinstance(value, typed.List), sys.modules["numba"].typeof(value)
        entries = list(map(stored_args, value if is_list else value.items()))
        return "typed list" if is_list else "typed dict", (_Type(kind), entries)
    return "other", value


def restored_args(stored: tuple[str, Any]) -> Any:
    form, contents = stored
    if form == "tuple":
        return tuple(map(restored_args, contents))
    if form == "scalar":
        return contents[()]
    if form == "other":
        return contents
    from numba import typed

    kind, entries = contents[0].kind, map(restored_args, contents[1])
    if form == "typed list":
        container = typed.List.empty_list(kind.item_type)
        for entry in entries:
            container.append(entry)
    else:
        container = typed.Dict.empty(kind.key_type, kind.value_type)
        for key, entry in entries:
            container[key] = entry
    return container


class _Type:
    """A numba type. A checkpoint's fingerprint sees only `__wrapped__`, its name.

    The type's own pickle has a serial number, which differs from one process to the next.
    """

    def __init__(self, kind: Any) -> None:
        self.kind, self.__wrapped__ = kind, str(kind).partition("<iv=")[0]
