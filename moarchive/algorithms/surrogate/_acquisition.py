"""What a candidate is worth: its expected hypervolume improvement, if it is feasible."""

from __future__ import annotations

import numpy as np

from moarchive._core.ranking.kernels import first_front
from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._kernels import expected_improvements
from moarchive.algorithms.surrogate._surrogate import Surrogate

# A normal distribution as a few outcomes, in deviations from its mean.
OUTCOMES = np.array([-3.0, -2.0, -1.25, -0.6, 0.0, 0.6, 1.25, 2.25])
CHANCES = np.array([0.006, 0.046, 0.125, 0.205, 0.236, 0.205, 0.137, 0.04])
NO_GAIN = -200.0  # the logarithm that stands for no improvement


class Forecast:
    """What the models say of some positions, in the warped scale of each."""

    def __init__(self, surrogate: Surrogate, positions: Floats) -> None:
        self.surrogate, self.positions = surrogate, positions
        self.means, self.variances, self._whitened = {}, {}, {}
        for column, model in surrogate.models.items():
            predicted = model.process.predict(positions)
            self.means[column], self.variances[column], self._whitened[column] = predicted
        self.log_success = _log_success(surrogate, positions)

    def visit(self, index: int) -> None:
        """Reduce the variances as the evaluation of one of the positions will."""
        for column, model in self.surrogate.models.items():
            process, whitened = model.process, self._whitened[column]
            prior = process.covariance(self.positions[index, None], self.positions)[0]
            shared = prior - whitened @ whitened[index]
            own = self.variances[column][index] / process.amplitude + process.covariance.noise
            shared /= np.sqrt(max(own, shared[index]))
            most = np.sqrt(self.variances[column] / process.amplitude)
            shared = shared.clip(-most, most)  # which only rounding exceeds
            self._whitened[column] = np.column_stack([whitened, shared])
            left = self.variances[column] - process.amplitude * shared**2
            self.variances[column] = np.maximum(left, 1e-6 * self.variances[column])

    def outcomes(self, which: Indices, deviations: Floats = OUTCOMES) -> Floats:
        """The (k, n_obj, n_outcomes) objectives at so many deviations from their means."""
        evidence = self.surrogate.evidence
        outcomes = np.empty((len(which), evidence.n_obj, len(deviations)))
        for j in range(evidence.n_obj):
            if model := self.surrogate.models.get(j):
                spreads = np.sqrt(self.variances[j][which, None]) * deviations
                outcomes[:, j] = model.values(self.means[j][which, None] + spreads)
            else:
                outcomes[:, j] = evidence.values[-1, j]
        return outcomes

    def log_feasibility(self, which: Indices) -> Floats:
        """The logarithm of the chance that a call succeeds and meets every constraint."""
        from scipy.special import log_ndtr

        evidence, total = self.surrogate.evidence, self.log_success[which]
        for column, limits in enumerate(evidence.limits, evidence.n_obj):
            if model := self.surrogate.models.get(column):
                noise = model.process.amplitude * model.process.covariance.noise
                deviations = np.sqrt(self.variances[column][which] + noise)
                low, high = (model.warp(limits)[:, None] - self.means[column][which]) / deviations
                # By symmetry, the interval is taken in the lower tail, where no digits are lost.
                near, far = log_ndtr([np.minimum(high, -low), np.minimum(low, -high)])
                total += near + np.log(np.maximum(-np.expm1(far - near), 1e-12))
        return total


class Acquisition:
    """Scores candidates against the front, and against the designs that are expected to join it."""

    def __init__(self, surrogate: Surrogate, rng: np.random.Generator) -> None:
        evidence = surrogate.evidence
        self.front = evidence.points(evidence.front)
        if len(self.front):
            self.ideal = self.front.min(axis=0)
            self.extent = _extent(
                self.front - self.ideal, evidence.values[:, : evidence.n_obj], rng
            )
            self.front = (self.front - self.ideal) / self.extent
            if len(evidence.pending):
                self.expect(Forecast(surrogate, evidence.pending), np.arange(len(evidence.pending)))

    def scores(self, forecast: Forecast, which: Indices) -> Floats:
        """Logarithms of the worth. While nothing is feasible, only feasibility counts."""
        scores = forecast.log_feasibility(which)
        if not len(self.front):
            return scores
        outcomes = (forecast.outcomes(which) - self.ideal[:, None]) / self.extent[:, None]
        gains = expected_improvements(self.front, outcomes, CHANCES, np.ones(len(self.ideal)))
        scores += np.log(np.maximum(gains, np.exp(NO_GAIN)))
        return scores

    def expect(self, forecast: Forecast, which: Indices) -> None:
        """Add to the front the predictions for those of the designs that are probably feasible."""
        if len(self.front):
            likely = which[forecast.log_feasibility(which) > np.log(0.2)]
            points = (forecast.outcomes(likely, np.zeros(1))[:, :, 0] - self.ideal) / self.extent
            points = np.vstack([self.front, points])
            self.front = points[first_front(points, False)]


def _extent(front: Floats, points: Floats, rng: np.random.Generator) -> Floats:
    """How far the reference point is from the ideal point, which is at 0."""
    extent = front.max(axis=0)
    if rng.random() < 0.7:
        typical = np.array([np.quantile(c[c > 0], 0.3) if c.any() else 0 for c in front.T])
        extent = np.minimum(extent, 10 * typical)
    margin = 0.1 + 1 / len(front)
    if rng.random() < 0.1:
        margin = 1
    return np.asarray(np.where(extent > 0, extent * (1 + margin), 1.0))


def _log_success(surrogate: Surrogate, positions: Floats) -> Floats:
    from scipy.special import log_ndtr

    if (model := surrogate.success) is None:
        return np.zeros(len(positions))
    means, variances, _ = model.process.predict(positions)
    noise = model.process.amplitude * model.process.covariance.noise
    halfway = model.warp(np.array(0.5))
    return np.asarray(3 * log_ndtr((means - halfway) / np.sqrt(variances + noise)))
