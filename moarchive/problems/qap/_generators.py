"""Random instances, of the two kinds that Knowles and Corne (2003) use."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats

KINDS = ("uniform", "real-like")

LARGEST_UNIFORM = 100
SIDE = 200  # of the square in which real-like places lie
DECADES = (-2, 4)  # a real-like flow is 10 to a power in this range, rounded down


def random_instance(
    kind: str, n: int, n_obj: int, correlation: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The flows and the distances. `QuadraticAssignment.generate` explains the arguments."""
    ranks = rng.random((n_obj, n, n))
    follows = rng.random((n_obj - 1, n, n)) < abs(correlation)
    ranks[1:] = np.where(follows, ranks[0] if correlation > 0 else 1 - ranks[0], ranks[1:])
    if kind == "uniform":
        flows = np.ceil(LARGEST_UNIFORM * ranks)
        distances = np.ceil(LARGEST_UNIFORM * rng.random((n, n)))
    else:
        least, most = DECADES
        flows = np.floor(10 ** (least + (most - least) * ranks))
        x, y = rng.integers(SIDE, size=(2, n), endpoint=True)
        distances = np.rint(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
    return _mirrored(flows), _mirrored(distances)


def _mirrored(matrices: Floats) -> Floats:
    upper = np.triu(matrices, 1)
    return np.asarray(upper + upper.swapaxes(-1, -2))
