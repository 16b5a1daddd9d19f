"""The model of one output: a warp, and a Gaussian process of the warped values."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._censoring import below_zero
from moarchive.algorithms.surrogate._gaussian_process import (
    Covariance,
    GaussianProcess,
    factorise,
    first_parameters,
    fit,
    misfits,
    whiten,
)
from moarchive.algorithms.surrogate._warp import SHAPES, Warp


class Model:
    """Predicts an output from its values at the first positions. The others count as visited.

    settings: the index of the warp's shape, and then the parameters of the covariance.
    has_floor: the output is never below its least value, as a violation is never below 0. Trials
        at that value then only say that a smooth function is at most so high there.
    """

    def __init__(
        self,
        settings: Floats,
        positions: Floats,
        values: Floats,
        is_unordered: NDArray[np.bool_],
        has_floor: bool = False,
    ) -> None:
        self.warp = Warp(values, int(settings[0]))
        self.floor = values.min() if has_floor else -np.inf
        covariance = Covariance(settings[1:], is_unordered)
        targets, noises = self.warp(values), np.zeros(len(positions))
        if has_floor:
            flat = np.flatnonzero(values == self.floor)
            targets[flat], noises[flat] = _censored(covariance, positions, targets, flat)
        self.process = GaussianProcess(covariance, positions, targets, noises)

    def values(self, targets: Floats) -> Floats:
        """The output for which values of the process stand."""
        return np.asarray(np.maximum(self.warp.inverse(targets), self.floor))


def model_settings(
    starts: list[Floats],
    positions: Floats,
    values: Floats,
    is_unordered: NDArray[np.bool_],
    has_floor: bool,
) -> Floats:
    """The best settings that a short search from each start finds, for values that differ."""
    warps = [Warp(values, shape) for shape in range(len(SHAPES))]
    above = values > values.min()
    if has_floor and above.sum() >= positions.shape[1] + 2 and np.ptp(values[above]):
        positions, values = positions[above], values[above]
    targets = np.array([warp(values) for warp in warps])
    slopes = np.array([warp.log_slope(values) for warp in warps])
    found = []
    for start in starts:
        losses = misfits(Covariance(start[1:], is_unordered), positions, targets) - slopes
        shape = int(losses.argmin())
        parameters, loss = fit(start[1:], positions, targets[shape], is_unordered)
        found.append((loss - slopes[shape], shape, *parameters))
    return np.array(min(found)[1:])


def first_settings(n_var: int) -> Floats:
    return np.array([0, *first_parameters(n_var)])


def _censored(
    covariance: Covariance, positions: Floats, targets: Floats, flat: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """The targets and the noises that stand for the trials on the floor, given the others."""
    exact = np.setdiff1d(np.arange(len(targets)), flat)
    floor, known, unknown = targets[flat[0]], positions[exact], positions[flat]
    factor = factorise(covariance(known, known), covariance.noise)
    cross = whiten(factor, covariance(unknown, known))
    residuals = whiten(factor, targets[None, exact])[0]
    scale = np.sqrt((residuals @ residuals + 1) / (len(exact) + 1))
    left = covariance(unknown, unknown) - cross @ cross.T + covariance.noise * np.eye(len(flat))
    values, noises, _ = below_zero((cross @ residuals - floor) / scale, left)
    return floor + scale * values, noises
