"""Evaluating batches of solutions within the budget, however slow the problem is."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np

from moarchive._core.search.kernels import now
from moarchive._core.time_limit import time_limit
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive._engine.population import Population
from moarchive._engine.reporter import Reporter
from moarchive._engine.storage import Storage
from moarchive._engine.usage import Usage

# Takes the points and violations of the next few solutions, and says whether to stop there.
Receiver: TypeAlias = Callable[[Floats, Floats], bool | None]
Assess: TypeAlias = Callable[[Solutions, Receiver], None]

QUICK_SECONDS = 0.02


class Evaluator(Protocol):
    """How one run evaluates solutions."""

    def score(self, solutions: Solutions) -> Population:
        """All the solutions, or the first few if the run ends among them."""

    def close(self) -> None:
        """Stop whatever is still being evaluated."""

    def result_fields(self) -> dict[str, Any]:
        """What it adds to the `Result`."""


class BatchEvaluator(Evaluator):
    """Counts and stores each piece of a batch as it comes, so that a failure loses nothing."""

    def __init__(self, assess: Assess, usage: Usage, storage: Storage, reporter: Reporter) -> None:
        self._assess, self._usage, self._storage, self._reporter = assess, usage, storage, reporter
        self._pieces: list[Population] = []
        self._waiting: Solutions = np.empty(0)
        self._started = 0.0

    def score(self, solutions: Solutions) -> Population:
        pieces: list[Population] = []
        self._pieces, self._started = pieces, now()
        self._waiting = solutions[: self._usage.evaluations_left]
        self._assess(self._waiting, self._receive)
        return pieces[0] if len(pieces) == 1 else Population.join(*pieces)

    def close(self) -> None:
        pass

    def result_fields(self) -> dict[str, Any]:
        least = self._storage.least_violation
        return {"notes": least.notes(), "least_violating": least.solution}

    def _receive(self, points: Floats, violations: Floats) -> bool:
        usage, solutions, count = self._usage, self._waiting, len(points)
        is_last = count == len(solutions)
        if not is_last:
            solutions, self._waiting = solutions[:count], solutions[count:]
        piece = Population(solutions, points, violations)
        self._pieces.append(piece)
        usage.evaluations += count
        self._storage.offer(piece)
        if not is_last and now() - self._started > QUICK_SECONDS and not usage.is_over():
            self._reporter.report_if_due()
        return usage.stopped_by is not None


def never_interrupted(assess: Assess, usage: Usage) -> Assess:
    """For the user's own code: the time limit applies between its calls, and not within one."""

    def guarded(solutions: Solutions, receive: Receiver) -> None:
        def receive_in_time(points: Floats, violations: Floats) -> bool | None:
            with time_limit(usage.is_overdue):
                return receive(points, violations)

        with time_limit(None):
            assess(solutions, receive_in_time)

    return assess if usage.budget.seconds is None else guarded


class InSlices:
    """An `Assess` that gives a function slices of a batch, which grow while it is quick."""

    def __init__(self, assess: Callable[[Solutions], tuple[Floats, Floats]]) -> None:
        self._assess = assess
        self._size = 1

    def __call__(self, solutions: Solutions, receive: Receiver) -> None:
        while len(solutions) > self._size:
            first, solutions, started = solutions[: self._size], solutions[self._size :], now()
            scores = self._assess(first)
            if now() - started < QUICK_SECONDS:
                self._size *= 2
            if receive(*scores):
                return
        receive(*self._assess(solutions))
