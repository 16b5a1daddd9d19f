"""Algorithms that propose the designs of a `Function` while earlier ones are still out."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moarchive._core.validation import Floats
from moarchive.extend import Algorithm, Budget
from moarchive.problems.function._observations import Observations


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

    def notes(self) -> list[str]:
        """Sentences for the result."""
        return []


@dataclass(frozen=True, kw_only=True)
class Proposing(Algorithm, ABC):
    """An algorithm that has a `Proposer` for a `Function`."""

    @abstractmethod
    def _proposer(self, observations: Observations, rng: np.random.Generator) -> Proposer:
        """All its randomness must come from `rng`."""
