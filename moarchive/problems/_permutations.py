"""Trying every permutation of a very small problem."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import permutations

import numpy as np

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive.extend._space import SpaceRun

LONGEST = 7


def offer_every_permutation(run: SpaceRun, n: int, measure: Callable[[Solutions], Floats]) -> bool:
    """Offer the run all of them, if there are few and the budget allows. Returns whether it did."""
    if n > LONGEST or math.factorial(n) > (run.budget.evaluations or math.inf):
        return False
    solutions = np.array(list(permutations(range(n))), np.int32)
    counts: list[int] = []

    def offer(front: Front, meter: Meter) -> None:
        counts.append(meter.grant(len(solutions)))
        some = solutions[: max(counts[0], 1)]
        front.extend(measure(some), some)

    run.do([offer])
    return counts == [len(solutions)]
