"""Making the trials of one run: sending designs out, and taking in what comes back."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from moarchive._core.time_limit import time_limit
from moarchive._core.validation import Floats
from moarchive._engine.calls import Caller, describe_error
from moarchive._engine.encoding import Solutions
from moarchive._engine.population import Population
from moarchive._engine.reporter import Reporter
from moarchive._engine.signals import interrupts_deferred
from moarchive._engine.storage import Storage
from moarchive._engine.usage import Usage
from moarchive.problems.function._record import Record, Trial, trial_of
from moarchive.problems.function._slots import Slots
from moarchive.problems.function._trials import as_column

MOST_FIRST_FAILURES = 10


class Log(Protocol):
    """Where trials are saved. `append` is called on the thread that made the call."""

    def append(self, trials: Sequence[Trial]) -> None: ...
    def disown(self, count: int) -> None: ...
    def close(self) -> None: ...


class Finished(NamedTuple):
    """A call's designs, and its trials. It has none if the designs are to be tried one by one."""

    rows: Floats
    trials: list[Trial]
    error: Exception | None


class TrialEvaluator:
    """Counts, records and offers each trial as it finishes. A design is only ever sent once.

    The function is in other processes only from the first call to `close`.
    """

    def __init__(
        self,
        record: Record,
        open_caller: Callable[[], Caller],
        vectorized: bool,
        usage: Usage,
        storage: Storage,
        reporter: Reporter,
    ) -> None:
        self.record, self.observations, self.vectorized = record, record.observations, vectorized
        self.log: Log | None = None
        self.initial = np.empty((0, record.space.n_var))  # designs to evaluate before any other
        self._open_caller = open_caller
        self._usage, self._storage, self._reporter = usage, storage, reporter
        self._slots = Slots(self._call, lambda: self.workers)
        self._n_timed, self._seconds_timed = 0, 0.0
        self._first_errors: list[Exception] | None = []  # None once a call has worked

    @cached_property
    def _caller(self) -> Caller:
        return self._open_caller()

    @property
    def workers(self) -> int:
        """How many calls to keep out."""
        return self._caller.slots + self._caller.queued

    @property
    def calls_out(self) -> int:
        return self._slots.n_out

    @property
    def call_seconds(self) -> float:
        """The mean time for one design, or NaN."""
        return self._seconds_timed / self._n_timed if self._n_timed else math.nan

    @property
    def room(self) -> float:
        """How many more designs the budget allows to be sent."""
        left = self._usage.evaluations_left
        return math.inf if left is None else max(left - self.observations.n_pending, 0)

    def adopt(self, trials: Sequence[Trial]) -> None:
        """Take trials in, without counting them."""
        indices = self.record.add(trials)
        self._storage.offer(self.record.population(indices))
        for trial in trials:
            if not math.isnan(trial.seconds):
                self._n_timed += 1
                self._seconds_timed += trial.seconds

    def submit(self, rows: Floats) -> None:
        """Send out new designs, in as many calls as there are workers if a call takes several."""
        if len(rows):
            self.observations.send(rows)
            size = -(-len(rows) // self.workers) if self.vectorized else 1
            self._slots.submit([rows[i : i + size] for i in range(0, len(rows), size)])

    def collect(self) -> None:
        """Wait a moment for calls to finish, and take them in."""
        self._slots.wait(lambda finished: finished.error is not None)
        if error := self._take_finished():
            raise error
        if self._first_errors is not None and len(self._first_errors) >= MOST_FIRST_FAILURES:
            raise self._give_up(self._first_errors)
        self._reporter.report_if_due()

    def drain(self) -> None:
        """Wait for the calls that are out. Once the run is over, no more of them start."""
        while self.calls_out:
            if self._usage.is_over():
                self._cancel_waiting()
            if self.calls_out:
                self.collect()

    def evaluate_initial(self) -> None:
        """Send out the designs that the user gave, unless they are known."""
        rows, self.initial = self.observations.repaired(self.initial), self.initial[:0]
        rows = rows[self.observations.is_new(rows)]
        if (extra := len(rows) - self.room) > 0:
            self._storage.notes.append(f"the budget left {extra:,} initial designs not evaluated")
        self.submit(rows[: int(min(len(rows), self.room))])

    def score(self, solutions: Solutions) -> Population:
        """For `Run.score`. A design that is known costs nothing, and gets its earlier values."""
        seen = self.observations
        with time_limit(None):
            self.evaluate_initial()
            rows = seen.repaired(self.record.space.rows(solutions, "solutions"))
            new = rows[seen.is_new(rows)]
            self.submit(new[: int(min(len(new), self.room))])
            self.drain()
        if seen.n_designs == seen.space.size:
            self._usage.stop("finished")
        unsent = np.flatnonzero([seen.is_new(row[np.newaxis])[0] for row in rows])
        indices = [seen.index(row) for row in rows[: unsent[0] if len(unsent) else None]]
        has_trial = np.array([index is not None for index in indices], bool)  # or was excluded
        designs, worst = seen.space.designs(rows[: len(indices)]), np.full(len(indices), np.inf)
        scored = Population(designs, np.repeat(worst[:, np.newaxis], seen.n_obj, axis=1), worst)
        known = self.record.population(np.array([i for i in indices if i is not None], np.intp))
        scored.points[has_trial], scored.violations[has_trial] = known.points, known.violations
        return scored

    def close(self) -> None:
        """Keep what has finished, and stop the rest."""
        self._cancel_waiting()
        self._slots.close()
        if caller := vars(self).get("_caller"):
            caller.close()
        self._take_finished()
        self._cancel_waiting()
        if self.log is not None:
            self.log.close()

    def result_fields(self) -> dict[str, Any]:
        caller = vars(self).get("_caller")
        return self.record.result_fields() | ({"threads": caller.slots} if caller else {})

    def _cancel_waiting(self) -> None:
        for rows in self._slots.cancel():
            self.observations.withdraw(rows)

    def _take_finished(self) -> BaseException | None:
        with interrupts_deferred():
            calls, error = self._slots.take()
            if trials := [trial for call in calls for trial in call.trials]:
                self.adopt(trials)
                self._usage.evaluations += len(trials)
        for call in calls:
            if not call.trials:
                self._slots.submit(list(call.rows[:, np.newaxis]))
            elif self._first_errors is not None:
                has_worked = any(trial.status == "ok" for trial in call.trials)
                errors = [call.error] * len(call.trials) if call.error else []
                self._first_errors = None if has_worked else self._first_errors + errors
        return error

    def _give_up(self, errors: list[Exception]) -> Exception:
        """The fault is then not in the designs, so a checkpoint does not hold it against them."""
        if self.log is not None:
            self.log.disown(len(errors))
        if hasattr(errors[0], "add_note"):  # since Python 3.11
            row = self.observations.rows[[-len(errors)]]
            errors[0].add_note(
                f"The first {MOST_FIRST_FAILURES} trials all failed, so the run has stopped. "
                f"This is the error of {self.record.space.designs(row)[0]}"
            )
        return errors[0]

    def _call(self, rows: Floats) -> Finished:
        """Runs on a slot's thread."""
        outputs, space = self.record.outputs, self.record.space
        if self.vectorized:
            arguments = {name: as_column(values) for name, values in space.values(rows).items()}
        else:
            arguments = space.design(rows[0])
        status, value, error, seconds = self._caller.call(arguments)
        if status == "failed" and len(rows) > 1:
            return Finished(rows, [], error)
        seconds /= len(rows)
        if error is None:
            try:
                many = self.vectorized
                answers = outputs.read_columns(value, len(rows)) if many else [outputs.read(value)]
            except (TypeError, ValueError) as fault:
                status, error = "failed", fault
        if error is not None:
            trials = [Trial(row, {}, status, describe_error(error), seconds) for row in rows]
        else:
            trials = [trial_of(*each, outputs, seconds) for each in zip(rows, answers, strict=True)]
            if trials[0].error is not None:
                error = ValueError(f"the function returned a value of no use: {trials[0].error}")
        if self.log is not None:
            self.log.append(trials)
        return Finished(rows, trials, error)
