"""The trials as the models see them: without units, and with no infinite value."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.ranking.kernels import first_front, pareto_ranks
from moarchive._core.validation import Floats, Indices
from moarchive.problems.function._observations import Observations

FARTHEST = 1e30  # in typical distances
FINEST = 2.0**-30
LEAST_PLATEAU = 3  # different designs


class Evidence:
    """What the trials so far say, of which at least one has succeeded.

    Attributes:
        positions: Those of the trials that succeeded.
        values: Their objectives and then their constrained outputs, each on a scale of its own.
        limits: The (n_constraints, 2) limits on those scales.
        plateaus: For each column, how many designs share its least value, or 0 if few do.
        violations: How far each trial is from feasible, which is 0 if it is.
        is_flag: Whether each column is a constrained output that only says yes or no.
        is_refused: Whether one of those says no to each trial.
        has_just_missed_equality: Whether the last trial did.
        front: The indices of the feasible trials that no other dominates.
        failures: The positions of the trials that failed.
        pending: The positions of the designs that are out.
    """

    def __init__(self, observations: Observations) -> None:
        self.n_obj = n_obj = observations.n_obj
        self.is_equality = observations.is_equality
        self.is_unordered = observations.space.is_unordered
        failed = np.isnan(observations.points[:, 0])
        self.positions = observations.positions[~failed]
        self.failures = observations.positions[failed]
        self.pending = observations.space.positions(observations.pending)
        outputs = observations.outputs[~failed]
        table = np.hstack([observations.points[~failed], outputs])
        limits = np.vstack([np.tile([-np.inf, np.inf], (n_obj, 1)), observations.limits])
        scaled = np.array([_standardised(*each) for each in zip(table.T, limits, strict=True)])
        self.values, self.limits = np.ascontiguousarray(scaled[:, :-2].T), scaled[n_obj:, -2:]
        self.plateaus = [self._plateau(each) for each in self.values.T[:n_obj]]
        for each, limits in zip(self.values.T[n_obj:], self.limits, strict=True):
            self.plateaus.append(self._allowed_plateau(each, limits))

        is_beyond = observations.excesses(outputs) > 0
        scaled_outputs = self.values[:, n_obj:]
        excesses = np.abs(scaled_outputs - scaled_outputs.clip(*self.limits.T))
        self.violations = (is_beyond * np.maximum(np.log1p(excesses), 1e-300)).sum(axis=1)
        self.is_flag = np.zeros(len(table.T), bool)
        self.is_flag[n_obj:] = [
            _is_flag(*each) for each in zip(outputs.T, is_beyond.T, strict=True)
        ]
        self.is_refused = np.asarray(is_beyond[:, self.is_flag[n_obj:]].any(axis=1))
        is_missed = is_beyond[-1] & self.is_equality & ~self.is_flag[n_obj:]
        self.has_just_missed_equality = bool(is_missed.any())
        feasible = np.flatnonzero(self.violations == 0)
        self.front = (
            feasible[first_front(self.points(feasible), False)] if len(feasible) else feasible
        )

    @property
    def is_flat(self) -> bool:
        """Whether the outputs that matter now have been the same in every trial."""
        if len(self.front):
            return not np.ptp(self.values[:, : self.n_obj], axis=0).any()
        return not np.ptp(self.violations)

    def points(self, trials: Indices) -> Floats:
        return np.ascontiguousarray(self.values[trials, : self.n_obj])

    def best(self, least: int) -> Indices:
        """The front, and the next best trials if it has fewer than `least`."""
        if len(self.front) >= least:
            return self.front
        ranks = pareto_ranks(self.points(np.arange(len(self.values))))
        return np.lexsort([ranks, self.violations])[:least]

    def _plateau(self, values: Floats) -> int:
        size = len({row.tobytes() for row in self.positions[values == values.min()]})
        return size if size >= LEAST_PLATEAU else 0

    def _allowed_plateau(self, values: Floats, limits: Floats) -> int:
        """A constrained output may rest on an allowed value, as a violation does.

        It is then turned, in place, so that this is its least value and it has no lower limit.
        """
        for sign in (1, -1):
            low, high = np.sort(sign * limits)
            if low <= (sign * values).min() <= high and (size := self._plateau(sign * values)):
                values *= sign
                limits[:] = -np.inf, high
                return size
        return 0


def _is_flag(values: Floats, is_beyond: NDArray[np.bool_]) -> bool:
    """Whether an output has two values, of which one is allowed."""
    return len(np.unique(values)) == 2 and 0 < is_beyond.sum() < len(values)


def _standardised(values: Floats, limits: Floats) -> Floats:
    """An output's values and then its two limits, in typical distances from one of the low values.

    They are rounded, so that the last bits, which change with the units, do not steer the search.
    An infinite value is put a little beyond all else.
    """
    known = np.concatenate([values, limits]) / 4  # so that no difference overflows
    is_finite = np.isfinite(known)
    sample = known[:-2][is_finite[:-2]]
    if len(sample) == 0 or sample.min() == sample.max():
        sample = known[is_finite] if is_finite.any() else np.zeros(1)
    centre = np.sort(sample)[len(sample) // 10]
    distances = np.sort(np.abs(sample[sample != centre] - centre))
    with np.errstate(over="ignore"):
        scaled = (known - centre) / (distances[len(distances) // 2] if len(distances) else 1)
    scaled = np.where(is_finite, scaled.clip(-FARTHEST, FARTHEST), known)
    scaled = (np.rint(scaled / FINEST) * FINEST).astype(np.float32).astype(float)
    finite = scaled[is_finite]
    scaled[:-2] = scaled[:-2].clip(finite.min(initial=0) - 1, finite.max(initial=0) + 1)
    return np.asarray(scaled)
