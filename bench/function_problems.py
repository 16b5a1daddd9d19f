"""Problems written as an engineer's own function, for any optimiser, each with its score.

A score is the hypervolume of some feasible points as a share of a reference front's. The
objectives are scaled so that the front spans [0, 1], and the volume is taken up to 1.1.
The front is the published one, or a formula's, or else that of some long runs, which take a few
seconds on first use and are kept in the temporary folder.
"""

import hashlib
import inspect
import math
import os
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

import numpy as np

import moarchive as mo
from bench import function_formulas as formulas
from bench.instances import DATA
from moarchive.problems import Choice, Integer, Real
from moarchive.problems.continuous.suite._re import AREAS
from moarchive.problems.function._variables import Variable

REFERENCE = 1.1
EQUALITY_TOLERANCE = 1e-4
WIRES = (0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5)
RE33_NADIR = (5.3067, 3.12833430979, 25.0)  # as published: the front's own lies near a pole

# The objectives, and for each bound of a constraint its relative excess, which must be at most 0.
Outcome = tuple[list[float], list[float]]


@dataclass(frozen=True)
class Case:
    """The first four fields are arguments of `Function`. Every objective is minimised."""

    function: Callable[..., Mapping[str, float]]
    variables: dict[str, Variable]
    objectives: tuple[str, ...]
    constraints: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    front: Callable[[], np.ndarray] | None = field(default=None, kw_only=True)
    nadir: tuple[float, ...] | None = field(default=None, kw_only=True)

    def problem(self, **options):
        """The case as a `Function`."""
        return mo.problems.Function(
            self.function, self.variables, self.objectives, constraints=self.constraints, **options
        )

    def assess(self, design: Mapping[str, object]) -> Outcome | None:
        """The outcome of a call, or None if it fails."""
        try:
            return self.outcome(self.function(**design))
        except ArithmeticError:
            return None

    def outcome(self, outputs: Mapping[str, float]) -> Outcome | None:
        """It is None if an objective is not finite."""
        point = [outputs[name] for name in self.objectives]
        excesses = [
            (sign * (outputs[name] - bound) - slack) / (abs(bound) or 1)
            for name, sign, bound, slack in self.bounds
        ]
        return (point, excesses) if all(map(math.isfinite, point)) else None

    @cached_property
    def bounds(self) -> list[tuple[str, int, float, float]]:
        """Each bound as its output, a sign (-1 for a lower bound), its value and its slack."""
        return [
            (name, sign, bound, EQUALITY_TOLERANCE * (low == high))
            for name, (low, high) in self.constraints.items()
            for sign, bound in ((-1, low), (1, high))
            if bound is not None
        ]

    def score(self, points) -> float:
        """The hypervolume ratio of feasible points. Those that are not finite add nothing."""
        return self._volume(points) / self._front_volume

    @cached_property
    def _front(self) -> np.ndarray:
        return self.front() if self.front else cached_front(self)

    @cached_property
    def _front_volume(self) -> float:
        return self._volume(self._front)

    def _volume(self, points) -> float:
        ideal, nadir = self._front.min(axis=0), self.nadir or self._front.max(axis=0)
        scaled = (np.reshape(points, (-1, len(ideal))) - ideal) / (nadir - ideal)
        inside = scaled[(scaled < REFERENCE).all(axis=1)]
        return mo.indicators.hypervolume(inside, REFERENCE) if len(inside) else 0.0


def cached_front(case: Case) -> np.ndarray:
    recipe = (inspect.getsource(case.function), case.variables, case.objectives, case.constraints)
    digest = hashlib.sha256(repr(recipe).encode()).hexdigest()[:16]
    path = Path(tempfile.gettempdir()) / f"moarchive-{case.function.__name__}-{digest}.npy"
    if not path.exists():
        draft = path.with_suffix(f".{os.getpid()}.npy")
        np.save(draft, long_runs_front(case))
        draft.replace(path)
    return np.load(path)


def long_runs_front(case: Case) -> np.ndarray:
    """The front of all that six runs of 40,000 evaluations see, searching the unit cube."""
    n_obj, feasible = len(case.objectives), []
    failure = ([0.0] * n_obj, [math.inf])

    def assess(positions: np.ndarray) -> np.ndarray:
        pairs = zip(case.variables.values(), positions.T, strict=True)
        columns = [variable._values(variable._numbers(column.copy())) for variable, column in pairs]
        designs = (
            dict(zip(case.variables, row, strict=True)) for row in zip(*columns, strict=True)
        )
        outcomes = (case.assess(design) or failure for design in designs)
        table = np.array([[*point, sum(x for x in over if x > 0)] for point, over in outcomes])
        feasible.append(table[table[:, -1] == 0, :-1])
        return table

    cube = mo.problems.Continuous(assess, 0, np.ones(len(case.variables)), n_obj, n_constraints=1)
    for algorithm in ("nsga2", "sms-emoa", "moead-de"):
        for seed in (1, 2):
            mo.solve(cube, algorithm, evaluations=40_000, seed=seed)
    points = np.concatenate(feasible)
    return points[mo.indicators.nondominated(points)]


def crate_front() -> np.ndarray:
    height = np.linspace(0.2, 1, 1000)
    return np.column_stack([2 / height + 4 * np.sqrt(height), height])


def crashing_injector(**design: float) -> dict[str, float]:
    """RE37, but a third of the box, with a part of the front, raises."""
    if design["x1"] + design["x2"] > 1.2:
        raise FloatingPointError("the solver diverged")
    return EIGHT["re37"].function(**design)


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
    "welded-beam": Case(
        formulas.welded_beam,
        {"weld": Real(0.125, 5), "length": Real(0.1, 10)}
        | {"height": Real(0.1, 10), "width": Real(0.125, 5)},
        ("cost", "deflection"),
        {"shear": (None, 13600), "bending": (None, 30000)}
        | {"buckling": (6000, None), "overhang": (None, 0)},
    ),
    "speed-reducer": Case(
        formulas.speed_reducer,
        {"face": Real(2.6, 3.6), "module": Real(0.7, 0.8), "teeth": Integer(17, 28)}
        | dict.fromkeys(("length1", "length2"), Real(7.3, 8.3))
        | {"shaft1": Real(2.9, 3.9), "shaft2": Real(5, 5.5)},
        ("weight", "stress"),
        {"stress1": (None, 1300), "stress2": (None, 1100), "aspect": (5, 12)}
        | dict.fromkeys(("bending", "contact", "deflection1", "deflection2"), (None, 1))
        | dict.fromkeys(("room1", "room2"), (1.9, None)),
    ),
    "coil-spring": Case(
        formulas.coil_spring,
        {"coils": Integer(1, 32), "diameter": Real(0.6, 3), "wire": Choice(WIRES)},
        ("volume", "stress"),
        {"shear": (None, 189000), "length": (None, 14), "outside": (None, 3)}
        | {"index": (3, None), "travel": (1.25, None)},
    ),
}
KINDS = {
    "mixed": Case(
        formulas.laminate,
        {"thickness": Real(0.1, 2), "angle": Real(0, 90), "rate": Real(1e-3, 10, log=True)}
        | {"plies": Integer(1, 24)}
        | {"fibre": Choice(list(formulas.FIBRES)), "process": Choice(list(formulas.PROCESSES))},
        ("log_cost", "log_compliance"),
    ),
    "osy": Case(
        formulas.osy,
        {"x1": Real(0, 10), "x2": Real(0, 10), "x3": Real(1, 5)}
        | {"x4": Real(0, 6), "x5": Real(1, 5), "x6": Real(0, 10)},
        ("f1", "f2"),
        {"g1": (2, 6), "g2": (None, 2), "g3": (None, 2), "g4": (None, 4), "g5": (4, None)},
    ),
    "equality": Case(
        formulas.crate,
        dict.fromkeys(("length", "width", "height"), Real(0.2, 3)),
        ("area", "headroom"),
        {"volume": (1, 1)},
        front=crate_front,
    ),
    "crashing": Case(crashing_injector, EIGHT["re37"].variables, EIGHT["re37"].objectives),
    "zdt1": from_benchmark("zdt1"),
    # Calls are too slow for a long run, so the score is a share of a fixed box.
    "classifier": Case(
        formulas.forest,
        {"kind": Choice(["random", "extra"]), "trees": Integer(1, 32, log=True)}
        | {"leaves": Integer(2, 256, log=True), "features": Real(0.02, 1, log=True)}
        | {"leaf_size": Integer(1, 16, log=True), "criterion": Choice(["gini", "entropy"])},
        ("error", "log_nodes"),
        front=lambda: np.array([[0.0, 1.0]]),
        nadir=(0.5, 4.0),
    ),
}
CASES = EIGHT | HELD_OUT | KINDS
