"""The trials as the models see them: without units, and with no infinite value."""

from __future__ import annotations

import numpy as np

from moarchive._core.ranking.kernels import first_front, pareto_ranks
from moarchive._core.validation import Floats, Indices
from moarchive.problems.function._observations import Observations

FARTHEST = 1e30  # in typical distances from the median


class Evidence:
    """What the trials so far say, of which at least one has succeeded.

    Attributes:
        positions: Those of the trials that succeeded.
        values: Their objectives and then their constrained outputs, each on a scale of its own.
        limits: The (n_constraints, 2) limits on those scales.
        violations: How far each trial is from feasible, which is 0 if it is.
        front: The indices of the feasible trials that no other dominates.
        failures: The positions of the trials that failed.
        pending: The positions of the designs that are out.
    """

    def __init__(self, observations: Observations) -> None:
        self.n_obj = n_obj = observations.n_obj
        failed = np.isnan(observations.points[:, 0])
        self.positions = observations.positions[~failed]
        self.failures = observations.positions[failed]
        self.pending = observations.space.positions(observations.pending)
        outputs = observations.outputs[~failed]
        table = np.hstack([observations.points[~failed], outputs])
        limits = np.vstack([np.tile([-np.inf, np.inf], (n_obj, 1)), observations.limits])
        scaled = np.array([_standardised(*each) for each in zip(table.T, limits, strict=True)])
        self.values, self.limits = np.ascontiguousarray(scaled[:, :-2].T), scaled[n_obj:, -2:]

        is_beyond = observations.excesses(outputs) > 0
        scaled_outputs = self.values[:, n_obj:]
        excesses = np.abs(scaled_outputs - scaled_outputs.clip(*self.limits.T))
        self.violations = (is_beyond * np.maximum(np.log1p(excesses), 1e-300)).sum(axis=1)
        feasible = np.flatnonzero(self.violations == 0)
        self.front = (
            feasible[first_front(self.points(feasible), False)] if len(feasible) else feasible
        )

    def points(self, trials: Indices) -> Floats:
        return np.ascontiguousarray(self.values[trials, : self.n_obj])

    def best(self, least: int) -> Indices:
        """The front, and the next best trials if it has fewer than `least`."""
        if len(self.front) >= least:
            return self.front
        ranks = pareto_ranks(self.points(np.arange(len(self.values))))
        return np.lexsort([ranks, self.violations])[:least]


def _standardised(values: Floats, limits: Floats) -> Floats:
    """An output's values and then its two limits, in typical distances from the median.

    They are rounded, so that the last bits, which change with the units, do not steer the search.
    An infinite value is put a little beyond all else.
    """
    known = np.concatenate([values, limits]) / 4  # so that no difference overflows
    is_finite = np.isfinite(known)
    sample = known[: len(values)][is_finite[: len(values)]]
    if len(sample) == 0 or sample.min() == sample.max():
        sample = np.append(known[is_finite], [] if is_finite.any() else [0.0])
    centre = np.sort(sample)[len(sample) // 2]
    distances = np.sort(np.abs(sample[sample != centre] - centre))
    with np.errstate(over="ignore"):
        scaled = (known - centre) / (distances[len(distances) // 2] if len(distances) else 1)
    scaled = np.where(is_finite, scaled.clip(-FARTHEST, FARTHEST), scaled)
    scaled = scaled.astype(np.float32).astype(float)
    finite = scaled[is_finite]
    scaled[:-2] = scaled[:-2].clip(finite.min(initial=0) - 1, finite.max(initial=0) + 1)
    return np.asarray(scaled)
