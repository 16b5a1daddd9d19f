"""A model of each objective, of each constrained output, and of success."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._evidence import Evidence
from moarchive.algorithms.surrogate._model import Model, first_settings, model_settings
from moarchive.algorithms.surrogate._success import SuccessModel, success_settings

MOST_TRIALS = 300  # in a model, whose cost grows with their square for each candidate
MOST_TUNING_TRIALS = 150
MOST_VISITED = 100  # failures, and likewise designs that are out
RESTARTS = 0.3  # the share of the tunings that also start afresh
SUCCESS = -1  # the key of that model's settings


class Surrogate:
    """The models for one round of proposals. An output that has been constant so far has none.

    settings: those of each model, by its key. Missing ones are added.
    is_stale: tune all the settings again.

    Attributes:
        models: By the column of `evidence.values`.
        success: None while no trial has failed. One that a flag refuses counts as failed.
    """

    def __init__(
        self,
        evidence: Evidence,
        settings: dict[int, Floats],
        is_stale: bool,
        rng: np.random.Generator,
    ) -> None:
        self.evidence, self._settings, self._is_stale, self._rng = evidence, settings, is_stale, rng
        trials = _most_telling(evidence, rng)
        failures = rng.permutation(evidence.failures)[:MOST_VISITED]
        tried = np.vstack([evidence.positions[trials], failures])
        visited = np.vstack([tried, evidence.pending[-MOST_VISITED:]])
        self.models = {
            column: self._model(column, visited, values)
            for column, values in enumerate(evidence.values[trials].T)
            if np.ptp(values) and not evidence.is_flag[column]
        }
        signs = np.append(np.where(evidence.is_refused[trials], -1.0, 1.0), -np.ones(len(failures)))
        self.success = self._success_model(tried, signs) if np.ptp(signs) else None

    def _model(self, column: int, positions: Floats, values: Floats) -> Model:
        settings, is_unordered = self._settings, self.evidence.is_unordered
        plateau = self.evidence.plateaus[column]
        has_floor = plateau > 0 and values.min() == self.evidence.values[:, column].min()
        if self._is_stale or column not in settings:
            starts = [settings[column]] if column in settings else []
            if not starts or self._rng.random() < RESTARTS:
                starts.append(first_settings(positions.shape[1]))
            some = _for_tuning(values, self._rng)
            data = positions[some], values[some], is_unordered
            settings[column] = model_settings(starts, *data, has_floor)
        # Ties may be chance, so now and then the model looks for something below them.
        has_floor = has_floor and self._rng.random() > 1 / plateau
        return Model(settings[column], positions, values, is_unordered, has_floor)

    def _success_model(self, positions: Floats, signs: Floats) -> SuccessModel:
        settings, is_unordered = self._settings, self.evidence.is_unordered
        if self._is_stale or SUCCESS not in settings:
            some = _for_tuning(signs, self._rng)
            settings[SUCCESS] = success_settings(positions[some], signs[some], is_unordered)
        return SuccessModel(settings[SUCCESS], positions, signs, is_unordered)


def _most_telling(evidence: Evidence, rng: np.random.Generator) -> Indices:
    """All the trials, or else the latest, some of the best, and some of the others."""
    n = len(evidence.positions)
    if n <= MOST_TRIALS:
        return np.arange(n)
    priorities = rng.random(n)
    priorities[rng.permutation(evidence.best(MOST_TRIALS // 4))[: MOST_TRIALS // 2]] = 1
    priorities[-MOST_TRIALS // 4 :] = 1
    return np.sort(np.argsort(-priorities, kind="stable")[:MOST_TRIALS])


def _for_tuning(values: Floats, rng: np.random.Generator) -> Indices:
    """Few enough trials to tune on, with the least and the greatest value."""
    if len(values) <= MOST_TUNING_TRIALS:
        return np.arange(len(values))
    drawn = rng.permutation(len(values))[:MOST_TUNING_TRIALS]
    return np.union1d(drawn, [values.argmin(), values.argmax()])
