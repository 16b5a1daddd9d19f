"""What a `Function` has to return, and how its answers are read."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from moarchive._core.frames import Frame, is_frame, own_labels
from moarchive._core.labels import Labels, listed
from moarchive._core.validation import Floats
from moarchive._words import counted

Bounds: TypeAlias = tuple[float | None, float | None]
Answer: TypeAlias = dict[str, Any]  # the outputs of one design, by name

EQUALITY_TOLERANCE = 1e-4


class Outputs:
    """The objectives and the constrained outputs, which together are the `required` ones."""

    tolerance = EQUALITY_TOLERANCE  # a pymoo problem may have its own

    def __init__(
        self, objectives: Labels, signs: Floats, constraints: Mapping[str, Bounds]
    ) -> None:
        self.objectives, self.signs, self.constraints = objectives, signs, dict(constraints)
        self.required = tuple(dict.fromkeys((*objectives, *constraints)))

    def is_equality(self) -> list[bool]:
        return [low == high for low, high in self.constraints.values()]

    def limits(self) -> Floats:
        """The (n_constraints, 2) bounds, with an equality's widened by the tolerance."""
        limits = np.array(list(self.constraints.values()), float).reshape(-1, 2)
        limits = np.where(np.isnan(limits), (-np.inf, np.inf), limits)
        limits[self.is_equality()] += (-self.tolerance, self.tolerance)
        return limits

    def read(self, returned: Any, source: str = "the function returned") -> Answer:
        """One design's outputs, of which the required ones are floats. These may be NaN."""
        answer = self._by_name(returned, source)
        for name in self.required:
            if type(value := answer[name]) is not float:
                answer[name] = _as_float(value, name, source)
        return answer

    def read_columns(self, returned: Any, count: int) -> list[Answer]:
        """The outputs of each design, from what a vectorized function returned."""
        source = "the function returned"
        if isinstance(returned, np.ndarray) and returned.dtype.names is None:
            table = returned[:, np.newaxis] if returned.ndim == 1 else returned
            if table.shape != (count, len(self.required)):
                raise ValueError(
                    f"{source} an array of shape {returned.shape}, not {count, len(self.required)}"
                    ": give a row for each design, or a tuple or a mapping of columns"
                )
            return [self.read(row) for row in table.tolist()]
        if is_frame(returned):
            rows = Frame(returned).records()
        else:
            columns = self._by_name(returned, source)
            cells = [_as_column(values, name, count) for name, values in columns.items()]
            rows = [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]
        if len(rows) != count:
            raise ValueError(f"{source} {counted(len(rows), 'row')} for {count:,} designs")
        return list(map(self.read, rows))

    def fault(self, answer: Answer) -> str:
        """Why these outputs make a failed trial, or nothing. A constrained one may be infinite."""
        for name in self.required:
            value = answer[name]
            if not math.isfinite(value) and (math.isnan(value) or name in self.objectives):
                return f"{name} is {'NaN' if math.isnan(value) else value}"
        return ""

    def _by_name(self, returned: Any, source: str) -> Answer:
        if type(returned) not in (tuple, list, dict):
            returned = self._as_builtin(returned)
        if isinstance(returned, dict):
            if missing := [name for name in self.required if name not in returned]:
                keys = listed(list(map(str, returned))) or "none"
                raise ValueError(f"{source} no {listed(missing)}; the keys were {keys}")
            return {str(name): value for name, value in returned.items()}
        if not isinstance(returned, tuple | list):
            raise TypeError(f"{source} {returned!r:.80}, not values for {listed(self.required)}")
        if len(returned) != len(self.required):
            raise ValueError(
                f"{source} {counted(len(returned), 'value')}, not one for each of "
                f"{listed(self.required)}; to record more, return a mapping"
            )
        return dict(zip(self.required, returned, strict=True))

    def _as_builtin(self, returned: Any) -> Any:
        """A dict if the values have names, or else a list, if it is anything of the kind."""
        if isinstance(returned, Mapping):
            return dict(returned)
        if hasattr(type(returned), "iloc") and not is_frame(returned):  # a pandas Series
            has_names = own_labels(returned.index) is not None
            return dict(returned.items()) if has_names else returned.tolist()
        if names := getattr(getattr(returned, "dtype", None), "names", None):
            return {name: returned[name] for name in names}
        if not set(getattr(returned, "_fields", ())).isdisjoint(self.required):
            return returned._asdict()
        if hasattr(returned, "tolist"):  # an array or a tensor
            returned = returned.tolist()
        if isinstance(returned, numbers.Real):
            return [returned]
        is_sequence = isinstance(returned, Sequence) and not isinstance(returned, str | bytes)
        return list(returned) if is_sequence else returned


def as_constraints(constraints: object) -> dict[str, Bounds]:
    """A `constraints` argument, checked. An infinite bound becomes None."""
    example = '{"stress": (None, 250)}'
    if constraints is None:
        return {}
    if not isinstance(constraints, Mapping):
        kind = type(constraints).__name__
        raise TypeError(f"constraints must give bounds by name, such as {example}, not a {kind}")
    checked: dict[str, Bounds] = {}
    for name, bounds in constraints.items():
        pair = list(bounds) if isinstance(bounds, tuple | list | np.ndarray) else []
        are_bounds = all(each is None or isinstance(each, numbers.Real) for each in pair)
        if not isinstance(name, str) or len(pair) != 2 or not are_bounds:
            raise TypeError(
                f"constraint {name!r} must be a name with a least and a greatest value, as in "
                f"{example}, not {bounds!r}"
            )
        low = -math.inf if pair[0] is None else float(pair[0])
        high = math.inf if pair[1] is None else float(pair[1])
        if not (low <= high and low < math.inf and high > -math.inf):
            raise ValueError(f"no value is within the bounds {bounds!r} of constraint {name!r}")
        checked[name] = (None if math.isinf(low) else low, None if math.isinf(high) else high)
    return checked


def _as_float(value: Any, name: str, source: str) -> float:
    """None stands for NaN. Text is refused, although `float` would read it."""
    if value is None:
        return math.nan
    try:
        if not isinstance(value, str | bytes | complex | np.complexfloating):
            return float(value.item() if isinstance(value, np.ndarray) else value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"{source} {value!r:.80} as {name}, which must be a number")


def _as_column(values: Any, name: str, count: int) -> list[Any]:
    """A single value, such as the name of the solver, holds for every design."""
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, list | tuple):
        return [values] * count
    if len(values) != count:
        raise ValueError(
            f"the function returned {counted(len(values), 'value')} of {name} for "
            f"{counted(count, 'design')}"
        )
    return list(values)
