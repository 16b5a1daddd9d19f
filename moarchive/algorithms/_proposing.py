"""Algorithms that propose the designs of a `Function` while earlier ones are still out."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moarchive._core.search.kernels import now
from moarchive._core.time_limit import time_limit
from moarchive._core.validation import Floats
from moarchive.extend import Algorithm, Budget, Run
from moarchive.problems.function._evaluation import TrialEvaluator
from moarchive.problems.function._observations import Observations

VAIN_PROPOSALS = 3  # in a row, before random designs are taken
RANDOM_DRAWS = (16, 256, 4096)  # in turn, before the untried designs are listed
MOST_LISTED = 10**7
NEGLIGIBLE_WAIT = 0.005  # the share of a call's time for which its worker may wait for a proposal


class Pace(NamedTuple):
    """How far a run has come. Only a run with a limit on seconds may act on the times."""

    budget: Budget
    used: float  # the share of it, from 0 to 1
    evaluations: int  # finished, without those of `initial`
    seconds: float
    call_seconds: float  # the mean for one design, or NaN while none has been timed
    workers: int


class Proposer(ABC):
    """The state of one run. It learns of every trial by reading the `observations`.

    Those may hold trials from the start, and gain some that it never proposed.

    Attributes:
        batch: How many designs it would like a vectorized function to evaluate in one call.
        iterations: What the budget counts: generations, or else finished trials.
    """

    def __init__(self, observations: Observations, rng: np.random.Generator) -> None:
        self.observations, self.rng = observations, rng

    @property
    def batch(self) -> int:
        return 1

    @property
    def iterations(self) -> int:
        return len(self.observations)

    @abstractmethod
    def propose(self, count: int, pace: Pace) -> Floats:
        """The rows of up to `count` designs, which are `repaired`, and will be sent out if new.

        The caller asks again for what is missing, and after a few vain tries takes random designs.
        """

    def warm_up(self) -> float:
        """Do any slow set-up, while the first calls are out. Returns a usual proposal's seconds."""
        return 0.0

    def notes(self) -> list[str]:
        """Sentences for the result."""
        return []


@dataclass(frozen=True, kw_only=True)
class Proposing(Algorithm, ABC):
    """An algorithm that has a `Proposer` for a `Function`."""

    @abstractmethod
    def _proposer(self, observations: Observations, rng: np.random.Generator) -> Proposer:
        """All its randomness must come from `rng`."""

    def search(self, run: Run) -> None:
        evaluator, usage = run._evaluator, run._usage
        assert isinstance(evaluator, TrialEvaluator)
        proposer = self._proposer(evaluator.observations, run.rng)
        offset, proposing_seconds, is_exhausted = usage.iterations - proposer.iterations, 0.0, False
        usual_seconds = None
        try:
            with time_limit(None):  # the user's code is never interrupted
                evaluator.evaluate_initial()
                while not run.over:
                    count = 0 if is_exhausted else _wanted(evaluator, proposer, proposing_seconds)
                    if count:
                        started = now()
                        evaluator.submit(rows := next_rows(proposer, count, _pace(run, evaluator)))
                        proposing_seconds = max(now() - started, 0.8 * proposing_seconds)
                        is_exhausted = len(rows) < count
                    if usual_seconds is None and evaluator.workers > 1:
                        usual_seconds = proposer.warm_up()
                    proposing_seconds = max(proposing_seconds, usual_seconds or 0.0)
                    if not evaluator.calls_out:
                        return run.finish()
                    evaluator.collect()
                    if offset + proposer.iterations > usage.iterations:
                        usage.iterations = offset + proposer.iterations
                        usage.is_over()
                        run._reporter.after_iteration()
                evaluator.drain()
        finally:
            run.notes += proposer.notes()


def next_rows(proposer: Proposer, count: int, pace: Pace) -> Floats:
    """So many new designs, which then count as sent. Fewer mean that there are no more."""
    seen = proposer.observations
    found = seen.rows[:0]
    sources = _untried(seen, proposer.rng)
    vain = 0
    try:
        while lacking := count - len(found):
            rows = proposer.propose(lacking, pace) if vain < VAIN_PROPOSALS else next(sources, None)
            if rows is None:
                break
            rows = rows[seen.is_new(rows)][:lacking]
            found = np.concatenate([found, rows])
            seen.send(rows)
            vain += not len(rows)
    except BaseException:
        seen.withdraw(found)
        raise
    return found


def _untried(seen: Observations, rng: np.random.Generator) -> Iterator[Floats]:
    """Random designs while some of them are new, and then all those of a finite space."""
    space = seen.space
    for count in RANDOM_DRAWS:
        while seen.n_designs + seen.n_pending < space.size:
            rows = seen.repaired(space.rows_at(rng.random((count, space.n_var))))
            if not seen.is_new(rows).any():
                break
            yield rows
    if seen.n_designs + seen.n_pending < space.size <= MOST_LISTED:
        yield from map(seen.repaired, space.every_row())


def _wanted(evaluator: TrialEvaluator, proposer: Proposer, proposing_seconds: float) -> int:
    """How many designs to propose now.

    Where workers finish while the next design is being proposed, a few are kept ready for them.
    Where calls are so long that this gains nothing, none is, since a later proposal knows more.
    """
    workers, ahead = evaluator.workers, 0
    share = proposing_seconds / (evaluator.call_seconds or 1e-9)
    if workers > 1 and share > NEGLIGIBLE_WAIT:
        ahead = math.ceil(min(1 + 3 * share * workers, 2 * workers))
    lacking = workers + ahead - evaluator.calls_out
    return int(min(max(lacking, proposer.batch), evaluator.room)) if lacking > 0 else 0


def _pace(run: Run, evaluator: TrialEvaluator) -> Pace:
    seconds, workers = evaluator.call_seconds, evaluator.workers
    return Pace(run.budget, run.used, run.evaluations, run.seconds, seconds, workers)
