"""Weave's passes over a front. A pass has a task for each segment, a group of nearby members."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from moarchive._core.nearest.kernels import power
from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats, Indices
from moarchive._engine.scheduler import Task
from moarchive.extend import Run
from moarchive.problems._scales import in_scales
from moarchive.problems.tsp._clusters import Tours
from moarchive.problems.tsp._grouping import nearby_groups
from moarchive.problems.tsp._weave_population import WeaveSpace

FOLLOWED = 4  # accepted tours that a task goes on from, for each that it starts with
MARGIN = 20  # the most by which a near miss may miss, in gaps between a segment's points

QUICK_SEGMENT = 120  # tours
REGION = 16 * QUICK_SEGMENT  # a quick pass also takes moves from so many tours around a segment
REGION_SAMPLE = 200
REGIONS_AT_ONCE = 48
BORROWED = 10  # tours of that sample that each segment learns from

LEAST_CHANCE = 0.15  # that a deep pass searches a segment, even if it has no recent member
MANY_RECENT = 8  # with so many recent members, it is always searched
WEIGHT_NOISE = 0.35  # a segment's weights are multiplied by factors within 1 ± this
FEW_MOVES = 2000  # a neighbourhood of about this size is explored whole


@dataclass(frozen=True)
class Passes:
    """The fields after `run` are Weave's parameters."""

    space: WeaveSpace
    run: Run
    segment_size: int
    near_misses: float
    restarts: float
    noise: float

    def quick(self) -> Iterator[Task[None]]:
        """The tasks of a pass for a front that is still changing fast."""
        regions = map(self._quick_tasks, self._segments(self.run.front.members(), REGION))
        # Neighbouring segments would find the same tours if they were in one wave.
        while some := list(islice(regions, REGIONS_AT_ONCE)):
            yield from filter(None, chain.from_iterable(zip_longest(*some)))

    def deep(self, effort: float, since: int) -> Iterator[Task[None]]:
        """Tasks, mostly where the front has gained members since `accepted` had that value."""
        members, recent = self.run.front.members(), self.run.front.members(since)
        for handles in self._segments(members, self.segment_size):
            n_recent = (recent.searchsorted(handles, "right") - recent.searchsorted(handles)).sum()
            if self.run.rng.random() < LEAST_CHANCE + n_recent / MANY_RECENT:
                yield self._deep_task(handles, effort)

    def _quick_tasks(self, region: Indices) -> Iterator[Task[None]]:
        region = region[self.run.front.holds(region)]
        if len(region):
            chosen = self.run.rng.choice(region, min(len(region), REGION_SAMPLE))
            sample = self.run.front.solutions(chosen)
            restriction = self.space.restrict(sample)
            for handles in self._segments(region, QUICK_SEGMENT):
                yield self._quick_task(handles, sample, restriction)

    def _quick_task(self, handles: Indices, sample: Tours, restriction: Any) -> Task[None]:
        pool = np.vstack([self.run.front.solutions(handles), self.run.rng.choice(sample, BORROWED)])
        try_learned_moves = self._learned_moves(self.run.front.points(handles), n_missed=0)
        explore = self._exchanges(self.run.front.claim(handles, 1))

        def search(front: Front, meter: Meter) -> None:
            try_learned_moves(front, meter, pool)
            explore(front, meter, 1, restriction)

        return search

    def _deep_task(self, handles: Indices, effort: float) -> Task[None]:
        space, run, size = self.space, self.run, self.segment_size
        points, tours = run.front.points(handles), run.front.solutions(handles)
        unexplored = run.front.claim(handles, 2)
        explore = self._exchanges(unexplored)
        try_learned_moves = self._learned_moves(points, round(effort * self.near_misses * size))
        factors = run.rng.uniform(1 - WEIGHT_NOISE, 1 + WEIGHT_NOISE, points.shape[1])
        noise = self.noise * power(np.array([3.0]), run.rng.uniform(-1, 1))[0]
        weights, seed = factors / self._extent(points), run.draw_seed()
        n_restarts = round(effort * self.restarts * size)

        def search(front: Front, meter: Meter) -> None:
            optima = space.restart(front, meter, tours, weights, n_restarts, noise, seed)
            pool = np.vstack([tours, optima])
            try_learned_moves(front, meter, pool)
            if len(unexplored):
                within_pool = space.restrict(pool)
                for level in range(1, space.neighbourhoods + 1):
                    is_small = front.width ** (level + 1) <= FEW_MOVES
                    explore(front, meter, level, space.restrict(None) if is_small else within_pool)

        return search

    def _learned_moves(
        self, points: Floats, n_missed: int
    ) -> Callable[[Front, Meter, Tours], None]:
        """A function that tries the differences between some tours as moves on each of them."""
        gaps = self._extent(points) / len(points) ** (1 / (points.shape[1] - 1))
        seed = self.run.draw_seed()

        def try_learned_moves(front: Front, meter: Meter, tours: Tours) -> None:
            n_accepted = FOLLOWED * len(points)
            self.space.learn_moves(front, meter, tours, MARGIN * gaps, n_accepted, n_missed, seed)

        return try_learned_moves

    def _exchanges(self, handles: Indices) -> Callable[[Front, Meter, int, Any], None]:
        """A function that explores one neighbourhood of these members, even once they have left."""
        points, tours = self.run.front.points(handles), self.run.front.solutions(handles)
        return lambda front, meter, level, restriction: self.space.explore(
            front,
            meter,
            points=points,
            solutions=tours,
            neighbourhood=level,
            restriction=restriction,
            first_dominating=False,
        )

    def _segments(self, members: Indices, size: int) -> Iterator[Indices]:
        """The handles of each segment, without the members that have been evicted meanwhile."""
        points = in_scales(self.run.front.points(members), self.space.scales)
        for rows in nearby_groups(points, size, self.run.rng):
            if (held := self.run.front.holds(members[rows])).any():
                yield members[rows[held]]

    def _extent(self, points: Floats) -> Floats:
        scales = self.space.scales
        return np.asarray(np.maximum(in_scales(np.ptp(points, axis=0), scales), 1e-3) * scales)
