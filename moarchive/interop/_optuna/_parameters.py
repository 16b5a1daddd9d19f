"""Optuna's parameters as our variables.

Optuna stores each value as a float, its *internal* form, which for a category is the index. That
is converted here to the number in a design's row, and back.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution

from moarchive.problems.function._variables import Choice, Integer, Real, Variable

MOST_STEPS = 2**50  # a finer grid is searched as a real, and rounded
CLOSE_CHANGES = 10  # trials; a range that changes twice within so many is not being edited by hand


class Parameter:
    """A distribution, and the variable that stands for it. On a grid, that counts the steps."""

    def __init__(self, distribution: BaseDistribution) -> None:
        self.distribution: Any = distribution
        self.variable = _variable(distribution)
        self._counts_steps = isinstance(self.variable, Integer) and not self.variable.log

    def number(self, internal: float) -> float:
        """The number of a value, which is NaN outside the range, and rounded off the grid."""
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            return internal if internal < len(own.choices) else math.nan
        if not own.low <= internal <= own.high:
            return math.nan
        return round((internal - own.low) / own.step) if self._counts_steps else internal

    def value(self, number: float) -> Any:
        """What the objective function is given."""
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            return own.choices[int(number)]
        if own.step is None:
            return float(number)
        steps = int(number) if self._counts_steps else round((number - own.low) / own.step)
        if not isinstance(own, IntDistribution):  # in decimals, three steps of 0.1 make 0.3
            return min(float(Decimal(str(own.low)) + steps * Decimal(str(own.step))), own.high)
        return min(own.low + steps * own.step, own.high)

    def number_of(self, value: Any) -> float:
        """As `number`, of a value as the user sees it."""
        try:
            return self.number(self.distribution.to_internal_repr(value))
        except ValueError:
            return math.nan

    def internal(self, number: float) -> float:
        return float(self.distribution.to_internal_repr(self.value(number)))

    def value_at(self, share: float) -> Any:
        """The value at a share, from 0 to 1, of the range."""
        return self.value(self.variable._numbers(np.array([share]))[0])

    def share(self, value: Any, proposed: float | None) -> float:
        """The inverse of `value_at`, or NaN. Of the shares that give a value, `proposed` wins."""
        if proposed is not None and self.value_at(proposed) == value:
            return proposed
        if math.isnan(number := self.number_of(value)):
            return number
        return float(self.variable._positions(np.array([number], float))[0])


@dataclass
class RangeHistory:
    """The ranges that the trials have given one name.

    Attributes:
        latest: The last of them.
        varies: Whether the range depends on the trial, as in `suggest_int("k", 1, n)`. The model
            then sees the share of its own range that each value stands at.
        unchanged: For how many trials it has stayed the same since it last changed.
    """

    latest: Parameter
    varies: bool = False
    unchanged: float = math.inf

    @property
    def variable(self) -> Variable:
        return Real(0, 1) if self.varies else self.latest.variable

    def note(self, distribution: BaseDistribution) -> bool:
        """Take in one more trial, and say whether the variable has changed its meaning."""
        if self.varies or distribution == self.latest.distribution:
            self.unchanged += 1
            return False
        self.latest = Parameter(distribution)
        self.varies, self.unchanged = self.unchanged < CLOSE_CHANGES, 0
        return True


def _variable(distribution: Any) -> Variable:
    if isinstance(distribution, CategoricalDistribution):
        choices = distribution.choices
        are_numbers = all(type(choice) in (int, float) for choice in choices)
        if are_numbers and len(set(choices)) == len(choices):
            return Choice(choices)
        return Choice(map(str, range(len(choices))))  # theirs may repeat, or be of any type
    low, high, step = distribution.low, distribution.high, distribution.step
    if step is None or (high if distribution.log else (high - low) / step) > MOST_STEPS:
        return Real(float(low), float(high), log=bool(distribution.log))
    if distribution.log:
        return Integer(low, high, log=True)
    return Integer(0, round((high - low) / step))
