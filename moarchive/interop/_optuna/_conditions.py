"""Learns from the trials when each conditional parameter is active.

Optuna's objective functions say so only by asking for a parameter or not. A table here has a row
for each trial and a column for each parameter, with NaN for those that were not asked for.
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.function._variables import Choice

Mask: TypeAlias = NDArray[np.bool_]

MOST_CONDITIONS = 3  # of one rule; a nested branch needs one only, on its own parent
LEAST_EXPLAINED = 0.25  # of the trials still unexplained; a condition that does less is chance


class Condition(NamedTuple):
    """That another parameter is active, strictly between two numbers, and none of `excluded`."""

    parent: int
    low: float = -math.inf
    high: float = math.inf
    excluded: tuple[float, ...] = ()

    def holds(self, table: Floats) -> Mask:
        numbers = table[:, self.parent]
        return (self.low < numbers) & (numbers < self.high) & ~np.isin(numbers, self.excluded)


class Conditions:
    """For each parameter, a few conditions that held in every trial in which it was active.

    They exclude only what the trials have shown to be inactive. A parameter whose activity follows
    no such rule therefore counts as active, and is merely searched when it need not be.
    """

    def __init__(self, space: DesignSpace) -> None:
        self._is_choice = [isinstance(kind, Choice) for kind in space.variables.values()]
        # Of parents that explain as much, a choice is the likeliest, and then an integer.
        self._parents = np.lexsort([space.n_values, np.logical_not(self._is_choice)]).tolist()
        self._blocks: list[Floats] = []
        self._counts = np.zeros(space.n_var, int)
        self._rules: dict[int, list[Condition]] = {}

    def add(self, table: Floats) -> bool:
        """Take in complete trials, relearn the rules they contradict, and say if any changed."""
        is_active, before = ~np.isnan(table), dict(self._rules)
        self._blocks.append(table)
        self._counts += is_active.sum(axis=0)
        for column in range(table.shape[1]):
            is_expected = self._allows(column, table) if column in self._rules else True
            if np.any(is_expected != is_active[:, column]):
                self._blocks = [np.concatenate(self._blocks)]
                self._rules[column] = self._learn(column, self._blocks[0])
        return self._rules != before

    def masked(self, rows: Floats) -> Floats:
        """A copy of the rows, with NaN for what is inactive."""
        table = rows.copy()
        for column in sorted(self._rules, key=lambda column: -self._counts[column]):
            table[~self._allows(column, table), column] = np.nan
        return table

    def _allows(self, column: int, table: Floats) -> Mask:
        allowed = np.ones(len(table), bool)
        for condition in self._rules[column]:
            allowed &= condition.holds(table)
        return allowed

    def _learn(self, column: int, table: Floats) -> list[Condition]:
        """Greedy set cover: each condition excludes the most of the remaining inactive trials."""
        is_active = ~np.isnan(table[:, column])
        active, inactive = table[is_active], table[~is_active]
        # A parent is active whenever its child is, and more often, so the rules form no circle.
        possible = ~np.isnan(active).any(axis=0) & (self._counts > len(active))
        parents = [parent for parent in self._parents if possible[parent]]
        rule: list[Condition] = []
        while parents and len(active) and len(inactive) and len(rule) < MOST_CONDITIONS:
            candidates = [self._separating(parent, active, inactive) for parent in parents]
            best = min(candidates, key=lambda condition: condition.holds(inactive).sum())
            unexplained = best.holds(inactive)
            if 1 - unexplained.mean() < LEAST_EXPLAINED:
                break
            rule.append(best)
            inactive = inactive[unexplained]
        return rule

    def _separating(self, parent: int, active: Floats, inactive: Floats) -> Condition:
        """The widest condition on one parent that excludes all the inactive trials that it can."""
        inside, outside = active[:, parent], inactive[:, parent]
        if self._is_choice[parent]:
            excluded = np.setdiff1d(outside[~np.isnan(outside)], inside)
            return Condition(parent, excluded=tuple(excluded.tolist()))
        low = outside[outside < inside.min()].max(initial=-math.inf)
        return Condition(parent, low, outside[outside > inside.max()].min(initial=math.inf))
