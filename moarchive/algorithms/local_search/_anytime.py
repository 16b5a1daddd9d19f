"""Anytime Pareto local search, the default for a problem with no solver of its own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, NamedTuple

from moarchive._core.search.kernels import Front, Meter, now
from moarchive._core.validation import as_real
from moarchive._engine.scheduler import Task
from moarchive.algorithms.local_search._anytime_effort import Pace, Shares
from moarchive.algorithms.local_search._anytime_front import Snapshot
from moarchive.algorithms.local_search._anytime_methods import (
    Directions,
    Method,
    ParetoSearch,
    long_annealing,
    weighted_methods,
)
from moarchive.algorithms.local_search._anytime_restarts import Restarts
from moarchive.extend import Run
from moarchive.extend._local_search import LocalSearch
from moarchive.extend._space import SearchSpace

WORK_IN_AN_ITERATION = 100  # evaluations, for each entry of a solution
TASKS_PER_THREAD = 2  # in a round, if there are several threads
# Once so many tasks in a row have found nothing, the next ones grow, up to a factor.
PATIENCE, MOST_STRETCH = 6, 6
# With no budget, a run ends once it has gone this many times as long as it took to find its front.
STALL_FACTOR = 4
LEAST_ITERATIONS = 5


@dataclass(frozen=True, kw_only=True)
class AnytimePLS(LocalSearch):
    """Weighted searches that span the front, and then Pareto local search that fills it in.

    The work is cut into short tasks, whose length follows from the budget, so that the front is
    good whenever the run ends. After the span, each task goes to a weighted search or to Pareto
    local search, by how far each has lately advanced the front for its cost. An iteration is
    at least 100 evaluations for each entry of a solution. With no budget, the run ends when the
    front has stopped changing.

    span: the share of the budget that goes to weighted searches alone, starting with the ends.
    """

    name: ClassVar[str] = "anytime-pls"
    _default_iterations = 10**6  # so that the default budget is not one of seconds alone

    span: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        as_real(self.span, "span", least=0, most=1)

    def search(self, run: Run) -> None:
        with self._space_with_scales(run) as space:
            if space._offer_all(run):
                run.finish()
                return
        search = _Search(space, run, self.span)
        may_stall = run.budget == self.default_budget(run.problem)
        for turn in run.iterate():
            end = search.work + WORK_IN_AN_ITERATION * run.front.width
            while search.work < end and not run.over:
                search.do_round()
                search.restart_if_due()
            if may_stall and turn >= LEAST_ITERATIONS and search.has_stalled():
                return


class _Report(NamedTuple):
    value: Any
    evaluations: int
    seconds: float


class _Search:
    """Rounds of tasks. `work` counts their evaluations, and some for a task that makes few."""

    def __init__(self, space: SearchSpace[Any], run: Run, span: float) -> None:
        self._space, self._run = space, run
        self._pace = Pace(run, span)
        self._directions = Directions(run.front.tree.n_obj, run.rng)
        self._pareto = ParetoSearch(space, run)
        self._methods: list[Method] = [
            *weighted_methods(space, run, self._directions),
            self._pareto,
        ]
        self._restarts = Restarts(space, run)
        self._long = None if space._wants_restarts else long_annealing(space, run, self._directions)
        self._shares = Shares(len(self._methods), run.rng)
        self._snapshot = Snapshot(run.front, space.scales, run.rng)
        self.work = self._work_at_last_find = 0

    def has_stalled(self) -> bool:
        return self.work > STALL_FACTOR * self._work_at_last_find

    def restart_if_due(self) -> None:
        run, accepted = self._run, self._run.front.accepted
        if self._space._wants_restarts and self._pareto.size and not run.over:
            self._restarts.do_if_due(self._pareto.size, self._snapshot.ranges)
        if run.front.accepted > accepted and not run.over:
            self._snapshot = Snapshot(run.front, self._space.scales, run.rng)
            self._work_at_last_find = self.work

    def do_round(self) -> None:
        run, pace = self._run, self._pace
        is_spanning = self._directions.is_spanning = pace.is_spanning()
        if self._long is not None and not is_spanning and (length := pace.long_length()):
            self._do([(self._long, length)] * run.threads)
            return
        most = 1 if run.threads == 1 else TASKS_PER_THREAD * run.threads
        counts = [method.prepare(most, is_spanning) for method in self._methods]
        first = self._shares.choose([count > 0 for count in counts])
        # The tasks of one group take equally long, so that no thread waits for another.
        group = self._methods[first].group
        alike = [
            n > 0 and each.group == group for n, each in zip(counts, self._methods, strict=True)
        ]
        chosen = [first, *(self._shares.choose(alike) for _ in range(counts[first] - 1))]
        length = pace.length(group, is_spanning)
        if not is_spanning:
            fruitless = (self.work - self._work_at_last_find) // (PATIENCE * run.threads)
            length = max(self._space._stretched(length), min(fruitless, MOST_STRETCH * length))
        pays = self._do([(self._methods[index], length) for index in chosen])
        for index, pay in zip(chosen, pays, strict=False):
            self._shares.reward(index, pay)

    def _do(self, plans: list[tuple[Method, int]]) -> list[float]:
        """Do a task of each method and length. Returns what each has gained for its cost."""
        run, before = self._run, self._snapshot
        tasks = [
            partial(_limited, *method.task(before, length), part)
            for part, (method, length) in enumerate(plans)
        ]
        outcomes = list(run.spread(tasks))
        if run.over:
            return []
        self._snapshot = Snapshot(run.front, self._space.scales, run.rng)
        gains, pays = self._snapshot.gains_over(before, len(tasks)), []
        for (method, length), outcome, gain in zip(plans, outcomes, gains, strict=False):
            value, evaluations, seconds = outcome.value
            method.learn(value, evaluations, length)
            work = max(evaluations, length // 8, 1)
            pays.append(gain / self._pace.charge(method.group, work, seconds))
            self.work += work
        if any(gains):
            self._work_at_last_find = self.work
        return pays


def _limited(task: Task[Any], limit: int, part: int, front: Front, meter: Meter) -> _Report:
    """Do a task within so many evaluations. What it finds is marked with the part."""
    front.part, started = part, now()
    meter.allow(min(meter.left, limit))
    return _Report(task(front, meter), meter.evaluations, now() - started)
