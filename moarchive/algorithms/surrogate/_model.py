"""The model of one output: a warp, and a Gaussian process of the warped values."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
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

FIT_STEPS = 15
LEAST_PLATEAU = 3  # trials that share the least value


def tune(
    settings: Floats | None,
    positions: Floats,
    values: Floats,
    is_unordered: NDArray[np.bool_],
    censor: bool,
    warped: bool = True,
    restart: bool = False,
) -> Floats:
    """Better settings for values that are not all equal: the warp's shape, then the parameters."""
    first = first_parameters(positions.shape[1])
    warps = [Warp(values, shape) for shape in range(len(SHAPES) if warped else 1)]
    if (
        censor
        and (above := values > values.min()).sum() >= positions.shape[1] + 2
        and has_plateau(values)
    ):
        positions, values = positions[above], values[above]
    targets = np.array([warp(values) for warp in warps])
    slopes = np.array([warp.log_slope(values) for warp in warps])
    starts = [first] if settings is None else [settings[1:], first][: 1 + restart]
    found = []
    for start in starts:
        losses = misfits(Covariance(start, is_unordered), positions, targets) - slopes
        shape = int(losses.argmin())
        parameters, loss = fit(start, positions, targets[shape], is_unordered, FIT_STEPS)
        found.append((loss - slopes[shape], shape, *parameters))
    return np.array(min(found)[1:])


def has_plateau(values: Floats) -> bool:
    return bool((values == values.min()).sum() >= LEAST_PLATEAU)


class Model:
    """Predicts an output from its values at the first positions. The others count as visited.

    floor: the output is never below its least value, as a violation is never below 0. Trials at
        that value then only say that a smooth function is at most so high there.
    """

    def __init__(
        self,
        settings: Floats,
        positions: Floats,
        values: Floats,
        is_unordered: NDArray[np.bool_],
        floor: bool = False,
    ) -> None:
        self.warp = Warp(values, int(settings[0]))
        self.floor = values.min() if floor else -np.inf
        covariance = Covariance(settings[1:], is_unordered)
        targets, noises = self.warp(values), np.zeros(len(positions))
        if floor:
            flat = np.flatnonzero(values == self.floor)
            targets[flat], noises[flat] = _censored(covariance, positions, targets, flat)
        self.process = GaussianProcess(covariance, positions, targets, noises)

    def values(self, targets: Floats) -> Floats:
        """The output for which the process stands."""
        return np.maximum(self.warp.inverse(targets), self.floor)


def _censored(
    covariance: Covariance, positions: Floats, targets: Floats, flat: NDArray[np.intp]
) -> tuple[Floats, Floats]:
    """Noisy targets that say about the same as "at most the floor", by expectation propagation."""
    from scipy.linalg.lapack import dtrtri
    from scipy.special import erfcx

    exact = np.setdiff1d(np.arange(len(targets)), flat)
    floor, known, unknown = targets[flat[0]], positions[exact], positions[flat]
    factor = factorise(covariance(known, known), covariance.noise)
    cross, residuals = (
        whiten(factor, covariance(unknown, known)),
        whiten(factor, targets[None, exact])[0],
    )
    scale = np.sqrt((residuals @ residuals + 1) / (len(exact) + 1))
    heights = (cross @ residuals - floor) / scale
    prior = covariance(unknown, unknown) - cross @ cross.T
    means, variances = heights, np.maximum(prior.diagonal(), 0) + covariance.noise
    precisions, shifts = np.zeros((2, len(flat)))
    for _ in range(5):
        deviations = np.sqrt(variances)
        z = np.clip(means / deviations, -5, 30)
        hazard = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
        shrink = hazard * (hazard - z)
        precision = shrink / (1 - shrink) / variances
        site = np.minimum(means, 30 * deviations) - deviations / (hazard - z)
        precisions += 0.6 * (precision - precisions)
        shifts += 0.6 * (precision * site - shifts)
        noises, sites = 1 / precisions, shifts / precisions
        inverse = dtrtri(factorise(prior, covariance.noise + noises), lower=True)[0]
        diagonal = (inverse**2).sum(axis=0)
        means = sites - inverse.T @ (inverse @ (sites - heights)) / diagonal
        variances = np.maximum(1 / diagonal - noises, covariance.noise)
    return floor + scale * sites, noises
