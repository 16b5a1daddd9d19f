"""One objective's coordinates, in the form in which the search computes distances."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from moarchive.problems._distances import Places
from moarchive.problems.tsp.large._kernels import Norm

_NORMS = {"MAN": Norm.MANHATTAN, "MAX": Norm.MAXIMUM}
_NEAREST, _UP = 0.5, 1 - 1e-9
_ROUNDINGS = {"EUC": _NEAREST, "MAN": _NEAREST, "MAX": _NEAREST, "CEIL": _UP, "ATT": _UP}


class Geometry:
    """`points` lie around the origin, and a distance of 1 between them is `unit` to the user.

    These distances only guide the search. What it reports is measured with the metric itself.
    """

    def __init__(self, places: Places) -> None:
        family = places.metric.split("_")[0]
        self._norm = _NORMS.get(family, Norm.EUCLIDEAN)
        self._rounding = _ROUNDINGS.get(family, 0.0)
        points = places.in_space()
        points = points - np.partition(points, len(points) // 2, axis=0)[len(points) // 2]
        exponent = 0 if self._rounding else math.frexp(np.abs(points).max())[1]
        self.points = np.ldexp(points, -exponent)  # no square overflows or vanishes
        self.unit = math.ldexp(1, exponent)

    def term(self, weight: float, threshold: float) -> dict[str, Any]:
        """Its part of a `LegCosts`. The threshold is in the user's units."""
        return {
            "axes": self.points.shape[1],
            "norm": self._norm,
            "rounding": self._rounding,
            "weight": weight,
            "threshold": threshold / self.unit,
        }
