"""The kinds of variable that a `Function` takes.

Each has three forms. The user sees a *value*. The engine stores a *number*, which for a choice is
its index. Algorithms search over a *position* from 0 to 1, in which every value of a discrete
variable has a cell, and stands at that cell's centre.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np

from moarchive._core.nearest.kernels import exponentials, logarithms
from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats, as_count, as_flag, as_real
from moarchive._pickling import Stored

ROUNDING = 1e-12  # of its range: by so much may a repair, or a trip through a file, miss a bound


@dataclass(frozen=True)
class Real(Stored):
    """A float from `low` to `high`, both included.

    log: search evenly over the orders of magnitude, as suits a learning rate.
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False

    def __post_init__(self) -> None:
        _set_range(self, as_real(self.low, "low"), as_real(self.high, "high"))
        if math.isinf(self.high - self.low):
            raise ValueError(f"the range of {self} is too wide for a float")

    @property
    def _n_values(self) -> float:
        return 1 if self.low == self.high else math.inf

    def _numbers(self, positions: Floats) -> Floats:
        inner = _interpolated(positions, self.low, self.high, self.log).clip(self.low, self.high)
        return np.where(positions >= 1, self.high, np.where(positions <= 0, self.low, inner))

    def _positions(self, numbers: Floats) -> Floats:
        return _shares(numbers, self.low, self.high, self.log)

    _value = staticmethod(float)

    def _number(self, value: object) -> float | None:
        """The number of a value, or None if the variable does not take it."""
        low, high = self.low, self.high
        slack = ROUNDING * (low if self.log else high - low), ROUNDING * (high - low)
        number = _within(value, low - slack[0], high + slack[1])
        return None if number is None else min(max(number, low), high)


@dataclass(frozen=True)
class Integer(Stored):
    """An int from `low` to `high`, both included.

    log: search evenly over the orders of magnitude, as suits a number of trees.
    """

    low: int
    high: int
    _: KW_ONLY
    log: bool = False

    def __post_init__(self) -> None:
        _set_range(self, _as_whole(self.low, "low"), _as_whole(self.high, "high"))

    @property
    def _n_values(self) -> float:
        return self.high - self.low + 1

    def _numbers(self, positions: Floats) -> Floats:
        if not self.log:
            return self.low + _cells(positions, self._n_values)
        reals = _interpolated(positions, self.low - 0.5, self.high + 0.5, self.log)
        return np.rint(reals).clip(self.low, self.high)

    def _positions(self, numbers: Floats) -> Floats:
        if not self.log:
            return (numbers - self.low + 0.5) / self._n_values
        return _shares(numbers, self.low - 0.5, self.high + 0.5, self.log)

    _value = staticmethod(int)

    def _number(self, value: object) -> float | None:
        number = _within(value, self.low, self.high)
        return number if number is not None and number.is_integer() else None


@dataclass(frozen=True)
class Choice(Stored):
    """One of `values`, which may be any objects. The function gets the very object.

    If all are numbers, such as the sizes in a catalogue, the search takes those that are next in
    size to be alike. Other values have no order.
    """

    values: tuple[Any, ...]

    def __init__(self, values: Iterable[Any]) -> None:
        if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
            raise TypeError(f"values must be a sequence, not {type(values).__name__}")
        given = tuple(values.tolist() if isinstance(values, np.ndarray) else values)
        if not given:
            raise ValueError("values must hold at least one value")
        object.__setattr__(self, "values", given)
        for i, value in enumerate(given):
            if self._number(value) != i:
                raise ValueError(f"values has {value!r} more than once")

    @property
    def _n_values(self) -> float:
        return len(self.values)

    @property
    def _is_ordered(self) -> bool:
        return all(_is_number(value) and not math.isnan(value) for value in self.values)

    def _order(self) -> Floats:
        """The index of the value in each cell."""
        indices = range(len(self.values))
        order = sorted(indices, key=self.values.__getitem__) if self._is_ordered else indices
        return np.array(order, float)

    def _numbers(self, positions: Floats) -> Floats:
        return self._order()[_cells(positions, self._n_values).astype(np.intp)]

    def _positions(self, numbers: Floats) -> Floats:
        return (self._order().argsort()[numbers.astype(np.intp)] + 0.5) / self._n_values

    def _value(self, number: float) -> Any:
        return self.values[int(number)]

    def _number(self, value: object) -> float | None:
        """The very object is found first, then an equal one of its type, then any equal one."""
        for i, own in enumerate(self.values):
            if own is value:
                return i
        equal = [i for i, own in enumerate(self.values) if _are_equal(own, value)]
        return min(equal, key=lambda i: type(self.values[i]) is not type(value), default=None)


Variable: TypeAlias = Real | Integer | Choice


def as_variables(variables: object) -> dict[str, Variable]:
    """A `variables` argument, checked."""
    if not isinstance(variables, Mapping):
        raise TypeError(
            f'variables must be a mapping such as {{"width": Real(1, 5)}}, '
            f"not {type(variables).__name__}"
        )
    if not variables:
        raise ValueError("variables must hold at least one variable")
    for name, variable in variables.items():
        if not isinstance(name, str) or not name.strip():
            raise TypeError(f"the name of a variable must be a string, not {name!r}")
        if not isinstance(variable, Real | Integer | Choice):
            raise TypeError(
                f"variable {name!r} must be a Real, an Integer or a Choice, not {variable!r}"
            )
    return dict(variables)


def _set_range(variable: Real | Integer, low: float, high: float) -> None:
    log = as_flag(variable.log, "log")
    if low > high:
        raise ValueError(f"low must be at most high, but they are {low} and {high}")
    if log and low <= 0:
        raise ValueError(f"with log=True, low must be above 0, not {low}")
    vars(variable).update(low=low, high=high, log=log)


def _as_whole(value: object, name: str) -> int:
    if isinstance(value, float) and value.is_integer():  # people write 1e3
        value = int(value)
    most = LARGEST_EXACT_INTEGER // 4  # so that the centres of the cells are exact too
    return as_count(value, name, least=-most, most=most)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _within(value: Any, low: float, high: float) -> float | None:
    is_number = type(value) is float or _is_number(value)
    return float(value) if is_number and low <= value <= high else None


def _are_equal(a: object, b: object) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return bool(np.array_equal(a, b))  # type: ignore[arg-type]
    try:
        return bool(a == b)
    except (TypeError, ValueError):  # as data frames raise
        return False


def _cells(positions: Floats, count: float) -> Floats:
    return np.floor(positions * count).clip(0, count - 1)


def _interpolated(shares: Floats, low: float, high: float, log: bool) -> Floats:
    if not log:
        return low + shares * (high - low)
    start, end = logarithms(np.array([low, high]))
    return exponentials(start + shares * (end - start))


def _shares(numbers: Floats, low: float, high: float, log: bool) -> Floats:
    """The inverse of `_interpolated`."""
    if log:
        numbers, (low, high) = logarithms(numbers), logarithms(np.array([low, high]))
    return np.full(len(numbers), 0.5) if low == high else (numbers - low) / (high - low)
