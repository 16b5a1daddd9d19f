"""A model of each objective, of each constrained output, and of failure."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._evidence import Evidence
from moarchive.algorithms.surrogate._model import Model, has_plateau, tune

MOST_TRIALS = 300  # in a model, whose cost grows with their square for each candidate
MOST_TUNING_TRIALS = 150
MOST_FAILURES = 100


class Surrogate:
    """The models for one round of proposals. An output that has been constant so far has none.

    settings: those of each column's model, which are tuned in place if they are missing or stale.
        The column after the last is that of success.

    Attributes:
        models: By the column of `evidence.values`.
        success: The model of an output that is 1 after a success and 0 after a failure, if any.
    """

    def __init__(
        self,
        evidence: Evidence,
        is_unordered: NDArray[np.bool_],
        settings: dict[int, Floats],
        stale: bool,
        rng: np.random.Generator,
    ) -> None:
        self.evidence = evidence
        trials = _most_telling(evidence, rng)
        known = evidence.positions[trials]
        failures = rng.permutation(evidence.failures)[:MOST_FAILURES]
        pending = evidence.pending[-MOST_FAILURES:]
        visited = np.vstack([known, failures, pending])
        restart = rng.random() < 0.3

        def model(column: int, positions: Floats, values: Floats, floor: bool = False) -> Model:
            if stale or column not in settings:
                some = _some(values, rng)
                settings[column] = tune(
                    settings.get(column),
                    positions[some],
                    values[some],
                    is_unordered,
                    column < evidence.n_obj,
                    column < evidence.values.shape[1],
                    restart,
                )
            return Model(settings[column], positions, values, is_unordered, floor)

        self.models = {}
        for column, values in enumerate(evidence.values[trials].T):
            if values.min() < values.max():
                ties = (values == values.min()).sum()
                floor = column < evidence.n_obj and has_plateau(values) and rng.random() > 1 / ties
                self.models[column] = model(column, visited, values, floor)
        self.success = None
        if len(failures):
            outcomes = np.repeat([1.0, 0.0], [len(known), len(failures)])
            self.success = model(evidence.values.shape[1], np.vstack([known, failures]), outcomes)


def _most_telling(evidence: Evidence, rng: np.random.Generator) -> Indices:
    """All the trials, or else the latest, some of the best, and some of the others."""
    n = len(evidence.positions)
    if n <= MOST_TRIALS:
        return np.arange(n)
    priorities = rng.random(n)
    priorities[rng.permutation(evidence.best(MOST_TRIALS // 4))[: MOST_TRIALS // 2]] = 1
    priorities[-MOST_TRIALS // 4 :] = 1
    return np.sort(np.argsort(-priorities, kind="stable")[:MOST_TRIALS])


def _some(values: Floats, rng: np.random.Generator) -> Indices:
    """Few enough trials to tune on, with the least and the greatest value."""
    if len(values) <= MOST_TUNING_TRIALS:
        return np.arange(len(values))
    drawn = rng.permutation(len(values))[:MOST_TUNING_TRIALS]
    return np.union1d(drawn, [values.argmin(), values.argmax()])
