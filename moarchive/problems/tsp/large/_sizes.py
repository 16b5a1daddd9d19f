"""Which problems keep only their coordinates, and which are too large for anything else."""

from __future__ import annotations

from collections.abc import Sequence

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats
from moarchive.formats._row_kinds import CITIES
from moarchive.problems._distances import Distances
from moarchive.problems.tsp._matrix import LONGEST_TOUR, Layer

FEWEST_CITIES = 5000  # that go without a matrix


def goes_without_matrix(layers: Sequence[Layer], signs: Floats) -> bool:
    """Whether to leave the matrix unbuilt. It refuses a problem that needs one and is too large."""
    n = len(layers[0].costs)
    if n < FEWEST_CITIES:
        return False
    obstacle = next(filter(None, map(_obstacle, layers, signs)), None)
    if obstacle is not None and n > CITIES.most:
        raise ValueError(obstacle)
    return obstacle is None


def check_matrix_size(n: int) -> None:
    if n > CITIES.most:
        raise ValueError(
            f"{n:,} cities are too many for a matrix of costs, which takes up to {CITIES.most:,}; "
            'the default algorithm, "coordinate-lk", needs none'
        )


def _obstacle(layer: Layer, sign: float) -> str | None:
    source, costs = layer
    n = len(costs)
    needs = f"needs a matrix, which takes up to {CITIES.most:,} cities, not {n:,}"
    if not isinstance(costs, Distances):
        return f"{source} {needs}"
    if sign < 0:
        return f"{source}: a maximised objective {needs}"
    longest = LARGEST_EXACT_INTEGER if costs.is_rounded else LONGEST_TOUR
    if not costs.bound() * n <= longest:
        cause = f"with cities so far apart, a tour of {n:,} could be longer than {longest:.3g}"
        return f"{source}: {cause}; scale them down"
    return None
