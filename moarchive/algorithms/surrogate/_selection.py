"""The search for the candidates that the acquisition values most."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms.surrogate._acquisition import Acquisition
from moarchive.algorithms.surrogate._candidates import (
    descended,
    mutated,
    projected,
    recombined,
    scattered,
)
from moarchive.algorithms.surrogate._forecast import Forecast
from moarchive.algorithms.surrogate._surrogate import Surrogate
from moarchive.problems.function._observations import Observations

CANDIDATES = 400
IMPROVED = 16
STEPS = (0.5, 0.15, 0.05)  # the widest mutation in each round of improvement
CHILDREN = 160  # in each of those rounds
LEAST_PARENTS = 5
PROJECTED = 0.4  # the share of the candidates that are moved to meet inequalities
RESCORED_AT_ONCE = 16


class Selection:
    """One round of proposals: draw candidates, improve the best, and choose among those."""

    def __init__(
        self, observations: Observations, surrogate: Surrogate, rng: np.random.Generator
    ) -> None:
        self.observations, self.surrogate, self.rng = observations, surrogate, rng
        self.space = observations.space

    def select(self, count: int, earlier: Floats) -> tuple[Floats, Floats]:
        """Up to `count` new rows, and a shortlist, which is `earlier` in the next round."""
        rows = np.vstack([earlier, self._rows_for(self._drawn(CANDIDATES + 8 * count))])
        rows = rows[self.observations.is_new(rows)]
        if not len(rows):
            return rows, rows
        forecast = self._forecast(rows)
        acquisition = Acquisition(forecast, self.rng)
        scores = acquisition.scores(forecast, np.arange(len(rows)))
        ranking = np.argsort(-scores, kind="stable")
        # The very best are often alike, so a batch also needs some of the better half.
        others = self.rng.permutation(ranking[IMPROVED : len(rows) // 2])
        best = np.append(ranking[:IMPROVED], others[: 4 * (count - 1)])
        shortlist = self._improved(rows[best], scores[best], acquisition)
        rows = np.vstack([shortlist, rows[ranking[: min(40 * (count - 1), len(rows) // 2)]]])
        return self._chosen(rows[self.observations.is_new(rows)], count, acquisition), shortlist

    def _chosen(self, rows: Floats, count: int, acquisition: Acquisition) -> Floats:
        """Up to `count` of the rows, each the best if those before turn out as predicted."""
        forecast = self._forecast(rows)
        scores = acquisition.scores(forecast, np.arange(len(rows)))
        chosen = [int(scores.argmax())]
        while len(chosen) < min(count, len(rows)):
            forecast.visit(chosen[-1])
            acquisition.expect(forecast, np.array(chosen[-1:]))
            scores[chosen[-1]] = -np.inf
            # Scores seldom rise, so those that were low need no second look.
            is_stale = scores > -np.inf
            while is_stale[scores.argmax()]:
                stale = np.flatnonzero(is_stale)
                top = stale[np.argsort(-scores[stale], kind="stable")[:RESCORED_AT_ONCE]]
                scores[top], is_stale[top] = acquisition.scores(forecast, top), False
            chosen.append(int(scores.argmax()))
        return rows[chosen]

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

    def _improved(self, rows: Floats, scores: Floats, acquisition: Acquisition) -> Floats:
        """Replace each row by the best of its children, if that is better, in shrinking steps."""
        k, n_children = len(rows), max(4, CHILDREN // len(rows))
        for widest in STEPS:
            parents = np.tile(self.space.positions(rows), (n_children, 1))
            positions = mutated(parents, self.space, widest, self.rng)
            positions[:k] = descended(parents[:k], self.surrogate, widest, self.rng)
            family = np.vstack([rows, self._rows_for(positions)])
            family_scores = np.append(scores, np.full(len(positions), -np.inf))
            new = k + np.flatnonzero(self.observations.is_new(family)[k:])
            if len(new):
                forecast = self._forecast(family[new])
                family_scores[new] = acquisition.scores(forecast, np.arange(len(new)))
            winners = family_scores.reshape(-1, k).argmax(axis=0) * k + np.arange(k)
            rows, scores = family[winners], family_scores[winners]
        return rows

    def _rows_for(self, positions: Floats) -> Floats:
        """The designs to evaluate for positions, of which some move to meet the constraints."""
        space, observations = self.space, self.observations
        if len(observations.limits):
            positions = space.positions(space.rows_at(positions))
            moves = (self.rng.random(len(positions)) < PROJECTED) | observations.is_equality.any()
            positions[moves] = projected(positions[moves], self.surrogate, space)
        return observations.repaired(space.rows_at(positions))

    def _forecast(self, rows: Floats) -> Forecast:
        return Forecast(self.surrogate, self.space.positions(rows))
