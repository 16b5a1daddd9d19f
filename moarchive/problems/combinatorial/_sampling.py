"""Random neighbours from a neighbourhood that can only be read from its start."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import log, log1p
from typing import Any

import numpy as np

from moarchive.problems.combinatorial._methods import Methods, as_solution

LEAST_DEPTH = 256  # neighbours that are always read, for each one that is drawn
STRIDE = 32  # neighbours that are skipped between two looks at the clock
END = object()


def random_neighbours(
    methods: Methods, solution: Any, count: int, rng: np.random.Generator, call: Callable[..., Any]
) -> list[Any]:
    """So many neighbours, all different if there are enough. With none, the solution stands in.

    The user's code is run through `call`. A generator is read to a random depth, which exceeds d
    with a chance in proportion to 1 / d. So every neighbour can be drawn, and yet the mean cost
    grows only with the logarithm of their number.
    """
    copy = methods.copy
    if (batch := call(methods.batched, solution, 1, None)) is not None:
        moves = _some_of(batch[0], count, rng)
        drawn = [copy(as_solution(call(methods.apply, copy(solution), m), "apply")) for m in moves]
    elif isinstance(listed := call(methods.listed, solution, 1, None), Sequence):
        drawn = [copy(as_solution(each, "neighbours")) for each in _some_of(listed, count, rng)]
    else:
        depth = int(LEAST_DEPTH * count / (1 - rng.random()))
        drawn = _reservoir(islice(listed, min(depth, 2**31 - 1)), count, copy, rng, call)
    drawn = drawn or [solution]
    return [drawn[i % len(drawn)] for i in range(count)]


def _some_of(items: Any, count: int, rng: np.random.Generator) -> list[Any]:
    return [items[i] for i in rng.choice(len(items), min(count, len(items)), False).tolist()]


def _reservoir(
    neighbours: Iterator[Any],
    count: int,
    copy: Callable[[Any], Any],
    rng: np.random.Generator,
    call: Callable[..., Any],
) -> list[Any]:
    """A uniform sample by Li's algorithm L, which copies only the few that enter the sample."""
    drawn: list[Any] = []
    threshold, gap = 1.0, 0
    while True:
        for _ in range(gap // STRIDE):
            if call(skip, neighbours, STRIDE - 1) is END:
                return drawn
        if (neighbour := call(skip, neighbours, gap % STRIDE)) is END:
            return drawn
        neighbour = copy(as_solution(neighbour, "neighbours"))
        place, shrinkage, distance = rng.random(3).tolist()
        if len(drawn) < count:
            drawn.append(neighbour)
        else:
            drawn[int(place * count)] = neighbour
        if len(drawn) == count:
            threshold *= (1 - shrinkage) ** (1 / count)
            gap = int(log(1 - distance) / log1p(-threshold)) if threshold < 1 else 0


def skip(neighbours: Iterator[Any], count: int) -> Any:
    """The neighbour after the next `count`, or END."""
    return next(islice(neighbours, count, None), END)
