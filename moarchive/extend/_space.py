"""What local searches ask of a problem, implemented over its move table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Generic, Literal, Protocol, TypeAlias, TypeVar, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from moarchive._core.search.kernels import Front, Meter, MoveTable, WeightedSearch, explore
from moarchive._core.validation import Floats, as_count
from moarchive._engine.budget import Budget
from moarchive._engine.encoding import Solution, Solutions
from moarchive._engine.population import Population
from moarchive._engine.scheduler import Task
from moarchive._engine.storage import Storage

Exploration: TypeAlias = Literal["dominating", "non-dominated", "random", "all"]

R = TypeVar("R")


class SpaceRun(Protocol):
    """The part of a `Run` that a search space may use."""

    front: Front
    threads: int
    _storage: Storage

    @property
    def budget(self) -> Budget: ...
    @property
    def seconds(self) -> float: ...
    @property
    def evaluations(self) -> int: ...
    @property
    def over(self) -> bool: ...
    def do(self, tasks: Iterable[Task[object]], *, front: Front | None = None) -> None: ...
    def score(self, solutions: Solutions) -> Population: ...
    def draw_seed(self) -> int: ...
    def finish(self) -> None: ...
    def _use_one_thread(self, reason: str) -> None: ...


class SearchSpace(ABC, Generic[R]):
    """A problem as local search sees it, with all objectives minimised.

    The methods that take a front and a meter are tasks: several threads call them at once, each
    with a front and a meter of its own. R is the problem's type of neighbourhood restriction.
    Tasks do not check their solutions, so give them only what a front or another task gave you.

    neighbourhoods: how many there are. They are numbered from 1, the smallest first.
    scales: a typical spread of each objective, above 0, by which weights are divided.
    """

    neighbourhoods: int = 1
    scales: Floats
    _descent_neighbourhoods = 1  # how many of the neighbourhoods a descent uses
    _kicks = 100  # in an iterated local search, for each unit of effort
    _wants_restarts = False  # `AnytimePLS` runs `Restarts` in place of long annealing
    _optimises_too = False  # `AnytimePLS` calls `optimise` although the space is `Annealed`

    @abstractmethod
    def restrict(self, solutions: Solutions | None) -> R:
        """A restriction for `explore`, to the parts in which these differ. None gives all moves."""

    @abstractmethod
    def _table(
        self,
        front: Front,
        meter: Meter,
        seed: int,
        *,
        restriction: R | None = None,
        noise: float = 0.0,
    ) -> MoveTable:
        """The moves for one task."""

    @abstractmethod
    def _random_solution(self, meter: Meter, seed: int) -> Solution:
        """A feasible solution, even if the budget is spent."""

    def sample(self, front: Front, meter: Meter, *, seed: int) -> None:
        """Offer the front a random solution."""
        self._table(front, meter, seed).evaluate(self._random_solution(meter, seed))

    def construct(self, front: Front, meter: Meter, *, weights: Floats, seed: int) -> None:
        """Offer the front a solution that is quickly made for a weighted sum."""
        self._descend(front, meter, weights, None, seed)

    def perturb(self, front: Front, meter: Meter, *, solution: Solution, seed: int) -> Solution:
        """A random feasible solution nearby, which is returned and not offered to the front."""
        table = self._table(front, meter, seed)
        table.start_from(solution)
        table.kick()
        return np.asarray(table.saved_solution())

    def optimise(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        start: Solution | None = None,
        seed: int,
        noise: float = 0.0,
        effort: float = 1.0,
    ) -> Solution:
        """Minimise a weighted sum, offering the front at least one solution on the way.

        The data is perturbed by the fraction `noise`. `effort` scales the length of the search,
        and 0 is a single descent. By default the optimiser is iterated local search.
        """
        table = self._started_table(front, meter, start, seed, noise)
        kicks = round(effort * self._kicks)
        WeightedSearch(table, weights).iterated_local_search(kicks, self._descent_neighbourhoods)
        return np.asarray(table.saved_solution())

    def explore(
        self,
        front: Front,
        meter: Meter,
        *,
        points: Floats,
        solutions: Solutions,
        neighbourhood: int = 1,
        restriction: R | None = None,
        first_dominating: bool = False,
    ) -> None:
        """Offer the front each solution's neighbours, or those up to the first to dominate it.

        `points` are the solutions' objectives. Neighbours that their solution covers are left out.
        With no restriction, all moves are tried.
        """
        neighbourhood = as_count(neighbourhood, "neighbourhood", most=self.neighbourhoods)
        table = self._table(front, meter, 0, restriction=restriction)
        until = "dominating" if first_dominating else "all"
        explore(table, points, solutions, neighbourhood=neighbourhood, until=until)

    def scan(
        self,
        front: Front,
        meter: Meter,
        *,
        points: Floats,
        solutions: Solutions,
        until: Exploration,
        seed: int,
    ) -> NDArray[np.bool_]:
        """Offer the front each solution's smallest neighbourhood in random order.

        Leave a solution after one neighbour ("random"), after the first that the front takes
        ("non-dominated"), after the first of those to dominate it ("dominating"), or after "all".
        Returns whether each solution's neighbours ran out first.
        """
        table = self._table(front, meter, seed)
        return explore(table, points, solutions, until=until, shuffled=True)

    def _prepare(self, run: SpaceRun) -> None:
        """Do what must come before the run's first task. It may raise `RunOver`."""

    def _offer_all(self, run: SpaceRun) -> bool:
        """Offer the run every solution, if there are very few. Returns whether it did."""
        return False

    def _stretched(self, length: int) -> int:
        """The evaluations for a task of `AnytimePLS`, if so few would be too few to be useful."""
        return length

    def _sample_neighbours(
        self, front: Front, meter: Meter, *, points: Floats, solutions: Solutions, seed: int
    ) -> None:
        """Offer the front random neighbours, of which there are more than the meter allows."""
        self.scan(front, meter, points=points, solutions=solutions, until="all", seed=seed)

    def _descend(
        self, front: Front, meter: Meter, weights: Floats, start: Solution | None, seed: int
    ) -> None:
        table = self._started_table(front, meter, start, seed, 0.0)
        WeightedSearch(table, weights).iterated_local_search(0, 1)

    def _started_table(
        self, front: Front, meter: Meter, start: Solution | None, seed: int, noise: float
    ) -> MoveTable:
        """A table that is at `start`, or at a random solution, which counts as an evaluation."""
        table = self._table(front, meter, seed, noise=noise)
        table.start_from(self._random_solution(meter, seed) if start is None else start)
        meter.grant(1)
        return table


@runtime_checkable
class Surveyed(Protocol):
    """A search space that must evaluate some solutions before it knows its `scales`."""

    def survey(self, front: Front, meter: Meter, *, seed: int) -> None:
        """The task that comes before all others. It offers the front at least one solution."""


@runtime_checkable
class Annealed(Protocol):
    """A search space whose annealing `AnytimePLS` steers, in place of calling `optimise`."""

    def anneal(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        goal: Floats | None,
        start: Solution,
        point: Floats,
        heat: float,
        length: int,
        seed: int,
    ) -> Any:
        """A task of `length` evaluations, from a solution whose objectives are `point`.

        It costs extra to exceed the `goal`. `heat` is the first temperature, as a share of what a
        usual move changes the cost by. Returns what it has learnt about the moves.
        """

    def learn(self, experience: Any) -> None:
        """Take in what `anneal` returned, for the tasks to come. No task is under way."""
