"""Moves proposals onto the surface on which the equality constraints are predicted to hold."""

from __future__ import annotations

import numpy as np

from moarchive._core.nearest.kernels import logarithms
from moarchive._core.validation import Floats, Indices
from moarchive.algorithms._interpolation import (
    Interpolant,
    exact_polynomial,
    smooth_interpolant,
    squared_distances,
)
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.function._variables import Choice, Real

EARLY_TRIALS = 60  # every model has these: they lie off the surface, and so tell its slope
NEAR_TRIALS = 240  # and these, the nearest to the proposals
RECENT_TRIALS = 2000  # among which those are sought
PROPOSALS_AT_ONCE = 200  # that share a model
ACCURACY = 0.02  # of the models and of the moves, as a share of an equality's tolerance
ROUNDING = 1e-13  # the accuracy that floats allow, as a share of an output's greatest miss
LEAST_SLOPE = 1e-7  # in that unit: a lesser slope is noise
NEWTON_STEPS = 20
LONGEST_STEP = 0.3


def onto_equalities(observations: Observations, positions: Floats) -> Floats:
    """The positions, with their real variables moved a short way to where the equalities hold.

    Each equality is interpolated from the trials near the positions. That is exact for a
    polynomial of low degree, and improves with every trial for others. The moves stay in the unit
    cube. Nothing moves while there are too few trials, or if all have met the equalities.
    """
    space = observations.space
    n_reals = np.count_nonzero(space.n_values == np.inf)
    if not (n_reals and observations.is_equality.any()):
        return positions
    lower, upper = observations.limits[observations.is_equality].T
    misses = observations.outputs[:, observations.is_equality] - (lower / 2 + upper / 2)
    usable = np.flatnonzero(np.isfinite(misses).all(axis=1))
    tolerances = upper / 2 - lower / 2
    if len(usable) < n_reals + 2 or (np.abs(misses[usable]) <= tolerances).all():
        return positions
    usable = np.concatenate([usable[:EARLY_TRIALS], usable[EARLY_TRIALS:][-RECENT_TRIALS:]])
    features, moved = _Features(space), positions.copy()
    known, misses = features.at(observations.positions[usable]), misses[usable]
    for start in range(0, len(moved), PROPOSALS_AT_ONCE):
        block = moved[start : start + PROPOSALS_AT_ONCE]
        near = _near_trials(known, features.at(block))
        models, accuracies = _models(known[near], misses[near], tolerances)
        if models:
            _project(block, features, models, np.array(accuracies))
    return moved


class _Features:
    """What the models are functions of, each from -1/2 to 1/2.

    These are the values of the numeric variables, since sums of those are the usual equalities,
    then the positions of those on a log scale, and an indicator for each unordered value.
    """

    def __init__(self, space: DesignSpace) -> None:
        self.space = space
        self.kinds = list(space.variables.values())
        self.reals = np.flatnonzero(space.n_values == np.inf)
        self.logs = [j for j, kind in enumerate(self.kinds) if getattr(kind, "log", False)]

    def at(self, positions: Floats) -> Floats:
        rows = self.space.rows_at(positions)
        shares, indicators = self.space.positions(rows), []
        log_positions = shares[:, self.logs]
        for j, kind in enumerate(self.kinds):
            if self.space.is_unordered[j]:
                shares[:, j] = 0.5
                indicators.append(rows[:, j, None] == np.arange(kind._n_values))
            elif kind._n_values > 1 and not isinstance(kind, Choice):
                shares[:, j] = (rows[:, j] - kind.low) / (kind.high - kind.low)
            elif isinstance(kind, Choice) and len(kind.values) > 1:
                values = np.array(kind.values, float) / 2
                if np.isfinite(values).all() and np.ptp(values):
                    shares[:, j] = ((values - values.min()) / np.ptp(values))[
                        rows[:, j].astype(int)
                    ]
        return np.hstack([shares, log_positions, *indicators]) - 0.5

    def slopes(self, features: Floats, gradients: Floats) -> Floats:
        """From gradients by the features to those by the positions of the real variables."""
        slopes = gradients[:, : self.space.n_var].copy()
        for extra, j in enumerate(self.logs, self.space.n_var):
            if isinstance(kind := self.kinds[j], Real) and kind.low < kind.high:
                start, end = logarithms(np.array([kind.low, kind.high]))
                rates = (features[:, j] + 0.5 + kind.low / (kind.high - kind.low)) * (end - start)
                slopes[:, j] = slopes[:, j] * rates + gradients[:, extra]
        return slopes[:, self.reals]


def _near_trials(known: Floats, proposals: Floats) -> Indices:
    """The early trials, then each proposal's nearest one, then its second nearest, and so on."""
    if len(known) <= EARLY_TRIALS + NEAR_TRIALS:
        return np.arange(len(known))
    order = squared_distances(proposals, known[EARLY_TRIALS:]).argsort(axis=1, kind="stable")
    nearest = list(dict.fromkeys(order[:, :NEAR_TRIALS].T.ravel().tolist()))[:NEAR_TRIALS]
    return np.concatenate([np.arange(EARLY_TRIALS), np.array(nearest) + EARLY_TRIALS])


def _models(
    features: Floats, misses: Floats, tolerances: Floats
) -> tuple[list[Interpolant], list[float]]:
    """A model of each equality that some trial missed, in units of its greatest miss."""
    models, accuracies = [], []
    for column, tolerance in zip(misses.T, tolerances, strict=True):
        if (unit := np.abs(column).max()) > tolerance:
            accuracy = max(ACCURACY * tolerance / unit, ROUNDING)
            data = features, column / unit, accuracy
            models.append(exact_polynomial(*data) or smooth_interpolant(*data))
            accuracies.append(accuracy)
    return models, accuracies


def _project(
    positions: Floats, features: _Features, models: list[Interpolant], accuracies: Floats
) -> None:
    """Newton's method, in place. A position that never arrives ends where it came nearest."""
    current, active = positions.copy(), np.arange(len(positions))
    least = np.full(len(positions), np.inf)
    for _ in range(NEWTON_STEPS):
        x = features.at(current)
        values, gradients = zip(*(model(x) for model in models), strict=True)
        misses = np.array(values)
        distances = np.abs(misses).sum(axis=0)
        is_nearer = distances < least[active]
        positions[active[is_nearer]] = current[is_nearer]
        least[active[is_nearer]] = distances[is_nearer]
        slopes = np.array([features.slopes(x, each) for each in gradients])
        reals = current[:, features.reals]
        steps = _steps_in_cube(reals, misses, slopes)
        steps *= LONGEST_STEP / np.abs(steps).max(axis=1, keepdims=True).clip(LONGEST_STEP)
        current[:, features.reals] = (reals + steps).clip(0, 1)
        goes_on = (np.abs(misses.T) > accuracies).any(axis=1) & steps.any(axis=1)
        current, active = current[goes_on], active[goes_on]
        if not len(active):
            return


def _steps_in_cube(reals: Floats, misses: Floats, slopes: Floats) -> Floats:
    """The shortest steps that cancel the misses, with variables held at the bounds they cross."""
    held, is_free = np.zeros_like(reals), np.ones(reals.shape, bool)
    while True:
        steps = held + _shortest_steps(misses + (slopes * held).sum(axis=2), slopes * is_free)
        crosses = is_free & ((reals + steps < 0) | (reals + steps > 1))
        if not crosses.any():
            return steps
        held = np.where(crosses, np.where(steps < 0, -reals, 1 - reals), held)
        is_free &= ~crosses


def _shortest_steps(misses: Floats, slopes: Floats) -> Floats:
    """By Gram-Schmidt, from (m, k) misses and (m, k, n) slopes. It skips a dependent equality."""
    steps = np.zeros(slopes.shape[1:])
    basis: list[Floats] = []
    for miss, slope in zip(misses, slopes, strict=True):
        direction = slope
        for unit in basis:
            direction = direction - unit * (direction * unit).sum(axis=1, keepdims=True)
        length = np.sqrt(np.square(direction).sum(axis=1, keepdims=True))
        length[length < LEAST_SLOPE] = np.inf
        basis.append(direction / length)
        steps -= basis[-1] * (miss + (slope * steps).sum(axis=1))[:, None] / length
    return steps
