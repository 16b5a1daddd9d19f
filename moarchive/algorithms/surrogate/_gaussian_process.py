"""Gaussian process regression over positions in the unit cube.

The covariance is the sum of a Matérn 5/2 correlation with a length scale for each variable, a
linear trend, a bowl, a constant and noise. Their common amplitude has a closed form, so the
*parameters* are the logarithms of the length scales, of the trend's share and of the noise's share.

The bowl is the squared distance from the centre. With it a few trials show that an output rises
towards the corners, where the search would otherwise spend most of its calls, as the least known.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._kernels import matern, squared_distances, weight_gradient

LENGTHS = (0.01, 300.0)
TRENDS = (1e-4, 1e4)
NOISES = (1e-10, 10.0)
FIT_STEPS = 15
LENGTH_SPREAD = 1.5  # the deviation of the prior on the logarithm of a length scale


def first_parameters(n_var: int) -> Floats:
    """The centre of the prior. Length scales grow with the distances in the cube."""
    return np.log([*[0.5 * np.sqrt(n_var)] * n_var, 0.3, 1e-4])


class Covariance:
    """The covariance function for some parameters, in units of the amplitude."""

    def __init__(self, parameters: Floats, is_unordered: NDArray[np.bool_]) -> None:
        self.weights = np.exp(-2 * parameters[:-2])
        self.trend, self.noise = np.exp(parameters[-2:])
        self.is_unordered = is_unordered

    def __call__(self, a: Floats, b: Floats) -> Floats:
        return self.with_slopes(a, b)[0]

    def with_slopes(self, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """The covariances, and their derivatives by the squared distances."""
        columns = np.ascontiguousarray(b.T)
        values = squared_distances(a, columns, self.weights, self.is_unordered)
        slopes = matern(values)
        values += self.features(a) @ self.features(b).T
        values += 1
        return values, slopes

    def variances(self, a: Floats) -> Floats:
        return np.asarray(2 + (self.features(a) ** 2).sum(axis=1))

    def features(self, a: Floats) -> Floats:
        """The terms of the trend and then the bowl, which are 0 along unordered variables."""
        offsets = (a - 0.5) * ~self.is_unordered
        bowl = np.einsum("ij,ij->i", offsets, offsets)
        return np.column_stack([np.sqrt(self.trend) * offsets, bowl])


def factorise(matrix: Floats, noise: float | Floats) -> Floats:
    """The lower Cholesky factor with noise on the diagonal, and more if rounding calls for it."""
    from scipy.linalg.lapack import dpotrf

    for jitter in (0, *np.logspace(-12, 0, 7)):
        noisy = matrix.copy()
        noisy.flat[:: len(matrix) + 1] += noise + jitter * (1 + matrix.diagonal().max())
        factor, failed = dpotrf(noisy.T, lower=True, overwrite_a=True)
        if not failed:
            break
    return np.asarray(factor)


def inverted(factor: Floats) -> Floats:
    from scipy.linalg.lapack import dtrtri

    return np.asarray(dtrtri(factor, lower=True)[0])


def whiten(factor: Floats, rows: Floats) -> Floats:
    """Each row times the inverse of a Cholesky factor."""
    from scipy.linalg.blas import dtrsm

    return np.asarray(dtrsm(1.0, factor, rows.T, lower=True).T)


def misfits(covariance: Covariance, positions: Floats, targets: Floats) -> Floats:
    """The negative log likelihood of each row of targets, but for a term that they share."""
    factor = factorise(covariance(positions, positions), covariance.noise)
    return np.asarray(len(positions) / 2 * np.log((whiten(factor, targets) ** 2).sum(axis=1)))


def fit(
    start: Floats, positions: Floats, targets: Floats, is_unordered: NDArray[np.bool_]
) -> tuple[Floats, float]:
    """The most probable parameters that a few steps of L-BFGS find, and their loss."""
    from scipy.optimize import minimize

    scale = 4 / len(targets)  # the first step is as long as the gradient

    def scaled_loss(parameters: Floats) -> tuple[float, Floats]:
        value, gradient = loss(parameters, positions, targets, is_unordered)
        return scale * value, scale * gradient

    found = minimize(
        scaled_loss,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=np.log([*[LENGTHS] * positions.shape[1], TRENDS, NOISES]),
        options={"maxfun": FIT_STEPS, "maxiter": FIT_STEPS, "maxls": 6, "ftol": 1e-4},
    )
    return found.x, float(found.fun) / scale


def loss(
    parameters: Floats, positions: Floats, targets: Floats, is_unordered: NDArray[np.bool_]
) -> tuple[float, Floats]:
    """The negative log posterior of the parameters, and its gradient."""
    from scipy.linalg.lapack import dpotri, dpotrs

    n, n_var = positions.shape
    covariance = Covariance(parameters, is_unordered)
    matrix, slopes = covariance.with_slopes(positions, positions)
    factor = factorise(matrix, covariance.noise)
    coefficients = dpotrs(factor, targets, lower=True)[0]
    amplitude = targets @ coefficients / n
    value = n / 2 * np.log(amplitude) + np.log(factor.diagonal()).sum()

    # The derivatives by the entries in the lower triangle, twice over on the diagonal.
    by_entry = np.tril(
        dpotri(factor, lower=True)[0] - np.outer(coefficients, coefficients / amplitude)
    )
    terms = covariance.features(positions)[:, :-1]
    columns = np.ascontiguousarray(positions.T)
    by_weight = weight_gradient(columns, np.ascontiguousarray(by_entry * slopes), is_unordered)
    by_trend = (by_entry @ terms * terms).sum() - by_entry.diagonal() @ (terms**2).sum(axis=1) / 2
    by_noise = covariance.noise * by_entry.trace() / 2
    gradient = np.array([*(-2 * covariance.weights * by_weight), by_trend, by_noise])

    spreads = np.array([*[LENGTH_SPREAD] * n_var, 3.0, 6.0])
    distances = (parameters - first_parameters(n_var)) / spreads
    return value + distances @ distances / 2, gradient + distances / spreads


class GaussianProcess:
    """The posterior, given targets at the first positions.

    The other positions count as visited: they reduce the variance, and leave the mean as it is.
    """

    def __init__(
        self, covariance: Covariance, positions: Floats, targets: Floats, noises: Floats
    ) -> None:
        from scipy.linalg.lapack import dpotrs

        n = len(targets)
        self.covariance, self.positions = covariance, positions
        factor = factorise(covariance(positions, positions), covariance.noise + noises)
        self.inverse_factor = inverted(factor)
        self.coefficients = dpotrs(factor[:n, :n], targets, lower=True)[0]
        self.amplitude = float(targets @ self.coefficients) / n

    def predict(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        """The means, the variances without noise, and the whitened covariances with the data."""
        from scipy.linalg.blas import dtrmm

        cross = self.covariance(positions, self.positions)
        means = cross[:, : len(self.coefficients)] @ self.coefficients
        whitened = dtrmm(1.0, self.inverse_factor, cross.T, lower=True, overwrite_b=True).T
        shares = self.covariance.variances(positions) - np.einsum("ij,ij->i", whitened, whitened)
        return means, self.amplitude * np.maximum(shares, NOISES[0]), whitened

    def gradients(self, positions: Floats) -> tuple[Floats, Floats]:
        """The means, and their (k, n_var) gradients, which are 0 along unordered variables."""
        covariance, known = self.covariance, self.positions[: len(self.coefficients)]
        cross, slopes = covariance.with_slopes(positions, known)
        slopes *= self.coefficients
        local = 2 * covariance.weights * (slopes.sum(axis=1)[:, None] * positions - slopes @ known)
        terms = self.coefficients @ covariance.features(known)
        trend = np.sqrt(covariance.trend) * terms[:-1] + 2 * terms[-1] * (positions - 0.5)
        return cross @ self.coefficients, (local + trend) * ~covariance.is_unordered
