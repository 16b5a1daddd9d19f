"""The methods among which `AnytimePLS` shares its effort. Each makes tasks of a given length."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats, Indices
from moarchive._core.weights import away_from_zero, spread_out
from moarchive._engine.scheduler import Task
from moarchive.algorithms.local_search._anytime_front import Snapshot, random_weights
from moarchive.extend import Run
from moarchive.extend._local_search import incumbent
from moarchive.extend._space import Annealed, SearchSpace

SHARE_OF_ENDS = 0.15  # of the weights, after the span
SHARE_OF_RESTARTS = 0.1  # of the optimiser's tasks, once its descents end within them
LEAST_EFFORT, MOST_EFFORT = 1 / 64, 1024.0
HEATS = (0.01, 0.025, 0.06, 0.15)  # first temperatures, as shares of a usual move's change of cost
HEATS_FOR_GAPS = (0.015, 0.05)
LONG_HEAT = 0.06
OVERRUN = 2  # a task that ends by itself may take this many times its length


class Directions:
    """Weights on the simplex: a few that span the front, over and over, and later random ones."""

    def __init__(self, n_obj: int, rng: np.random.Generator) -> None:
        self.is_spanning = True
        self._rng, self._ends = rng, np.eye(n_obj)
        centre = np.full(n_obj, 1 / n_obj)
        between = spread_out(n_obj, 5)[n_obj:] if n_obj == 2 else [centre]
        self._spanning = cycle([centre, *self._ends, *between[1:], *self._ends])

    def next(self, front: Snapshot) -> Floats:
        """The next weights, in the units of the objectives."""
        n_obj = len(self._ends)
        if self.is_spanning:
            weights = next(self._spanning)
        elif self._rng.random() < SHARE_OF_ENDS:
            weights = self._ends[self._rng.integers(n_obj)]
        else:
            weights = random_weights(1, n_obj, self._rng)[0]
        return away_from_zero(weights) / front.ranges


class Method(ABC):
    """One way to improve the front. Those of a `group` make evaluations at the same speed."""

    group = "weighted"

    def prepare(self, most: int, is_spanning: bool) -> int:
        """Get ready for a round, and say how many tasks it has work for, up to `most`."""
        return most

    @abstractmethod
    def task(self, front: Snapshot, length: int) -> tuple[Task[Any], int]:
        """A task of about `length` evaluations, and the most that it may make."""

    @abstractmethod
    def learn(self, value: Any, evaluations: int, length: int) -> None:
        """Take note of what such a task returned, and of the evaluations that it made."""


def weighted_methods(space: SearchSpace[Any], run: Run, directions: Directions) -> list[Method]:
    if not isinstance(space, Annealed):
        return [Optimiser(space, run, directions)]
    methods: list[Method] = [Annealing(space, run, directions, heat) for heat in HEATS]
    if run.front.tree.n_obj > 1:
        methods += [GapAnnealing(space, run, directions, heat) for heat in HEATS_FOR_GAPS]
    if space._optimises_too:
        methods.append(Optimiser(space, run, directions))
    return methods


def long_annealing(space: SearchSpace[Any], run: Run, directions: Directions) -> Method | None:
    return Annealing(space, run, directions, LONG_HEAT) if isinstance(space, Annealed) else None


class Optimiser(Method):
    """The problem's `optimise`, with the effort at which it takes about a task's length."""

    def __init__(self, space: SearchSpace[Any], run: Run, directions: Directions) -> None:
        self._space, self._run, self._directions = space, run, directions
        self._effort = 0.0

    def task(self, front: Snapshot, length: int) -> tuple[Task[Any], int]:
        run, weights = self._run, self._directions.next(front)
        restarts = self._effort > 0 and run.rng.random() < SHARE_OF_RESTARTS
        start = None if restarts else incumbent(run.front, weights)
        optimise = partial(self._space.optimise, weights=weights, start=start, effort=self._effort)
        return partial(optimise, seed=run.draw_seed()), length * (OVERRUN if self._effort else 1)

    def learn(self, value: Any, evaluations: int, length: int) -> None:
        if not self._effort:
            self._effort = LEAST_EFFORT if evaluations < length else 0.0
            return
        effort = self._effort * min(length / max(evaluations, 1), 4)
        self._effort = 0.0 if effort < LEAST_EFFORT / 2 else min(effort, MOST_EFFORT)


class Annealing(Method):
    """Simulated annealing of a weighted sum, from the front's best solution for it."""

    def __init__(self, space: Annealed, run: Run, directions: Directions, heat: float) -> None:
        self._space, self._run, self._directions, self._heat = space, run, directions, heat

    def task(self, front: Snapshot, length: int) -> tuple[Task[Any], int]:
        weights = self._directions.next(front)
        return self._from(self._run.front.lowest(weights), weights, None, length), length

    def learn(self, value: Any, evaluations: int, length: int) -> None:
        self._space.learn(value)

    def _from(self, member: int, weights: Floats, goal: Floats | None, length: int) -> Task[Any]:
        return partial(
            self._space.anneal,
            weights=weights,
            goal=goal,
            start=self._run.front.solutions(member),
            point=self._run.front.points(member),
            heat=self._heat,
            length=length,
            seed=self._run.draw_seed(),
        )


class GapAnnealing(Annealing):
    """Annealing towards a gap in the front, which reaches the parts that no weighted sum does."""

    def prepare(self, most: int, is_spanning: bool) -> int:
        return 0 if is_spanning else most

    def task(self, front: Snapshot, length: int) -> tuple[Task[Any], int]:
        member, goal = front.gap()
        return self._from(member, 1 / front.ranges, goal, length), length


class ParetoSearch(Method):
    """Explores members in random order, in the smallest neighbourhood that has any left.

    A neighbourhood that is too large for one task is sampled instead.
    """

    group = "pareto"

    def __init__(self, space: SearchSpace[Any], run: Run) -> None:
        self._space, self._run = space, run
        self._restriction = space.restrict(None)
        # The evaluations that a member takes in each neighbourhood, as far as is known.
        self._sizes = dict.fromkeys(range(1, space.neighbourhoods + 1), 0.0)
        self._level = 1
        self._pending: list[Indices] = []  # the members that each task of a round may take
        self.size = 0.0  # of the first neighbourhood, once a task has finished one

    def prepare(self, most: int, is_spanning: bool) -> int:
        for level in () if is_spanning else self._sizes:
            if len(pending := self._run.front.unexplored(level)):
                self._level, self._pending = level, np.array_split(pending, min(most, len(pending)))
                return len(self._pending)
        return 0

    def task(self, front: Snapshot, length: int) -> tuple[Task[Any], int]:
        run, level, size = self._run, self._level, self._sizes[self._level]
        pending = self._pending.pop()
        count = min(int(length / size) + 1 if size else 1, len(pending))
        members = run.rng.choice(pending, count, replace=False)
        given = {"points": run.front.points(members), "solutions": run.front.solutions(members)}
        if level == 1 and size > OVERRUN * length:
            return partial(self._sample, given, run.draw_seed()), length
        run.front.claim(members, level)
        return partial(self._explore, members, given, level), OVERRUN * length

    def learn(self, value: Any, evaluations: int, length: int) -> None:
        if value is None:
            return
        level, done, unfinished = value
        self._sizes[level] = max(evaluations / done if done else 2.0 * evaluations, 1.0)
        if level == 1:
            self.size = self._sizes[level] if done else self.size
            self._run.front.reopen(unfinished)

    def _sample(self, given: dict[str, Any], seed: int, front: Front, meter: Meter) -> None:
        self._space._sample_neighbours(front, meter, seed=seed, **given)

    def _explore(
        self, members: Indices, given: dict[str, Any], level: int, front: Front, meter: Meter
    ) -> tuple[int, int, Indices]:
        """Returns the neighbourhood, how many members were finished, and those that were not."""
        done, step = 0, 1 + len(members) // 16
        while done < len(members):
            some = {name: rows[done : done + step] for name, rows in given.items()}
            self._space.explore(
                front, meter, neighbourhood=level, restriction=self._restriction, **some
            )
            if meter.stopped:
                break
            done = min(done + step, len(members))
        return level, done, members[done:]
