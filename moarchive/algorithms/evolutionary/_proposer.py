"""An evolutionary run on a `Function`, in which no worker waits for a generation to end."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive._engine.population import Population
from moarchive.algorithms._equalities import onto_equalities
from moarchive.algorithms._proposing import Pace, Proposer
from moarchive.algorithms.evolutionary._ask_tell_state import NO_SUBPROBLEM, Evolution, fittest_of
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.algorithms.evolutionary._violations import violations
from moarchive.extend._genomes import Genome
from moarchive.problems.function._observations import Observations

# The indices of the successive mutations of a child that repeats a design: ever longer steps.
MUTATION_INDICES = (20.0, 10.0, 2.0, 0.0)
NEAR = 0.1  # the violation below which a trial that missed an equality may be corrected


class Settings(Protocol):
    """What the proposer needs of an evolutionary algorithm."""

    @property
    def population(self) -> int: ...

    def _n_offspring(self) -> int: ...

    def _begin(self, genome: Genome, first: Population, rng: np.random.Generator) -> Evolution: ...


class EvolutionProposer(Proposer):
    """Hands out a generation. When that runs out, it takes in what has come back and breeds again.

    Its attributes are stored in the pickle of an `AskTell`.

    Attributes:
        evolution: None until enough trials have finished to breed from.
        offspring: The rows that are yet to be handed out.
        subproblems: By the bytes of its row, the subproblem of each child that has one.
        n_taken: How many of the trials the evolution has seen.
        n_initial: How many trials come before the first generation, or None until it proposes.
    """

    def __init__(
        self, algorithm: Settings, observations: Observations, rng: np.random.Generator
    ) -> None:
        super().__init__(observations, rng)
        self.algorithm = algorithm
        self.evolution: Evolution | None = None
        self.offspring: Floats = np.empty((0, observations.space.n_var))
        self.subproblems: dict[bytes, int] = {}
        self.n_taken = 0
        self.n_initial: int | None = None

    @property
    def batch(self) -> int:
        return len(self.offspring) or self._n_lacking(0) or self.algorithm._n_offspring()

    @property
    def iterations(self) -> int:
        if self.n_initial is None:
            return 0
        return max(len(self.observations) - self.n_initial, 0) // self.algorithm._n_offspring()

    def propose(self, count: int, pace: Pace) -> Floats:
        if self.n_initial is None:
            n_known = len(self.observations) + self.observations.n_pending
            self.n_initial = max(n_known, self.algorithm.population)
        n_bred = 0
        while len(self.offspring) < count and len(more := self._next_generation(pace.used)):
            self.offspring, n_bred = np.concatenate([self.offspring, more]), n_bred + 1
        rows, self.offspring = self.offspring[:count], self.offspring[count:]
        if n_bred > 1:  # the last one only filled the request: better parents are about to return
            for row in self.offspring:
                self.subproblems.pop(row.tobytes(), None)
            self.offspring = self.offspring[:0]
        return rows

    @property
    def _quarter(self) -> int:
        return -(-self.algorithm.population // 4)

    def _n_lacking(self, n_waiting: int) -> int:
        """How many random designs to draw next for the first population.

        With equalities they are drawn in parts, so that the later ones can be moved to meet them.
        """
        if self.evolution is not None:
            return 0
        n_known = len(self.observations) + self.observations.n_pending + n_waiting
        lacking = max(self.algorithm.population - n_known, 0)
        return min(lacking, self._quarter) if self.observations.is_equality.any() else lacking

    def _next_generation(self, used: float) -> Floats:
        box, n_taken = MixedBox.of(self.observations.space), self.n_taken
        lacking = self._n_lacking(len(self.offspring))
        if self.evolution is not None:
            self._take_in(self.evolution, used)
        elif lacking or self._has_too_few_parents():
            rows = self._made_new(box, box.sample(lacking or self._quarter, self.rng))
            rows = self._on_equalities(rows)
            return rows[self._is_new(rows)]
        else:
            self.evolution = self.algorithm._begin(box, self._first_population(), self.rng)
            self.n_taken = len(self.observations)
        children = self._made_new(box, self.evolution.propose())
        retries = self._near_misses(n_taken, self.evolution.population)[: -(-len(children) // 2)]
        rows = self._on_equalities(np.concatenate([retries, children]))
        kept = np.flatnonzero(self._is_new(rows))[: len(children)]
        if (subproblems := self.evolution.subproblems()) is not None:
            for i in kept[kept >= len(retries)].tolist():
                self.subproblems[rows[i].tobytes()] = int(subproblems[i - len(retries)])
        return rows[kept]

    def _has_too_few_parents(self) -> bool:
        """Whether under a quarter of the first population is back, or all of that has failed."""
        points = self.observations.points
        return len(points) < self._quarter or bool(np.isnan(points).all())

    def _first_population(self) -> Population:
        """The fittest trials. Copies that count as failed hold the places of those still out."""
        size, trials = self.algorithm.population, self._trials(0)
        if trials.size >= size:
            feasible = trials.feasible()  # the others must not lower their Pareto ranks
            return fittest_of(feasible if feasible.size >= size else trials, size)
        first = trials.take(np.arange(size) % trials.size)
        first.points[trials.size :] = first.violations[trials.size :] = np.inf
        return first

    def _take_in(self, evolution: Evolution, used: float) -> None:
        """Give the evolution the trials that have finished since it last bred."""
        if self.n_taken == len(self.observations):
            return
        trials, size = self._trials(self.n_taken), self.algorithm.population
        self.n_taken = len(self.observations)
        evolution.population = self._weighed_again(evolution.population)
        for start in range(0, trials.size, size):
            children = trials.take(np.arange(start, min(start + size, trials.size)))
            if evolution.subproblems() is not None:
                keys = (row.tobytes() for row in children.solutions)
                found = [self.subproblems.pop(key, NO_SUBPROBLEM) for key in keys]
                evolution.expect(np.array(found, np.intp))
            evolution.accept(children, used)

    def _trials(self, start: int) -> Population:
        """Those from `start` on. A failed one is infinitely bad in every respect."""
        observations = self.observations
        points = observations.points[start:]
        return Population(
            observations.rows[start:].copy(),
            np.where(np.isnan(points), np.inf, points),
            violations(observations, np.arange(start, len(observations))),
        )

    def _weighed_again(self, population: Population) -> Population:
        """The population with its violations on the scales that the newest trials have."""
        amounts = population.violations.copy()
        members = np.flatnonzero((amounts > 0) & (amounts < np.inf))
        trials = [self.observations.index(row) for row in population.solutions[members]]
        amounts[members] = violations(self.observations, np.array(trials, np.intp))
        return population._replace(violations=amounts)

    def _is_new(self, rows: Floats) -> NDArray[np.bool_]:
        waiting = self.offspring
        return self.observations.is_new(np.concatenate([waiting, rows]))[len(waiting) :]

    def _made_new(self, box: MixedBox, children: Floats) -> Floats:
        """The children, repaired. One that repeats a design is mutated, and in the end redrawn."""
        repaired = self.observations.repaired
        rows = repaired(children).copy()
        for index in MUTATION_INDICES:
            repeats = ~self._is_new(rows)
            if not repeats.any():
                return rows
            rows[repeats] = repaired(box.mutated_once(rows[repeats], index, self.rng))
        if (repeats := ~self._is_new(rows)).any():
            rows[repeats] = repaired(box.sample(int(repeats.sum()), self.rng))
        return rows

    def _near_misses(self, start: int, population: Population) -> Floats:
        """The trials from `start` on that would be on the front if they met the equalities.

        The model now knows the outputs at these very designs, so a second move is far more exact.
        """
        observations = self.observations
        if not observations.is_equality.any():
            return observations.rows[:0]
        start = max(start, len(observations) - population.size)
        trials = self._trials(start)
        others = observations.excesses(observations.outputs[start:])[:, ~observations.is_equality]
        is_near = (trials.violations > 0) & (trials.violations < NEAR) & ~others.any(axis=1)
        near, rivals = trials.take(np.flatnonzero(is_near)), population.feasible().points
        is_beaten = [(rivals <= point).all(axis=1).any() for point in near.points]
        return np.compress(np.logical_not(is_beaten), near.solutions, axis=0)

    def _on_equalities(self, rows: Floats) -> Floats:
        observations, space = self.observations, self.observations.space
        if not observations.is_equality.any():
            return rows
        positions = space.positions(rows)
        moved = onto_equalities(observations, positions)
        if moved is positions:
            return rows
        return observations.repaired(np.where(moved == positions, rows, space.rows_at(moved)))
