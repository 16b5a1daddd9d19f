"""What `AnytimePLS` reads from the front: its ranges, its gaps, and how far it has advanced."""

from __future__ import annotations

import math

import numpy as np

from moarchive._core.search.kernels import Front
from moarchive._core.validation import Floats, Indices
from moarchive.problems._scales import LEAST_SCALE, in_scales, spread

MOST_POINTS = 4096  # of a larger front, a sample stands for the rest
MOST_RAYS, RAYS_TIMES_POINTS = 128, 2**16
MARGIN = 0.1  # by which the rays' origin lies beyond the worst values, in ranges
GAIN_OF_A_POINT = 1e-9  # so that a find counts even if no ray meets it
GAPS_COMPARED = 4


def random_weights(count: int, n_obj: int, rng: np.random.Generator) -> Floats:
    """Uniform on the simplex. With no logarithm, they are the same on every CPU."""
    return np.diff(np.sort(rng.random((count, n_obj - 1))), prepend=0.0, append=1.0)


class Snapshot:
    """The front between two rounds. `ranges` has each objective's, or else its scale."""

    def __init__(self, front: Front, scales: Floats, rng: np.random.Generator) -> None:
        self._front, self._rng, self._accepted = front, rng, front.accepted
        self._handles = self._sample(front.members())
        self._points = front.points(self._handles)
        self.ranges = scales
        if len(self._points) > 1:
            ranges = np.array([spread(values) for values in self._points.T])
            self.ranges = np.where(ranges > 0, np.maximum(ranges, LEAST_SCALE), scales)

    def gap(self) -> tuple[int, Floats]:
        """A member at a wide gap in the front, and the point in the middle of that gap."""
        rng, points = self._rng, self._points
        rows = rng.integers(len(points), size=GAPS_COMPARED)
        sides = rng.integers(points.shape[1], size=GAPS_COMPARED)
        gaps = []
        for row, side in zip(rows.tolist(), sides.tolist(), strict=True):
            steps = in_scales(points / 2 - points[row] / 2, self.ranges)
            distances = np.where(steps[:, side] < 0, np.abs(steps).max(axis=1), np.inf)
            other = int(distances.argmin())
            gaps.append((distances[other], row, other) if steps[other, side] < 0 else (0, row, row))
        _, row, other = max(gaps)
        return int(self._handles[row]), points[row] / 2 + points[other] / 2

    def gains_over(self, before: Snapshot, parts: int) -> list[float]:
        """How far the new members of each part have advanced the front.

        That is the mean, over random rays from beyond the worst point, of how much further a ray
        runs before it leaves the dominated region. It follows the hypervolume, at a cost that
        grows only linearly with the number of objectives.
        """
        front = self._front
        new = self._sample(front.members(before._accepted))
        if not len(new):
            return [0.0] * parts
        count = min(MOST_RAYS, RAYS_TIMES_POINTS // (len(before._points) + len(new)))
        rays = random_weights(count, len(self.ranges), self._rng) + 1e-3
        worst = self._points.max(axis=0)

        def lengths(points: Floats) -> Floats:
            depths = 2 * in_scales(worst / 2 - points / 2, self.ranges) + MARGIN
            reach = depths[:, 0] / rays[:, :1]
            for k in range(1, len(worst)):
                np.minimum(reach, depths[:, k] / rays[:, k : k + 1], out=reach)
            return np.asarray(reach.max(axis=1, initial=0.0))

        old, owners = lengths(before._points), front.parts(new)
        found = [front.points(new[owners == part]) for part in range(parts)]
        return [
            math.fsum(np.maximum(lengths(points) - old, 0)) / count + GAIN_OF_A_POINT * len(points)
            for points in found
        ]

    def _sample(self, handles: Indices) -> Indices:
        if len(handles) <= MOST_POINTS:
            return handles
        return handles[self._rng.integers(len(handles), size=MOST_POINTS)]
