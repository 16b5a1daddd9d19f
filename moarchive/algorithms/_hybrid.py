"""Bayesian optimisation for as long as it pays, and then an evolutionary algorithm."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

import numpy as np

from moarchive._core.ranking.kernels import first_front
from moarchive._core.search.kernels import now
from moarchive._core.validation import Floats
from moarchive.algorithms._proposing import Pace, Proposer
from moarchive.algorithms.evolutionary._nsga3 import NSGA3
from moarchive.algorithms.evolutionary._sms_emoa import SMSEMOA
from moarchive.algorithms.surrogate._bayesian import Bayesian, BayesianProposer
from moarchive.problems._defaults import MOST_OBJECTIVES_FOR_SMS_EMOA
from moarchive.problems.function._observations import Observations

MOST_MODELLED = 1000  # evaluations
RECENT = 100  # trials, by which progress is judged
STALL = 0.15  # the share of them, or of the front if that is smaller, that must be on the front
LEAST_TIMED = 4  # calls, since the first is often unlike the rest
WORTH = 10  # how many evaluations of an evolutionary algorithm a modelled one is worth
USUAL_SECONDS = 0.01  # for a proposal, until some have been timed


@dataclass(frozen=True, kw_only=True)
class Hybrid(Bayesian):
    """`Bayesian` first, and an evolutionary algorithm once modelling stops paying.

    It hands over after 1,000 evaluations, or from 300 on if its designs no longer reach the front.
    Under a limit on seconds it also does so if calls are so quick that the time is better spent on
    more of them. The result's notes say when and why.
    """

    name = "hybrid"

    def _proposer(self, observations: Observations, rng: np.random.Generator) -> Proposer:
        return HybridProposer(observations, rng)


class HybridProposer(Proposer):
    """Passes each request to the proposer whose turn it is.

    Attributes:
        current: That proposer.
        handover: The sentence that says when and why it handed over, once it has.
        seconds: The time that the modelled proposals took. Only a limit on seconds has it measured.
        n_timed: How many those were.
        checked_at: The number of trials when progress was last judged.
    """

    def __init__(self, observations: Observations, rng: np.random.Generator) -> None:
        super().__init__(observations, rng)
        self.current: Proposer = BayesianProposer(observations, rng)
        self.handover: str | None = None
        self.seconds, self.n_timed, self.checked_at = 0.0, 0, 0

    @property
    def batch(self) -> int:
        return self.current.batch

    def propose(self, count: int, pace: Pace) -> Floats:
        if self.handover is None and (reason := self._reason_to_hand_over(pace)):
            has_few = self.observations.n_obj <= MOST_OBJECTIVES_FOR_SMS_EMOA
            algorithm = SMSEMOA() if has_few else NSGA3()
            self.current = algorithm._proposer(self.observations, self.rng)
            self.handover = (
                f"At evaluation {pace.evaluations:,}, bayesian handed over to "
                f"{algorithm.name}, because {reason}."
            )
        if self.handover or pace.budget.seconds is None:
            return self.current.propose(count, pace)
        start = now()
        rows = self.current.propose(count, pace)
        self.seconds += now() - start
        self.n_timed += len(rows)
        return rows

    def warm_up(self) -> float:
        return self.current.warm_up()

    def notes(self) -> list[str]:
        return [*filter(None, [self.handover]), *self.current.notes()]

    def _reason_to_hand_over(self, pace: Pace) -> str | None:
        if pace.evaluations >= MOST_MODELLED:
            return "the models gain little from more trials"
        if pace.evaluations >= 3 * RECENT and self._has_stalled():
            return "few of its latest designs were on the front"
        if pace.budget.seconds is None or pace.evaluations < LEAST_TIMED:
            return None
        # Fifty usual proposals are counted in, so that the time to import scipy does not decide.
        proposal = (self.seconds + 50 * USUAL_SECONDS) / (self.n_timed + 50)
        call, seconds = pace.call_seconds / pace.workers, pace.budget.seconds - pace.seconds
        left = (pace.budget.evaluations or inf) - pace.evaluations
        if proposal > (WORTH - 1) * call and left * (proposal + call) > seconds:
            return "a call takes much less time than a proposal"
        return None

    def _has_stalled(self) -> bool:
        observations = self.observations
        if len(observations) < self.checked_at + RECENT // 4:
            return False
        self.checked_at = len(observations)
        is_feasible = (observations.excesses(observations.outputs) == 0).all(axis=1)
        feasible = np.flatnonzero(is_feasible & ~np.isnan(observations.points[:, 0]))
        if not len(feasible):
            return False
        front = feasible[first_front(observations.points[feasible], False)]
        recent = np.count_nonzero(front >= len(observations) - RECENT)
        return bool(recent < STALL * min(RECENT, len(front)))
