"""Problems written as an engineer's own function, for any optimiser, each with its score.

A score is the hypervolume of some feasible points as a share of a reference front's. The
objectives are scaled so that the front spans [0, 1], and the volume is taken up to 1.1.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

import moarchive as mo
from bench.instances import DATA
from moarchive.problems.continuous.suite._re import AREAS
from moarchive.problems.function._variables import Choice, Integer, Real, Variable

REFERENCE = 1.1
RE33_NADIR = (5.3067, 3.12833430979, 25.0)  # as published: the front's own lies near a pole


@dataclass(frozen=True)
class Case:
    """The first four fields are arguments of `Function`. Every objective is minimised."""

    function: Callable[..., Mapping[str, float]]
    variables: dict[str, Variable]
    objectives: tuple[str, ...]
    constraints: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    front: Callable[[], np.ndarray] = field(kw_only=True)
    nadir: tuple[float, ...] | None = field(default=None, kw_only=True)

    def problem(self, **options):
        """The case as a `Function`."""
        return mo.problems.Function(
            self.function, self.variables, self.objectives, constraints=self.constraints, **options
        )

    def score(self, points) -> float:
        """The hypervolume ratio of feasible points. Those that are not finite add nothing."""
        return self._volume(points) / self._front_volume

    @cached_property
    def _front(self) -> np.ndarray:
        return self.front()

    @cached_property
    def _front_volume(self) -> float:
        return self._volume(self._front)

    def _volume(self, points) -> float:
        ideal, nadir = self._front.min(axis=0), self.nadir or self._front.max(axis=0)
        scaled = (np.reshape(points, (-1, len(ideal))) - ideal) / (nadir - ideal)
        inside = scaled[(scaled < REFERENCE).all(axis=1)]
        return mo.indicators.hypervolume(inside, REFERENCE) if len(inside) else 0.0


def call_benchmark(benchmark: mo.problems.Benchmark, **design: float) -> dict[str, float]:
    point = benchmark.evaluate([[design[f"x{i + 1}"] for i in range(benchmark.n_var)]])[0]
    return dict(zip(benchmark.objectives, point.tolist(), strict=True))


def published_front(name: str) -> np.ndarray:
    return np.loadtxt(DATA / f"re/fronts/{name.upper()}.txt")


def from_benchmark(name: str, *, nadir=None, **discrete: Variable) -> Case:
    """A test problem with the variables x1, x2 and so on, real unless given."""
    benchmark = mo.problems.get(name)
    bounds = zip(benchmark.lower, benchmark.upper, strict=True)
    variables = {f"x{i}": Real(low, high) for i, (low, high) in enumerate(bounds, 1)} | discrete
    front = partial(published_front, name) if name.startswith("re") else benchmark.front
    function = partial(call_benchmark, benchmark)
    return Case(function, variables, benchmark.objectives, front=front, nadir=nadir)


EIGHT = {
    "re21": from_benchmark("re21"),
    "re23": from_benchmark("re23", x1=Integer(1, 100), x2=Integer(1, 100)),
    "re24": from_benchmark("re24"),
    "re33": from_benchmark("re33", nadir=RE33_NADIR),
    "re34": from_benchmark("re34"),
    "re37": from_benchmark("re37"),
    "re41": from_benchmark("re41"),
    "re61": from_benchmark("re61"),
}
HELD_OUT = {
    "re22": from_benchmark("re22", x1=Choice(sorted(AREAS))),
    "re31": from_benchmark("re31"),
}
CASES = EIGHT | HELD_OUT | {"zdt1": from_benchmark("zdt1")}
