"""`AskTell` on a problem whose solutions are rows: a generation is asked for and told at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from moarchive._core.labels import Labels
from moarchive._core.objectives import ColumnOrder
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive._engine.population import LeastViolation, Population
from moarchive._engine.usage import Usage
from moarchive.algorithms.evolutionary._ask_tell_state import AskTellState
from moarchive.problems._evaluator import (
    as_table,
    as_values,
    check_values,
    total_violation,
)

_ONLY_FOR_FUNCTIONS = (
    "{} is for a moarchive.problems.Function; on other problems, a whole generation is asked for "
    "and told at a time"
)


@dataclass
class GenerationTurns:
    state: AskTellState
    objectives: Labels
    signs: Floats
    asked: Solutions | None = None
    least_violation: LeastViolation = field(default_factory=LeastViolation)

    def ask(self, count: int | None, usage: Usage) -> Solutions:
        if count is not None:
            raise TypeError(_ONLY_FOR_FUNCTIONS.format("a count"))
        if self.asked is None:
            self.asked = self.state.ask()[: usage.evaluations_left]
        return self.asked

    def tell(
        self,
        points: Any,
        solutions: Any,
        constraints: Any,
        usage: Usage,
        conclude: Callable[[], None],
    ) -> None:
        if solutions is not None:
            raise TypeError(_ONLY_FOR_FUNCTIONS.format("solutions="))
        scored = self._scored(points, constraints)
        evaluations = usage.evaluations + scored.size
        iterations = usage.iterations + self.state.has_begun
        undo = self.state.undo_point(self, usage, self.least_violation)
        try:
            self.state.tell(scored, usage.budget.used(usage.seconds, evaluations, iterations))
            self.least_violation.update(scored)
            self.asked, usage.evaluations, usage.iterations = None, evaluations, iterations
            conclude()
        except BaseException:
            undo()
            raise

    def best(self) -> Population | None:
        return self.state.best()

    def result_fields(self) -> dict[str, Any]:
        notes = [*self.state.notes(), *self.least_violation.notes()]
        return {"notes": notes, "least_violating": self.least_violation.solution}

    def _scored(self, points: ArrayLike, constraints: ArrayLike | None) -> Population:
        if (asked := self.asked) is None:
            raise RuntimeError("tell must follow ask")
        points = ColumnOrder(self.objectives, "the problem").ordered(points, "points")
        values = _as_table(points, "points", len(asked), len(self.signs))
        excesses = values[:, :0]
        if constraints is not None:
            excesses = _as_table(constraints, "constraints", len(asked), None)
        check_values(values, excesses, asked, "tell was given")
        return Population(asked, values * self.signs, total_violation(excesses))


def _as_table(values: ArrayLike, name: str, count: int, width: int | None) -> Floats:
    array = as_values(values, name)
    if (table := as_table(array, count, width)) is None:
        raise ValueError(
            f"{name} must have shape ({count}, {width or 'n_constraints'}), a row for each "
            f"solution asked for, not {array.shape}"
        )
    return table
