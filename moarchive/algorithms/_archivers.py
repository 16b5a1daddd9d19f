"""From a policy's name to a bounded archive for a problem's solutions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from moarchive._core.legs import LEGS, ROUTES
from moarchive._core.validation import as_choice
from moarchive.archives import (
    BoundedArchive,
    CrowdingArchive,
    DiversityArchive,
    GridArchive,
    HausdorffArchive,
    HypervolumeArchive,
    R2Archive,
    RandomArchive,
)
from moarchive.extend import Problem

BY_OBJECTIVES: dict[str, Callable[..., BoundedArchive]] = {
    "hypervolume": HypervolumeArchive,
    "r2": R2Archive,
    "hausdorff": HausdorffArchive,
    "crowding": CrowdingArchive,
    "grid": GridArchive,
    "random": RandomArchive,
}
BY_SOLUTIONS: dict[str, Callable[..., BoundedArchive]] = {
    "hamming": partial(DiversityArchive, metric="hamming"),
    "jaccard": partial(DiversityArchive, metric="jaccard"),
}
ARCHIVERS = (*BY_OBJECTIVES, *BY_SOLUTIONS)  # those that suit any problem

MOST_OBJECTIVES_FOR_HYPERVOLUME = 3  # as the default: its cost rises steeply with more


def check_archiver(name: object) -> None:
    if name is not None:
        as_choice(name, "archiver", (*ARCHIVERS, "distance"))


def make_archiver(
    name: str | None, problem: Problem, capacity: int, seed: int, **options: object
) -> BoundedArchive:
    """An empty archive with that policy, or for None the one that suits the objectives."""
    if name is None:
        name = "hypervolume" if problem.n_obj <= MOST_OBJECTIVES_FOR_HYPERVOLUME else "r2"
    encoding = problem._encoding()
    make: Callable[..., BoundedArchive]
    if name in BY_SOLUTIONS and encoding.parts in ROUTES:
        make = partial(DiversityArchive, metric=getattr(LEGS[encoding.parts], name))
    elif name != "distance":
        make = BY_OBJECTIVES.get(name) or partial(BY_SOLUTIONS[name], over=encoding.parts)
    elif encoding.distance is not None:
        make = partial(DiversityArchive, metric=encoding.distance)
    else:
        raise ValueError("archiver 'distance' needs a Combinatorial that defines distance(a, b)")
    return make(problem.n_obj, capacity, maximize=problem.maximize, seed=seed, **options)
