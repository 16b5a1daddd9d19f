"""Designs that spread over the space, for when there is too little to model."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive.problems.function._observations import Observations

TRIES = 30  # for each design
MOST_NEIGHBOURS = 300


def space_filling(observations: Observations, count: int, rng: np.random.Generator) -> Floats:
    """Up to `count` new rows, each far from the others and from those known, in every variable.

    Each is the best of a few random ones by the maximum projection criterion of Joseph, Gul and Ba.
    """
    space = observations.space
    taken = np.vstack([observations.positions, space.positions(observations.pending)])
    chosen = np.empty((0, space.n_var))
    for _ in range(count):
        rows = observations.repaired(space.rows_at(rng.random((TRIES, space.n_var))))
        rows = rows[observations.is_new(np.vstack([chosen, rows]))[len(chosen) :]]
        if not len(rows):
            break
        positions, taken = space.positions(rows), taken[-MOST_NEIGHBOURS:]
        gaps = np.abs(positions[:, None] - taken)
        gaps = np.where(space.is_unordered, gaps > 0, gaps) + 1 / np.minimum(space.n_values, 50)
        crowding = np.logaddexp.reduce(-2 * np.log(gaps).sum(axis=2), axis=1)
        best = crowding.argmin()
        chosen, taken = np.vstack([chosen, rows[best]]), np.vstack([taken, positions[best]])
    return chosen
