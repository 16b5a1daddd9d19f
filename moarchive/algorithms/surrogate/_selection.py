"""The search for the candidates that the acquisition values most."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.surrogate._acquisition import Acquisition, Forecast
from moarchive.algorithms.surrogate._candidates import (
    descended,
    mutated,
    projected,
    recombined,
    scattered,
)
from moarchive.algorithms.surrogate._surrogate import Surrogate
from moarchive.problems.function._observations import Observations

CANDIDATES = 400
STEPS = (0.5, 0.15, 0.05)  # the widest mutation in each round of improvement
LEAST_PARENTS = 5


class Selection:
    """One round of proposals: draw candidates, improve the best, and choose among those."""

    def __init__(
        self, observations: Observations, surrogate: Surrogate, rng: np.random.Generator
    ) -> None:
        self.observations, self.surrogate, self.rng = observations, surrogate, rng
        self.space, self.acquisition = observations.space, Acquisition(surrogate, rng)

    def shortlist(self, size: int, earlier: Floats) -> Floats:
        """The rows of about `size` good candidates. `earlier` are those of the last round."""
        space, rng = self.space, self.rng
        rows, scores = self._scored(
            np.vstack([space.positions(earlier), self._drawn(CANDIDATES + 4 * size)])
        )
        best = np.argsort(-scores, kind="stable")[:size]
        rows, scores = rows[best], scores[best]
        if not len(rows):
            return rows
        children = max(4, 160 // len(rows))
        for widest in STEPS:
            parents = np.tile(space.positions(rows), (children, 1))
            positions = mutated(parents, space, widest, rng)
            positions[: len(rows)] = descended(parents[: len(rows)], self.surrogate, widest, rng)
            new_rows, new_scores = self._scored(positions)
            all_rows = np.vstack([rows, new_rows]).reshape(children + 1, len(rows), -1)
            all_scores = np.concatenate([scores, new_scores]).reshape(children + 1, -1)
            winners = all_scores.argmax(axis=0), np.arange(len(rows))
            rows, scores = all_rows[winners], all_scores[winners]
        return rows[self.observations.is_new(rows)]

    def choose(self, rows: Floats, count: int) -> Indices:
        """Up to `count` of the rows, each the best if those before turn out as predicted."""
        if not len(rows):
            return np.empty(0, np.intp)
        forecast = Forecast(self.surrogate, self.space.positions(rows))
        left, chosen = np.arange(len(rows)), []
        scores = self.acquisition.scores(forecast, left)
        while True:
            best = int(scores.argmax())
            chosen.append(best)
            if len(chosen) == min(count, len(rows)):
                return np.array(chosen)
            forecast.visit(best)
            self.acquisition.expect(forecast, np.array([best]))
            scores[best] = -np.inf
            # Scores only fall, so those that were low need no second look.
            is_stale = scores > -np.inf
            while is_stale[scores.argmax()]:
                top = np.argsort(np.where(is_stale, -scores, np.inf), kind="stable")[
                    : min(16, is_stale.sum())
                ]
                scores[top], is_stale[top] = self.acquisition.scores(forecast, top), False

    def _drawn(self, count: int) -> Floats:
        space, rng, evidence = self.space, self.rng, self.surrogate.evidence
        if space.size <= count:
            return space.positions(np.vstack(list(space.every_row())))
        best = evidence.positions[evidence.best(LEAST_PARENTS)]

        def parents(share: float) -> Floats:
            return best[rng.integers(len(best), size=int(share * count))]

        return np.vstack(
            [
                mutated(parents(0.45), space, 1.0, rng),
                recombined(parents(0.25), best, space, rng),
                descended(parents(0.1), self.surrogate, 0.5, rng),
                scattered(count // 5, space.n_var, rng),
            ]
        )

    def _scored(self, positions: Floats) -> tuple[Floats, Floats]:
        """The designs that would be evaluated for these positions, and their scores."""
        space, observations = self.space, self.observations
        if len(observations.limits):
            positions = projected(space.positions(space.rows_at(positions)), self.surrogate, space)
        rows = observations.repaired(space.rows_at(positions))
        scores, is_new = np.full(len(rows), -np.inf), observations.is_new(rows)
        if is_new.any():
            forecast = Forecast(self.surrogate, space.positions(rows[is_new]))
            scores[is_new] = self.acquisition.scores(forecast, np.arange(is_new.sum()))
        return rows, scores
