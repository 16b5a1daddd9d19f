"""The chance that a call succeeds, by Gaussian process classification."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._censoring import below_zero
from moarchive.algorithms.surrogate._gaussian_process import (
    Covariance,
    GaussianProcess,
    first_parameters,
    fit,
)

STRETCHES = (1, 4)  # of the length scales that a regression finds
NOISES = (10, 0.3, 1e-2, 1e-4)  # from failures at random to a sharp edge


class SuccessModel:
    """A call succeeds where a Gaussian process, with its noise, is above 0.

    signs: 1 for each position at which a call succeeded, and -1 for each failure.
    """

    def __init__(
        self, settings: Floats, positions: Floats, signs: Floats, is_unordered: NDArray[np.bool_]
    ) -> None:
        covariance = Covariance(settings, is_unordered)
        values, noises, _ = _observations(covariance, positions, signs)
        self.process = GaussianProcess(covariance, positions, -signs * values, noises)

    def log_chances(self, positions: Floats) -> Floats:
        from scipy.special import log_ndtr

        means, variances, _ = self.process.predict(positions)
        variances = variances / self.process.amplitude + self.process.covariance.noise
        return np.asarray(log_ndtr(means / np.sqrt(variances)))


def success_settings(positions: Floats, signs: Floats, is_unordered: NDArray[np.bool_]) -> Floats:
    """The parameters under which the other trials best predict the outcome of each."""
    from scipy.special import log_ndtr

    def fitness(parameters: Floats) -> float:
        margins = _observations(Covariance(parameters, is_unordered), positions, signs)[2]
        return float(log_ndtr(margins).sum())

    start = first_parameters(positions.shape[1])
    start[-1] = np.log(0.3)
    lengths = fit(start, positions, (signs - signs.mean()) / signs.std(), is_unordered)[0][:-2]
    options = [
        np.array([*(lengths + np.log(stretch)), np.log(0.3), np.log(noise)])
        for stretch, noise in product(STRETCHES, NOISES)
    ]
    return max(options, key=fitness)


def _observations(
    covariance: Covariance, positions: Floats, signs: Floats
) -> tuple[Floats, Floats, Floats]:
    covariances = covariance(positions, positions) + covariance.noise * np.eye(len(signs))
    return below_zero(np.zeros(len(signs)), covariances * np.outer(signs, signs))
