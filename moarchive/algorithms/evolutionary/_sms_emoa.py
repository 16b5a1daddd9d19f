"""SMS-EMOA, of Beume, Naujoks and Emmerich."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from moarchive._core.validation import as_count
from moarchive.algorithms.evolutionary._genetic import Genetic, Survival
from moarchive.algorithms.evolutionary._kernels import steady_survivors


@dataclass(frozen=True, kw_only=True)
class SMSEMOA(Genetic):
    """Children join one at a time, and the last front's least hypervolume contributor leaves.

    Attributes:
        population: The number of parents.
        variation: By default the one that suits the problem's solutions, such as `SBX()`.
        batch: The children that are bred and evaluated together; by default, `population`.
            The publication takes 1.
    """

    name = "sms-emoa"
    _ranks_survivors = False

    batch: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.batch is not None:
            object.__setattr__(self, "batch", as_count(self.batch, "batch", most=10**6))

    def _n_offspring(self) -> int:
        return self.batch or self.population

    def _survival(self, n_obj: int, rng: np.random.Generator) -> Survival:
        return steady_survivors
