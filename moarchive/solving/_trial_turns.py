"""`AskTell` on a `Function`: any number of designs are out, and come back in any order."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from moarchive._core.frames import is_frame
from moarchive._core.labels import Labels, listed
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive._engine.population import Population
from moarchive._engine.signals import interrupts_deferred
from moarchive._engine.usage import Usage
from moarchive._words import counted
from moarchive.algorithms._proposing import Pace, Proposing, next_rows
from moarchive.problems.function._outputs import Answer, Outputs
from moarchive.problems.function._problem import Function
from moarchive.problems.function._record import Trial, trial_of
from moarchive.problems.function._tables import as_rows, design_rows
from moarchive.solving._initial import earlier_trials, with_own_stream


class TrialTurns:
    def __init__(self, problem: Function, algorithm: Proposing, seed: int, initial: Any) -> None:
        self.record = problem._new_record()
        trials, self.initial = earlier_trials(initial, problem)
        self.record.add(trials)
        rng = with_own_stream(np.random.default_rng(seed), seed, len(trials))
        self.proposer = algorithm._proposer(self.record.observations, rng)
        self.earlier_iterations = self.proposer.iterations
        # Of the budget. A design may be told with rounded values, and the one asked for never.
        self.n_committed = 0
        self.asking_seconds = 0.0
        self.is_exhausted = False

    def ask(self, count: int | None, usage: Usage) -> Solutions:
        seen, started = self.record.observations, usage.seconds
        if count is None and seen.n_pending:
            return seen.space.designs(seen.pending)
        limit, committed = usage.budget.evaluations, max(self.n_committed, usage.evaluations)
        count = count or max(self.proposer.batch, len(self.initial))
        count = count if limit is None else min(count, max(limit - committed, 0))
        rows = self._next_rows(count, usage)
        self.n_committed = committed + len(rows)
        self.asking_seconds += usage.seconds - started
        self.is_exhausted = len(rows) < count
        self._finish_if_exhausted(usage)
        return seen.space.designs(rows)

    def tell(
        self,
        points: Any,
        solutions: Any,
        constraints: Any,
        usage: Usage,
        conclude: Callable[[], None],
    ) -> None:
        trials = self._trials(points, solutions, constraints)
        with interrupts_deferred():
            self.record.add(trials)
            usage.evaluations += len(trials)
            usage.iterations = self.proposer.iterations - self.earlier_iterations
            self._finish_if_exhausted(usage)
            conclude()

    def best(self) -> Population:
        return self.record.population(slice(None))

    def result_fields(self) -> dict[str, Any]:
        fields = self.record.result_fields()
        return fields | {"notes": [*self.proposer.notes(), *fields["notes"]]}

    def _next_rows(self, count: int, usage: Usage) -> Floats:
        """The user's own designs come first."""
        seen = self.record.observations
        given = seen.repaired(self.initial)
        unsent = np.flatnonzero(seen.is_new(given))
        given, self.initial = given[unsent[:count]], self.initial[unsent[count:]]
        seen.send(given)
        # The time outside `ask` is taken to be that of the calls.
        call_seconds = (usage.seconds - self.asking_seconds) / (usage.evaluations or math.nan)
        pace = Pace(usage.budget, usage.share(), usage.evaluations, usage.seconds, call_seconds, 1)
        try:
            return np.concatenate([given, next_rows(self.proposer, count - len(given), pace)])
        except BaseException:
            seen.withdraw(given)
            self.initial = np.concatenate([given, self.initial])
            raise

    def _finish_if_exhausted(self, usage: Usage) -> None:
        seen = self.record.observations
        if seen.n_designs == seen.space.size or (self.is_exhausted and not seen.n_pending):
            usage.stop("finished")

    def _trials(self, points: Any, solutions: Any, constraints: Any) -> list[Trial]:
        seen, outputs = self.record.observations, self.record.outputs
        if solutions is None and not seen.n_pending:
            raise RuntimeError("tell must follow ask, or say which solutions it is about")
        if _is_one_design(solutions, seen.space.names):
            solutions = [solutions]
        rows = seen.pending
        if solutions is not None:
            rows = design_rows(seen.space, as_rows(solutions, "solutions"), "solutions")
        told = _as_list(points, "points", len(rows), outputs.required)
        if constraints is not None:
            names = tuple(outputs.required[len(outputs.objectives) :])
            more = _as_list(constraints, "constraints", len(rows), names)
            told = [
                None if own is None else _named(own, outputs.objectives) | _named(extra, names)
                for own, extra in zip(told, more, strict=True)
            ]
        answers = [_answer(each, outputs, f"row {i} of points has") for i, each in enumerate(told)]
        return [trial_of(*each, outputs) for each in zip(rows, answers, strict=True)]


def _is_one_design(solutions: Any, names: Labels) -> bool:
    """A mapping is one design, unless all its values are lists or arrays, which are columns."""
    return isinstance(solutions, Mapping) and not all(
        isinstance(solutions.get(name), list | np.ndarray) for name in names
    )


def _as_list(values: Any, name: str, count: int, names: Labels) -> list[Any]:
    """An entry for each solution. For a single solution, its values need not be in a list."""
    if is_frame(values) or (isinstance(values, Mapping) and not _is_one_design(values, names)):
        entries: list[Any] = as_rows(values, name)
    elif isinstance(values, Mapping | numbers.Real) or values is None:
        entries = [values]
    else:
        entries = list(values)
        if count == 1 and entries and all(isinstance(each, numbers.Real) for each in entries):
            entries = [values]
    if len(entries) != count:
        raise ValueError(
            f"{name} has {counted(len(entries), 'row')}, but must have one for each of "
            f"{counted(count, 'solution')}; to tell of some, name them with solutions="
        )
    return entries


def _named(values: Any, names: Labels) -> dict[str, Any]:
    if isinstance(values, Mapping):
        return dict(values)
    entries = np.ravel(values).tolist()
    if len(entries) != len(names):
        wanted = listed(names) or "none, as the problem has no constraints"
        raise ValueError(f"tell was given {counted(len(entries), 'value')} in place of {wanted}")
    return dict(zip(names, entries, strict=True))


def _answer(told: Any, outputs: Outputs, source: str) -> Answer:
    """None, or nothing but NaN, is a failure, however many outputs there are."""
    values = told.values() if isinstance(told, Mapping) else np.ravel(np.array(told, object))
    if all(each is None or (isinstance(each, float) and math.isnan(each)) for each in values):
        return dict.fromkeys(outputs.required, math.nan)
    return outputs.read(told, source)
