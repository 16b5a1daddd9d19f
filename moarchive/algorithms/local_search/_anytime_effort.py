"""How long the tasks of `AnytimePLS` are, and which method gets the next one."""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from moarchive.extend import Run

TASKS = 150  # that one thread does in a run
SPANNING_TASKS = 8  # at least, for each objective
LEAST_LENGTH = 8  # evaluations
GROWTH = 4  # the most that a task may be longer than the last, while the speed is being learnt
# Where the run's length is unknown, a task is this share of the work so far, within a limit.
SHARE_OF_PAST = 1 / 12
MOST_LENGTH = 2000  # for each entry of a solution

# Long annealing escapes from a poor basin, but pays too seldom to earn a share, so it is given one.
LONG_FACTOR = 12  # how many tasks it is as long as
LONG_SHARE = 0.45  # of the work so far
LEAST_LONG_LENGTH = 500  # for each entry of a solution
LAST_LONG = 0.7  # the share of the budget after which none starts

MEMORY = 0.75  # the weight of a method's score against its latest reward
LEAST_SCORE = 0.08  # so that a method which has stopped paying is still tried now and then


class Pace:
    """Cuts the budget into tasks. It reads the clock only if nothing else can end the run."""

    def __init__(self, run: Run, span: float) -> None:
        self._run, self._span = run, span
        self._is_timed = run.budget._is_seconds_only
        self._knows_end = self._is_timed or run.budget.seconds is run.budget.iterations is None
        self._spanning_tasks = SPANNING_TASKS * run.front.tree.n_obj
        self._latest: dict[str, tuple[int, float]] = {}  # the work and seconds of a group's task
        self._tasks = self._work = self._long_work = 0

    def is_spanning(self) -> bool:
        if self._knows_end:
            return self._run.used < self._span
        return self._span > 0 and self._tasks < 2 * self._spanning_tasks

    def length(self, group: str, is_spanning: bool) -> int:
        """The evaluations for a task. The methods of a group make them at the same speed."""
        run, budget, share = self._run, self._run.budget, 1 / TASKS
        if is_spanning:
            share = min(share, self._span / self._spanning_tasks)
        if self._is_timed and budget.seconds is not None:
            work, seconds = self._latest.get(group, (0, 1.0))
            return max(int(work * min(share * budget.seconds / seconds, GROWTH)), LEAST_LENGTH)
        length = float("inf")
        if budget.evaluations is not None:
            length = share * budget.evaluations / run.threads
        if not self._knows_end:
            most = MOST_LENGTH * run.front.width
            length = min(length, 2 * LEAST_LENGTH + SHARE_OF_PAST * self._work / run.threads, most)
        return max(int(length), LEAST_LENGTH)

    def long_length(self) -> int:
        """The evaluations for a long annealing on each thread, or 0 if none is due."""
        length = LONG_FACTOR * self.length("weighted", False)
        if (
            length < LEAST_LONG_LENGTH * self._run.front.width
            or self._long_work > LONG_SHARE * self._work
            or (self._knows_end and self._run.used > LAST_LONG)
        ):
            return 0
        self._long_work += length * self._run.threads
        return length

    def charge(self, group: str, work: int, seconds: float) -> float:
        """Note a finished task, and return what it cost."""
        seconds = max(seconds, 1e-6)
        self._latest[group] = work, seconds
        self._tasks += 1
        self._work += work
        return seconds if self._is_timed else work


class Shares:
    """Chooses among methods by probability matching.

    Gains shrink by orders of magnitude during a run, so each is judged against the recent ones.
    """

    def __init__(self, count: int, rng: np.random.Generator) -> None:
        self._scores, self._rng = [0.5] * count, rng
        self._usual = 0.0

    def choose(self, ready: list[bool]) -> int:
        odds = [
            max(score, LEAST_SCORE) * max(score, LEAST_SCORE) * is_ready
            for score, is_ready in zip(self._scores, ready, strict=True)
        ]
        bounds = list(accumulate(odds))
        return int(np.searchsorted(bounds, bounds[-1] * (1 - self._rng.random())))

    def reward(self, index: int, gain_for_cost: float) -> None:
        self._usual = MEMORY * self._usual + (1 - MEMORY) * gain_for_cost
        reward = gain_for_cost and gain_for_cost / (gain_for_cost + self._usual)
        self._scores[index] = MEMORY * self._scores[index] + (1 - MEMORY) * reward
