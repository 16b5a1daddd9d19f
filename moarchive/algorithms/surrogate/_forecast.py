"""The predictions of all the models for some candidates."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._surrogate import Surrogate

# The power of the chance of success. Where calls fail, no trial refutes what the other models hope.
CAUTION = 3
SAFE_TRIALS = 4  # after so many feasible ones in a row, the edge of a plateau is doubted
DOUBT = 4  # the factor on its deviations


class Forecast:
    """What the models say of some positions, in the warped scale of each."""

    def __init__(self, surrogate: Surrogate, positions: Floats) -> None:
        self.surrogate, self.positions = surrogate, positions
        self.means: dict[int, Floats] = {}
        self.variances: dict[int, Floats] = {}
        self._whitened: dict[int, Floats] = {}
        for column, model in surrogate.models.items():
            predicted = model.process.predict(positions)
            self.means[column], self.variances[column], self._whitened[column] = predicted
        success = surrogate.success
        self.log_success = success.log_chances(positions) if success else np.zeros(len(positions))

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

    def outcomes(self, which: Indices, deviations: Floats) -> Floats:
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

    def points(self, which: Indices, deviations: float = 0.0) -> Floats:
        return self.outcomes(which, np.array([deviations]))[:, :, 0]

    def log_feasibility(self, which: Indices, is_bold: bool) -> Floats:
        """The logarithm of the chance that a call succeeds and meets every constraint.

        is_bold: count an equality as met where it is predicted to be, however unsure that is.
        """
        evidence, total = self.surrogate.evidence, CAUTION * self.log_success[which]
        for column, limits in enumerate(evidence.limits, evidence.n_obj):
            if model := self.surrogate.models.get(column):
                noise = model.process.amplitude * model.process.covariance.noise
                deviations = np.sqrt(self.variances[column][which] + noise)
                low, high = (model.warp(limits)[:, None] - self.means[column][which]) / deviations
                if is_bold and evidence.is_equality[column - evidence.n_obj]:
                    total -= np.clip(0, low, high) ** 2 / 2
                elif evidence.plateaus[column] and not evidence.violations[-SAFE_TRIALS:].any():
                    # Trials on a plateau do not show where it ends, so one has to go beyond it.
                    total += _log_chance_between(low / DOUBT, high / DOUBT)
                else:
                    total += _log_chance_between(low, high)
        return total


def _log_chance_between(low: Floats, high: Floats) -> Floats:
    """For a standard normal variable. By symmetry it is found in the lower tail, which is exact."""
    from scipy.special import log_ndtr

    near, far = log_ndtr([np.minimum(high, -low), np.minimum(low, -high)])
    return np.asarray(near + np.log(np.maximum(-np.expm1(far - near), 1e-12)))
