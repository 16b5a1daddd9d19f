"""The base class of a user's own combinatorial problem."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.search.object_front import Objects, as_objects
from moarchive._core.validation import Floats, Maximize, as_count, as_flag
from moarchive._engine.encoding import Encoding
from moarchive.extend import Budget, Problem
from moarchive.extend._optimisers import Optimiser
from moarchive.problems._names import MAX_OBJECTIVES, as_objectives, problem_signs
from moarchive.problems.combinatorial._copies import Copier
from moarchive.problems.combinatorial._genome import ObjectGenome
from moarchive.problems.combinatorial._listed_space import AnnealedSpace, ListedSpace
from moarchive.problems.combinatorial._methods import Methods, as_solution
from moarchive.problems.combinatorial._scores import Scorer
from moarchive.problems.combinatorial._space import ObjectSpace

NOMINAL_WIDTH = 30  # stands for a solution's length, where an algorithm sizes its work by that

_REQUIRED = {
    "random_solution": "random_solution(self, rng)",
    "score": "score(self, solution)",
    "neighbours": "neighbours(self, solution)",
}
_RESERVED = {
    "evaluate": "it is the call for many solutions. Name your method score(self, solution)",
    "objectives": "it holds the names given to super().__init__. "
    "The method that computes them is score(self, solution)",
    "n_obj": "pass it to super().__init__",
    "maximize": "pass it to super().__init__",
}


class _Settings(NamedTuple):
    objectives: tuple[str, ...]
    maximize: tuple[bool, ...]
    thread_safe: bool


class Combinatorial(Problem):
    """A problem of your own: subclass it, and write `random_solution`, `score` and `neighbours`.

    A solution is any object but None. The other methods are optional. So is
    `crossover(self, a, b, rng)`, which returns a child of two solutions for a genetic algorithm.

    objectives: their names, for output.
    thread_safe: several threads may call the methods at once. Otherwise `solve` uses just one.
    """

    _has_moves = _runs_users_code = True

    def __init__(
        self,
        n_obj: int,
        *,
        maximize: Maximize = False,
        objectives: Iterable[str] | None = None,
        thread_safe: bool = False,
    ) -> None:
        self._check_methods()
        n_obj = as_count(n_obj, "n_obj", most=MAX_OBJECTIVES)
        names = as_objectives(objectives, n_obj)
        settings = _Settings(
            names,
            tuple((problem_signs(maximize, names) < 0).tolist()),
            as_flag(thread_safe, "thread_safe"),
        )
        vars(self)["_moarchive_settings"] = settings  # even in a frozen dataclass

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name, advice in _RESERVED.items():
            if getattr(cls, name) is not getattr(Combinatorial, name):
                raise TypeError(f"{cls.__name__} must not define {name}: {advice}")

    def random_solution(self, rng: np.random.Generator) -> Any:
        """A solution to start from. If it is infeasible, another is drawn."""
        raise NotImplementedError

    def score(self, solution: Any) -> ArrayLike | None:
        """One finite number for each objective, or None if the solution is infeasible."""
        raise NotImplementedError

    def neighbours(self, solution: Any) -> Iterable[Any]:
        """The solutions one move away. It may change `solution`, and yield one object each time."""
        raise NotImplementedError

    def wider_neighbourhoods(self) -> Sequence[Callable[..., Iterable[Any]]]:
        """More functions like `neighbours`, the smallest first. They are numbered from 2."""
        return ()

    def changes(self, solution: Any, neighbourhood: int) -> tuple[Any, ArrayLike] | None:
        """A sequence of k moves, and the (k, n_obj) changes that they make to the score.

        It stands in for the neighbourhood of that number, unless it returns None. It needs `apply`.
        """
        return None

    def apply(self, solution: Any, move: Any) -> Any:
        """The solution after one of the moves of `changes`. It may change `solution`."""
        raise NotImplementedError

    def optimise(self, weights: Floats, start: Any, rng: np.random.Generator) -> Any:
        """A feasible solution with a low `weights @ score`, in place of iterated local search.

        An objective that is maximised has a negative weight. `start` is a feasible solution.
        """
        raise NotImplementedError

    def restrict(self, solutions: list[Any]) -> Any:
        """What limits the moves in the part of the front where these solutions lie (P-PLS).

        Each neighbourhood, and `changes`, then gets it as the keyword `within`; None is no limit.
        """
        return None

    def distance(self, a: Any, b: Any) -> float:
        """How much two solutions differ, for a `DiversityArchive`."""
        raise NotImplementedError(f"{type(self).__name__} must define distance(self, a, b)")

    def copy(self, solution: Any) -> Any:
        """A copy that no change to `solution` reaches. By default it is deep."""
        return Copier(self)(solution)

    @property
    def maximize(self) -> tuple[bool, ...]:
        """For each objective, whether larger is better."""
        return self.__settings().maximize

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of the objectives."""
        return self.__settings().objectives

    def evaluate(self, solutions: Any) -> Floats:
        """The (k, n_obj) scores of k solutions, which must be feasible."""
        scorer, points = Scorer(self.score, self.maximize, self.objectives), []
        for row, solution in enumerate(_as_list(solutions)):
            points.append(scorer(solution))
            if points[-1] is None:
                raise ValueError(f"solution {row} is infeasible: {solution!r:.200}")
        return np.array(points, np.float64).reshape(-1, self.n_obj) * scorer.signs + 0.0

    def _admit(self, solutions: Any, name: str) -> Objects:
        copy = self.__own("copy") or Copier(self)
        return as_objects([copy(as_solution(each, name)) for each in _as_list(solutions)])

    def _sample(self, count: int, rng: np.random.Generator) -> Objects:
        return self._genome_to_vary().sample(count, rng)

    def _genome_to_vary(self) -> ObjectGenome:
        return ObjectGenome(self.__methods((), None), self.__crossover())

    def _assess(self, solutions: Objects) -> tuple[Floats, Floats]:
        scorer = Scorer(self.score, self.maximize, self.objectives)
        points, violations = np.zeros((len(solutions), self.n_obj)), np.ones(len(solutions))
        for row, point in enumerate(map(scorer, solutions)):
            if point is not None:
                points[row], violations[row] = point, 0
        return points, violations

    def _default_algorithm(self, budget: Budget) -> str:
        """With an optimiser of its own, 2PIPLS/D spans the front at once and fills it in faster."""
        return "2piplsd" if self.__own("optimise") else "anytime-pls"

    def _encoding(self) -> Encoding:
        return Encoding(
            dtype=object,
            width=NOMINAL_WIDTH,
            name="solution",
            parts=None,
            distance=self.__own("distance"),
            copy=self.__own("copy") or Copier(self),
            thread_safe=self.__settings().thread_safe,
        )

    def _search_space(self, optimiser: Optimiser = None) -> ObjectSpace:
        own = self.__own("optimise")
        choices = ("own", "ils") if own else ("ils",)
        if optimiser not in (None, *choices):
            raise ValueError(
                f"optimiser must be {' or '.join(choices)} for this problem, not {optimiser!r}"
            )
        wider = self.wider_neighbourhoods()
        if not isinstance(wider, Sequence) or not all(map(callable, wider)):
            raise TypeError(
                f"wider_neighbourhoods must return a list of functions, not {wider!r:.80}"
            )
        methods = self.__methods(wider, None if optimiser == "ils" else own)
        if methods.changes is not None:
            return ObjectSpace(methods)
        return AnnealedSpace(methods) if methods.optimise is None else ListedSpace(methods)

    def __methods(
        self, wider: Sequence[Callable[..., Any]], optimise: Callable[..., Any] | None
    ) -> Methods:
        return Methods(
            random_solution=self.random_solution,
            score=Scorer(self.score, self.maximize, self.objectives),
            neighbourhoods=(self.neighbours, *wider),
            copy=self.__own("copy") or Copier(self),
            changes=self.__own("changes"),
            apply=self.apply,
            optimise=optimise,
            restrict=self.__own("restrict"),
        )

    def __crossover(self) -> Callable[..., Any] | None:
        """The hook. It has no default here, which would hide a mixin's attribute of that name."""
        method: Any = getattr(self, "crossover", None)
        try:
            inspect.signature(method).bind("a", "b", "rng")
        except (TypeError, ValueError):  # data, or a method that is meant for something else
            return None
        return cast("Callable[..., Any]", method)

    def __settings(self) -> _Settings:
        settings: _Settings | None = vars(self).get("_moarchive_settings")
        if settings is None:
            self._check_methods()
            raise TypeError(f"{type(self).__name__}.__init__ must call super().__init__(n_obj)")
        return settings

    def __own(self, name: str) -> Callable[..., Any] | None:
        """The subclass's method. Data that happens to have the name, say a matrix, is no hook."""
        method = getattr(self, name)
        inherited = getattr(method, "__func__", None) is getattr(Combinatorial, name)
        return method if callable(method) and not inherited else None

    def _check_methods(self) -> None:
        required = dict(_REQUIRED)
        if self.__own("changes"):
            required["apply"] = "apply(self, solution, move), which changes needs"
        if missing := [text for name, text in required.items() if not self.__own(name)]:
            misspelt = hasattr(self, "neighbors") and not self.__own("neighbours")
            hint = " (it has neighbors, without the u)" if misspelt else ""
            raise TypeError(f"{type(self).__name__} must define {' and '.join(missing)}{hint}")


def _as_list(solutions: Any) -> list[Any]:
    if isinstance(solutions, str | bytes | Set | Mapping) or not np.iterable(solutions):
        raise TypeError(f"solutions must be a list of them, not {type(solutions).__name__}")
    return list(solutions)
