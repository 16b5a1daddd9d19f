"""Positions that may be worth scoring."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._surrogate import Surrogate
from moarchive.problems.function._space import DesignSpace


def mutated(parents: Floats, space: DesignSpace, widest: float, rng: np.random.Generator) -> Floats:
    """Each parent with one, a few or all of its variables changed, by steps of many sizes."""
    k, n_var = parents.shape
    is_free = space.n_values > 1
    draws = np.where(is_free, rng.random((k, n_var)), np.inf)
    shares = float(n_var) ** rng.uniform(-1.5, 0, (k, 1))
    changes = (draws < shares) | (draws == draws.min(axis=1, keepdims=True))
    sizes = widest * 10 ** rng.uniform(-1.5, 0, (k, 1))
    steps = np.maximum(sizes, 0.7 / space.n_values) * rng.standard_normal((k, n_var))
    moved = np.where(space.is_unordered, rng.random((k, n_var)), parents + steps)
    return np.asarray(np.where(changes, moved, parents).clip(0, 1))


def recombined(
    parents: Floats, others: Floats, space: DesignSpace, rng: np.random.Generator
) -> Floats:
    """Each parent moved along the line to one of the others, or given some of its values."""
    k, n_var = parents.shape
    mates = others[rng.integers(len(others), size=(k, 3))]
    nearest = np.abs(mates - parents[:, None]).sum(axis=2)
    mates = mates[np.arange(k), np.where(nearest > 0, nearest, np.inf).argmin(axis=1)]
    on_line = parents + rng.uniform(-0.5, 1, (k, 1)) * (mates - parents)
    crossed = np.where(rng.random((k, n_var)) < 0.5, mates, parents)
    crosses = space.is_unordered | (rng.random((k, 1)) < 0.3)
    return np.asarray(np.where(crosses, crossed, on_line).clip(0, 1))


def scattered(count: int, n_var: int, rng: np.random.Generator) -> Floats:
    """Random positions, many of them on the faces and corners of the cube."""
    reach = rng.choice([0.5, 0.7, 2.0], (count, 1))
    return np.asarray((0.5 + reach * rng.uniform(-1, 1, (count, n_var))).clip(0, 1))


def descended(
    parents: Floats, surrogate: Surrogate, widest: float, rng: np.random.Generator
) -> Floats:
    """Each parent moved down the predicted slope of a random mix of the objectives."""
    slopes = np.zeros_like(parents)
    for j in range(surrogate.evidence.n_obj):
        if model := surrogate.models.get(j):
            gradients = model.process.gradients(parents)[1]
            slopes += rng.exponential(size=(len(parents), 1)) ** 2 * _unit(gradients)
    slopes[((parents <= 0) & (slopes > 0)) | ((parents >= 1) & (slopes < 0))] = 0
    # Leaving out the steepest variables lets the many that matter little move too.
    slopes[
        np.abs(slopes)
        > np.abs(slopes).max(axis=1, keepdims=True) * rng.uniform(0.3, 2, (len(parents), 1))
    ] = 0
    sizes = widest * np.sqrt(parents.shape[1]) * 10 ** rng.uniform(-1.5, 0.3, (len(parents), 1))
    return np.asarray((parents - sizes * _unit(slopes)).clip(0, 1))


def projected(positions: Floats, surrogate: Surrogate, space: DesignSpace) -> Floats:
    """Each position moved, by Newton's method, to where its outputs are predicted to be allowed.

    Only real variables move. A narrow range, such as that of an equality, is met at its centre.
    """
    evidence, is_real = surrogate.evidence, np.isinf(space.n_values)
    models = {c: m for c, m in surrogate.models.items() if c >= evidence.n_obj}
    if not models or not is_real.any():
        return positions
    limits = np.array([m.warp(evidence.limits[c - evidence.n_obj]) for c, m in models.items()])
    margins = np.minimum((limits[:, 1] - limits[:, 0]) / 2, 2e-3)
    low, high = limits[:, 0] + margins, limits[:, 1] - margins
    positions, moving = positions.copy(), np.arange(len(positions))
    is_held = np.zeros((len(positions), len(models)), bool)  # it has been beyond its limits
    for step in range(5 if evidence.is_equality.any() else 3):
        here = positions[moving]
        misses, slopes = np.zeros((len(here), len(models))), np.zeros((len(models), *here.shape))
        for i, model in enumerate(models.values()):
            if step == 0 or is_held[:, i].any():
                means, slopes[i] = model.process.gradients(here)
                misses[:, i] = means.clip(low[i], high[i]) - means
        is_held[moving] |= misses != 0
        goes_on = (np.abs(misses) > margins / 2).any(axis=1)
        moving, here = moving[goes_on], here[goes_on]
        if not len(moving):
            break
        used = is_held[moving].any(axis=0)
        misses = misses[goes_on][:, used]
        slopes = (slopes.transpose(1, 0, 2)[goes_on] * is_real * is_held[moving, :, None])[:, used]
        steps = _least_steps(slopes, misses)
        is_blocked = ((here <= 0) & (steps < 0)) | ((here >= 1) & (steps > 0))
        steps = _least_steps(slopes * ~is_blocked[:, None], misses)
        positions[moving] = (here + steps.clip(-0.5, 0.5)).clip(0, 1)
    return positions


def _least_steps(slopes: Floats, misses: Floats) -> Floats:
    """The shortest steps that make up for the misses, if the outputs are linear."""
    gram = slopes @ slopes.transpose(0, 2, 1)
    diagonal = np.arange(gram.shape[1])
    gram[:, diagonal, diagonal] = gram[:, diagonal, diagonal] * (1 + 1e-8) + 1e-10
    return np.asarray((np.linalg.solve(gram, misses[:, :, None]) * slopes).sum(axis=1))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-30))
