"""One number for how far a trial is from feasible, whatever the units of the constraints."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive.problems.function._observations import Observations

EARLY_TRIALS = 256  # they give the spreads, since later ones gather at the constraints' limits
LEAST, MOST = 1e-300, 1e300  # for one constraint: it is never rounded to feasible, or to failed


def violations(observations: Observations, trials: Indices) -> Floats:
    """The sum of each trial's excesses, each over its output's spread. Infinite after a failure."""
    total = np.zeros(len(trials))
    excesses = observations.excesses(observations.outputs[trials])
    for j in np.flatnonzero((excesses > 0).any(axis=0)):
        outputs = observations.outputs[:, j]
        trim = 0.0 if observations.is_equality[j] else 0.25  # most trials are moved to an equality
        spread = _spread(outputs[:EARLY_TRIALS], trim) or _spread(outputs, trim)
        with np.errstate(over="ignore", under="ignore"):
            shares = excesses[:, j] / spread if spread else np.where(excesses[:, j] < np.inf, 1, 2)
        total += np.where(excesses[:, j] > 0, shares.clip(LEAST, MOST), 0)
    total[np.isnan(observations.points[trials, 0])] = np.inf
    return total


def _spread(outputs: Floats, trim: float) -> float:
    """Half the range of the distinct finite values, without the share `trim` at each end."""
    values = np.unique(outputs[np.isfinite(outputs)])
    if len(values) < 2:
        return 0.0
    cut = int(trim * len(values))
    return float(values[-1 - cut] / 2 - values[cut] / 2)
