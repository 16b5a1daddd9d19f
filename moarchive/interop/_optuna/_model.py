"""Trials as `Observations`, over the union of all their parameters."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from moarchive._core.validation import Floats
from moarchive.interop._optuna import _records
from moarchive.interop._optuna._conditions import Conditions
from moarchive.interop._optuna._parameters import Parameter, RangeHistory
from moarchive.interop._optuna._records import Proposal
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace


class Model:
    """Converts between trials and rows, for as long as the variables and constraints stay the same.

    An inactive parameter is held at the middle of its range, so designs that differ only in such
    parameters are the same design.

    Attributes:
        conditions: When each parameter is active.
        is_exhausted: Set by whoever finds no new design, and cleared when there may be one again.
    """

    def __init__(
        self, ranges: Mapping[str, RangeHistory], constraints: Iterable[str], signs: Floats
    ) -> None:
        self._ranges, self._constraints, self._signs = dict(ranges), tuple(constraints), signs
        space = DesignSpace({name: history.variable for name, history in ranges.items()})
        limits = np.tile([-math.inf, 0.0], (len(self._constraints), 1))
        self.observations = Observations(space, len(signs), limits, repair=self._repair)
        self.is_exhausted = False
        self.conditions = Conditions(space)
        self._middle = space.rows_at(np.full((1, space.n_var), 0.5))
        self._fixed = np.full(space.n_var, np.nan)
        self._best = np.full(len(signs), np.inf)

    def add(self, trials: Sequence[FrozenTrial]) -> None:
        """Observe finished trials, but for those outside the present ranges."""
        known = [(trial, self._numbers(trial)) for trial in trials if trial.params]
        trials = [trial for trial, numbers in known if numbers is not None]
        if not trials:
            return
        table = np.array([numbers for _, numbers in known if numbers is not None])
        # Any other trial may have ended before it asked for all its parameters.
        if self.conditions.add(table[[trial.state == TrialState.COMPLETE for trial in trials]]):
            self.is_exhausted = False
        self.observations.add(self._rows(trials, table), *self._outcomes(trials))

    def set_running(self, trials: Sequence[FrozenTrial]) -> None:
        """Replace the designs that are out with those of these trials."""
        self.observations.withdraw(self.observations.pending)
        trials = [t for t in trials if _records.fixed_values(t) or _records.has_proposal(t)]
        if trials:
            table = np.array([self._given(_records.fixed_values(trial)) for trial in trials])
            self.observations.send(self._rows(trials, table))

    def fix(self, values: Mapping[str, Any]) -> None:
        """Give these values to all designs from now on, so that the rest is chosen to suit them."""
        if not np.array_equal(fixed := self._given(values), self._fixed, equal_nan=True):
            self._fixed, self.is_exhausted = np.array(fixed), False

    def proposal(self, rows: Floats) -> Proposal:
        """The first row, in the form that is stored with a trial."""
        proposal = Proposal(values={}, shares={})
        numbers = self.conditions.masked(_filled(self._fixed, rows))[0].tolist()
        for (name, history), number in zip(self._ranges.items(), numbers, strict=True):
            if math.isnan(number):
                continue
            if history.varies:
                proposal["shares"][name] = number
            else:
                proposal["values"][name] = history.latest.internal(number)
        return proposal

    def values(self, proposal: Proposal) -> dict[str, Any]:
        """What the objective function is given for the parameters whose ranges do not vary."""
        return {
            name: history.latest.value(number)
            for (name, history), number in zip(
                self._ranges.items(), self._proposed(proposal), strict=True
            )
            if not history.varies and not math.isnan(number)
        }

    def is_new(self, proposal: Proposal) -> bool:
        row = self._held(_filled(np.array([self._proposed(proposal)]), self._middle)) + 0.0
        return bool(self.observations.is_new(row)[0])

    def _repair(self, rows: Floats) -> Floats:
        return self._held(_filled(self._fixed, rows))

    def _held(self, rows: Floats) -> Floats:
        return _filled(self.conditions.masked(rows), self._middle)

    def _rows(self, trials: Sequence[FrozenTrial], table: Floats) -> Floats:
        """Each trial's own numbers, and for the other parameters what was proposed, if active."""
        proposed = np.array([self._proposed(_records.proposal_of(trial)) for trial in trials])
        return _filled(table, self._held(_filled(table, _filled(proposed, self._middle)))) + 0.0

    def _numbers(self, trial: FrozenTrial) -> list[float] | None:
        """NaN for a parameter that it lacks, and None in all if one is out of range."""
        shares, numbers = _records.proposal_of(trial)["shares"], dict[str, float]()
        for name, value in trial.params.items():
            history = self._ranges[name]
            if history.varies:
                numbers[name] = Parameter(trial.distributions[name]).share(value, shares.get(name))
            else:
                numbers[name] = history.latest.number_of(value)
        if any(map(math.isnan, numbers.values())):
            return None
        return [numbers.get(name, math.nan) for name in self._ranges]

    def _given(self, values: Mapping[str, Any]) -> list[float]:
        """The numbers of those values whose ranges are known, and NaN for the rest."""
        return [
            history.latest.number_of(values[name])
            if name in values and not history.varies
            else math.nan
            for name, history in self._ranges.items()
        ]

    def _proposed(self, proposal: Proposal) -> list[float]:
        values, shares = proposal["values"], proposal["shares"]
        return [
            shares.get(name, math.nan)
            if history.varies
            else history.latest.number(values.get(name, math.nan))
            for name, history in self._ranges.items()
        ]

    def _outcomes(self, trials: Sequence[FrozenTrial]) -> tuple[Floats, Floats]:
        """The minimised objectives and the constraints. A trial without them has failed."""
        points = np.full((len(trials), len(self._signs)), np.nan)
        outputs = np.zeros((len(trials), len(self._constraints)))
        for i, trial in enumerate(trials):
            if trial.state == TrialState.COMPLETE and not _records.constraints_failed(trial):
                constraints = _records.constraints_of(trial)
                points[i] = self._signs * trial.values
                outputs[i] = [constraints.get(name, 0.0) for name in self._constraints]
        # An infinitely good value counts as the best so far, and an infinitely bad one has failed.
        finite = np.where(np.isfinite(points), points, np.inf)
        self._best = np.minimum(self._best, finite.min(axis=0))
        points = np.where(points == -np.inf, self._best, points)
        has_failed = ~np.isfinite(points).all(axis=1)
        points[has_failed], outputs[has_failed] = np.nan, np.nan
        return points, outputs


def _filled(table: Floats, others: Floats) -> Floats:
    """The table, with `others` in place of its NaNs."""
    return np.where(np.isnan(table), others, table)
