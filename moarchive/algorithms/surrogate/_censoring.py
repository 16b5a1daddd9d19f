"""Observations that only say on which side of a level a Gaussian process lies."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._gaussian_process import factorise, inverted

SWEEPS = 6
DAMPING = 0.6


def below_zero(means: Floats, covariances: Floats) -> tuple[Floats, Floats, Floats]:
    """Noisy observations that say about as much as that some normal variables are all below 0.

    This is expectation propagation. Each observation is set so that it has the same effect on the
    mean and variance that the others leave to its variable as cutting off the upper side has.

    Returns: Their values, their variances, and by how many deviations the others expect each
        variable to be below 0.
    """
    from scipy.special import erfcx

    least = 1e-10 * covariances.diagonal().max() + 1e-12
    left_means, left_variances = means, np.maximum(covariances.diagonal(), least)
    precisions, shifts = np.zeros((2, len(means)))
    for _ in range(SWEEPS):
        deviations = np.sqrt(left_variances)
        z = np.clip(left_means / deviations, -5, 30)
        hazards = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
        shrinkage = hazards * (hazards - z)
        precision = shrinkage / (1 - shrinkage) / left_variances
        value = np.minimum(left_means, 30 * deviations) - deviations / (hazards - z)
        precisions += DAMPING * (precision - precisions)
        shifts += DAMPING * (precision * value - shifts)
        values, noises = shifts / precisions, 1 / precisions
        inverse = inverted(factorise(covariances, noises))
        diagonal = np.einsum("ij,ij->j", inverse, inverse)
        left_means = values - inverse.T @ (inverse @ (values - means)) / diagonal
        left_variances = np.maximum(1 / diagonal - noises, least)
    return values, noises, -left_means / np.sqrt(left_variances)
