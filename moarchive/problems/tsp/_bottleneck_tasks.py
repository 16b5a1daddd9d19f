"""The searches under one set of levels, where a problem with maxima is one of sums alone."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.trees.factory import make_tree
from moarchive._core.validation import Floats
from moarchive.extend._optimisers import NMCS
from moarchive.problems._scales import in_scales
from moarchive.problems.tsp._bottleneck_levels import Levels, just_below
from moarchive.problems.tsp._clusters import Tours
from moarchive.problems.tsp._route import Circuit
from moarchive.problems.tsp._weave_passes import FOLLOWED, MARGIN
from moarchive.problems.tsp.directed._space import CircuitSpace

STEP_EFFORT = 0.05  # kicks a city, after a level is lowered
RANK_NOISE = 0.9  # at most; ranks only guide the search, so it gains by varying them
RESTART_NOISE = 0.04
MOST_ROUNDS = 20  # of some generations each
MATES = 4  # of a converged population, which are then crossed with as many known tours
LEARNED_FROM = 60  # known tours
FEW_MOVES = 4000  # a neighbourhood of about this size is explored whole


@dataclass(frozen=True, kw_only=True)
class Subproblem:
    """The arguments of one task.

    lowered, steps: the maximum whose level the task goes on to lower, and how many levels it tries.
    start: a tour that may exceed the levels, or None.
    known: tours within the levels, the most relevant first.
    population: how many new tours to evolve as well.
    """

    levels: Floats
    lowered: int
    steps: int
    weights: Floats
    start: Tours | None
    known: Tours
    effort: float
    population: int
    seed: int


class LevelSearches:
    """Tasks that minimise the sums, or the ranks of the arcs if all objectives are maxima.

    Each fills a front of its own in those terms, whose tours it then offers the run's front. So no
    kernel sees the costs of a maximum.
    """

    def __init__(self, circuit: Circuit, levels: Levels, nmcs: NMCS | None) -> None:
        self._circuit, self._levels = circuit, levels
        self.n_sums = int(np.count_nonzero(~circuit.is_max))
        self._sums = sums = copy(circuit)
        sums.matrix = circuit.matrix.compress(~circuit.is_max, 2) if self.n_sums else levels.ranks()
        sums.is_max, sums.integral = np.zeros(sums.matrix.shape[2], bool), False
        self._space = CircuitSpace(sums).with_optimiser(nmcs)
        self.scales = self._space.scales

    def search(self, task: Subproblem, front: Front, meter: Meter) -> None:
        """Search at the task's levels, and then just below each find that the front takes."""
        # A level that stands alone is never below its bound.
        is_in_doubt = np.isfinite(task.levels).sum() > 1 and not len(task.known)
        if is_in_doubt and self._levels.rules_out(self._levels.arcs(task.levels)):
            return
        rng = np.random.default_rng(task.seed)
        for _ in range(task.steps):
            own = Front(make_tree(len(self.scales)), np.int16, front.width)
            n_known = own.extend(self._sums.points(task.known), task.known)
            try:
                self._minimise(own, meter, task, rng)
            finally:  # Ctrl-C loses nothing
                found = own.solutions(own.members(since=n_known))
                accepted = front.extend(self._circuit.points(found), found)
            if not accepted or meter.stopped:
                return
            best = own.solutions(own.lowest(task.weights))
            reached = self._circuit.points(best[None])[0, self._circuit.is_max]
            levels = task.levels.copy()
            levels[task.lowered] = just_below(reached)[task.lowered]
            if (levels < self._levels.least).any():
                return
            task = replace(
                task, levels=levels, start=best, known=found[:0], effort=STEP_EFFORT, population=0
            )

    def _minimise(
        self, own: Front, meter: Meter, task: Subproblem, rng: np.random.Generator
    ) -> None:
        space = self._space.within(self._levels.arcs(task.levels))
        tour = space.optimise(
            own,
            meter,
            weights=task.weights,
            start=task.start,
            seed=_seed(rng),
            noise=0.0 if self.n_sums else rng.uniform(0, RANK_NOISE),
            effort=task.effort,
        )
        if task.population and len(own) and not meter.stopped:
            _evolve(space, own, meter, task, tour, rng)
        if self.n_sums > 1 and len(task.known) and not meter.stopped:
            _learn_moves(space, own, meter, task, tour, rng)


def _evolve(
    space: CircuitSpace,
    front: Front,
    meter: Meter,
    task: Subproblem,
    tour: Tours,
    rng: np.random.Generator,
) -> None:
    """Let a new population converge, and then cross it with the best tours so far."""

    def cross(tours: Tours) -> tuple[Tours, int]:
        return space.evolve(front, meter, tours, np.tile(task.weights, (len(tours), 1)), _seed(rng))

    tours = space.descents(front, meter, task.weights, task.population, _seed(rng))
    for _ in range(MOST_ROUNDS):
        tours, changes = cross(tours)
        if not changes or meter.stopped:
            break
    cross(np.vstack([tours[:MATES], tour, task.known[:MATES]]))


def _learn_moves(
    space: CircuitSpace,
    front: Front,
    meter: Meter,
    task: Subproblem,
    tour: Tours,
    rng: np.random.Generator,
) -> None:
    """Look between the optima of weighted sums, as a deep pass of Weave does in one segment."""
    tours = np.vstack([task.known[:LEARNED_FROM], tour])
    spread = in_scales(np.ptp(space.circuit.points(tours), axis=0), space.scales)
    extent, count = np.maximum(spread, 1e-3) * space.scales, round(task.effort * len(tours))
    optima = space.restart(front, meter, tours, 1 / extent, count, RESTART_NOISE, _seed(rng))
    margin = MARGIN * extent / len(tours) ** (1 / (len(extent) - 1))
    pool = np.vstack([tours, optima])
    space.learn_moves(front, meter, pool, margin, FOLLOWED * len(tours), count, _seed(rng))


def explore_exchanges(
    space: CircuitSpace, points: Floats, tours: Tours, pool: Tours, front: Front, meter: Meter
) -> None:
    """A task in all the objectives. A large neighbourhood is restricted to the pool's arcs."""
    within_pool = space.restrict(pool)
    for level in range(1, space.neighbourhoods + 1):
        arcs = None if front.width ** (level + 1) <= FEW_MOVES else within_pool
        space.explore(
            front, meter, points=points, solutions=tours, neighbourhood=level, restriction=arcs
        )


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))
