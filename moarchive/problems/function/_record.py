"""The trials of one run, kept both as the user sees them and as algorithms do."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive._engine.population import Population
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._outputs import Answer, Outputs
from moarchive.problems.function._repair import Repair
from moarchive.problems.function._space import Design, DesignSpace
from moarchive.problems.function._trials import Trials, filled, own_column_names


class Trial(NamedTuple):
    """One finished call. The `answer` of a failed one may lack outputs."""

    row: Floats
    answer: Answer
    status: str
    error: str | None
    seconds: float


def trial_of(row: Floats, answer: Answer, outputs: Outputs, seconds: float = math.nan) -> Trial:
    """The trial of a call that returned."""
    fault = outputs.fault(answer)
    return Trial(row, answer, "failed" if fault else "ok", fault or None, seconds)


class Record:
    """Every trial so far, and the `observations` of them."""

    def __init__(self, space: DesignSpace, outputs: Outputs, repair: Repair | None) -> None:
        self.space, self.outputs, self._repair = space, outputs, repair
        is_equality = np.array(outputs.is_equality(), bool)
        self.observations = Observations(
            space, len(outputs.objectives), outputs.limits(), is_equality, repair
        )
        self._details: list[tuple[Answer, str, str | None, float]] = []

    def __len__(self) -> int:
        return len(self._details)

    def add(self, trials: Sequence[Trial]) -> Indices:
        """Append the trials, and return their indices."""
        names = (*self.outputs.objectives, *self.outputs.constraints)
        failed = [math.nan] * len(names)
        table = [[t.answer[name] for name in names] if t.status == "ok" else failed for t in trials]
        points, outputs = np.hsplit(np.reshape(table, (-1, len(names))), [self.observations.n_obj])
        rows = np.reshape([trial.row for trial in trials], (-1, self.space.n_var))
        self.observations.add(rows, points * self.outputs.signs, outputs)
        self._details += [trial[1:] for trial in trials]
        return np.arange(len(self) - len(trials), len(self))

    def population(self, indices: Indices | slice) -> Population:
        """These trials with their designs. A failed one is infinite in all respects."""
        seen = self.observations
        points = seen.points[indices]
        has_failed = np.isnan(points[:, 0])
        violations = seen.excesses(seen.outputs[indices]).sum(axis=1)
        return Population(
            self.space.designs(seen.rows[indices]),
            np.where(has_failed[:, np.newaxis], np.inf, points),
            np.where(has_failed, np.inf, violations),
        )

    def result_fields(self) -> dict[str, Any]:
        """What the trials add to a `Result`."""
        nearest, notes = self._least_violating()
        failures = [error for _, status, error, _ in self._details if status != "ok"]
        if failures:
            notes.append(f"{len(failures):,} of {len(self):,} trials failed, first: {failures[0]}")
        notes += [] if self._repair is None else self._repair.notes()
        return {"trials": self._table(), "least_violating": nearest, "notes": notes}

    def _table(self) -> Trials:
        names = {name: f"output_{name}" for name in self.space.names}
        answers = [{names.get(k, k): v for k, v in each[0].items()} for each in self._details]
        own = [[detail[j] for detail in self._details] for j in (1, 2, 3)]
        columns = self.space.values(self.observations.rows)
        keys = dict.fromkeys(self.outputs.required) | {key: None for a in answers for key in a}
        for key in keys:
            columns[key] = filled([answer.get(key) for answer in answers])
        columns |= dict(zip(own_column_names(list(columns)), own, strict=True))
        return Trials(columns, self.space.n_var)

    def _least_violating(self) -> tuple[Design | None, list[str]]:
        """If no trial is feasible, the nearest one. Each excess counts as a share of its mean."""
        seen = self.observations
        valid = np.flatnonzero(~np.isnan(seen.points[:, 0]))
        excesses = seen.excesses(seen.outputs[valid])
        if not len(valid) or not excesses.any(axis=1).all():
            return None, []
        means = np.where(np.isfinite(excesses), excesses, 0).mean(axis=0)
        best = (excesses / np.where(means > 0, means, 1)).sum(axis=1).argmin()
        amounts = zip(self.outputs.constraints, excesses[best], strict=True)
        missed = ", ".join(f"{name} by {amount:.6g}" for name, amount in amounts if amount)
        note = (
            "no solution was feasible, so the front is empty; the result's least_violating "
            f"misses the bounds of {missed}"
        )
        return self.space.designs(seen.rows[valid[[best]]])[0], [note]
