"""Ten problems of the RE suite: their boxes. Their fronts are not shipped."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive.problems.continuous.suite._benchmark import Benchmark, fixed

# The lower and the upper corner, by number. A number's first digit counts the objectives.
BOXES: dict[int, tuple[list[float], list[float]]] = {
    21: ([1, math.sqrt(2), math.sqrt(2), 1], [3] * 4),
    22: ([0.2, 0, 0], [15, 20, 40]),
    23: ([1, 1, 10, 10], [100, 100, 200, 240]),
    24: ([0.5, 0.5], [4, 50]),
    31: ([1e-5, 1e-5, 1], [100, 100, 3]),
    33: ([55, 75, 1000, 11], [80, 110, 3000, 20]),
    34: ([1] * 5, [3] * 5),
    37: ([0] * 4, [1] * 4),
    41: ([0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4], [1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2]),
    61: ([0.01] * 3, [0.45, 0.1, 0.1]),
}

# The areas of reinforcement in RE22. The authors' list has "3,10" where 3.10 was evidently meant,
# so 10 stands early, and wins a tie with 9.48.
# fmt: off
AREAS = (
    0.2, 0.31, 0.4, 0.44, 0.6, 0.62, 0.79, 0.8, 0.88, 0.93, 1, 1.2, 1.24, 1.32, 1.4, 1.55, 1.58,
    1.6, 1.76, 1.8, 1.86, 2, 2.17, 2.2, 2.37, 2.4, 2.48, 2.6, 2.64, 2.79, 2.8, 3, 3.08, 10, 3.16,
    3.41, 3.52, 3.6, 3.72, 3.95, 3.96, 4, 4.03, 4.2, 4.34, 4.4, 4.65, 4.74, 4.8, 4.84, 5, 5.28, 5.4,
    5.53, 5.72, 6, 6.16, 6.32, 6.6, 7.11, 7.2, 7.8, 7.9, 8, 8.4, 8.69, 9, 9.48, 10.27, 11, 11.06,
    11.85, 12, 13, 14, 15,
)
# fmt: on


class RE(Benchmark):
    """The engineering problems of Tanabe and Ishibuchi (2020)."""

    _family = "re"
    _has_front = False

    def __init__(self, number: int, *, n_obj: int | None, n_var: int | None) -> None:
        lower, upper = BOXES[number]
        fixed(n_var, "n_var", len(lower))
        constants = (*AREAS, 0) if number == 22 else ()
        super().__init__(number, lower, upper, fixed(n_obj, "n_obj", number // 10), constants)

    def evaluate(self, solutions: ArrayLike) -> Floats:
        """The (k, n_obj) objectives of k vectors. At a pole of RE22 or RE33 the last is inf."""
        return self._points(self._box.admit(solutions, "solutions"))

    def _assess(self, solutions: Solutions) -> tuple[Floats, Floats]:
        """Algorithms scale the objectives, so to them a pole is finite and infeasible."""
        points = self._points(solutions)
        is_pole = np.isinf(points[:, -1])
        points[is_pole, -1] = 0
        return points, is_pole.astype(np.float64)

    def _front(self, count: int) -> Floats:
        raise ValueError(
            f"the front of {self.name} is not shipped with moarchive: it has no formula, and the "
            "authors' approximation is at https://github.com/ryojitanabe/reproblems"
        )
