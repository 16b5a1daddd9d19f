"""Kernel interpolation of one output, which is exact if that is a polynomial of low degree.

It calls neither BLAS nor a transcendental function, so every processor gives the same bits.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from moarchive._core.validation import Floats

LEAST_POWER = 1e-13  # a point whose kernel the centres explain to this share adds only noise
SPARE_POINTS = 3  # an exact polynomial needs neither so many of the points, nor a quarter of them
# The weight and the squared length of each term of the smooth kernel. Short ones allow for kinks.
SCALES = ((1.0, 4.0), (1e-4, 0.25), (1e-8, 0.004))
REWEIGHTINGS = 2
LEAST_RELEVANCE = 0.01


class Kernel(Protocol):
    def matrix(self, x: Floats, centres: Floats) -> Floats:
        """The (k, m) values for k points and m centres."""

    def slopes(self, x: Floats, centres: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The weighted sum over the centres at each point, and its (k, n) gradients."""


@dataclass(frozen=True)
class Polynomial:
    """All products of up to `degree` features."""

    degree: int

    def matrix(self, x: Floats, centres: Floats) -> Floats:
        return _raised(1 + _product(x, centres.T), self.degree)

    def slopes(self, x: Floats, centres: Floats, weights: Floats) -> tuple[Floats, Floats]:
        bases = 1 + _product(x, centres.T)
        rates = weights * _raised(bases, self.degree - 1)
        return (rates * bases).sum(axis=1), self.degree * _product(rates, centres)


class Squares:
    """The features and their squares: with many features, far fewer terms than a quadratic."""

    def matrix(self, x: Floats, centres: Floats) -> Floats:
        return 1 + _product(x, centres.T) + _product(x * x, (centres * centres).T)

    def slopes(self, x: Floats, centres: Floats, weights: Floats) -> tuple[Floats, Floats]:
        weighted = weights[:, None] * centres
        linear, curved = weighted.sum(axis=0), x * (weighted * centres).sum(axis=0)
        return weights.sum() + (x * (linear + curved)).sum(axis=1), linear + 2 * curved


@dataclass(frozen=True)
class Smooth:
    """A sum of inverse quadratics, in which each feature is multiplied by its `relevance`."""

    relevance: Floats

    def matrix(self, x: Floats, centres: Floats) -> Floats:
        squares = squared_distances(x * self.relevance, centres * self.relevance)
        return np.asarray(sum(weight / (1 + squares / length) for weight, length in SCALES))

    def slopes(self, x: Floats, centres: Floats, weights: Floats) -> tuple[Floats, Floats]:
        squares = squared_distances(x * self.relevance, centres * self.relevance)
        values, rates = np.zeros_like(squares), np.zeros_like(squares)
        for weight, length in SCALES:
            term = 1 / (1 + squares / length)
            values += weight * term
            rates += 2 * weight / length * term * term
        rates *= weights
        pulls = [
            (rates * (c - v[:, None])).sum(axis=1) for v, c in zip(x.T, centres.T, strict=True)
        ]
        return (values * weights).sum(axis=1), np.transpose(pulls) * np.square(self.relevance)


@dataclass(frozen=True)
class Interpolant:
    """A weighted sum of kernels. `error` is its greatest one at the points that it was given."""

    kernel: Kernel
    centres: Floats
    weights: Floats
    error: float

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The k values and the (k, n) gradients at k points."""
        return self.kernel.slopes(x, self.centres, self.weights)


POLYNOMIALS: tuple[Kernel, ...] = (Polynomial(1), Squares(), *map(Polynomial, (2, 3, 4)))


def exact_polynomial(x: Floats, y: Floats, tolerance: float) -> Interpolant | None:
    """The simplest polynomial of degree 4 at most that gives `y` to the tolerance, if one does."""
    for kernel in POLYNOMIALS:
        fit = _greedy_fit(kernel, x, y, tolerance)
        if fit.error <= tolerance and len(x) - len(fit.centres) >= max(SPARE_POINTS, len(x) / 4):
            return fit
    return None


def smooth_interpolant(x: Floats, y: Floats, tolerance: float) -> Interpolant:
    """Each fit's slopes tell the next which features matter. They should span about 1."""
    fit = _greedy_fit(Smooth(np.ones(x.shape[1])), x, y, tolerance)
    for _ in range(REWEIGHTINGS):
        slopes = np.sqrt(np.square(fit(x)[1]).mean(axis=0))
        if not slopes.any():
            break
        fit = _greedy_fit(
            Smooth(np.maximum(slopes / slopes.max(), LEAST_RELEVANCE)), x, y, tolerance
        )
    return fit


def squared_distances(a: Floats, b: Floats) -> Floats:
    """Between each row of `a` and each row of `b`."""
    total = np.zeros((len(a), len(b)))
    for left, right in zip(a.T, np.ascontiguousarray(b.T), strict=True):
        total += np.square(left[:, None] - right)
    return total


def _greedy_fit(kernel: Kernel, x: Floats, y: Floats, tolerance: float) -> Interpolant:
    """A pivoted Cholesky factorisation, which takes centres until all points are fitted.

    The next centre has the greatest product of its residual and its power, which is how little the
    earlier centres say about it. So points that lie on one surface, or close together, do no harm.
    """
    matrix = kernel.matrix(x, x)
    powers, residuals, factor = matrix.diagonal().copy(), y.copy(), np.empty_like(matrix)
    least = LEAST_POWER * powers.max()
    pivots: list[int] = []
    weights = np.empty(len(x))
    for step in range(len(x)):
        is_open = (powers > least) & (np.abs(residuals) > tolerance / 2)
        if not is_open.any():
            break
        pivot = int(np.where(is_open, residuals * residuals * powers, -1).argmax())
        earlier, root = factor[:step], np.sqrt(powers[pivot])
        factor[step] = (matrix[pivot] - (earlier * earlier[:, pivot, None]).sum(axis=0)) / root
        factor[step, pivot], weights[step] = root, residuals[pivot] / root
        residuals -= weights[step] * factor[step]
        powers -= factor[step] * factor[step]
        pivots.append(pivot)
    triangle, weights = factor[: len(pivots), pivots], weights[: len(pivots)]
    for step in reversed(range(len(pivots))):
        weights[step] /= triangle[step, step]
        weights[:step] -= weights[step] * triangle[:step, step]
    return Interpolant(kernel, x[pivots], weights, float(np.abs(residuals).max()))


def _product(a: Floats, b: Floats) -> Floats:
    """`a @ b`, added up in a fixed order."""
    total = np.zeros((len(a), b.shape[1]))
    for left, right in zip(a.T, np.ascontiguousarray(b), strict=True):
        total += left[:, None] * right
    return total


def _raised(bases: Floats, exponent: int) -> Floats:
    """`bases ** exponent`, whose last digit would depend on the processor."""
    total = np.ones_like(bases)
    for _ in range(exponent):
        total *= bases
    return total
