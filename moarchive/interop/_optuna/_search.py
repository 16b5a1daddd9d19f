"""The search in one study: it follows the storage, and proposes a design for each new trial."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from optuna import Study
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from moarchive._core.validation import Floats
from moarchive.algorithms import Hybrid
from moarchive.algorithms._proposing import Pace, Proposer, next_rows
from moarchive.extend import Budget
from moarchive.interop._optuna import _records
from moarchive.interop._optuna._branches import BranchProposer
from moarchive.interop._optuna._model import Model
from moarchive.interop._optuna._parameters import Parameter, RangeHistory

MOST_ATTEMPTS = 20  # at a design that no other process has taken meanwhile


class StudySearch:
    """Reads each finished trial once, and all of them again only when the variables change.

    Attributes:
        ranges: Every parameter seen so far, by name.
    """

    def __init__(self, study: Study, rng: np.random.Generator) -> None:
        self.rng = rng
        self.ranges: dict[str, RangeHistory] = {}
        self._latest_values: dict[str, Any] = {}
        self._signs = np.where([d == StudyDirection.MAXIMIZE for d in study.directions], -1.0, 1.0)
        self._constraints: list[str] = []
        self._n_seen = 0
        self._unfinished: list[int] = []  # this and the next hold places in the list of trials
        self._finished: list[int] = []
        self._mark: tuple[int, datetime] | None = None  # the place and start of a recent one
        self._state: tuple[Model, Proposer] | None = None

    def has_followed(self, trials: Sequence[FrozenTrial]) -> bool:
        """Whether these continue the trials read so far. Two studies may have the same name."""
        if len(trials) < self._n_seen:
            return False
        return self._mark is None or trials[self._mark[0]].datetime_start == self._mark[1]

    def read(self, trials: Sequence[FrozenTrial]) -> None:
        """Take in what has happened in the study since the last call."""
        places = [*self._unfinished, *range(self._n_seen, len(trials))]
        finished = [i for i in places if trials[i].state.is_finished()]
        self._unfinished = [i for i in places if not trials[i].state.is_finished()]
        self._finished += finished
        self._n_seen = len(trials)
        for i in places:
            self._note_variables(trials[i])
            if started := trials[i].datetime_start:
                self._mark = i, started
        if self._state is not None:
            self._state[0].add([trials[i] for i in finished])

    def sample(
        self,
        study: Study,
        trials: Sequence[FrozenTrial],
        trial: FrozenTrial,
        names: Collection[str],
    ) -> dict[str, Any]:
        """Choose a design for a trial, store it there, and return its values for these names.

        The design is stored first and compared with the other trials afterwards. So of two
        processes that choose the same one at once, at least one sees that, and chooses again.
        It then draws among several, or it would keep choosing what a quicker process just has.
        """
        if not self.ranges:
            return {}
        # A `PartialFixedSampler` holds back the names that it fixes, and does not tell the values.
        fixed = {name: value for name, value in self._latest_values.items() if name not in names}
        model, proposer = self._state_for(trial, trials)
        for attempt in range(MOST_ATTEMPTS):
            model.fix(fixed | _records.fixed_values(trial))
            proposal = model.proposal(self._next_design(model, proposer, 1 + 2 * attempt))
            _records.store_proposal(study, trial, proposal)
            self.read(trials := _records.all_trials(study))
            model, proposer = self._state_for(trial, trials)
            if model.is_exhausted or model.is_new(proposal):
                break
        return {name: value for name, value in model.values(proposal).items() if name in names}

    def _state_for(
        self, trial: FrozenTrial, trials: Sequence[FrozenTrial]
    ) -> tuple[Model, Proposer]:
        """The model and its proposer, with the designs of all the other running trials out."""
        if self._state is None:
            model = Model(self.ranges, self._constraints, self._signs)
            model.add([trials[i] for i in self._finished])
            hybrid = Hybrid()._proposer(model.observations, self.rng)
            self._state = model, BranchProposer(hybrid, model.conditions)
        others = [trials[i] for i in self._unfinished if trials[i].number != trial.number]
        self._state[0].set_running([other for other in others if other.state == TrialState.RUNNING])
        return self._state

    def _next_design(self, model: Model, proposer: Proposer, among: int) -> Floats:
        """A row `among` so many new ones, or any once all are tried, as Optuna goes on asking."""
        seen = model.observations
        if not model.is_exhausted:
            # Optuna tells a sampler no budget, and the clock must not affect a seeded study.
            pace = Pace(Budget(), 0.0, len(seen), 0.0, math.nan, len(self._unfinished))
            if len(rows := next_rows(proposer, among, pace)):
                return self.rng.choice(rows, 1)
            model.is_exhausted = True
        return seen.space.rows_at(self.rng.random((1, seen.space.n_var)))

    def _note_variables(self, trial: FrozenTrial) -> None:
        """A running trial only adds names, since it will be read again."""
        is_finished = trial.state.is_finished()
        for name, distribution in list(trial.distributions.items()):
            if name not in self.ranges:
                self.ranges[name], self._state = RangeHistory(Parameter(distribution)), None
            elif is_finished and self.ranges[name].note(distribution):
                self._state = None
        if is_finished:
            self._latest_values.update(trial.params)
            for name in _records.constraints_of(trial):
                if name not in self._constraints:
                    self._constraints.append(name)
                    self._state = None
