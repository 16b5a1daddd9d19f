"""What a candidate is worth: its expected hypervolume improvement, if it is feasible."""

from __future__ import annotations

import numpy as np

from moarchive._core.ranking.kernels import first_front
from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._forecast import Forecast
from moarchive.algorithms.surrogate._kernels import expected_improvements

# A normal distribution as a few outcomes, in deviations from its mean.
OUTCOMES = np.array([-3.0, -2.0, -1.25, -0.6, 0.0, 0.6, 1.25, 2.25])
CHANCES = np.array([0.006, 0.046, 0.125, 0.205, 0.236, 0.205, 0.137, 0.04])
RAYS = 128
CURIOSITY = 1e-12  # the worth of a unit of variance, which decides where no gain is expected


class Acquisition:
    """Scores candidates against the front, and against the designs that are expected to join it.

    forecast: that of some candidates, which show how far the front may reach.
    """

    def __init__(self, forecast: Forecast, rng: np.random.Generator) -> None:
        surrogate, evidence = forecast.surrogate, forecast.surrogate.evidence
        # Only a design next to an earlier one is sure to meet an equality. So that the front can
        # grow, a miss is risked after each hit, and now and then besides.
        self.is_bold = bool(evidence.violations[-1] == 0 or rng.random() < 0.2)
        inside = 1 - rng.random((evidence.n_obj, RAYS))
        self.rays = inside.max(axis=0) / inside
        self.front = evidence.points(evidence.front)
        likely = self._likely(forecast, np.arange(len(forecast.positions)), 0.5)
        hoped = _nondominated(np.vstack([self.front, forecast.points(likely, 1.0)]))
        self.frame = (
            _frame(hoped, evidence.values[:, : evidence.n_obj], rng) if len(hoped) else None
        )
        if len(evidence.pending):
            self.expect(Forecast(surrogate, evidence.pending), np.arange(len(evidence.pending)))

    def scores(self, forecast: Forecast, which: Indices) -> Floats:
        """Logarithms of the worth. While nothing seems feasible, only feasibility counts."""
        scores = forecast.log_feasibility(which, self.is_bold)
        if self.frame is None:
            return scores
        ideal, extent = self.frame
        outcomes = (forecast.outcomes(which, OUTCOMES) - ideal[:, None]) / extent[:, None]
        front, ref = (self.front - ideal) / extent, np.ones(len(ideal))
        gains = expected_improvements(front, outcomes, CHANCES, ref, self.rays).clip(0, 1e300)
        variances = sum(each[which] for each in forecast.variances.values())
        return np.asarray(scores + np.log(gains + CURIOSITY * variances + 1e-300))

    def expect(self, forecast: Forecast, which: Indices) -> None:
        """Add to the front the predictions for those of the designs that may well be feasible."""
        points = forecast.points(self._likely(forecast, which, 0.2))
        self.front = _nondominated(np.vstack([self.front, points]))

    def _likely(self, forecast: Forecast, which: Indices, chance: float) -> Indices:
        return np.extract(forecast.log_feasibility(which, self.is_bold) > np.log(chance), which)


def _nondominated(points: Floats) -> Floats:
    return points[first_front(points, False)] if len(points) else points


def _frame(front: Floats, points: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The ideal point, and how far beyond it the reference point is.

    No one reference point suits every front, so it varies between rounds. Most leave out a far
    tail, as next to a pole, which would take all the effort. A few look well beyond the front.
    """
    ideal = front.min(axis=0)
    front = front - ideal
    extent, draw = front.max(axis=0), rng.random()
    if draw < 0.1:
        extent = np.maximum(1.5 * extent, np.quantile(points - ideal, 0.9, axis=0))
    elif draw < 0.7:
        typical = [np.quantile(each[each > 0], 0.3) if each.any() else 0 for each in front.T]
        extent = np.minimum(extent, 10 * np.array(typical))
    return ideal, np.where(extent > 0, extent * (1.1 + 1 / len(front)), 1.0)
