"""SPEA2, of Zitzler, Laumanns and Thiele."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from moarchive.algorithms.evolutionary._genetic import Genetic, Survival
from moarchive.algorithms.evolutionary._kernels import fittest


@dataclass(frozen=True, kw_only=True)
class SPEA2(Genetic):
    """Survival and binary tournaments by the strength of a point's dominators, then by density.

    When too many are non-dominated, those with the nearest neighbours leave one at a time.

    Attributes:
        population: The size of the archive of parents, and the number of children in a generation.
        variation: By default the one that suits the problem's solutions, such as `SBX()`.
    """

    name = "spea2"
    _ranks_survivors = True

    def _survival(self, n_obj: int, rng: np.random.Generator) -> Survival:
        return fittest
