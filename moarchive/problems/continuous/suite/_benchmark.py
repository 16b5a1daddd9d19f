"""What all test problems share: a compiled formula, and for most a front that is known."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.validation import Floats, as_count
from moarchive._engine.encoding import Solutions
from moarchive._pickling import as_call
from moarchive.problems._names import MAX_OBJECTIVES
from moarchive.problems.continuous._base import BoxProblem
from moarchive.problems.continuous.suite import _kernels

MAX_VARIABLES = 10**6
MAX_FRONT_POINTS = 10**7


class Benchmark(BoxProblem):
    """A test problem from `get`. Its objectives are all minimised."""

    _family: ClassVar[str]
    _has_front: ClassVar[bool] = True

    def __init__(
        self,
        number: int,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        constants: ArrayLike = (),
        **options: float,
    ) -> None:
        super().__init__(lower, upper, n_obj)
        self._number = number
        self._constants = np.array(constants, dtype=np.float64).ravel()
        self._options = options

    @property
    def name(self) -> str:
        """What `get` calls it."""
        return f"{self._family}{self._number or ''}"

    def front(self, count: int = 1000) -> Floats:
        """`count` points spread over the true Pareto front, in lexicographic order.

        They are the same on every call. A front of fewer points, as UF5's is, comes whole.
        The fronts of the RE problems are not shipped: they raise a ValueError.
        """
        points = self._front(as_count(count, "count", most=MAX_FRONT_POINTS))
        return points[np.lexsort(points.T[::-1])]

    def __repr__(self) -> str:
        options = {"n_obj": self.n_obj, "n_var": self.n_var, **self._options}
        return f"get({self.name!r}, {', '.join(f'{k}={v!r}' for k, v in options.items())})"

    def __reduce__(self) -> tuple[Any, ...]:
        sizes = {"n_obj": self.n_obj, "n_var": self.n_var}
        return as_call("moarchive.problems.get", name=self.name, **sizes, **self._options)

    def _front(self, count: int) -> Floats:
        raise NotImplementedError

    def _assess(self, solutions: Solutions) -> tuple[Floats, Floats]:
        return self._points(solutions), np.zeros(len(solutions))

    def _points(self, solutions: Solutions) -> Floats:
        rows = np.ascontiguousarray(solutions, dtype=np.float64)
        return _kernels.evaluate(self._family, self._number, self.n_obj, self._constants, rows)


def size(given: int | None, name: str, default: int, *, least: int) -> int:
    """A size that the user may choose."""
    return default if given is None else as_count(given, name, least=least, most=MAX_VARIABLES)


def objective_count(given: int | None, default: int) -> int:
    """The n_obj of a problem that takes any."""
    return default if given is None else as_count(given, "n_obj", least=2, most=MAX_OBJECTIVES)


def fixed(given: int | None, name: str, only: int) -> int:
    """A size that the user may only confirm."""
    if given is not None and as_count(given, name) != only:
        raise ValueError(f"{name} must be {only} for this problem, not {given}")
    return only


def box(n_var: int, n_position: int, low: float, high: float) -> tuple[Floats, Floats]:
    """The corners of a box: position variables from 0 to 1, then the others from low to high."""
    is_position = np.arange(n_var) < n_position
    return np.where(is_position, 0.0, low), np.where(is_position, 1.0, high)
